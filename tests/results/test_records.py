"""What a result records of its PyMC model, and what is said when it is used with another."""

import arviz as az
import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.results.groups import as_tree
from pymc_dsge.results.origin import RECORD, problem_of
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
)

MODEL, DATA, LATER = model_from(PRESENT_VALUE), present_value_data(), present_value_data(30, seed=1)
pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")


def from_the_prior(context, draws=40):
    """A cheap result of PyMC's own making, whose draws pass for a posterior's."""
    names = [each.name for each in context.unobserved_RVs]
    tree = as_tree(pm.sample_prior_predictive(draws, context, names, 1, compile_kwargs={"mode": "FAST_COMPILE"}))
    tree["posterior"] = tree["prior"].to_dataset()
    return tree.drop_nodes("prior")


def persistence(solution):
    x = solution.irf(2, variables="x").squeeze(["shock", "variable"], drop=True)
    return (x.isel(horizon=1) / x.isel(horizon=0)).values


@pytest.fixture(scope="module")
def simple():
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        dsge.DSGE("y", MODEL, observed=DATA)
    return context, from_the_prior(context)


@pytest.fixture(scope="module")
def two_countries():
    """They share stderr_e, and each has a rho."""
    with pm.Model() as context:
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        pm.Beta("rho", 3, 3)
        dsge.DSGE("y", MODEL, observed=DATA)
        with pm.Model("ea"):
            pm.Beta("rho", 8, 2)
            dsge.DSGE("y", MODEL, observed=LATER)
    return context, from_the_prior(context)


def test_a_simple_models_summary_has_no_extra_rows(simple):
    assert sorted(az.summary(simple[1]["posterior"].to_dataset(), kind="stats").index) == ["rho", "stderr_e"]


def test_a_nested_likelihood_follows_its_own_priors_and_then_its_parents(two_countries):
    context = two_countries[0]
    density = context.compile_fn(context.logp([context["ea::y"]]), inputs=context.value_vars, on_unused_input="ignore")
    point = {"stderr_e_log__": np.log(0.3), "rho_logodds__": 2.0, "ea::rho_logodds__": 0.0}
    assert density(point) == pytest.approx(present_value_likelihood(LATER, 0.5, 0.3))


@pytest.mark.parametrize(
    "consumer",
    [MODEL.solve, dsge.predictive_check, lambda r: dsge.open_run(r).solve(), lambda r: dsge.write_report(r, "unused")],
)
def test_of_several_likelihoods_one_must_be_chosen(two_countries, consumer):
    with pytest.raises(dsge.DSGEError, match=r"several likelihoods: y.*ea::y.*likelihood='y'"):
        consumer(two_countries[1])


@pytest.mark.parametrize(("name", "variable", "data"), [("y", "rho", DATA), ("ea::y", "ea::rho", LATER)])
def test_the_chosen_likelihood_brings_its_own_parameters_and_data(two_countries, name, variable, data):
    result = two_countries[1].copy()
    run, draws = dsge.open_run(result, likelihood=name), result["posterior"]
    pd.testing.assert_frame_equal(run.data, data)
    np.testing.assert_allclose(persistence(run.solve()), draws[variable])
    assert dsge.predictive_check(run.idata, draws=30).table.loc[("mean", "y"), "data"] == pytest.approx(
        data["y"].mean()
    )
    dsge.add_log_likelihood(result)
    expected = present_value_likelihood(data, draws[variable].values, draws["stderr_e"].values)
    np.testing.assert_allclose(result["log_likelihood"][name].values.sum(-1), expected)


def test_the_commands_choose_a_likelihood_too(two_countries, tmp_path, capsys):
    two_countries[1].to_netcdf(file := str(tmp_path / "two.nc"))
    for command in ("report", "forecast", "predictive"):
        assert main([command, file]) == 1 and "--likelihood" in capsys.readouterr().err
        assert main([command, file, "--likelihood", "eu::y"]) == 1 and "'ea::y'" in capsys.readouterr().err
    assert main(["forecast", file, "--likelihood", "ea::y", "--horizon", "1"]) == 0
    rho, found = two_countries[1]["posterior"]["ea::rho"].values, pd.read_csv(tmp_path / "forecast" / "forecast.csv")
    assert found["period"].item() == "2007Q3"
    assert found["mean"].item() == pytest.approx(1 + rho.mean() * (LATER["y"].iloc[-1] - 1))
    assert main(["predictive", "smets_wouters", "--likelihood", "y"]) == 1


def test_a_dsge_var_and_an_endogenous_prior_are_recorded():
    model, data = model_from(NEW_KEYNESIAN), new_keynesian_data()
    with pm.Model() as context:
        pm.Beta("rho_g", 6, 4)
        dsge.DSGEVAR("y", model, observed=data, lags=2, weight=1.5)
    result = from_the_prior(context)
    assert problem_of(result).objective == (2, 1.5, False)
    with pytest.raises(dsge.DSGEError, match="DSGE-VAR's likelihood is not split"):
        dsge.add_log_likelihood(result)
    with pm.Model() as context:
        pm.Beta("rho_g", 6, 4)
        dsge.endogenous_prior(dsge.DSGE("y", model, observed=data))
    with pytest.warns(UserWarning, match="Potentials"):
        found = dsge.find_mode(from_the_prior(context))
    expected = dsge.find_mode(model, data, priors=lambda: pm.Beta("rho_g", 6, 4), endogenous_prior=True)
    assert found.attrs == pytest.approx(expected.attrs) and found["rho_g"] == pytest.approx(expected["rho_g"])


