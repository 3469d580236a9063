"""Every tensor against the method of `Solution`, and its gradient against central differences."""

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
import pytest
from pytensor.graph.replace import vectorize_graph

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.bayes.ops.implied_ops import is_step
from pymc_dsge.bayes.ops.kernel_ops import LogLikelihood
from pymc_dsge.core.densities import file_densities, quantiles
from pymc_dsge.kernels.moments.implied import SOLVE
from tests.differences import central_differences
from tests.examples import NEW_KEYNESIAN, PRESENT_VALUE, model_from, new_keynesian_data

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

GROWTH = """var c k y a; varexo e u; parameters alpha rho delta; alpha = 0.33; rho = 0.9; delta = 0.025;
model;
  1/c = 0.99/c(+1)*(alpha*y(+1)/k + 1 - delta);
  y = exp(a)*k(-1)^alpha;
  k = y - c + (1 - delta)*k(-1) + u;
  a = rho*a(-1) - 0.05*a(-3) + e;
end;
initval; k = 30; y = 3; c = 2.3; end;
shocks; var e; stderr 0.01; var u; stderr 0.02; corr e, u = 0.3; var y; stderr 0.05; end;
varobs y c;
estimated_params;
  alpha, beta_pdf, 0.33, 0.03; rho, beta_pdf, 0.7, 0.1; delta, gamma_pdf, 0.025, 0.005;
  stderr e, gamma_pdf, 0.02, 0.005; corr e, u, beta_pdf, 0.3, 0.1; stderr y, gamma_pdf, 0.05, 0.01;
end;"""
# The price level has a unit root, which the rule's price gap cancels; `idle` never moves, and e_0 has no size.
UNIT_ROOTS = (
    ("var x pi i u g;", "var x pi i u g p level idle back;"),
    ("varexo e_u", "varexo e_0 e_u"),
    ("  u = ", "  p = p(-1) + pi; level = level(-1) + p; idle = 0.5*idle(-1) + e_0; back = p - p(-2); u = "),
)
MODELS = {
    "numerical steady state": (lambda: model_from(GROWTH), None, "y"),
    "unit roots": (lambda: model_from(NEW_KEYNESIAN, *UNIT_ROOTS), None, "x"),
    "smets_wouters": (lambda: dsge.load("smets_wouters"), ["y", "pi", "gdp_growth"], "r"),
    "solved once": (lambda: dsge.load("sarb_qpm"), ["output_gap", "repo_rate"], "repo_rate"),
}


def results(source, variables, scale, shock):
    """The same calls on the tensors and on a solution."""
    found = {
        "transition": source.transition,
        "impact": source.impact,
        "irf": source.irf(7, variables=variables),
        "unit": source.irf(6, "unit", shocks=shock, variables=variables, view="year_on_year"),
        "scaled": source.irf(5, {scale: 0.25}, variables=variables, view={scale: "cumulated"}),
        "fevd": source.fevd([1, 5, np.inf], variables=variables),
        "groups": source.fevd([np.inf, 2], groups={"one": shock}, variables=variables, measurement_error=True),
    }
    for kind, options in {"": {"lags": 2}, "hp ": {"lags": 1, "hp_filter": 1600, "measurement_error": True}}.items():
        moments = source.moments(variables=variables, **options)
        found |= {kind + key: moments[key] for key in ("mean", "std", "corr", "autocorr")}
    return found | {"steady": source.steady_state() if callable(source.steady_state) else source.steady_state}


@pytest.mark.parametrize("name", MODELS)
def test_values_and_gradients_at_draws_from_the_prior(name):
    load, variables, scale = MODELS[name]
    model, rng = load(), np.random.default_rng(0)
    priors, theta = file_densities(model._compiled.spec), pt.dvector()
    with pm.Model():
        tensors = results(
            dsge.implied(model, params={n: theta[i] for i, n in enumerate(priors)}), variables, scale, model.shocks[-1]
        )
    values = pytensor.function([theta], list(tensors.values()), mode=UNCOMPILED)
    weights = [tensor.type() for tensor in tensors.values()]
    sums = [pt.switch(pt.eq(w, 0), 0, w * tensor).sum() for w, tensor in zip(weights, tensors.values(), strict=True)]
    slopes = pytensor.function([theta, *weights], [pt.grad(total, theta) for total in sums], mode=UNCOMPILED)
    draws = quantiles(priors.values(), rng.random((20, len(priors))))
    for point in [point for point in draws if np.isfinite(values(point)[0]).all()][:3]:
        wanted = results(model.solve(dict(zip(priors, point, strict=True))), variables, scale, model.shocks[-1])
        for key, value in zip(tensors, found := values(point), strict=True):
            size = max(np.nan_to_num(abs(wanted[key].values)).max(), 1)
            np.testing.assert_allclose(value, wanted[key], rtol=0, atol=1e-10 * size, err_msg=key)
        # Each tensor's gradient, summed with random weights, along two random directions.
        mixes, directions = [rng.normal(size=x.shape) * np.isfinite(x) for x in found], rng.normal(size=(2, point.size))
        for direction in directions * np.minimum(abs(point), abs(1 - point)):

            def totals(step, point=point, direction=direction, mixes=mixes):
                return np.array(
                    [np.nansum(w * x) for w, x in zip(mixes, values(point + step * direction), strict=True)]
                )

            expected = (8 * (totals(1e-4) - totals(-1e-4)) - totals(2e-4) + totals(-2e-4)) / 12e-4
            np.testing.assert_allclose(np.array(slopes(point, *mixes)) @ direction, expected, rtol=1e-5, atol=1e-8)


