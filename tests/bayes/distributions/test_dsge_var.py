"""The DSGE-VAR as a distribution, in `estimate`, and in model files."""

import numpy as np
import pymc as pm
import pytest
from scipy import linalg, optimize, special, stats

import pymc_dsge as dsge
from pymc_dsge.core.dsge_var import simulate_var, var_sample
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.kernels.filters.likelihood import GRADIENT
from pymc_dsge.kernels.moments.densities import link, var_likelihood
from tests.differences import central_differences
from tests.dynare.cases import CASES
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
)

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
WEIGHT_PRIOR = ("stderr e, inv", "dsge_prior_weight, uniform_pdf, , , 0, 3;\n  stderr e, inv")


def asking(options, *edits):
    return model_from(f"{PRESENT_VALUE}estimation(datafile=d, {options});\n", *edits)


def student_density(rho, size, weight, lags, presample, error=0.0):
    """With one observable, the rows given their regressors are jointly Student's t."""
    y, lag = DATA["y"].to_numpy(), np.arange(lags + 1)
    moments = 1 + (size / (1 - 0.5 * rho)) ** 2 / (1 - rho**2) * rho**lag + error**2 * (lag == 0)
    XX = np.pad(linalg.toeplitz(moments[:-1]), (0, 1), constant_values=1.0)
    Xy, periods = np.append(moments[1:], 1.0), len(y) - presample
    X = np.column_stack([*(y[presample - h : -h] for h in lag[1:]), np.ones(periods)])
    slopes, count = np.linalg.solve(XX, Xy), weight * periods
    shape = np.eye(periods) + X @ np.linalg.solve(count * XX, X.T)
    freedom = count - lags - 1
    scale = count * (moments[0] - Xy @ slopes) / freedom
    return stats.multivariate_t.logpdf(y[presample:], X @ slopes, scale * shape, freedom)


def log_likelihood(context, **point):
    function = context.compile_fn(context.datalogp, inputs=context.value_vars, mode="FAST_COMPILE")
    return function({name: np.array(value) for name, value in point.items()})


def test_value_and_gradient_are_students_with_a_measurement_error_and_any_expression_as_weight():
    with pm.Model() as context:
        pm.Normal("rho")
        model = model_from(PRESENT_VALUE, ("stderr 0.5;", "stderr 0.5; var y; stderr 0.3;"))
        dsge.DSGEVAR("y", model, observed=DATA, lags=2, weight=pm.math.exp(pm.Normal("z")), presample=3)

    def expected(x):
        return student_density(x[0], 0.5, np.exp(x[1]), 2, 3, error=0.3)

    assert log_likelihood(context, rho=0.7, z=-0.4) == pytest.approx(expected([0.7, -0.4]), rel=1e-10)
    gradient = context.compile_dlogp(mode="FAST_COMPILE")({"rho": np.array(0.7), "z": np.array(-0.4)})
    np.testing.assert_allclose(gradient + np.array([0.7, -0.4]), central_differences(expected, [0.7, -0.4]), rtol=1e-7)


@pytest.mark.parametrize("weight", [np.inf, 1e300, 1e8, 9e7, 1e6])
def test_at_an_infinite_weight_a_model_that_is_a_var_has_its_own_likelihood(weight):
    with pm.Model() as context:
        dsge.DSGEVAR("y", MODEL, observed=DATA, lags=3, weight=weight)
    expected = present_value_likelihood(DATA, 0.6, 0.5) - present_value_likelihood(DATA[:3], 0.6, 0.5)
    assert log_likelihood(context) == pytest.approx(expected, abs=1e-9 if weight >= 1e8 else 3e-5)


@pytest.mark.parametrize(
    "point",
    [{"phi": 0.5}, {"rho_g": 1.0}, {"stderr_e_g": 0.0}, {"stderr_e_g": 1e200}]
    + [{"dsge_prior_weight": weight} for weight in (0.088, 0.0, -1.0, np.nan)],
)
def test_without_a_solution_or_a_proper_prior_the_density_is_minus_infinity_and_draws_are_nan(point):
    point = {"dsge_prior_weight": 1.0, **point}
    with pm.Model() as context:
        variables = {name: pm.Normal(name) for name in point}
        y = dsge.DSGEVAR(
            "y", model_from(NEW_KEYNESIAN), observed=new_keynesian_data(), lags=1 + ("stderr_e_g" in point)
        )
    assert log_likelihood(context, **point) == -np.inf
    assert np.isnan(y.eval({variables[name]: value for name, value in point.items()}, mode="FAST_COMPILE")).all()


@pytest.mark.parametrize("weight", [1.5, np.inf])
def test_draws_follow_the_density_so_their_scores_average_zero(weight):
    model, rng = model_from(NEW_KEYNESIAN, ("+ e_i;", "+ e_i + 0.4*x(-1) + 0.2;")), np.random.default_rng(0)
    sample = var_sample(model._compiled.spec, new_keynesian_data(14), {}, 2)
    program, theta = (
        moments_program(model._compiled, model.estimated, "", sample),
        np.array([0.2, 1.5, 0.7, 0.3, weight, 2]),
    )
    link()
    draws = (simulate_var(program.code, program.start, theta, sample.values, rng) for _ in range(1500))
    scores = np.array([var_likelihood(program.code, program.start, theta, draw, True)[GRADIENT:-1] for draw in draws])
    assert scores[:, :4].std(axis=0).min() > 1
    assert (abs(scores.mean(axis=0)) <= 3.5 * scores.std(axis=0) / np.sqrt(len(scores))).all()


