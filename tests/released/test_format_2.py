"""Runs of format 2 open, solve and give their evidence, and those of our own samplers extend."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pymc_dsge as dsge
from tests.released.format_2 import FORMAT_2, RUNS, model_of, sizes_in
from tests.released.saved_runs import found_in
from tests.results.ways import DATA, EVIDENCE

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.mark.parametrize("name", RUNS)
def test_it_gives_what_it_gave_when_saved(name):
    run, then = dsge.open_run(FORMAT_2 / name), json.loads((FORMAT_2 / name / "found.json").read_text())
    now = found_in(run)
    assert run.idata.attrs["format_version"] == 2
    pd.testing.assert_frame_equal(run.data, DATA)
    assert now["means"] == pytest.approx(then["means"], rel=1e-12)
    np.testing.assert_allclose(now["responses"], then["responses"], rtol=1e-9, atol=1e-12)
    assert now["evidence"] == then["evidence"] and now["evidence"][0] == pytest.approx(EVIDENCE, abs=0.2)


def test_one_with_scales_keeps_them_and_extends():
    run = dsge.open_run(FORMAT_2 / "scales" / "posterior.nc")
    np.testing.assert_allclose(sizes_in(run), json.loads((FORMAT_2 / "scales" / "found.json").read_text()), rtol=1e-9)
    after = run.extend(draws=25, cores=1, progress=False).idata["posterior"].to_dataset()
    xr.testing.assert_allclose(after.isel(draw=slice(20)), run.idata["posterior"].to_dataset())


def test_it_extends_with_its_pymc_model():
    before = dsge.open_run(FORMAT_2 / "nested" / "posterior.nc")
    after = before.extend(chains=3, model=model_of("nested"), cores=1, progress=False).idata["posterior"].to_dataset()
    xr.testing.assert_identical(after.sel(chain=[0, 1]), before.idata["posterior"].to_dataset())
    assert abs(after["rho"][2].mean() - after["rho"][:2].mean()) < 0.5 * after["rho"].std()
