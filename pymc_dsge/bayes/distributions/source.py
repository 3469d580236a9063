"""What an observed variable was made from. It is kept on the Op, which outlives pm.do and other transformations."""

from dataclasses import dataclass
from typing import Any

import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Constant
from pytensor.graph.traversal import ancestors
from pytensor.scalar import Cast
from pytensor.tensor.basic import MakeVector
from pytensor.tensor.elemwise import DimShuffle

from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.bayes.ops.implied_ops import is_step
from pymc_dsge.bayes.ops.kernel_ops import LogLikelihood
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.kernels.moments.implied import SOLVABLE, SOLVE

# A variable with no dimension this long is an ordinary one, however short the sample.
FEWEST_LATENT = 16


@dataclass(frozen=True, eq=False)
class Source:
    """The variable's theta begins with the parameters `names`."""

    problem: Problem
    names: tuple[str, ...]
    # The observables whose offset the variable's template holds.
    offset: tuple[str, ...] = ()
    # The shocks whose scales are estimated, and the laws that those follow.
    scales: tuple[str, ...] = ()
    laws: tuple[Law, ...] = ()


@dataclass(frozen=True, eq=False)
class Solved:
    """What a call of `implied` solves. It is kept on the Op of its Potential."""

    compiled: Compiled
    names: tuple[str, ...]


def solutions(context: pm.Model) -> dict[Any, Solved]:
    """The Potentials that `implied` added."""
    found = {}
    for term in context.root.potentials:
        guards = [x for x in ancestors([term], blockers=context.root.basic_RVs) if is_step(x, SOLVABLE)]
        if len(guards) == 1 and str(term.name).rpartition("::")[2].startswith("implied"):
            found[term] = guards[0].owner.op.solved
    return found


def system_priors(context: pm.Model) -> list[Any]:
    """The other Potentials that are made of `implied` tensors, and of no likelihood."""
    root, found = context.root, []
    for term in root.potentials:
        behind = list(ancestors([term], blockers=root.basic_RVs))
        has_data = any(
            x in root.observed_RVs or isinstance(getattr(x.owner, "op", None), LogLikelihood) for x in behind
        )
        if any(is_step(x, SOLVE) for x in behind) and not (has_data or any(is_step(x, SOLVABLE) for x in behind)):
            found.append(term)
    return found


def source_of(variable: Any) -> Source | None:
    source = getattr(getattr(getattr(variable, "owner", None), "op", None), "source", None)
    return source if isinstance(source, Source) else None


def likelihoods(context: pm.Model) -> dict[Any, Source]:
    """The observed variables of `DSGE` and `DSGEVAR`, in nested models too."""
    return {y: source for y in context.root.observed_RVs if (source := source_of(y))}


def theta_of(y: Any) -> Any:
    """All that the kernel is given: a DSGE-VAR's ends with the weight and the lags."""
    return y.owner.inputs[2]


def template_of(y: Any) -> Any:
    """(time, observable): the offsets, or zeros; for a DSGE-VAR, the data."""
    return y.owner.inputs[3]


def cells_of(y: Any) -> list[Any]:
    """The shocks' scales as the kernels read them, if it has any."""
    return y.owner.inputs[4:]


def latent_variables(context: pm.Model) -> tuple[list[Any], list[Any]]:
    """The free variables that give the scales a value a period; and the others that feed nothing but those scales."""
    latent, governing = list[Any](), list[Any]()
    for y, source in likelihoods(context).items():
        behind, periods = set(ancestors(cells_of(y))), len(source.problem.sample.frame)
        own = [rv for rv in context.root.free_RVs if rv in behind]
        long = [rv for rv in own if rv.ndim and rv.shape.eval(mode=UNCOMPILED).max() >= max(periods - 1, FEWEST_LATENT)]
        parameters = set(ancestors([theta_of(y)]))
        latent, governing = latent + long, governing + [rv for rv in own if long and rv not in {*long, *parameters}]
    return list(dict.fromkeys(latent)), governing


def parameters_of(y: Any) -> Any:
    """The vector of the parameters that its source names."""
    return theta_of(y)[:-2] if y.owner.op.source.problem.objective.var_lags else theta_of(y)


def endogenous_term(context: pm.Model, y: Any) -> Any:
    """The Potential that `endogenous_prior` added for it, or None."""
    return next((term for term in context.root.potentials if term.name == f"{y.name}_endogenous_prior"), None)


def with_constants(source: Source, theta: Any) -> Compiled:
    """The model, in which a parameter that was given as a number counts as structure, as one in `fixed` does."""
    pairs = zip(
        source.names, theta.owner.inputs if theta.owner and isinstance(theta.owner.op, MakeVector) else (), strict=False
    )
    return source.problem.compiled.holding({name: float(x.data) for name, x in pairs if isinstance(x, Constant)})


def scalars_of(y: Any) -> list[Any]:
    """The scalars that were stacked into theta, without casts and squeezes."""
    theta = theta_of(y)
    if theta.owner and isinstance(theta.owner.op, MakeVector):
        return [_bare(x) for x in theta.owner.inputs]
    return [theta[i] for i in range(pt.get_vector_length(theta))]


def _bare(x: Any) -> Any:
    while x.owner and x.name is None:
        op = x.owner.op
        if not (
            isinstance(op, DimShuffle) or (isinstance(getattr(op, "scalar_op", None), Cast) and x.dtype == "float64")
        ):
            break
        [x] = x.owner.inputs
    return x
