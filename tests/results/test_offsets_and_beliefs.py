"""A posterior with a system prior and an offset, against quadrature, and in everything that takes a result."""

import warnings

import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.cli import main
from pymc_dsge.results.convergence import complaints
from tests.differences import central_differences
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
)

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

MODEL, BREAK = model_from(PRESENT_VALUE), 1.0 * (np.arange(40) >= 25)
DATA = present_value_data().add(3 * BREAK, axis=0)
QUIET = {"chains": 2, "cores": 1, "seed": 1, "progress": False}


def second_response(rho):
    return 0.5 * rho / (1 - 0.5 * rho)


RHO, SHIFT = np.meshgrid((np.arange(400) + 0.5) / 400, np.linspace(0, 6, 400))
BELIEF = stats.beta(3, 3).pdf(RHO) * stats.norm(0.2, 0.05).pdf(second_response(RHO))
LIKELIHOOD = np.array([present_value_likelihood(DATA.sub(s * BREAK, axis=0), RHO[0], 0.5) for s in SHIFT[:, 0]])
HEIGHTS = BELIEF * stats.norm(2, 2).pdf(SHIFT) * np.exp(LIKELIHOOD)
EVIDENCE, LOG_MASS = np.log(HEIGHTS.sum() / 400 * 6 / 399), np.log(BELIEF[0].mean())
PRIOR_MEAN = (BELIEF[0] * RHO[0]).sum() / BELIEF[0].sum()


def declared(gathered=False):
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        shift = pm.Normal("shift", 2, 2, shape=() if gathered else (1,))
        response = pm.Deterministic("response", dsge.implied(MODEL).irf(2, variables="y")[0, 0, 1])
        pm.Potential("belief", pm.logp(pm.Normal.dist(0.2, 0.05), response))
        dsge.DSGE("y", MODEL, observed=DATA, offset={"y": shift * BREAK})
    return context


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder, context = tmp_path_factory.mktemp("run"), declared(gathered=True)
    dsge.sample(model=context, draws=1000, out=folder, **QUIET)
    return context, dsge.open_run(folder).idata, folder


def assert_is_the_posterior(idata):
    table = dsge.summary(idata)
    assert len(table) == 3
    for row, grid in zip(table.iloc[:2].itertuples(), (RHO, SHIFT), strict=True):
        mean = (HEIGHTS * grid).sum() / HEIGHTS.sum()
        assert row.mean == pytest.approx(mean, abs=4 * row.mcse_mean)
        assert row.sd == pytest.approx(np.sqrt((HEIGHTS * (grid - mean) ** 2).sum() / HEIGHTS.sum()), rel=0.1)


def test_nuts_and_bridge_sampling(run):
    context, idata, _ = run
    assert_is_the_posterior(idata)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.03)
    whole = dsge.evidence(idata, convention="renormalised", model=context)
    assert whole.log_marginal_likelihood == pytest.approx(EVIDENCE - LOG_MASS, abs=0.15)
    assert idata.attrs["format_version"] == 2


def test_smc_counts_the_belief_as_prior(run):
    space = dsge.HamiltonianKernel(model=run[0])._space
    prior, likelihood, jacobian = space.values(x := np.array([0.3, 2.5]))
    rho = 1 / (1 + np.exp(-x[0]))
    belief = stats.norm.logpdf(second_response(rho), 0.2, 0.05)
    assert prior - jacobian == pytest.approx(stats.beta.logpdf(rho, 3, 3) + stats.norm.logpdf(2.5, 2, 2) + belief)
    assert likelihood == pytest.approx(present_value_likelihood(DATA.sub(2.5 * BREAK, axis=0), rho, 0.5))
    idata = dsge.sample(model=run[0], sampler="smc", **QUIET)
    assert_is_the_posterior(idata)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.2)


