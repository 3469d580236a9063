"""Each way of reading a file against each use of a saved run, once the file's folder is gone."""

import shutil
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pymc as pm
import pytest
from scipy import stats
from scipy.io import savemat

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.core.problem import Problem
from pymc_dsge.report import page
from pymc_dsge.results.groups import as_tree
from pymc_dsge.results.origin import problem_of
from tests.core.test_drift import LEVELS, WALK
from tests.dynare.readings import DATA, READINGS, text_of, write

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

TWO_BLOCKS = text_of("range").replace("stderr e, inv", "end; estimated_params; stderr e, inv")
KNOWN_PATH = text_of("range").replace("model;", "varexo_det g; model;", 1).replace("+ u;", "+ u + g;")
KNOWN_PATH = KNOWN_PATH.replace("shocks;", "shocks; var g; periods 2; values 1;")
# The text, the case whose files lie beside it, the arguments of `load`, and the format that its run needs.
INPUTS = {
    "steady state file": (text_of("fsolve"), "fsolve", {}, 2),
    "scripts": (text_of("script"), "script", {}, 2),
    "saved data": (text_of("saved data"), "range", {}, 2),
    "initial state": (text_of("initial state"), "range", {}, 1),
    "data command": (text_of("last_obs"), "range", {}, 1),
    "dynare=6": (TWO_BLOCKS, "range", {"dynare": 6}, 2),
    "drift": (WALK.replace("diffuse_filter", "diffuse_filter, datafile=data"), "range", {}, 2),
    "known path": (KNOWN_PATH, "range", {}, 2),
}
assert {case for _, case, _, _ in INPUTS.values()} <= READINGS.keys()


@cache
def estimated(name):
    """The model and its data as they were read, and the run that the command saved."""
    text, case, options, _ = INPUTS[name]
    keep = tempfile.TemporaryDirectory()
    (folder := Path(keep.name, "model")).mkdir()
    write(case, folder)
    savemat(folder / "data.mat", {"y": DATA[["y"]].to_numpy()})
    (path := folder / "reference.mod").write_text(text)
    model = dsge.load(path, **options)
    likelihood, flags = model.likelihood(), [f"--{key}={value}" for key, value in options.items()]
    sizes = ["--draws", "30", "--tune", "20", "--chains", "1", "--cores", "1", "--seed", "1"]
    with mock.patch.object(page, "SECTIONS", [each for each in page.SECTIONS if each.__name__ == "forecast"]):
        assert main(["estimate", str(path), *flags, *sizes, "--out", f"{keep.name}/run"]) == 0
    shutil.rmtree(folder)
    return model, likelihood, dsge.open_run(f"{keep.name}/run"), keep


def at_draws(likelihood, idata):
    return likelihood.at_each(idata["posterior"].to_dataset()[likelihood.names].to_dataframe()[likelihood.names])


def the_model(model, likelihood, run):
    assert (run.model.dynare, run.model.estimated) == (model.dynare, model.estimated)
    np.testing.assert_equal(run.model.parameters, model.parameters)


def log_likelihood(model, likelihood, run):
    dsge.add_log_likelihood(idata := run.idata.copy())
    np.testing.assert_allclose(idata["log_likelihood"]["y"].sum("time").values.ravel(), at_draws(likelihood, idata))


def forecast(model, likelihood, run):
    wanted = model.solve(run.idata).forecast(likelihood.data, 3, first_obs=1, nobs=None)["mean"]
    np.testing.assert_allclose(run.solve().forecast(run.data, 3, **run.options)["mean"], wanted, atol=1e-9)
    table = pd.read_csv(run._folder / "tables" / "forecast.csv")
    assert len(table) and table.select_dtypes(float).notna().any(axis=None)


def in_pymc(model, likelihood, run):
    with pm.Model():
        dsge.declare_priors(model)
        dsge.DSGE("y", model, observed=run.data, **run.options)
        prior = pm.sample_prior_predictive(3, random_seed=1)
    part = problem_of(as_tree(prior), "y")
    again = dsge.Likelihood(part.compiled, part.sample, likelihood.names)
    assert again(likelihood.calibrated) == pytest.approx(likelihood(likelihood.calibrated))


def extending(model, likelihood, run):
    longer = run.extend(draws=40, cores=1, progress=False)
    assert getattr(longer, "idata", longer)["posterior"].sizes["draw"] == 40


@pytest.mark.parametrize("use", [the_model, log_likelihood, forecast, in_pymc, extending], ids=lambda use: use.__name__)
@pytest.mark.parametrize("name", INPUTS)
def test_a_saved_run_is_of_the_model_that_was_read(name, use):
    model, likelihood, run, _ = estimated(name)
    assert run.idata.attrs["format_version"] == INPUTS[name][3]
    use(model, likelihood, run)


def test_a_run_that_names_no_version_keeps_the_reading_that_it_was_sampled_under():
    stored = {"model_name": "old", "model_file": "old.mod", "options": "{}", "priors": "null"}
    old = Problem.restored(stored | {"model_text": "model_options(block);" + TWO_BLOCKS}, DATA)
    assert [entry.name for entry in old.compiled.spec.estimated] == ["stderr_e"]
    with pytest.warns(dsge.DSGEWarning, match="sampled with its drift dropped"):
        old = Problem.restored(stored | {"model_text": WALK}, LEVELS)
    likelihood = dsge.Likelihood(old.compiled, old.sample, ["mu"])
    driftless = stats.norm.logpdf(np.diff(LEVELS["y"]), 0, 0.5).sum() + stats.norm.logpdf(0)
    assert likelihood([0.6]) == pytest.approx(driftless)
    assert Problem.restored(old.attributes(), LEVELS).compiled.spec.drifts is False
