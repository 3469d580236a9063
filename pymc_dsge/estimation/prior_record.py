"""What a run keeps of priors that are PyMC code: words for a reader, and numbers to recognise them by."""

from dataclasses import replace
from typing import Any

import numpy as np
import pymc as pm

from pymc_dsge.bayes.distributions.prior_vector import PriorRV
from pymc_dsge.core.problem import Problem
from pymc_dsge.errors import DSGEError

PROBES = 3


def described(problem: Problem, declared: pm.Model) -> Problem:
    """The problem with the record of these priors. If it has one, they must be the same."""
    description = {variable.name: _words(variable) for variable in (*declared.unobserved_RVs, *declared.potentials)}
    probe, before = _probe(declared), problem.prior_probe
    if not before:
        return replace(problem, prior_description=description, prior_probe=probe)
    same_names = list(description) == list(problem.prior_description) and len(probe) == len(before)
    if not (same_names and np.allclose(probe, before, rtol=1e-7, equal_nan=True)):
        raise DSGEError(f"These are not the run's priors, which were: {'; '.join(problem.prior_description.values())}.")
    return problem


def has_bounds(problem: Problem) -> bool:
    """Whether any of the described priors may be cut off without being renormalised."""
    plain = (words for words in problem.prior_description.values() if " ~ Density(" in words)
    return problem.objective.weight_prior is not None or any("lower=-inf, upper=inf" not in words for words in plain)


def _words(variable: Any) -> str:
    if variable.owner and isinstance(variable.owner.op, PriorRV):
        return f"{variable.name} ~ {variable.owner.op.densities[0]}"
    return variable.str_repr()


def _probe(declared: pm.Model) -> list[float]:
    """The log density and every variable, at points near the initial one. PyMC's words leave out too much."""
    if not declared.free_RVs or declared.discrete_value_vars:
        return []
    outputs = [declared.logp(), *declared.replace_rvs_by_values(declared.unobserved_RVs)]
    function = declared.compile_fn(outputs, inputs=declared.value_vars, on_unused_input="ignore", mode="FAST_COMPILE")
    centre, values = declared.initial_point(random_seed=0), list[float]()
    for probe in range(PROBES):
        point = {
            name: np.asarray(x + 0.5 * np.sin(probe + i + 1 + np.arange(x.size)).reshape(x.shape) * min(probe, 1))
            for i, (name, x) in enumerate(centre.items())
        }
        with np.errstate(all="ignore"):
            values += [float(np.sum(output)) for output in function(point)]
    return values