def test_against_the_closed_form_under_numba_and_in_batches():
    rho = pt.dscalar()
    with pm.Model():
        tensors = dsge.implied(model_from(PRESENT_VALUE), params={"rho": rho})
    response, std = tensors.irf(4, variables="y")[0, 0], tensors.moments(variables="y")["std"][0]
    outputs = vectorize_graph([response, std, pt.grad(std + response[3], rho)], {rho: (rhos := pt.dvector())})
    points = np.array([0.2, 0.7, 1.5])
    found = pytensor.function([rhos], outputs, mode="NUMBA")(points)

    def exact(rho):
        return 0.5 / (1 - 0.5 * rho) * np.array([*rho ** np.arange(4), (1 - rho**2) ** -0.5])

    for i, point in enumerate(points[:2]):
        np.testing.assert_allclose([*found[0][i], found[1][i]], exact(point), rtol=1e-12)
        assert found[2][i] == pytest.approx(central_differences(lambda x: exact(x)[3:].sum(), point), rel=1e-8)
    assert np.isnan(found[0][2]).all() and np.isnan(found[1][2]) and found[2][2] == 0


@pytest.fixture(scope="module")
def believing():
    model = model_from(NEW_KEYNESIAN)
    with pm.Model() as context:
        pm.Normal("phi", 1.5, 0.5)
        pm.Normal("kappa", 0.2, 0.05)
        tensors = dsge.implied(model)
        paths = tensors.irf(8, shocks="e_u", variables=["x", "pi"])[0]
        pm.Potential(
            "sacrifice", pm.logp(pm.Normal.dist(-1, 1), pm.Deterministic("ratio", paths[0].sum() / paths[1, 0]))
        )
        pm.Potential("share", -tensors.fevd(np.inf, variables="x")[0, 0, 0] - tensors.moments()["std"].sum())
        pm.Normal("matched", paths[1, :2], 0.1, observed=[0.3, 0.1])
        dsge.DSGE("y", model, observed=new_keynesian_data())
    function = context.compile_fn(
        [context.logp(), context.dlogp()], inputs=context.value_vars, mode="NUMBA", point_fn=False
    )
    return context, model, function


def test_the_model_is_solved_once_for_the_tensors_and_the_likelihood(believing):
    context, model, function = believing
    nodes = function.maker.fgraph.apply_nodes
    assert sum(is_step(node.outputs[0], SOLVE) for node in nodes) == 1
    assert [node.op.solved for node in nodes if isinstance(node.op, LogLikelihood)] == [True]

    def by_hand(x):
        solution = model.solve({"phi": x[0], "kappa": x[1]})
        paths = solution.irf(8, shocks="e_u", variables=["x", "pi"]).values[0]
        terms = [(x[0], 1.5, 0.5), (x[1], 0.2, 0.05), (paths[0].sum() / paths[1, 0], -1, 1)]
        terms += [(0.3, paths[1, 0], 0.1), (0.1, paths[1, 1], 0.1)]
        total = sum(-0.5 * ((x - mean) / sd) ** 2 - np.log(sd * np.sqrt(2 * np.pi)) for x, mean, sd in terms)
        total -= solution.fevd(np.inf, variables="x").values[0, 0, 0] + solution.moments()["std"].sum().item()
        return total + model.likelihood(new_keynesian_data(), free=["phi", "kappa"])(x)

    value, gradient = function(phi=1.7, kappa=0.15)
    assert value == pytest.approx(by_hand([1.7, 0.15]), abs=1e-9)
    np.testing.assert_allclose(gradient, central_differences(by_hand, [1.7, 0.15]), rtol=1e-6)
    # PyMC rewrites a density before it differentiates it. The solution is shared also if that comes first.
    inputs = context.value_vars
    late = pytensor.function(inputs, pt.grad(context.logp(), inputs), mode=pytensor.Mode("py", "fast_run"))
    assert [node.op.solved for node in late.maker.fgraph.apply_nodes if isinstance(node.op, LogLikelihood)] == [True]
    np.testing.assert_allclose(late(1.7, 0.15), gradient, rtol=1e-10)


def test_without_a_solution_the_density_is_minus_infinity_and_the_tensors_are_nan(believing):
    context, _, function = believing
    value, gradient = function(phi=0.5, kappa=0.15)
    assert value == -np.inf and np.isfinite(gradient).all()
    for term in context.logp(), context.datalogp:
        assert context.compile_fn(term, mode=UNCOMPILED)({"phi": 0.5, "kappa": 0.15}) == -np.inf
    phi, ratio = pm.draw([context["phi"], context["ratio"]], 60, random_seed=0, mode=UNCOMPILED)
    assert np.isnan(ratio[phi < 0.9]).all() and np.isfinite(ratio[phi > 1]).all() and (phi < 0.9).any()


def test_mistakes_are_named():
    model = model_from(NEW_KEYNESIAN)
    with pytest.raises(dsge.DSGEError, match="inside a `with"):
        dsge.implied(model)
    with pm.Model():
        tensors = dsge.implied(model)
        for call, message in [
            (lambda: tensors.irf(shocks="e_x"), "no shock 'e_x'"),
            (lambda: tensors.irf(view="yearly"), "no view"),
            (lambda: tensors.moments(hp_filter=True), "hp_filter must be"),
            (lambda: tensors.fevd(0), "Each horizon"),
            (lambda: dsge.implied(model, params={"fi": 2.0}), "no parameter 'fi'"),
        ]:
            with pytest.raises(dsge.DSGEError, match=message):
                call()
        pm.Normal("phi", 1.5, 0.1)
        with pytest.warns(dsge.DSGEWarning, match="given phi, but the tensors of dsge.implied .* keep the calibration"):
            dsge.DSGE("y", model, observed=new_keynesian_data())