def test_pymcs_own_smc_driver():
    with declared() as context:
        idata = pm.sample_smc(1000, dsge.HamiltonianKernel, chains=2, cores=1, random_seed=1, progressbar=False)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(EVIDENCE, abs=0.2)
    assert MODEL.solve(idata).smooth(DATA)["variables"].sel(variable="y").values[0, 0] == pytest.approx(
        DATA["y"].values
    )
    with pytest.raises(dsge.DSGEError, match="model="):
        dsge.predictive_check(idata, group="prior")
    assert dsge.predictive_check(idata, group="prior", model=context, draws=100).replicates == 100


def persistence(result, **options):
    """The median autocorrelation of replicates before the break."""
    custom = {"early": lambda frame: frame["y"][:25].autocorr()}
    return dsge.predictive_check(result, group="prior", custom=custom, **options).table.loc["early", "median"].item()


def test_prior_draws_and_checks_count_the_belief(run):
    context, idata, _ = run
    drawn = dsge.sample_prior(model=context, seed=1)
    for result in drawn, idata:
        assert result["prior"]["rho"].mean() == pytest.approx(PRIOR_MEAN, abs=0.01)
        assert result["base_prior"]["rho"].mean() == pytest.approx(0.5, abs=0.025)
        curves = dsge.plot.system_priors(result, parameters="rho").data.groupby("distribution")
        means = {kind: np.average(x["value"], weights=x["density"]) for kind, x in curves}
        assert means == pytest.approx({"with": PRIOR_MEAN, "without": 0.5}, abs=0.02)
    assert drawn["prior"].attrs["log_mass"] == pytest.approx(LOG_MASS, abs=0.15)
    with context:
        ignoring = pm.sample_prior_predictive(50, random_seed=1, compile_kwargs={"mode": UNCOMPILED})
        found = [persistence(result) for result in (drawn, idata, ignoring)]
    # In 25 periods an autocorrelation is too low by about (1 + 3 rho) / 25.
    assert_allclose(found, PRIOR_MEAN - (1 + 3 * PRIOR_MEAN) / 25, atol=0.04)


def test_compare_says_that_beliefs_are_not_normalised(run):
    with pytest.warns(dsge.DSGEWarning, match="b: its system priors are not normalised"):
        dsge.compare({"a": dsge.evidence(run[1]), "b": run[1]})


def test_a_mode_keeps_its_offset(run):
    mode = dsge.find_mode(run[0])
    at = np.unravel_index(HEIGHTS.argmax(), HEIGHTS.shape)
    assert mode["rho"] == pytest.approx(RHO[at], abs=0.003)
    total = MODEL.solve(mode).filter(DATA)["log_likelihood"].sum()
    assert total == pytest.approx(LIKELIHOOD[at], abs=0.05)


def test_a_constant_deterministic_has_not_failed_to_converge(run):
    idata = run[1].copy()
    idata["posterior"]["constant"] = 0.1 + 0 * idata["posterior"]["rho"]
    assert not complaints(idata, dsge.summary(idata))


def few(run):
    idata = run[1].isel(chain=[0], draw=[0, 1, 2], missing_dims="ignore")
    return idata, idata["posterior"]["rho"].values[0], idata["posterior"]["shift"].values[0]


# Each method, and whether its results hold the level of y.
METHODS = {
    "filter": lambda s, data: s.filter(data, variables="y")["predicted"],
    "smooth": lambda s, data: s.smooth(data, variables="y")["variables"],
    "simulation_smoother": lambda s, data: s.simulation_smoother(data, variables="y", seed=1)["variables"],
    "counterfactual": lambda s, data: s.counterfactual(data, {"beta": 0.1}, variables="y"),
    "bootstrap": lambda s, data: s.bootstrap(data, variables="y", seed=1),
    "shock_decomposition": lambda s, data: s.shock_decomposition(data),
    "shock_correlations": lambda s, data: s.shock_correlations(data, lag=1),
    "moments": lambda s, data: s.moments(data)["data_std"],
}
WITHOUT_LEVELS = {"irf", "fevd", "simulate", "shock_sizes"}


