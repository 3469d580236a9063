"""A PyMC model's density as a function of one unconstrained vector."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.blocking import DictToArrayBijection, RaveledVars
from pymc.initial_point import make_initial_point_expression
from pymc.pytensorf import compile, join_nonshared_inputs
from pytensor.graph.replace import vectorize_graph

from pymc_dsge.core.threads import across_cores
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats


class Terms(NamedTuple):
    """The parts of a log density, or their gradients. `prior` includes `jacobian`, the transforms' part."""

    prior: Any
    likelihood: Any
    jacobian: Any


def _compiled(x: Any, outputs: list[Any]) -> Any:
    """Without fastmath, under which code rounds differently when it is fresh and when it comes from the cache."""
    with pytensor.config.change_flags(numba__fastmath=False):
        return compile([x], outputs, trust_input=True)


class Unconstrained:
    """The vector holds the model's value variables in order, as in PyMC's own samplers. Compiles on first use."""

    def __init__(self, context: pm.Model) -> None:
        if not context.free_RVs:
            raise DSGEError("There is nothing to estimate: the PyMC model has no priors.")
        if discrete := context.discrete_value_vars:
            raise DSGEError(f"This method needs continuous priors, but '{discrete[0].name}' is discrete.")
        self.context = context
        self._copies: list[Callable[[Floats], list]] = []
        self._point = context.initial_point(random_seed=0)
        raveled = DictToArrayBijection.map({value.name: self._point[value.name] for value in context.value_vars})
        self.initial, self._layout = raveled.data, raveled.point_map_info

    def point(self, x: Floats) -> dict[str, Floats]:
        """By the names of the value variables."""
        return DictToArrayBijection.rmap(RaveledVars(x, self._layout))

    def _terms(self) -> tuple[list[Any], Any]:
        context = self.context
        outputs = [context.varlogp, context.datalogp, context.varlogp - context.varlogp_nojac]
        return join_nonshared_inputs(self._point, outputs, context.value_vars)

    @cached_property
    def values(self) -> Callable[[Floats], list]:
        """x to the three `Terms`."""
        terms, x = self._terms()
        return _compiled(x, terms)

    @cached_property
    def gradients(self) -> Any:
        """x to the three `Terms` and then their gradients."""
        terms, x = self._terms()
        terms = [pm.pytensorf.rewrite_pregrad(term) for term in terms]
        slopes = [pt.grad(term, x, disconnected_inputs="ignore") for term in terms]
        return _compiled(x, [*terms, *slopes])

    def gradients_at(self, points: Floats, threads: int) -> tuple[Floats, Floats]:
        """(point, term) and (point, term, coordinate): the log prior and log-likelihood, and their gradients."""
        # A compiled function has one set of buffers, so each thread needs its own.
        self._copies += [self.gradients.copy() for _ in range(len(self._copies) + 1, threads)]
        idle = [*self._copies, self.gradients]

        def evaluate(rows: slice) -> tuple[Floats, Floats]:
            gradients, part = idle.pop(), points[rows]
            values, slopes = np.empty((len(part), 2)), np.empty((len(part), 2, part.shape[1]))
            for i, x in enumerate(part):
                values[i, 0], values[i, 1], _, slopes[i, 0], slopes[i, 1], _ = gradients(x)
            return values, slopes

        return across_cores(evaluate, len(points), threads)

    def log_density(self, x: Floats) -> float:
        """The posterior's, unnormalised, without its gradient."""
        prior, likelihood, _ = self.values(np.array(x, dtype=np.float64))
        return float(prior + likelihood) if np.isfinite(prior) and np.isfinite(likelihood) else -np.inf

    def log_posterior(self, x: Floats, jacobian: bool = True) -> tuple[float, Floats]:
        """The value and gradient; without the Jacobian, the mode is that of the parameters themselves."""
        out = self.gradients(np.array(x, dtype=np.float64))
        weights = Terms(1.0, 1.0, 0.0 if jacobian else -1.0)
        with np.errstate(invalid="ignore"):
            value, gradient = np.dot(weights, out[:3]), np.dot(weights, out[3:])
        return (value, gradient) if np.isfinite(value) and np.isfinite(gradient).all() else (-np.inf, 0 * x)

    def prior_draws(self, count: int, rng: np.random.Generator) -> Floats:
        """(count, size)."""
        context = self.context
        draws = make_initial_point_expression(
            free_rvs=context.free_RVs,
            rvs_to_transforms=context.rvs_to_transforms,
            initval_strategies=dict.fromkeys(context.free_RVs),
            default_strategy="prior",
            return_transformed=True,
        )
        return np.hstack([np.reshape(part, (count, -1)) for part in pm.draw(draws, count, random_seed=rng)])

    @cached_property
    def _outputs(self) -> Callable[[Floats], list]:
        context = self.context
        outputs = context.replace_rvs_by_values(context.unobserved_RVs)
        outputs, x = join_nonshared_inputs(self._point, outputs, context.value_vars)
        return compile([x], outputs, mode="FAST_COMPILE")

    def constrain(self, points: Iterable[Floats]) -> dict[str, np.ndarray]:
        """The free and deterministic variables by name, with a first axis for the points."""
        columns = zip(*(self._outputs(np.array(x)) for x in points), strict=True)
        return {rv.name: np.array(column) for rv, column in zip(self.context.unobserved_RVs, columns, strict=False)}

    def unconstrain(self, values: dict[str, Floats]) -> Floats:
        """(count, size), from the free variables' own values along a first axis."""
        context = self.context
        given = {rv: pt.as_tensor(np.asarray(values[rv.name], dtype=np.float64)) for rv in context.free_RVs}
        transforms = [context.rvs_to_transforms[rv] for rv in given]
        forward = [t.forward(rv, *rv.owner.inputs) if t else rv for rv, t in zip(given, transforms, strict=True)]
        with np.errstate(all="ignore"):
            parts = compile([], vectorize_graph(forward, given), mode="FAST_COMPILE")()
        return np.hstack([part.reshape(len(part), -1) for part in parts])
