"""A PyMC model's density as a function of one unconstrained vector."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.blocking import DictToArrayBijection, RaveledVars
from pymc.distributions.continuous import FlatRV, HalfFlatRV
from pymc.initial_point import make_initial_point_expression
from pymc.logprob.basic import transformed_conditional_logp
from pymc.logprob.utils import replace_rvs_by_values
from pymc.pytensorf import compile, join_nonshared_inputs
from pytensor.graph import Constant
from pytensor.graph.replace import graph_replace, vectorize_graph
from pytensor.graph.traversal import ancestors
from pytensor.tensor.basic import MakeVector
from pytensor.tensor.subtensor import Subtensor

from pymc_dsge.bayes.distributions.prior_vector import Box, PriorRV
from pymc_dsge.bayes.distributions.priors import boxed_marginals
from pymc_dsge.bayes.distributions.source import latent_variables, likelihoods, scalars_of, system_priors
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.core.densities import Density, quantiles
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


def _taken_at_once(outputs: Any) -> list[Any]:
    """A vector stacked from another's entries, as one indexing. Else its gradient is built entry by entry."""
    found = {}
    for stack in ancestors(outputs):
        if isinstance(getattr(stack.owner, "op", None), MakeVector) and stack.owner.op.dtype == "float64":
            nodes = [each.owner for each in stack.owner.inputs]
            picks = [node.inputs for node in nodes if node and isinstance(node.op, Subtensor) and len(node.inputs) == 2]
            if len(picks) == len(nodes) > 1 and all(x is picks[0][0] and isinstance(i, Constant) for x, i in picks):
                found[stack] = picks[0][0][[int(i.data) for _, i in picks]]
    return graph_replace(outputs, found) if found else outputs


