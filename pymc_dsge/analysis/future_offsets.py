"""The offsets over a forecast, which only the user can know."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.names import select
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.offsets import Offsets
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.schedule import read_schedule
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats


def continued(draws: Draws, past: pd.Index, future: pd.Index, given: Any) -> Offsets | None:
    """The draws' own, with the values `given` from the end of the estimation's sample, or of `past` if earlier."""
    offsets, whole = draws.offsets, past.append(future)
    if offsets is None:
        if given is not None:
            raise DSGEError("offset= continues the offset of a dsge.DSGE, and these parameters were drawn with none.")
        return None
    first = min([future[0], *(periods[0] for periods in offsets.unknown(whole).values())])
    span, names = whole[whole.get_loc(first) :], list(offsets.paths)
    if given is not None and not isinstance(given, Mapping):
        given = {name: path.tolist() for name, path in read_schedule(given, span, "offset", names).items()}
    for name, value in (given or {}).items():
        select(name, names, "observable with an offset")
        offsets = offsets.continued(name, _values(draws, name, value, span), span)
    offsets.over(whole, f"Give its {len(span)} values from {span[0]} on, with offset= (or --offset).")
    return offsets


def _values(draws: Draws, name: str, value: Any, span: pd.Index) -> Floats:
    """(draw, period)."""
    table = draws.table.sum(DIMENSION)
    if isinstance(value, xr.DataArray):
        own = [dimension for dimension in value.dims if dimension not in table.dims]
        if len(own) > 1 or (own and value.sizes[own[0]] != len(span)):
            raise DSGEError(f"The offset of {name} needs one dimension of {len(span)} periods, beside the draws'.")
        value = value.reindex_like(table).broadcast_like(table).transpose(*table.dims, *own)
        values = value.values.reshape(table.size, -1).astype(float)
    elif isinstance(value, Real):
        values = np.array([[float(value)]])
    else:
        values = read_schedule({name: value}, span, "offset", [name]).to_numpy().T
    if not values.size or not np.isfinite(values).all():
        raise DSGEError(f"The offset of {name} needs a value for each period from {span[0]} to {span[-1]}, and draw.")
    return np.broadcast_to(values, (table.size, len(span)))