def test_the_table_has_every_method():
    public = {name for name in dir(dsge.Solution) if name[0] != "_" and callable(getattr(dsge.Solution, name))}
    assert {*METHODS, *WITHOUT_LEVELS, "forecast"} == public


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("name", METHODS)
def test_a_solution_at_the_draws_honours_the_offset(run, name, whole):
    idata, rho, shift = few(run)
    idata = idata.isel(draw=[0], missing_dims="ignore")
    found = METHODS[name](MODEL.solve(idata if whole else idata["posterior"]), DATA)
    plain = METHODS[name](MODEL.solve({"rho": rho[0]}), DATA.sub(shift[0] * BREAK, axis=0))
    is_level = not name.startswith(("shock", "moments"))
    assert_allclose(found.values.ravel(), plain.values.ravel() + (shift[0] * BREAK if is_level else 0), atol=1e-10)


def test_a_forecast_asks_for_the_future_offset(run, tmp_path, capsys):
    idata, rho, shift = few(run)
    solution, decay = MODEL.solve(idata), rho[:, None] ** np.arange(1, 3)
    free = 1 + decay * (DATA["y"].iloc[-1] - 1 - shift[:, None])
    with pytest.raises(dsge.DSGEError, match=r"offset to y, which is not known for 2010Q1 to 2010Q2.*offset="):
        solution.forecast(DATA, 2)
    by_draw = idata["posterior"]["shift"] * xr.DataArray([1, 0.5], dims="time")
    frame = pd.DataFrame({"y": [3, 4]}, pd.period_range("2010Q1", periods=2, freq="Q"))
    for given, added in [({"y": 2}, 2), ({"y": [3, 4]}, [3, 4]), (frame, [3, 4]), ({"y": by_draw}, by_draw[0].values)]:
        assert_allclose(solution.forecast(DATA, 2, variables="y", offset=given)["mean"][0, ..., 0], free + added)
    held = solution.forecast(DATA, 2, variables="y", offset={"y": 2}, conditions={"y": [5]})["mean"][0, ..., 0]
    assert_allclose(held, np.column_stack([[5] * 3, 3 + 2 * rho]))
    early = solution.forecast(DATA[:25], 1, variables="y")["mean"].values.ravel()
    assert_allclose(early, 1 + shift + rho * (DATA["y"].iloc[24] - 1))
    for call, message in [
        (lambda: solution.forecast(DATA, 2, offset={"y": [1]}), "a value for each period"),
        (lambda: solution.smooth(present_value_data(44)), "not known for 2010Q1 to 2010Q4"),
        (lambda: MODEL.solve().forecast(DATA, offset={"y": 1}), "drawn with none"),
        (lambda: dsge.evaluate_forecasts(MODEL, DATA, first_origin="2008Q1", parameters=idata), "have an offset"),
    ]:
        with pytest.raises(dsge.DSGEError, match=message):
            call()
    frame.to_csv(tmp_path / "future.csv")
    line = ["forecast", str(run[2]), "--horizon", "2", "--out", str(tmp_path)]
    assert main(line) == 1 and "--offset" in capsys.readouterr().err
    assert main([*line, "--offset", str(tmp_path / "future.csv")]) == 0
    assert_allclose(pd.read_csv(tmp_path / "forecast.csv")["mean"], free.mean(axis=0) + frame["y"], atol=0.3)