def at_each(gradients: Callable[[Floats], list], points: Floats) -> tuple[Floats, Floats]:
    """(point, term) and (point, term, coordinate), of the first two `Terms`."""
    values, slopes = np.empty((len(points), 2)), np.empty((len(points), 2, points.shape[1]))
    for i, x in enumerate(points):
        values[i, 0], values[i, 1], _, slopes[i, 0], slopes[i, 1], _ = gradients(x)
    return values, slopes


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

    @cached_property
    def _gathered(self) -> dict[Any, Density]:
        """Plain scalar priors, which are compiled as one vector: each of its own would cost about half a second."""
        found = boxed_marginals(self.context)
        return found if len(found) > 1 else {}

    def _graph(self) -> tuple[Any, dict[Any, Any], dict[Any, Any], tuple[Any, Any]]:
        """x; what stands for each variable and value variable; transforms; gathered priors' density and Jacobian."""
        context, x = self.context, pt.vector("x", dtype="float64", shape=self.initial.shape)
        values, transforms, places, start = dict(context.rvs_to_values), dict(context.rvs_to_transforms), {}, 0
        for rv in context.free_RVs:
            own, value = self._point[values[rv].name], values[rv]
            places[rv], start = start, start + own.size
            values[value] = values[rv] = value.type.filter_variable(
                x[places[rv] : start].reshape(own.shape).astype(rv.dtype)
            )
        densities = tuple(self._gathered.values())
        box, z = Box.around(densities), x[[places[rv] for rv in self._gathered]] if len(densities) < start else x
        vector = box.backward(z)
        for i, rv in enumerate(self._gathered):
            values[rv], transforms[rv] = vector[i], None
        return x, values, transforms, (pm.logp(PriorRV.build(densities, False), vector), box.log_jac_det(z))

    @cached_property
    def system_priors(self) -> list[Any]:
        return system_priors(self.context)

    def _terms(self, system_alone: bool = False) -> tuple[list[Any], Any]:
        """System priors are part of the prior, unless they are to stand alone in the place of the likelihood."""
        context, system = self.context, self.system_priors
        rest = [term for term in context.potentials if term not in system]
        if not self._gathered:
            beliefs = [context.logp(system)] if system else []
            likelihood = context.logp([*context.observed_RVs, *rest]) if system else context.datalogp
            outputs = [context.varlogp, *beliefs] if system_alone else [sum(beliefs, context.varlogp), likelihood]
            outputs.append(context.varlogp - context.varlogp_nojac)
            return join_nonshared_inputs(self._point, outputs, context.value_vars)
        x, values, transforms, (prior, jacobian) = self._graph()
        # PyMC derives densities at placeholders, and the expressions take their places afterwards.
        holders = {rv: values[rv].type() if rv in context.free_RVs else values[rv] for rv in context.basic_RVs}
        given = {"rvs_to_values": holders, "rvs_to_transforms": transforms}
        others = [rv for rv in context.free_RVs if rv not in self._gathered]

        def total(terms: list[Any]) -> Any:
            return sum((term.sum() for term in terms), pt.constant(np.float64(0)))

        terms = transformed_conditional_logp([*others, *context.observed_RVs], **given)
        bare = transformed_conditional_logp(others, jacobian=False, **given) if others else []
        own, likelihood = (
            total(terms[: len(others)]),
            total([*terms[len(others) :], *replace_rvs_by_values(rest, **given)]),
        )
        outputs = [prior + jacobian + own, likelihood, jacobian + own - total(bare)]
        if system:
            beliefs = total(replace_rvs_by_values(system, **given))
            outputs[:2] = [outputs[0], beliefs] if system_alone else [outputs[0] + beliefs, likelihood]
        # A Potential may be written in the value variables, as one made of the model's own logp is.
        own_values = {value: values[value] for value in context.value_vars}
        replacements = {holders[rv]: values[rv] for rv in context.free_RVs} | own_values
        return _taken_at_once(graph_replace(outputs, replacements, strict=False)), x

    @cached_property
    def values(self) -> Callable[[Floats], list]:
        """x to the three `Terms`."""
        terms, x = self._terms()
        return _compiled(x, terms)

    @cached_property
    def gradients(self) -> Any:
        """x to the three `Terms` and then their gradients."""
        return self._with_gradients(*self._terms())

    @cached_property
    def summed_gradients(self) -> Any:
        """The same, for callers that only add the first two. Summed, they share the solver's adjoint."""
        if not self.system_priors:
            return self.gradients
        (prior, likelihood, jacobian), x = self._terms()
        return self._with_gradients([prior + likelihood, pt.zeros_like(prior), jacobian], x)

    @cached_property
    def system_gradients(self) -> Any:
        """The same for the ordinary priors, with the system priors as their likelihood."""
        return self._with_gradients(*self._terms(system_alone=True))

    @staticmethod
    def _with_gradients(terms: list[Any], x: Any) -> Any:
        terms = [pm.pytensorf.rewrite_pregrad(term) for term in terms]
        slopes = [pt.grad(term, x, disconnected_inputs="ignore") for term in terms]
        return _compiled(x, [*terms, *slopes])

    def gradients_at(self, points: Floats, threads: int) -> tuple[Floats, Floats]:
        """(point, term) and (point, term, coordinate): the log prior and log-likelihood, and their gradients."""
        # A compiled function has one set of buffers, so each thread needs its own.
        self._copies += [self.gradients.copy() for _ in range(len(self._copies) + 1, threads)]
        idle = [*self._copies, self.gradients]

        def evaluate(rows: slice) -> tuple[Floats, Floats]:
            return at_each(idle.pop(), points[rows])

        return across_cores(evaluate, len(points), threads)

    def log_density(self, x: Floats) -> float:
        """The posterior's, unnormalised, without its gradient."""
        prior, likelihood, _ = self.values(np.array(x, dtype=np.float64))
        return total if math.isfinite(total := float(prior) + float(likelihood)) else -np.inf

    def log_posterior(self, x: Floats, jacobian: bool = True) -> tuple[float, Floats]:
        """The value and gradient; without the Jacobian, the mode is that of the parameters themselves."""
        out = self.summed_gradients(np.array(x, dtype=np.float64))
        weights = Terms(1.0, 1.0, 0.0 if jacobian else -1.0)
        with np.errstate(all="ignore"):
            value, gradient = np.dot(weights, out[:3]), np.dot(weights, out[3:])
        return (value, gradient) if np.isfinite(value) and np.isfinite(gradient).all() else (-np.inf, 0 * x)

    @property
    def _improper(self) -> list[Any]:
        return [rv for rv in self.context.free_RVs if isinstance(rv.owner.op, FlatRV | HalfFlatRV)]

    def refuse_improper(self, purpose: str) -> None:
        if self._improper:
            raise DSGEError(f"{purpose} needs proper priors, and that of '{self._improper[0].name}' is flat.")

    @cached_property
    def bounded(self) -> np.ndarray:
        """Which coordinates stand for a variable that has an end."""
        pairs = zip(self.context.free_RVs, self.context.value_vars, strict=True)
        flags = []
        for rv, value in pairs:
            transform = self.context.rvs_to_transforms[rv]
            own = transform.closed | transform.half if isinstance(transform, Box) else transform is not None
            flags.append(np.broadcast_to(own, self._point[value.name].shape).ravel())
        return np.concatenate(flags)

    @property
    def labels(self) -> list[str]:
        """Each coordinate's variable."""
        pairs = zip(self.context.free_RVs, self.context.value_vars, strict=True)
        return [rv.name for rv, value in pairs for _ in range(self._point[value.name].size)]

    @cached_property
    def latent(self) -> tuple[np.ndarray, np.ndarray]:
        """Which coordinates stand for each kind of `latent_variables`."""
        latent, governing = (np.isin(self.labels, [rv.name for rv in kind]) for kind in latent_variables(self.context))
        return latent, governing

    def prior_draws(self, count: int, rng: np.random.Generator) -> Floats:
        """(count, size). A flat prior cannot be drawn from, and is scattered about its start."""
        context = self.context
        if len(self._gathered) == len(context.free_RVs):
            values = quantiles(self._gathered.values(), rng.random((count, len(self._gathered))))
            return self.unconstrain({rv.name: column for rv, column in zip(self._gathered, values.T, strict=True)})
        draws = make_initial_point_expression(
            free_rvs=context.free_RVs,
            rvs_to_transforms=context.rvs_to_transforms,
            initval_strategies={rv: "support_point" if rv in self._improper else None for rv in context.free_RVs},
            jitter_rvs=set(self._improper),
            default_strategy="prior",
            return_transformed=True,
        )
        draws = pm.draw(draws, count, random_seed=rng, mode=UNCOMPILED)
        return np.hstack([np.reshape(part, (count, -1)) for part in draws])

    def starts(self) -> list[Floats]:
        """PyMC's initial point, and that with the model files' values for the priors that are parameters."""
        values, points = {name: first[0] for name, first in self.constrain([self.initial]).items()}, [self.initial]
        for choice in (0, -1):
            for y, source in likelihoods(self.context).items():
                given = source.problem.compiled.starting_points(source.names)[choice]
                for x, value in zip(scalars_of(y), given, strict=False):
                    values |= {x.name: np.full_like(values[x.name], value)} if x in self.context.free_RVs else {}
            point = self.unconstrain({name: each[None] for name, each in values.items()})[0]
            point = np.where(np.isfinite(point), point, self.initial)
            points += [] if any(np.allclose(point, other) for other in points) else [point]
        return points

    def _function(self, variables: Sequence[Any]) -> Callable[[Floats], list]:
        context = self.context
        outputs, x = join_nonshared_inputs(self._point, context.replace_rvs_by_values(variables), context.value_vars)
        return compile([x], outputs, mode=UNCOMPILED, on_unused_input="ignore")

    def at(self, variables: Sequence[Any], points: Floats) -> list[np.ndarray]:
        """Expressions in the model's variables, with a first axis for the points."""
        function = self._function(variables) if variables else lambda x: []
        return [np.array(column) for column in zip(*(function(np.array(x)) for x in points), strict=True)]

    @cached_property
    def _outputs(self) -> Callable[[Floats], list]:
        return self._function(self.context.unobserved_RVs)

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
            parts = compile([], vectorize_graph(forward, given), mode=UNCOMPILED)()
        return np.hstack([part.reshape(len(part), -1) for part in parts])
