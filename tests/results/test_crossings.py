"""Each way of drawing against each consumer of a result: it gives what `estimate` would, or refuses and says why."""

import tempfile
from pathlib import Path
from unittest import mock

import arviz as az
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.compat import PYMC_6
from pymc_dsge.report import page
from pymc_dsge.results.groups import as_tree
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import present_value_likelihood
from tests.results.ways import (
    DATA,
    EVIDENCE,
    MEANS,
    MODEL,
    MU,
    OPTIONS,
    SDS,
    WAYS,
    drawn,
    parameters_in,
    through_estimate,
)

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def implied(solution):
    """mu, stderr_e and rho stderr_e at each draw."""
    return np.column_stack(
        [solution.steady_state.sel(variable="y").values.ravel(), solution.irf(2, variables="x").values.reshape(-1, 2)]
    )


def add_log_likelihood(result):
    dsge.add_log_likelihood(result := result.copy())
    [terms] = result["log_likelihood"].data_vars.values()
    return terms.values


def predictive_check(result):
    return dsge.predictive_check(result, draws=40).table.to_numpy(float)


def plot_posterior(result):
    """The curve of stderr_e's prior, and its bars."""
    [name] = [name for name in result["posterior"].data_vars if name.endswith("stderr_e")]
    [panel] = dsge.plot.posterior(result, parameters=name).axes
    return np.concatenate([panel.lines[0].get_xydata().ravel(), panel.patches[0].get_data().values])


def write_report(result):
    kept = [section for section in page.SECTIONS if section.__name__ == "forecast"]
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(page, "SECTIONS", kept):
        dsge.write_report(result, folder, draws=6)
        return pd.read_csv(Path(folder, "tables", "forecast.csv")).select_dtypes(float).to_numpy()


def analysed(run):
    pd.testing.assert_frame_equal(run.data, DATA)
    return run.solve().forecast(run.data, 1, quantiles=(), **run.options)["mean"].values


def save_run(result):
    with tempfile.TemporaryDirectory() as folder:
        dsge.save_run(result, folder)
        return analysed(dsge.open_run(folder))


def evaluate_forecasts(result):
    options = {"first_origin": "2009Q2", "horizon": 1, "forecast_draws": 5, "cores": 1, "progress": False}
    return dsge.evaluate_forecasts(MODEL, DATA, parameters=result, **options).rmse().values


EXACT = {
    "solve": lambda result: implied(MODEL.solve(result)),
    "open_run": lambda result: analysed(dsge.open_run(result)),
    **{
        each.__name__: each
        for each in (add_log_likelihood, predictive_check, plot_posterior, write_report, save_run, evaluate_forecasts)
    },
}
CODE = ("observe", "potential", "nested", "expression")
# Cells that are refused, with the words that must say why.
REFUSED = {
    **{
        ("prior", consumer): "posterior"
        for consumer in (*EXACT, "evidence", "compare", "find_mode")
        if consumer not in ("solve", "evaluate_forecasts", "predictive_check")
    },
    ("rough fit", "evidence"): "These draws missed the posterior",
    ("rough fit", "compare"): "theirs: These draws missed the posterior",
    **{(way, "evidence"): "priors were PyMC code.*pass that as model=" for way in CODE},
    **{(way, "compare"): "theirs: .*its evidence needs its own PyMC model" for way in CODE},
    ("observe", "compare"): "do not hold the same sets of observed data",
    **{(way, "find_mode"): "priors were PyMC code" for way in WAYS if way.removeprefix("sample, ") in CODE},
}
del REFUSED["prior", "find_mode"]


def is_refused(way, consumer, call):
    if (way, consumer) in REFUSED:
        with pytest.raises(dsge.DSGEError, match=REFUSED[way, consumer]):
            call()
    return (way, consumer) in REFUSED


def is_the_evidence(value, error):
    return abs(value - EVIDENCE) < 4 * error + 0.01 < 0.5


@pytest.mark.parametrize("way", [way for way in WAYS if way not in ("prior", "rough fit")])
def test_each_way_finds_the_posterior(way):
    table = dsge.summary({"posterior": parameters_in(drawn(way)[1])})
    assert (abs(table["mean"] - MEANS) < 4 * table["mcse_mean"]).all()
    np.testing.assert_allclose(table["sd"], SDS, rtol=0.2)


@pytest.mark.parametrize("way", WAYS)
def test_solving_and_the_log_likelihood_are_those_of_the_closed_form(way):
    result = drawn(way)[1]
    rho, size = (each.values.ravel() for each in parameters_in(result).values())
    np.testing.assert_allclose(EXACT["solve"](result), np.column_stack([0 * rho + MU, size, rho * size]))
    if way != "prior":
        np.testing.assert_allclose(
            add_log_likelihood(result).sum(-1).ravel(), present_value_likelihood(DATA[2:], rho, size, MU)
        )