def test_replicates_terms_and_the_report_have_the_offset(run, tmp_path):
    context, idata, _ = run
    rise = {"rise": lambda frame: frame["y"][25:].mean() - frame["y"][:25].mean()}
    thinned, rho, shift = few(run)
    by_pymc = pm.sample_posterior_predictive(
        idata.isel(draw=slice(50), missing_dims="ignore"),
        context,
        extend_inferencedata=True,
        random_seed=1,
        progressbar=False,
    )
    for result in idata, by_pymc:
        median = dsge.predictive_check(result, custom=rise).table.loc["rise", "median"].item()
        assert median == pytest.approx(idata["posterior"]["shift"].mean().item(), abs=0.2)
    dsge.add_log_likelihood(thinned)
    expected = [present_value_likelihood(DATA.sub(s * BREAK, axis=0), r, 0.5) for r, s in zip(rho, shift, strict=True)]
    assert_allclose(thinned["log_likelihood"]["y"].sum("time")[0], expected)
    page = dsge.write_report(idata, tmp_path, draws=20).read_text(encoding="utf-8")
    assert "could not be completed" not in page
    assert all(words in page for words in ("system priors: belief", "An offset was added", "needs the future offset"))
    del thinned["posterior"]["y_offset"]
    with pytest.raises(dsge.DSGEError, match="has lost 'y_offset'"):
        MODEL.solve(thinned)


