"""A saved run is all that an analysis needs, in this version and in every later one."""

import json
import shutil
from pathlib import Path

import arviz as az
import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.core.problem import Problem
from pymc_dsge.estimation.posterior import Posterior
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import PRESENT_VALUE, model_from, present_value_data, run_at
from tests.released.saved_runs import FORMAT_1 as SAVED

HERE = {"cores": 1, "progress": False}
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def test_a_run_of_format_1_opens_and_forecasts():
    run = dsge.open_run(SAVED)
    assert repr(run) == "<Run of small: 2 chains of 50 draws>"
    assert (run.model.observables, run.options) == (["y"], {"first_obs": 3, "nobs": 36, "presample": 2})
    pd.testing.assert_frame_equal(run.data, present_value_data())
    assert list(dsge.summary(run.idata).index) == ["rho", "stderr_e"]
    forecast = run.solve().forecast(run.data, 1, variables="y", quantiles=(), **run.options)
    expected = 1.2 + run.idata["posterior"]["rho"] * (run.data["y"].iloc[37] - 1.2)
    np.testing.assert_allclose(forecast["mean"].squeeze(), expected)


def test_arviz_and_xarray_open_it_directly():
    with xr.open_datatree(SAVED / "posterior.nc") as tree:
        np.testing.assert_array_equal(az.from_netcdf(SAVED / "posterior.nc").posterior["rho"], tree["posterior"]["rho"])


def test_a_run_of_format_1_is_extended(tmp_path):
    before = dsge.open_run(shutil.copytree(SAVED, tmp_path / "run"))
    before.extend(draws=60, **HERE)
    after = dsge.open_run(tmp_path / "run").idata["posterior"].to_dataset()
    assert after.sizes["draw"] == 60
    xr.testing.assert_identical(after.isel(draw=slice(50)), before.idata["posterior"].to_dataset())
    (tmp_path / "run" / "report.html").touch()
    assert before.extend(**HERE).idata["posterior"].sizes["draw"] == 60
    assert (tmp_path / "run" / "report.html").exists()


def test_a_chain_does_not_go_on_under_another_density():
    idata = dsge.open_run(SAVED).idata
    idata["sampler_state"]["lp"].values[:] += 0.01
    with pytest.raises(dsge.DSGEError, match="not the one that this chain was sampling"):
        dsge.open_run(idata).extend(draws=60, **HERE)


def test_a_shipped_models_fingerprint_survives_saving():
    data = Path(__file__).parents[2] / "data" / "smets_wouters_us.csv"
    problem = Posterior.of(dsge.load("smets_wouters"), data, None, None, {}, 2, (1, 5)).problem
    problem.store(tree := xr.DataTree())
    assert json.dumps(Problem.of(tree).fingerprint()) == json.dumps(problem.fingerprint())


def test_priors_that_are_code_are_described_and_recognised(tmp_path):
    def priors(slope=1.0):
        pm.Deterministic("rho", pm.math.sigmoid(slope * pm.Normal("logit", 0.25, 0.8)))

    inputs = model_from(PRESENT_VALUE), present_value_data()
    dsge.estimate(*inputs, priors=priors, draws=20, tune=20, chains=1, out=tmp_path, **HERE)
    run = dsge.open_run(tmp_path)
    assert json.loads(run.idata.attrs["prior_description"])["logit"] == "logit ~ Normal(0.25, 0.8)"
    with pytest.raises(dsge.DSGEError, match="Pass the same priors"):
        run.extend(draws=30)
    with pytest.raises(dsge.DSGEError, match="not the run's priors, which were: logit ~ Normal"):
        dsge.evidence(run.idata, priors=lambda: priors(1.001))
    with pytest.raises(dsge.DSGEError, match="the priors have changed"):
        dsge.estimate(*inputs, priors=lambda: priors(1.001), out=tmp_path, resume=True)
    assert run.extend(draws=30, priors=priors, **HERE).idata["posterior"]["logit"].shape == (1, 30)


def test_what_cannot_be_opened_or_extended_is_explained(tmp_path):
    stateless = run_at(model_from(PRESENT_VALUE), present_value_data())
    with pytest.raises(dsge.DSGEError, match="has no group sampler_state"):
        dsge.open_run(stateless).extend(draws=10)
    stateless.attrs["format_version"] = 3
    stateless.to_netcdf(tmp_path / "newer.nc", engine="h5netcdf")
    (tmp_path / "cut.nc").write_bytes((SAVED / "posterior.nc").read_bytes()[:5000])
    for name, message in (("newer.nc", "needs a newer"), ("cut.nc", "not a netCDF file"), ("absent", "no run at")):
        with pytest.raises(dsge.DSGEError, match=message):
            dsge.open_run(tmp_path / name)
