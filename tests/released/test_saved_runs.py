"""Each kind of run that a release saved opens, solves, gives its evidence and extends."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pymc_dsge as dsge
from tests.released.saved_runs import FORMAT_1, RUNS, found_in, priors_of

pytestmark = [pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning"), pytest.mark.parametrize("name", RUNS)]


def test_it_gives_what_its_release_gave(name):
    run, then = dsge.open_run(FORMAT_1 / name), json.loads((FORMAT_1 / name / "found.json").read_text())
    now = found_in(run, name)
    pd.testing.assert_frame_equal(run.data, RUNS[name][1])
    assert now["means"] == pytest.approx(then["means"], rel=1e-12)
    np.testing.assert_allclose(now["responses"], then["responses"], rtol=1e-9, atol=1e-12)
    np.testing.assert_allclose(now["evidence"], then["evidence"], atol=1e-5)


def test_it_extends(name, tmp_path):
    shutil.copy(FORMAT_1 / name / "posterior.nc", tmp_path)
    before = dsge.open_run(tmp_path)
    old = before.idata["posterior"].to_dataset()
    draws = old.sizes["draw"] + (0 if name == "smc" else 10)
    before.extend(draws=draws, chains=3, cores=1, progress=False, **priors_of(name))
    new = dsge.open_run(tmp_path).idata["posterior"].to_dataset()
    assert (new.sizes["chain"], new.sizes["draw"]) == (3, draws)
    xr.testing.assert_identical(new.sel(chain=old["chain"], draw=old["draw"]), old)
    for key in dsge.summary(before.idata).index:
        assert abs(new[key].sel(chain=2).mean() - old[key].mean()) < old[key].std()