@pytest.mark.parametrize("options", [{}, {"initial_state": "wide", "presample": 3}, {"first_obs": 3, "nobs": 12}])
@pytest.mark.parametrize("edits", [(), (("varobs x pi i", "varobs x pi"),), (("rho_g = 0.7", "rho_g = 1"),)])
@pytest.mark.parametrize("gaps", [False, True])
def test_the_gradient_in_an_offset_under_each_filter(edits, options, gaps):
    model, data = model_from(NEW_KEYNESIAN, *edits), new_keynesian_data(16)
    data.iloc[[4, 9], 1] = np.nan if gaps else 0.1
    with pm.Model() as context:
        dsge.DSGE("y", model, observed=data, offset={"pi": pm.Flat("path", shape=16), "x": 0.3}, **options)
    function = context.compile_fn([context.logp(), context.dlogp()], mode=UNCOMPILED)

    def plain(path):
        return model.likelihood(data.assign(x=data["x"] - 0.3, pi=data["pi"] - path), free=[], **options)([])

    value, gradient = function({"path": (path := np.sin(np.arange(16.0)))})
    assert value == pytest.approx(plain(path), abs=1e-9)
    assert_allclose(gradient, central_differences(plain, path, 1e-2), rtol=1e-6, atol=1e-7)
    assert function({"path": np.where(np.arange(16) == 6, np.nan, path)})[0] == -np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dsge.DSGE("y", MODEL, observed=DATA, offset={"x": 1}), "no observable 'x'"),
        (lambda: dsge.DSGE("y", MODEL, observed=DATA, offset={"y": np.ones(7)}), "sample's 40 periods"),
        (lambda: dsge.DSGE("y", MODEL, observed=DATA, offset={"y": DATA["y"][2:]}), "finite value in every period"),
        (lambda: dsge.DSGEVAR("y", MODEL, observed=DATA, weight=2.0, offset={"y": 1}), "no option 'offset'"),
        (lambda: dsge.estimate(MODEL, DATA, offset={"y": 1}), "offset"),
        (lambda: dsge.endogenous_prior(dsge.DSGE("y", MODEL, observed=DATA, offset={"y": 1})), "cannot have an offset"),
        (lambda: dsge.DSGE("y", MODEL, observed=pm.Data("d", DATA.values), nobs=20), "first_obs or nobs"),
        (lambda: dsge.DSGE("y", MODEL, observed=pm.Data("d", DATA.values), prefilter=True), "prefilter"),
        (lambda: dsge.DSGE("y", MODEL, observed=2 * pm.Data("d", DATA.values)), "not an expression"),
        (lambda: dsge.DSGE("y", MODEL, observed=pm.Data("d", DATA.values.T)), "a column for each of y"),
        (lambda: dsge.DSGEVAR("y", MODEL, observed=pm.Data("d", DATA.values), weight=2.0), "must be a DataFrame"),
        (
            lambda: dsge.estimate(
                MODEL, DATA, priors=lambda: (pm.Beta("rho", 3, 3), dsge.implied(MODEL)), fixed={"beta": 0.2}
            ),
            "fixed= does not reach dsge.implied",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(call, message):
    with pm.Model(), pytest.raises(dsge.DSGEError, match=message):
        call()


def test_set_data_refits_without_compiling_again():
    old, new = present_value_data(30), present_value_data(44, seed=3, rho=0.2)
    with pm.Model(coords={"time": old.index.to_timestamp(), "observable": ["y"]}) as context:
        pm.Beta("rho", 3, 3)
        container = pm.Data("data", old.values, dims=("time", "observable"))
        y = dsge.DSGE("y", MODEL, observed=container, offset={"y": pm.Normal("mean", 0, 1)})
        density = context.compile_fn(context.logp([y]), mode="NUMBA")
        for data in old, new:
            pm.set_data({"data": data.values}, coords={"time": data.index.to_timestamp()})
            assert density({"rho_logodds__": 0.0, "mean": 0.2}) == pytest.approx(
                present_value_likelihood(data, 0.5, 0.5, 1.2)
            )
        idata = dsge.sample(draws=50, tune=100, **QUIET)
    run = dsge.open_run(idata)
    assert run.data.equals(new) and run.options["nobs"] == 44
    # An offset that never changed carries on.
    far = run.solve().forecast(run.data, 200, variables="y", quantiles=())["mean"][:, :, -1, 0]
    assert_allclose(far, 1 + idata["posterior"]["mean"], atol=1e-6)


def test_a_data_container_needs_no_dimensions():
    with pm.Model():
        pm.Beta("rho", 3, 3)
        dsge.DSGE("y", MODEL, observed=pm.Data("data", DATA.values[:9]), scales={"e": pm.Gamma("scale", 9, 9)})
        pm.set_data({"data": DATA.values})
        idata = dsge.sample(draws=20, tune=20, **QUIET)
    run, draws = dsge.open_run(idata), idata["posterior"]
    assert_allclose(run.data, DATA)
    assert dsge.predictive_check(idata, draws=30).replicates == 30
    assert_allclose(run.solve().shock_sizes(run.data, 1)[..., -1, 0], 0.5 * draws["scale"])


def test_the_columns_of_a_data_container_are_checked_or_spelt_out():
    model, data = model_from(NEW_KEYNESIAN), new_keynesian_data(10)
    with pm.Model(coords={"series": ["pi", "x", "i"]}), warnings.catch_warnings(action="error"):
        with pytest.raises(dsge.DataError, match="must be x, pi, i, in that order"):
            dsge.DSGE("y", model, observed=pm.Data("named", data.values, dims=("t", "series")))
        with pytest.raises(dsge.DSGEWarning, match="taken to be x, pi, i"):
            dsge.DSGE("y", model, observed=pm.Data("bare", data.values))


@pytest.mark.parametrize("way", ["by name", "params", "do"])
def test_responses_are_matched_without_a_likelihood(way):
    with pm.Model() as context:
        rho, _ = pm.Beta("persistence" if way == "params" else "rho", 3, 3), pm.Uniform("beta", 0.499, 0.501)
        tensors = dsge.implied(MODEL, params={"rho": rho} if way == "params" else None)
        pm.Normal("estimated", tensors.irf(2, variables="y")[0, 0, 1], 0.05, observed=0.2)
    idata = dsge.sample(model=pm.do(context, {"beta": 0.5}) if way == "do" else context, draws=400, tune=200, **QUIET)
    assert idata["posterior"][rho.name].mean() == pytest.approx(PRIOR_MEAN, abs=0.015)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(LOG_MASS, abs=0.1)
    assert_allclose(MODEL.solve(idata).transition.sel(variable="x", state="x"), idata["posterior"][rho.name])