def test_predictive_draws_keep_the_presample_and_results_record_it():
    with pm.Model():
        pm.Beta("rho", 2, 2)
        y = dsge.DSGEVAR("y", MODEL, observed=DATA, lags=2, weight=1)
        dsge.DSGE("plain", MODEL, observed=DATA, presample=3)
        found = pm.sample_prior_predictive(3, random_seed=1, compile_kwargs={"mode": "FAST_COMPILE"})
    assert [found.constant_data[f"{name}_presample"].item() for name in ("y", "plain")] == [2, 3]
    resized = pm.draw(pm.distributions.shape_utils.change_dist_size(y, 3), random_seed=1, mode="FAST_COMPILE")
    for draws in (found.prior_predictive["y"].values[0], resized):
        assert (draws[:, :2] == DATA[:2].to_numpy()).all()
        assert np.unique(draws[:, 2:]).size == 3 * 38


@pytest.mark.filterwarnings("error:.*trajectories ran into")
def test_nuts_estimates_the_weight_and_the_evidence_is_that_of_quadrature():
    options = {"var_lags": 2, "var_weight": (0, 3), "fixed": {"stderr_e": 0.5}}
    run = dsge.estimate(MODEL, DATA, draws=600, tune=300, chains=2, cores=1, seed=1, progress=False, **options)
    # The prior is proper from a weight of 4/38 on.
    rhos, weights = (np.arange(30) + 0.5) / 30, 4 / 38 + (np.arange(40) + 0.5) / 40 * (3 - 4 / 38)
    heights = np.array([[student_density(rho, 0.5, weight, 2, 2) for weight in weights] for rho in rhos])
    heights += stats.beta.logpdf(rhos, 2.625, 2.625)[:, None] + np.log((1 - 4 / 38 / 3) / heights.size)
    shares = special.softmax(heights)
    assert run["posterior"]["rho"].mean() == pytest.approx(shares.sum(axis=1) @ rhos, abs=0.02)
    assert run["posterior"]["dsge_prior_weight"].mean() == pytest.approx(shares.sum(axis=0) @ weights, abs=0.12)
    assert dsge.evidence(run).log_marginal_likelihood == pytest.approx(special.logsumexp(heights), abs=0.1)
    assert (Problem.of(run).objective, run["constant_data"]["y_presample"]) == ((2, (0, 3), False), 2)
    assert MODEL.solve(run).steady_state.sizes["draw"] == 600


def test_the_table_is_on_a_common_sample_and_leaves_improper_priors_empty():
    with pytest.warns(dsge.DSGEWarning, match=r"DSGE-VAR\(3\), weight 0.1 is left empty"):
        options = {"lags": [1, 3], "weights": [0.1, 2, np.inf], "method": "laplace", "cores": 1, "progress": False}
        table = dsge.compare_dsge_var(MODEL, DATA, fixed={"stderr_e": 0.5}, **options)
    found = table.set_index(["lags", "weight"])["log_marginal_likelihood"]
    for lags, weight in [(1, 0.1), (1, 2), (3, 2)]:

        def depth(rho, lags=lags, weight=weight):
            return -student_density(rho, 0.5, weight, lags, 3) - stats.beta.logpdf(rho, 2.625, 2.625)

        mode = optimize.minimize_scalar(depth, bounds=(0.01, 0.99), options={"xatol": 1e-8})
        curvature = (depth(mode.x + 1e-4) + depth(mode.x - 1e-4) - 2 * mode.fun) / 1e-8
        assert found[lags, weight] == pytest.approx(np.log(2 * np.pi / curvature) / 2 - mode.fun, abs=1e-3)
    assert np.isnan(found[3, 0.1])
    np.testing.assert_allclose(table.loc[table["weight"] == np.inf, "log_bayes_factor"], [0, 0], atol=1e-4)


def posterior_likelihood(model, weight=None, **keywords):
    posterior = Posterior.of(model, DATA, keywords.pop("priors", None), keywords.pop("fixed", None), {}, **keywords)
    values = {"rho": 0.7, "stderr_e": 0.4, "dsge_prior_weight": weight}
    assert ("dsge_prior_weight" in posterior.names) == (weight is not None)
    context = posterior.context
    [y] = context.observed_RVs
    density = pm.logp(y, context.rvs_to_values[y])
    given = [values[name] for name in posterior.names]
    inputs = {posterior.theta: given} if posterior.origin.plain else dict(zip(posterior.names, given, strict=True))
    return density.eval(inputs, mode="FAST_COMPILE")


def hierarchical():
    pm.Beta("rho", 2, pm.Gamma("shape", 2, 1))
    pm.HalfNormal("stderr_e")


