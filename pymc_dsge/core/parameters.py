"""Parameter values from whatever holds them: a mapping, a Series, or a sampler's result."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError
from pymc_dsge.modfile.spec import VAR_WEIGHT

DIMENSION = "parameter"
# Endings of the variable in which a likelihood keeps its parameters, where the variables' names would not tell them.
ARRAY, DERIVED_ARRAY = "_parameters", "_derived_parameters"


def parameter_table(source: Any, known: Collection[str]) -> xr.DataArray:
    """Values with a last dimension "parameter", after any such as chain and draw.

    A result's variables that are not among the `known` parameters are left out; a mapping's are kept.
    """
    if hasattr(source, "posterior"):
        source = source.posterior
    if isinstance(source, xr.DataTree):
        source = source.to_dataset()
    if isinstance(source, xr.Dataset):
        source = _from_draws(source, known)
    if isinstance(source, xr.DataArray):
        if not (dimension := _parameter_dimension(source)):
            raise DSGEError(f"An array of parameters needs a dimension '{DIMENSION}' labelled with their names.")
        return source.rename({dimension: DIMENSION}).transpose(..., DIMENSION).astype(float)
    if source is not None and not isinstance(source, Mapping | pd.Series):
        raise DSGEError(f"Give parameters as a mapping by name or a sampler's result; got {type(source).__name__}.")
    values = {} if source is None else dict(source)
    if VAR_WEIGHT not in known:
        # It comes with a DSGE-VAR's mode, and is nothing to the model.
        values.pop(VAR_WEIGHT, None)
    for name, value in values.items():
        if np.ndim(value) != 0 or np.asarray(value).dtype.kind not in "fiub":
            raise DSGEError(f"The parameter '{name}' must be one real number; got {value!r}.")
    return xr.DataArray([float(value) for value in values.values()], coords={DIMENSION: list(values)})


def _parameter_dimension(array: xr.DataArray) -> str | None:
    names = (str(dimension) for dimension in array.dims if dimension in array.coords)
    return next((name for name in names if name == DIMENSION or name.endswith(f"_{DIMENSION}")), None)


def recorded_arrays(draws: xr.Dataset) -> list[str]:
    return [str(name) for name in draws if str(name).endswith(ARRAY) and _parameter_dimension(draws[name])]


def _from_draws(draws: xr.Dataset, known: Collection[str]) -> xr.DataArray:
    recorded = recorded_arrays(draws)
    if not all(
        parameter_table(draws[name], ()).equals(parameter_table(draws[recorded[0]], ())) for name in recorded[1:]
    ):
        raise DSGEError(f"The result has several likelihoods. Choose one, as in idata.posterior['{recorded[0]}'].")
    if recorded:
        return draws[recorded[0]]
    names = [str(name) for name in draws if name in known]
    if not names:
        raise DSGEError(f"None of the result's variables ({listing(map(str, draws))}) is a parameter of this model.")
    if len({draws[name].dims for name in names}) > 1 or draws[names[0]].ndim > 2:
        raise DSGEError(f"The draws of {listing(names)} must each be one number per chain and draw.")
    return draws[names].to_dataarray(DIMENSION)
