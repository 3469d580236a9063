"""How our Ops are compiled, rewritten and differentiated, and how random draws are chained."""

import warnings
from functools import partial

import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from scipy import stats

from tests.dependencies.leaning import leans_on

pytensor_s = partial(leans_on, "pytensor")
OPS, COMPAT = "bayes/ops/kernel_ops.py", "bayes/ops/compat.py"
UNCONSTRAINED = "bayes/samplers/unconstrained.py"


def multiplier():
    """An Op with two outputs, as the likelihood has: the sum of factor x, and its gradient."""
    from pytensor.graph import Apply

    from pymc_dsge.bayes.ops.compat import Differentiable

    class Times(Differentiable):
        __props__ = ("factor",)
        gufunc_signature = "(p)->(),(p)"

        def __init__(self, factor):
            self.factor = factor

        def make_node(self, x):
            return Apply(self, [x], [pt.dscalar(), x.type()])

        def perform(self, node, inputs, cells):
            cells[0][0], cells[1][0] = np.array(self.factor * inputs[0].sum()), np.full_like(inputs[0], self.factor)

        def pullback(self, inputs, outputs, cotangents):
            assert isinstance(cotangents[1].type, pytensor.gradient.DisconnectedType)
            return [cotangents[0] * outputs[1]]

    return Times


def likelihood_of(theta):
    """A graph to be rewritten, never run."""
    from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood

    return LogLikelihood(Bytecode(np.zeros(0, np.int64), np.zeros(0), 1, 1, "", "kalman"))(theta, np.zeros((4, 1)))


@pytensor_s("register_funcify_and_cache_key or numba_njit", OPS)
def test_the_registered_function_runs_and_its_key_tells_closures_apart():
    from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key

    Times = multiplier()

    @register_funcify_and_cache_key(Times)
    def _(op, **_):
        # Negative, unlike `perform`.
        factor = -op.factor

        def negative(x):
            return np.asarray(factor * x[0]), x.copy()

        return numba_njit(negative), f"pymc_dsge-test-negative-{factor}"

    x = pt.dvector()
    assert [pytensor.function([x], Times(factor)(x)[0], mode="NUMBA")([1.0]) for factor in (2.0, 3.0)] == [-2, -3]


@pytensor_s("register_funcify_and_cache_key, for a subclass and with no key,", "bayes/ops/python_op.py")
def test_python_is_called_back_without_a_warning():
    from pymc_dsge.bayes.ops.python_op import PythonOp

    class Reversed(PythonOp):
        def compute(self, x):
            return x[::-1]

    x = pt.dvector()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*object mode")
        assert pytensor.function([x], Reversed()(x), mode="NUMBA")([1.0, 2.0]).tolist() == [2, 1]


@pytensor_s("config.numba__fastmath", UNCONSTRAINED)
@pytest.mark.parametrize("flag", [False, True])
def test_fastmath_follows_its_flag(flag):
    from pytensor.link.numba.dispatch.basic import numba_njit

    with pytensor.config.change_flags(numba__fastmath=flag):
        assert bool(numba_njit(lambda x: x).targetoptions.get("fastmath")) == flag


@pytensor_s("register_specialize or FunctionGraph.clients", OPS)
@pytest.mark.parametrize("used", [False, True])
def test_the_gradient_is_computed_only_if_it_is_used(used):
    value = likelihood_of(theta := pt.dvector())[0]
    outputs = [value, pt.grad(value, theta)] if used else [value]
    mode = pytensor.compile.get_mode("FAST_RUN").excluding("inplace")
    graph = pytensor.graph.FunctionGraph([theta], outputs)
    mode.optimizer.rewrite(graph)
    assert [node.op.with_gradient for node in graph.apply_nodes if hasattr(node.op, "bytecode")] == [used]


@pytensor_s("The last argument of Op.infer_shape", OPS, "bayes/ops/python_op.py")
def test_a_shape_is_known_without_running_the_op():
    from pytensor.graph import rewrite_graph

    shape = rewrite_graph(likelihood_of(theta := pt.dvector())[1].shape, include=("ShapeOpt", "canonicalize"))
    assert not any(hasattr(node.op, "bytecode") for node in pytensor.graph.FunctionGraph(outputs=[shape]).apply_nodes)
    assert shape.eval({theta: np.ones(3)}, mode="FAST_COMPILE") == [3]


@pytensor_s("Op.pullback or L_op, or Blockwise's gufunc_signature,", COMPAT, "bayes/distributions/dsge.py")
def test_a_gradient_can_be_another_output_alone_or_in_a_batch():
    from pytensor.tensor.blockwise import Blockwise

    op = multiplier()(3.0)
    for each, x, at in ((op, pt.dvector(), np.ones(2)), (Blockwise(op), pt.dmatrix(), np.ones((4, 2)))):
        gradient = pt.grad(2 * each(x)[0].sum(), x).eval({x: at}, mode="FAST_COMPILE")
        np.testing.assert_array_equal(gradient, 6 * at)


@pytensor_s("A random variable's next generator, gamma's arguments or normalize_size_param", COMPAT)
def test_draws_are_chained_through_the_generator():
    from pytensor.tensor.random.basic import gamma
    from pytensor.tensor.random.utils import normalize_size_param

    from pymc_dsge.bayes.ops.compat import draw_from

    rng, draws = pytensor.shared(np.random.default_rng(0)), []
    for _ in range(2):
        rng, values = draw_from(gamma, 3.0, None, 2.0, size=normalize_size_param(500), rng=rng)
        draws.append(values)
    first, second = pytensor.function([], draws, mode="FAST_COMPILE")()
    assert first.shape == (500,) and not np.isin(first, second).any()
    assert stats.kstest(second, stats.gamma(3.0, scale=2.0).cdf).pvalue > 0.001


@pytensor_s("autocast_float_as", COMPAT)
def test_a_prior_is_derived_in_double_precision():
    import pymc as pm

    from pymc_dsge.bayes.ops.compat import exact_constants

    with exact_constants():
        density = pm.logp(pm.Gamma.dist(mu=3.5, sigma=1.5), np.float64(2)).eval(mode="FAST_COMPILE")
    assert density == pytest.approx(stats.gamma(3.5**2 / 1.5**2, scale=1.5**2 / 3.5).logpdf(2), rel=1e-12)


@pytensor_s("Function.copy", UNCONSTRAINED)
def test_a_copy_of_a_function_has_buffers_of_its_own():
    x = pt.dvector()
    function = pytensor.function([x], [x.sum()], mode="FAST_COMPILE", trust_input=True)
    copy = function.copy()
    cells = [{id(cell.storage) for cell in (*each.input_storage, *each.output_storage)} for each in (function, copy)]
    assert cells[0].isdisjoint(cells[1]) and copy(np.ones(2)) == [2]
