"""How a PyMC model leaves its origin in every result that is drawn from it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Constant
from pytensor.tensor.basic import MakeVector
from pytensor.tensor.sharedvar import TensorSharedVariable

from pymc_dsge.bayes.distributions.source import likelihoods, parameters_of
from pymc_dsge.bayes.distributions.tracing import outline, traced
from pymc_dsge.bayes.ops.callers import caller
from pymc_dsge.bayes.ops.compat import Dormant
from pymc_dsge.core.parameters import ARRAY, DERIVED_ARRAY, DIMENSION
from pymc_dsge.errors import DSGEError
from pymc_dsge.model import Model
from pymc_dsge.results.draws import remember_variable
from pymc_dsge.results.groups import is_result
from pymc_dsge.results.origin import RECORD, Origin


class Record(TensorSharedVariable):
    """Data that feed nothing. They hold an outline, and give the whole origin when PyMC gathers a result's constants.

    Only then is the model complete: Potentials come later than the likelihood, and pm.do or pm.set_data later still.
    """

    def get_value(self, *arguments: Any, **options: Any) -> np.ndarray:
        context = (caller("find_constants") or {}).get("model")
        # An error here would lose the draws. With the outline, whatever needs more asks for the PyMC model.
        with suppress(Exception):
            if context is not None and any(each is self for each in context.data_vars):
                return (_of_given_draws() or traced(context)).encoded()
        return super().get_value(*arguments, **options)


def _of_given_draws() -> Origin | None:
    """Predictive draws may be from a changed model, and PyMC writes their constants over those of the posterior."""
    given = (caller("sample_posterior_predictive") or {}).get("idata")
    return Origin.of(given) if is_result(given) else None


def stacked(scalars: Any) -> Any:
    exact = [pt.constant(np.float64(x.data)) if isinstance(x, Constant) else x.astype("float64") for x in scalars]
    # pt.stack would make a lone scalar an ExpandDims, in which `scalars_of` cannot find it again.
    return MakeVector("float64")(*exact) if exact else pt.constant(np.empty(0))


def marked(template: Any, name: str, model: Model, matched: Mapping[str, Any]) -> Any:
    """The template of a new likelihood, with an array of its parameters that only a derived model will record.

    After pm.do, the draws' names no longer tell the parameters, and az.extract drops the record that does.
    """
    context = pm.modelcontext(None)
    if not (matched and _by_name(context, matched)):
        return template
    array, labels = context.name_for(name + DERIVED_ARRAY), pd.Index(list(matched))
    remember_variable(model._compiled, array, list(matched))
    dormant = Dormant.of(stacked(matched.values()), array, dimension(context, name, f"{name}_{DIMENSION}", labels))
    return pt.fill(dormant.sum(), template)


def record(model: Model, matched: Mapping[str, Any]) -> None:
    """After a likelihood has been added to the model in context."""
    root = pm.modelcontext(None).root
    sources = likelihoods(root)
    # If one likelihood needs an array of its parameters, all get one, or it would pass for theirs.
    if not _by_name(root, matched) or any(each.name.endswith(ARRAY) for each in root.deterministics):
        for y, source in sources.items():
            if source.names and y.name + ARRAY not in root.named_vars:
                own = y.name.rpartition("::")[2]
                labels = dimension(root, y.name, f"{own}_{DIMENSION}", pd.Index(source.names))
                pm.Deterministic(y.name + ARRAY, parameters_of(y), dims=labels, model=root)
                remember_variable(source.problem.compiled, y.name + ARRAY, source.names)
    for variable in root.unobserved_RVs:
        remember_variable(model._compiled, variable.name)

    if (earlier := root.named_vars.pop(RECORD, None)) is not None:
        root.data_vars.remove(earlier)
    words = outline(root).encoded()
    root.register_data_var(Record(type=pt.TensorType("int32", (None,)), value=words, strict=False, name=RECORD))


def record_implied(guard: Any, name: str, model: Model, matched: Mapping[str, Any]) -> Any:
    """The Potential of `implied`, marked as a template is. Without a likelihood, these tell the model's parameters."""
    context = pm.modelcontext(None)
    if not _by_name(context, matched):
        labels = dimension(context, name, f"{name}_{DIMENSION}", pd.Index(list(matched)))
        pm.Deterministic(name + ARRAY, stacked(matched.values()), dims=labels)
    record(model, matched)
    return marked(guard, name, model, matched)


def _by_name(context: pm.Model, matched: Mapping[str, Any]) -> bool:
    return all(value in context.root.unobserved_RVs and value.name == key for key, value in matched.items())


def dimension(context: pm.Model, owner: str, name: str, labels: pd.Index) -> str:
    """The dimension `name`, or one of the variable's own if the model has that with other labels."""
    owners = context.name_for(owner).split("::")
    for depth in range(len(owners) + 1):
        chosen = "_".join([*owners[len(owners) - depth :], name])
        if chosen not in context.coords:
            context.add_coord(chosen, labels)
        if list(context.coords[chosen] or ()) == list(labels):
            return chosen
    raise DSGEError(
        f"The PyMC model already has a dimension '{chosen}' with other labels. Give '{owner}' another name."
    )
