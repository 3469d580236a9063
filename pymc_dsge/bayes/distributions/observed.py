"""What `DSGE` may be given beside a table: data in a pm.Data, and tensors by period such as offsets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Constant, Variable

from pymc_dsge.analysis.names import select
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import observed_data
from pymc_dsge.errors import DataError, DSGEError, warn
from pymc_dsge.io import read_data
from pymc_dsge.modfile.spec import Spec


def frame_in(context: pm.Model, container: Any, spec: Spec, is_new: bool = True) -> pd.DataFrame:
    """A pm.Data's present values, dated by its first dimension's labels if it has any."""
    if container not in context.root.data_vars:
        raise DataError("observed must be a DataFrame, a path or a pm.Data of this PyMC model, and not an expression.")
    values, names = np.asarray(container.get_value(), dtype=float), list(spec.observables)
    if values.ndim != 2 or values.shape[1] != len(names):
        raise DataError(
            f"'{container.name}' must have a column for each of {listing(names)}; its shape is {values.shape}."
        )
    dims = context.root.named_vars_to_dims.get(container.name, (None, None))
    time, columns = (context.root.coords.get(dimension) for dimension in dims)
    if columns is not None and list(columns) != names:
        raise DataError(f"The columns of '{container.name}' must be {listing(names, 60)}, in that order.")
    if columns is None and len(names) > 1 and is_new:
        warn(
            f"A pm.Data keeps no column names, so those of '{container.name}' are taken to be {listing(names, 60)}, in "
            "that order. To have that checked, give it dims=('time', 'observable') with their coords."
        )
    index = None if time is None or len(time) != len(values) else pd.Index(list(time))
    return observed_data(spec, pd.DataFrame(values, index, names))


def refuse_preparing(problem: Problem) -> None:
    """New values of a pm.Data go to the filter as they are."""
    sample, options = problem.sample, problem.compiled.spec.options
    for is_used, name, cure in (
        (len(sample.frame) < len(problem.data), "first_obs or nobs", "Pass first_obs=1, nobs=None."),
        (sample.removed_means is not None, "prefilter", "Remove the means yourself, and pass prefilter=False."),
        (bool(sample.scales or problem.compiled.spec.scales), "scales by date", "Give them as a pm.Data too."),
        (options.loglinear and not options.logdata, "loglinear", "Give it logarithms, and add the option logdata."),
    ):
        if is_used:
            raise DSGEError(f"A pm.Data is used as it stands, so the option {name} cannot be applied to it. {cure}")


def as_now(context: pm.Model, container: Any, problem: Problem) -> Problem:
    """After any pm.set_data."""
    data = frame_in(context, container, problem.compiled.spec, is_new=False)
    return replace(problem, data=data, options={**problem.options, "nobs": len(data)})


def offset_columns(given: Any, problem: Problem) -> dict[str, Any]:
    """By observable, in their order: a scalar tensor, or one with a value for each period of the sample."""
    if isinstance(given, pd.DataFrame):
        given = dict(given.items())
    if not isinstance(given, Mapping):
        raise DSGEError(f"offset must map observables to numbers or tensors; got {type(given).__name__}.")
    names = list(problem.compiled.spec.observables)
    chosen = sorted(select(list(given), names, "observable")) if given else []
    return {names[j]: by_period(f"The offset of {names[j]}", given[names[j]], problem) for j in chosen}


def by_period(what: str, value: Any, problem: Problem) -> Any:
    """A scalar tensor, or one with a value for each period of the sample."""
    sample, rows = problem.sample, len(problem.data)
    index = sample.frame.index
    if isinstance(value, pd.Series) and isinstance(value.index, pd.PeriodIndex | pd.DatetimeIndex):
        value = read_data(value.rename("values"))["values"].reindex(index)
    try:
        tensor = pt.as_tensor(value if isinstance(value, Variable) else np.asarray(value, dtype=float))
    except (TypeError, ValueError) as error:
        raise DSGEError(f"{what} must hold numbers: {error}") from None
    if isinstance(tensor, Constant) and not np.isfinite(tensor.data).all():
        raise DSGEError(f"{what} needs a finite value in every period from {index[0]} to {index[-1]}.")
    shape = tensor.type.shape if None not in tensor.type.shape else tuple(tensor.shape.eval(mode=UNCOMPILED).tolist())
    if shape in ((), (1,)):
        return tensor.astype("float64").sum()
    if shape == (rows,) != index.shape:
        tensor = tensor[sample.first_obs - 1 : sample.first_obs - 1 + len(index)]
    elif shape != index.shape:
        raise DSGEError(f"{what} must be a scalar, or have the sample's {len(index)} periods; got {shape}.")
    return tensor.astype("float64")
