"""Which of a PyMC model's variables stand for which of a DSGE model's parameters."""

from collections.abc import Iterable, Mapping
from typing import Any

import pymc as pm
import pytensor.tensor as pt
from pytensor.graph.traversal import ancestors

from pymc_dsge.bayes.distributions.source import Source, likelihoods, solutions
from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, nearest, warn


def match_parameters(context: pm.Model, names: Iterable[str], given: Mapping[str, Any]) -> dict[str, Any]:
    """Scalar tensors by parameter: those given, and the context's variables that bear a parameter's name."""
    matched, root, levels = {}, context.root, context.prefix.split("::") if context.prefix else []
    for name in names:
        # In a nested model the nearest name wins: its own, then each parent's in turn.
        spellings = ("::".join([*levels[:depth], name]) for depth in range(len(levels), -1, -1))
        variable = next((root.named_vars[each] for each in spellings if each in root.named_vars), None)
        if variable is not None and variable not in root.observed_RVs:
            matched[name] = variable
    matched |= {name: pt.as_tensor(value) for name, value in given.items()}
    for name, variable in matched.items():
        if any(length != 1 for length in variable.type.shape):
            raise DSGEError(
                f"The parameter '{name}' must be a scalar, but its variable has {variable.type.ndim} dimension(s). "
                f"Pass one element of it: params={{'{name}': x[0]}}."
            )
    return {name: variable.squeeze() if variable.ndim else variable for name, variable in matched.items()}


def warn_of_idle_priors(context: pm.Model, names: Iterable[str], late: bool = False) -> list[Any]:
    """Warn of priors that reach no likelihood: their posterior would be the prior, and the parameter fixed.

    `late` keeps to those that bear a parameter's name, and so were declared after the likelihood. Returns them all.
    """
    names, root = list(names), context.root
    feeding = set(ancestors([*root.observed_RVs, *root.potentials]))
    idle = [variable for variable in root.free_RVs if variable not in feeding]
    for variable in idle:
        # A misspelt Deterministic is the real culprit when a prior feeds nothing else.
        heirs = [named for named in root.deterministics if variable in set(ancestors([named]))]
        for name in (named.name.rpartition("::")[2] for named in (*heirs, variable)):
            if name in names:
                warn(
                    f"The prior '{variable.name}' is not used, and the parameter '{name}' does not follow it. "
                    "Declare priors before dsge.DSGE, and do not override them in params."
                )
                break
        else:
            if not late:
                own = variable.name.rpartition("::")[2]
                guesses = (nearest(name, names) for name in (*(heir.name for heir in heirs), own))
                guess = f"stderr_{own}" if f"stderr_{own}" in names else next(filter(None, guesses), None)
                warn(
                    f"The prior '{variable.name}' matches no parameter and feeds nothing, so it will not be "
                    f"estimated. The nearest name is '{guess or nearest(own, names, cutoff=0.0)}'."
                )
    return idle


def warn_of_late_priors(context: pm.Model, source: Source) -> None:
    """A prior that is declared between `implied` and the likelihood reaches only the latter."""
    for term, solved in solutions(context).items():
        late = [name for name in source.names if name not in solved.names]
        if late and solved.compiled.spec.text == source.problem.compiled.spec.text:
            warn(
                f"The likelihood is given {listing(late)}, but the tensors of dsge.implied ('{term.name}') keep the "
                "calibration. Declare priors before dsge.implied, and give it the same params."
            )


def warn_of_misspellings(context: pm.Model, known: Iterable[str], matched: Iterable[str], idle: list[Any]) -> None:
    """Warn of variables that feed no DSGE likelihood, and are named nearly as a parameter that follows nothing.

    What comes of the `idle` priors has had its warning.
    """
    root, known = context.root, list(known)
    feeding = set(ancestors([*likelihoods(root), *solutions(root)]))
    for variable in (*root.unobserved_RVs, *root.data_vars):
        scope, _, own = variable.name.rpartition("::")
        if variable in feeding or own in known or not f"{context.prefix}::".startswith(f"{scope}::" if scope else ""):
            continue
        guess = nearest(own, known, cutoff=0.8)
        if guess and guess not in matched and set(idle).isdisjoint(ancestors([variable])):
            warn(f"'{variable.name}' matches no parameter, so '{guess}' keeps its calibration. Is the name misspelt?")