@pytest.mark.parametrize("consumer", EXACT)
@pytest.mark.parametrize("way", list(WAYS)[1:])
def test_consumer_gives_what_it_would_through_estimate(way, consumer):
    result, consume = drawn(way)[1], EXACT[consumer]
    if (way, consumer) == ("prior", "plot_posterior"):
        consume = dsge.plot.posterior
    if (way, consumer) == ("prior", "predictive_check"):
        # PyMC's own replicates are used, so they are alike only in distribution.
        found, expected = (
            dsge.predictive_check(each, group="prior", draws=300).table for each in (result, drawn("estimate")[1])
        )
        np.testing.assert_array_equal(found["data"], expected["data"])
        assert (abs(found["median"] - expected["median"]) < 0.15 * (expected["q95"] - expected["q05"])).all()
    elif not is_refused(way, consumer, lambda: consume(result)):
        np.testing.assert_allclose(consume(result), consume(through_estimate(result)), rtol=1e-9)


@pytest.mark.parametrize("way", WAYS)
def test_evidence(way):
    context, result = drawn(way)
    refused = is_refused(way, "evidence", lambda: dsge.evidence(result))
    if not refused or way in CODE:
        found = dsge.evidence(result, model=context if refused else None)
        assert is_the_evidence(found.log_marginal_likelihood, found.standard_error)


@pytest.mark.parametrize("way", WAYS)
def test_compare_in_another_models_block(way):
    both = {"ours": drawn("estimate")[1], "theirs": drawn(way)[1]}
    with drawn("potential" if way != "potential" else "nested")[0]:
        if not is_refused(way, "compare", lambda: dsge.compare(both)):
            assert is_the_evidence(*dsge.compare(both).loc["theirs", ["log_marginal_likelihood", "standard_error"]])


@pytest.fixture(scope="module")
def mode():
    return dsge.find_mode(drawn("estimate")[1])


@pytest.mark.parametrize("way", ["sample", "nutpie", "prior", "do", "observe", "nested", "sample, expression"])
def test_find_mode(way, mode):
    context, result = drawn(way)
    refused = is_refused(way, "find_mode", lambda: dsge.find_mode(result))
    pd.testing.assert_series_equal(dsge.find_mode(context if refused else result)[mode.index], mode, atol=1e-4)


def joined(first, second):
    if not isinstance(first, xr.DataTree):
        return az.concat(first, second, dim="chain")
    groups = {
        name: xr.concat([first[name].dataset, second[name].dataset], "chain", data_vars="all", join="outer")
        for name in ("posterior", "sample_stats", "constant_data")
    }
    groups["posterior"]["chain"] = groups["sample_stats"]["chain"] = np.arange(groups["posterior"].sizes["chain"])
    return xr.DataTree.from_dict(groups | {"observed_data": first["observed_data"].dataset})


def through_netcdf(result):
    with tempfile.TemporaryDirectory() as folder:
        result.to_netcdf(file := f"{folder}/result.nc")
        return xr.load_datatree(file)


CHANGES = {
    "thinned": lambda result: result.isel(draw=slice(None, None, 2)),
    "sliced": lambda result: result.sel(draw=slice(50, None)),
    "one chain": lambda result: result.isel(chain=[1]),
    "joined": lambda result: joined(result, result),
    "netCDF": through_netcdf,
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("way", ["estimate", "nutpie", "do", "nested"])
def test_the_record_outlasts_changes_to_the_result(way, change):
    context, result = drawn(way)
    result = CHANGES[change](result)
    for consumer in ("solve", "open_run", "add_log_likelihood", "predictive_check"):
        np.testing.assert_allclose(EXACT[consumer](result), EXACT[consumer](through_estimate(result)), rtol=1e-9)
    found = dsge.evidence(result, model=context if way in CODE else None)
    assert is_the_evidence(found.log_marginal_likelihood, found.standard_error)


@pytest.mark.parametrize("way", [way for way in WAYS if way != "prior"])
def test_extracted_draws_solve_and_are_refused_for_the_rest(way):
    result = drawn(way)[1]
    draws = az.extract(result if PYMC_6 or not isinstance(result, xr.DataTree) else result["posterior"].to_dataset())
    np.testing.assert_allclose(implied(MODEL.solve(draws)), EXACT["solve"](result))
    for consumer in (
        dsge.evidence,
        dsge.open_run,
        dsge.add_log_likelihood,
        dsge.predictive_check,
        save_run,
        write_report,
    ):
        with pytest.raises(dsge.DSGEError, match=r"draws alone.*Pass the whole result"):
            consumer(draws)


@pytest.mark.parametrize("consumer", [*EXACT.values(), dsge.evidence])
def test_results_of_different_models_cannot_be_joined(consumer):
    mixed = joined(*(as_tree(drawn(way)[1]) for way in ("random walk", "potential")))
    with pytest.raises(dsge.DSGEError, match="joined from results of different models"):
        consumer(mixed)


@pytest.mark.parametrize("consumer", [*EXACT.values(), dsge.evidence])
@pytest.mark.parametrize("way", ["estimate", "random walk"])
def test_every_consumer_warns_of_a_stuck_chain_and_of_no_sound_one(way, consumer, recwarn):
    def said(result):
        recwarn.clear()
        consumer(result)
        return [str(each.message) for each in recwarn if "has not converged" in str(each.message)]

    stuck = as_tree(drawn(way)[1]).copy(deep=True)
    stuck["posterior"]["rho"][1] *= 0.3
    assert "its chains disagree about rho" in said(stuck)[0]
    assert said(drawn(way)[1]) == []


def test_sample_is_estimate():
    first, second = drawn("estimate")[1], drawn("sample")[1]
    xr.testing.assert_identical(first, second)
    assert dsge.open_run(second).options == {**OPTIONS, "nobs": 38}