def test_draws_of_another_model_are_refused_or_warned_of(simple):
    with pytest.raises(dsge.DSGEError, match=r"from another model \(small.mod, not nk.mod\).*has no rho"):
        model_from(NEW_KEYNESIAN, name="nk.mod").solve(simple[1])
    edited = model_from(PRESENT_VALUE, ("beta = 0.5", "beta = 0.7"))
    with pytest.warns(dsge.DSGEWarning, match="in another variant, or before it was edited"):
        edited.solve(simple[1])
    np.testing.assert_allclose(persistence(edited.solve(simple[1]["posterior"])), simple[1]["posterior"]["rho"])
    with pytest.warns(dsge.DSGEWarning, match="made on other data or options"):
        dsge.add_log_likelihood(simple[1].copy(), MODEL, LATER)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"data": LATER}, "'y' differs in its sample"),
        ({"model": model_from(PRESENT_VALUE, ("beta = 0.5", "beta = 0.7"))}, "'y' differs in its DSGE model"),
        ({"params": {"mu": 2.0}}, "'y' differs in its fixed values"),
        ({"a": 4}, "not the run's priors, which were: rho ~ "),
    ],
)
def test_the_evidence_refuses_another_pymc_model(simple, change, words):
    with pm.Model() as other:
        pm.Beta("rho", change.get("a", 3), 3)
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        dsge.DSGE("y", change.get("model", MODEL), observed=change.get("data", DATA), params=change.get("params"))
    for consumer in (dsge.evidence, lambda result, model: dsge.write_report(result, "unused", model=model)):
        with pytest.raises(dsge.DSGEError, match=words):
            consumer(simple[1], model=other)


@pytest.mark.parametrize("consumer", [MODEL.solve, dsge.add_log_likelihood, dsge.predictive_check])
def test_a_lost_variable_is_named(simple, consumer):
    result = simple[1].copy()
    result["posterior"] = result["posterior"].to_dataset().drop_vars("rho")
    with pytest.raises(dsge.DSGEError, match="has lost 'rho'"):
        consumer(result)


def test_a_result_without_a_record_is_read_by_name_as_before(simple):
    old, draws = simple[1].drop_nodes("constant_data"), simple[1]["posterior"]
    np.testing.assert_allclose(persistence(MODEL.solve(old)), draws["rho"])
    dsge.add_log_likelihood(old, MODEL, DATA)
    expected = present_value_likelihood(DATA, draws["rho"].values, draws["stderr_e"].values)
    np.testing.assert_allclose(old["log_likelihood"]["y"].sum("time"), expected)
    with pytest.raises(dsge.DSGEError, match="has no such record"):
        dsge.open_run(old)


def test_a_damaged_record_is_told(simple):
    result = simple[1].copy(deep=True)
    result["constant_data"][RECORD][5:9] = 0
    with pytest.raises(dsge.DSGEError, match="is damaged"):
        MODEL.solve(result)


def test_predictive_draws_under_other_values_leave_the_posteriors_record():
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        pm.Data("mu", 1.5)
        dsge.DSGE("y", MODEL, observed=DATA)
        result = from_the_prior(context)
        pm.set_data({"mu": 9.0})
        drawn = as_tree(pm.sample_posterior_predictive(result, progressbar=False, random_seed=1))
    assert drawn["posterior_predictive"]["y"].mean() == pytest.approx(9, abs=0.5)
    xr.testing.assert_equal(drawn["constant_data"][RECORD], result["constant_data"][RECORD])


@pytest.mark.parametrize("by_name", [True, False])
def test_solve_takes_the_point_of_find_map(by_name):
    with pm.Model():
        prior = pm.Beta("rho" if by_name else "other", pm.Gamma("shape", 30, 10), 3)
        dsge.DSGE("y", MODEL, observed=DATA, params={"rho": prior})
        found = pm.find_MAP(progressbar=False, compile_kwargs={"mode": "FAST_COMPILE"})
    rho = (found if isinstance(found, dict) else found.posterior)[prior.name]
    assert abs(rho - 0.6) > 0.01
    np.testing.assert_allclose(persistence(MODEL.solve(found)), rho)


def with_a_potential():
    rho = pm.Beta("rhoo", 7, 3)
    pm.Potential("half_life", pm.logp(pm.Normal.dist(4, 1), np.log(0.5) / pm.math.log(rho)))


@pytest.mark.parametrize(
    "declare",
    [with_a_potential, lambda: pm.Deterministic("rhoo", pm.Beta("beta", 7, 3)), lambda: pm.Data("rhoo", 0.3)],
)
def test_a_misspelt_name_is_warned_of_whatever_bears_it(declare):
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match="'rhoo' matches no parameter, so 'rho' keeps"):
        declare()
        dsge.DSGE("y", MODEL, observed=DATA)


def test_pymcs_own_replicates_of_a_unit_root_are_differenced():
    text = "var y; varexo e; parameters a; model(linear); y = y(-1) + a*e; end; shocks; var e; stderr 1; end; varobs y;"
    data = pd.DataFrame({"y": 100 + np.random.default_rng(0).normal(size=100).cumsum()})
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match="starts diffuse"):
        pm.Uniform("a", 0.9, 1.1)
        dsge.DSGE("y", model_from(text, ("parameters a;", "parameters a; a = 1;")), observed=data)
        check = dsge.predictive_check(pm.sample_prior_predictive(200, random_seed=1), group="prior")
    row = check.table.loc["std", "change in y"]
    assert check.passed and row["data"] == pytest.approx(data["y"].diff().std())
    assert row["median"] == pytest.approx(stats.chi(98).median() / 98**0.5, abs=0.03)