@pytest.mark.filterwarnings("ignore:Using rows")
@pytest.mark.parametrize(
    ("model", "keywords", "expected"),
    [
        (asking("dsge_var=0.8, first_obs=5"), {}, (0.8, 4, 4)),
        (asking("dsge_var=1, dsge_varlag=2, first_obs=7, nobs=34"), {}, (1, 2, 6)),
        (asking("dsge_var=0.8, dsge_varlag=3"), {"var_lags": 1}, (0.8, 1, 3)),
        (asking("dsge_var, dsge_varlag=1", WEIGHT_PRIOR), {"weight": 1.7}, (1.7, 1, 1)),
        (asking("dsge_var, dsge_varlag=1", WEIGHT_PRIOR), {"var_weight": 2}, (2, 1, 1)),
        (asking("dsge_var, dsge_varlag=1", WEIGHT_PRIOR), {"fixed": {"dsge_prior_weight": 2}}, (2, 1, 1)),
        (asking("first_obs=5", ("beta mu;", "beta mu dsge_prior_weight;\ndsge_prior_weight = 3;")), {}, (3, 4, 4)),
        (MODEL, {"var_weight": 0.5}, (0.5, 4, 4)),
        (MODEL, {"var_weight": (0, 2), "priors": hierarchical, "weight": 0.5}, (0.5, 4, 4)),
    ],
)
def test_estimate_follows_the_file_unless_told_otherwise(model, keywords, expected):
    assert posterior_likelihood(model, **keywords) == pytest.approx(student_density(0.7, 0.4, *expected), rel=1e-10)


def test_a_files_dsge_var_is_turned_off_only_on_request_or_with_a_notice():
    model = asking("dsge_var, dsge_varlag=2, first_obs=3", WEIGHT_PRIOR)
    expected = present_value_likelihood(DATA, 0.7, 0.4) - present_value_likelihood(DATA[:2], 0.7, 0.4)
    assert posterior_likelihood(model, var_lags=0) == pytest.approx(expected)
    with pytest.warns(dsge.DSGEWarning, match="asks for a DSGE-VAR"):
        model.likelihood(DATA)
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match="asks for a DSGE-VAR"):
        dsge.DSGE("y", model, observed=DATA)
    assert model.identify().ok
    assert not model.check(DATA).warnings
    with pytest.raises(dsge.ModelFileError, match="which is also estimated"):
        asking("dsge_var=1", WEIGHT_PRIOR).check(DATA)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lags": 0}, "lags must be a whole number, 1 or more"),
        ({"lags": 1.5}, "lags must be a whole number"),
        ({"lags": 40}, "No observations are left"),
        ({"presample": 3}, "presample must be 4 or more"),
        ({"weight": None}, "needs a weight"),
        ({"weight": 0.1}, "improper at a weight of 0.1. It must be at least 0.1667"),
        ({"weight": np.nan}, "must be a positive number"),
        ({"weight": [1, 2]}, "must be a positive number"),
        ({"weight": pm.Gamma.dist(1, 1, shape=2)}, "must be a scalar"),
        ({"initial_state": "wide"}, "takes no initial_state"),
        ({"observed": DATA.drop(DATA.index[7]).reindex(DATA.index)}, "values of y are missing, first at 2001Q4"),
        ({"model": model_from(PRESENT_VALUE, ("rho = 0.6", "rho = 1"))}, "a unit root moves y"),
        ({"model": CASES["trend"].model(), "observed": CASES["trend"].data(), "first_obs": 1}, "without trends"),
        ({"model": "small"}, r"Call dsge.DSGEVAR\("),
    ],
)
@pytest.mark.filterwarnings("ignore:.*do not pin down")
def test_bad_arguments(arguments, message):
    with pm.Model(), pytest.raises(dsge.DSGEError, match=message):
        dsge.DSGEVAR("y", **{"model": MODEL, "observed": DATA, "weight": 1, **arguments})


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (dsge.estimate, {"var_lags": 2}, "needs var_weight"),
        (dsge.estimate, {"var_lags": 0, "var_weight": 1}, "var_lags=0"),
        (dsge.estimate, {"var_weight": (2, 1)}, r"the ends \(low, high\)"),
        (dsge.estimate, {"var_weight": (0, np.inf)}, r"the ends \(low, high\)"),
        (dsge.estimate, {"var_weight": (0, 0.1)}, "improper"),
        (dsge.estimate, {"var_weight": 1, "fixed": {"dsge_prior_weight": 2}}, "both set"),
        (dsge.estimate, {"priors": lambda: pm.Gamma("dsge_prior_weight", 2, 1)}, "asks for no DSGE-VAR"),
        (dsge.compare_dsge_var, {"method": "laplacian"}, "method must be one of"),
        (dsge.compare_dsge_var, {"weights": []}, "at least one"),
        (dsge.compare_dsge_var, {"weights": [1, -1]}, "positive number"),
        (dsge.compare_dsge_var, {"lags": [0, 1]}, "whole number"),
    ],
)
def test_bad_keywords(function, arguments, message):
    with pytest.raises(dsge.DSGEError, match=message):
        function(MODEL, DATA, progress=False, **arguments)
