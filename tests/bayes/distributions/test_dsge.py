"""How priors reach parameters, and the Op beneath."""

import pickle
import subprocess
import sys

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood
from tests.differences import central_differences
from tests.examples import (
    NEW_KEYNESIAN,
    PRESENT_VALUE,
    model_from,
    new_keynesian_data,
    present_value_data,
    present_value_likelihood,
)

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
THETA = np.array([0.7, 0.4])


def likelihood_nodes(function):
    return [node.op for node in function.maker.fgraph.apply_nodes if isinstance(node.op, LogLikelihood)]


@pytest.mark.parametrize("mode", ["NUMBA", "FAST_COMPILE"])
def test_value_and_gradient_come_from_one_call(mode):
    theta = pt.dvector()
    op = pickle.loads(pickle.dumps(LogLikelihood(Bytecode.of(MODEL.likelihood(DATA)._program))))
    value = op(theta, DATA.to_numpy())[0]
    both = pytensor.function([theta], [value, pt.grad(2 * value, theta)], mode=mode)
    assert [op.with_gradient for op in likelihood_nodes(both)] == [True]
    found, gradient = both(THETA)
    assert found == pytest.approx(present_value_likelihood(DATA, *THETA), rel=1e-12)
    expected = central_differences(lambda x: present_value_likelihood(DATA, *x), THETA)
    np.testing.assert_allclose(gradient, 2 * expected, rtol=1e-8)
    assert [op.with_gradient for op in likelihood_nodes(pytensor.function([theta], value))] == [False]


def test_a_second_derivative_is_refused_rather_than_zero():
    theta = pt.dvector()
    value = LogLikelihood(Bytecode.of(MODEL.likelihood(DATA)._program))(theta, DATA.to_numpy())[0]
    with pytest.raises(pytensor.gradient.NullTypeGradError):
        pt.grad(pt.grad(value, theta)[0], theta)


NEW_PROCESS = """
import pickle, sys, numba.core.event as event, pytensor, pytensor.tensor as pt
op, theta, data = pickle.load(sys.stdin.buffer)
x = pt.dvector()
with event.install_recorder("numba:compile") as recorder:
    value = pytensor.function([x], op(x, data), mode="NUMBA")(theta)[0]
print(value, len(recorder.buffer))
"""


def test_a_new_process_unpickles_the_op_and_compiles_nothing_that_this_one_has():
    op, x = LogLikelihood(Bytecode.of(MODEL.likelihood(DATA)._program)), pt.dvector()
    # PyTensor's key for a constant covers its strides, which pickling would change in pandas' own array.
    data = DATA.to_numpy().copy()
    pytensor.function([x], op(x, data), mode="NUMBA")(THETA)
    sent = pickle.dumps((op, THETA, data))
    done = subprocess.run([sys.executable, "-c", NEW_PROCESS], input=sent, capture_output=True, check=True)
    value, compilations = done.stdout.split()
    assert (float(value), int(compilations)) == (pytest.approx(present_value_likelihood(DATA, *THETA)), 0)


def test_hierarchical_priors_and_expressions_reach_the_likelihood_and_the_solution():
    other = present_value_data(30, seed=1)
    with pm.Model() as context:
        centre = pm.Normal("centre")
        rho = pm.math.sigmoid(pm.Normal("logits", centre, 1, shape=2))
        pm.Deterministic("mu", 1 + centre)
        dsge.DSGE("a", MODEL, observed=DATA, params={"rho": rho[0], "stderr_e": 0.3})
        dsge.DSGE("b", MODEL, observed=other, params={"rho": rho[1]})
    point = {"centre": np.array(0.2), "logits": np.array([0.0, np.log(3)])}
    expected = present_value_likelihood(DATA, 0.5, 0.3, 1.2) + present_value_likelihood(other, 0.75, 0.5, 1.2)
    assert context.compile_fn(context.datalogp, mode="FAST_COMPILE")(point) == pytest.approx(expected, rel=1e-12)

    draws = xr.Dataset({name: (("chain", "draw", *["i"] * x.ndim), x[None, None]) for name, x in point.items()})
    draws = draws.assign_coords(chain=[0], draw=[0])
    draws = pm.compute_deterministics(draws, model=context, merge_dataset=True, progressbar=False)
    with pytest.raises(dsge.DSGEError, match="several likelihoods"):
        MODEL.solve(draws)
    response = MODEL.solve(draws["a_parameters"]).irf(2).sel(variable="x")
    np.testing.assert_allclose(response.squeeze(), [0.3, 0.15])


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_one_likelihoods_parameters_do_not_pass_for_anothers(order):
    with pm.Model() as context:
        rho = pm.Normal("rho")
        for name in order:
            dsge.DSGE(name, MODEL, observed=DATA, params={"rho": rho / 2} if name == "b" else None)
    found = {each.name: each.eval({rho: 0.8}, mode="FAST_COMPILE").tolist() for each in context.deterministics}
    assert found == {"a_parameters": [0.8], "b_parameters": [0.4]}


def test_missing_values_are_filtered_not_imputed():
    data = DATA.copy()
    data.iloc[-3:] = np.nan
    with pm.Model() as context:
        pm.Normal("rho")
        dsge.DSGE("y", MODEL, observed=data)
    assert [variable.name for variable in context.free_RVs] == ["rho"]
    value = context.compile_fn(context.datalogp, mode="FAST_COMPILE")({"rho": np.array(0.7)})
    assert value == pytest.approx(present_value_likelihood(DATA[:-3], 0.7, 0.5))


def test_without_a_solution_the_density_is_minus_infinity_and_draws_are_nan():
    with pm.Model() as context:
        pm.Normal("phi", 0.5, 0.01)
        y = dsge.DSGE("y", model_from(NEW_KEYNESIAN), observed=new_keynesian_data())
    assert context.compile_logp(mode="FAST_COMPILE")({"phi": np.array(0.5)}) == -np.inf
    assert np.isnan(pm.draw(y, random_seed=1, mode="FAST_COMPILE")).all()


@pytest.mark.parametrize(("name", "nearest"), [("rhoo", "rho"), ("RHO", "rho"), ("e", "stderr_e")])
def test_a_prior_that_matches_nothing_draws_a_warning(name, nearest):
    with (
        pm.Model(),
        pytest.warns(dsge.DSGEWarning, match=f"'{name}' matches no parameter.*nearest name is '{nearest}'"),
    ):
        pm.Normal(name)
        dsge.DSGE("y", MODEL, observed=DATA)


def test_a_prior_declared_too_late_draws_a_warning():
    with pm.Model() as context, pytest.warns(dsge.DSGEWarning, match="Declare priors before"):
        dsge.DSGE("y", MODEL, observed=DATA)
        pm.Beta("rho", 2, 2)
        context.logp()


@pytest.mark.filterwarnings("error")
def test_a_hyperprior_draws_no_warning():
    with pm.Model() as context:
        pm.Normal("mu", pm.Normal("hyper"))
        dsge.DSGE("y", MODEL, observed=DATA)
        assert context.logp().ndim == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"params": {"rhoo": 0.5}}, "no parameter 'rhoo'. Did you mean 'rho'"),
        ({"params": {"rho": np.ones(2)}}, "must be a scalar"),
        ({"presampel": 2}, "Did you mean 'presample'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pm.Model(), pytest.raises(dsge.DSGEError, match=message):
        dsge.DSGE("y", MODEL, observed=DATA, **arguments)
