"""What a result keeps of a model that is PyMC code: words for a reader, and numbers to recognise it by."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm

from pymc_dsge.bayes.distributions.prior_vector import PriorRV
from pymc_dsge.bayes.distributions.start import usual_start
from pymc_dsge.bayes.ops.compat import UNCOMPILED

PROBES = 3


def described(variables: Sequence[Any]) -> dict[str, str]:
    return {variable.name: _words(variable) for variable in variables}


def _words(variable: Any) -> str:
    if variable.owner and isinstance(variable.owner.op, PriorRV):
        return f"{variable.name} ~ {variable.owner.op.densities[0]}"
    return variable.str_repr() if hasattr(variable, "str_repr") else variable.name


def probed(context: pm.Model, terms: Sequence[Any], values: Sequence[Any]) -> list[float]:
    """The terms' log density and the sum of each value, near the initial point. PyMC's words leave out too much."""
    if not context.free_RVs or context.discrete_value_vars:
        return []
    # Summed below, since uncompiled PyTensor adds no more than 31 terms.
    outputs = [*context.logp(list(terms), sum=False), *context.replace_rvs_by_values(values)]
    function = context.compile_fn(outputs, inputs=context.value_vars, on_unused_input="ignore", mode=UNCOMPILED)
    with usual_start():
        centre, found = context.initial_point(random_seed=0), list[float]()
    for probe in range(PROBES):
        point = {
            name: np.asarray(x + 0.5 * np.sin(probe + i + 1 + np.arange(x.size)).reshape(x.shape) * min(probe, 1))
            for i, (name, x) in enumerate(centre.items())
        }
        with np.errstate(all="ignore"):
            totals = [float(np.sum(output)) for output in function(point)]
        found += [sum(totals[: len(terms)]), *totals[len(terms) :]]
    return found
