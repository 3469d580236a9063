"""What a sampler's result holds by period, beside the parameters: an offset, and the shocks' scales."""

from typing import Any

import pandas as pd
import xarray as xr

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.drawn_scales import SCALES, SCALES_DIMENSION, packed_scales, scale_arrays
from pymc_dsge.core.offsets import OFFSET, OFFSET_DIMENSION, offset_arrays
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import time_labels
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.core.scales import with_files
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.results.draws import draws_in, is_point, likelihood_of
from pymc_dsge.results.groups import as_tree, is_result
from pymc_dsge.results.origin import Origin, Part, origin_of

_LAST = {OFFSET: (OFFSET_DIMENSION, "observable"), SCALES: (SCALES_DIMENSION, "shock")}


def paths_for(compiled: Compiled, source: Any) -> tuple[xr.DataArray | None, xr.Dataset | None]:
    """Those that go with `parameters_for`, as `Draws` takes them."""
    origin = Origin.of(source) if is_result(source) else None
    if origin and origin.recorded and origin.parts:
        return estimated_paths(source, likelihood_of(compiled, as_tree(source), origin))
    if isinstance(source, pd.Series):
        offset, scales = source.attrs.get("offset"), source.attrs.get("scales")
        return offset and xr.DataArray.from_dict(offset), scales and xr.Dataset.from_dict(scales)
    for ending, what in (OFFSET, "an offset"), (SCALES, "scales"):
        if is_point(source) and any(key.endswith(ending) and x.ndim == 2 for key, x in source.items()):
            warn(
                f"This point has {what}, but without periods or names, so the solution leaves that out. Use "
                "dsge.find_mode(pymc_model), which keeps them."
            )
    draws = getattr(source, "posterior", source)
    draws = draws.to_dataset() if isinstance(draws, xr.DataTree) else draws
    if not isinstance(draws, xr.Dataset):
        return None, None
    offset, scales = _only(draws, offset_arrays(draws), OFFSET), _only(draws, scale_arrays(draws), SCALES)
    return offset, None if scales is None else packed_scales(None, [], {"scales": scales})


def _only(draws: xr.Dataset, names: list[str], ending: str) -> xr.DataArray | None:
    if len(names) > 1:
        raise DSGEError(f"These draws are of several likelihoods, with {listing(names)}. Pass the whole result.")
    return _renamed(draws[names[0]], ending) if names else None


def estimated_paths(
    result: Any, name: str | None = None, which: str | None = None
) -> tuple[xr.DataArray | None, xr.Dataset | None]:
    """Those that go with `estimated_draws`."""
    tree = as_tree(result)
    part = (origin := origin_of(tree)).parts[name := name or origin.choose(tree)]
    return paths_in(draws_in(tree, which) if part.offset or part.scales else xr.Dataset(), name, part)


def paths_in(draws: xr.Dataset, name: str, part: Part) -> tuple[xr.DataArray | None, xr.Dataset | None]:
    offset = _whole(draws, name, OFFSET, part) if part.offset else None
    if not (part.scales or part.has_fixed_scales):
        return offset, None
    problem, arrays = part.problem, {"scales": _whole(draws, name, SCALES, part)} if part.scales else {}
    # Without its variables, as after pm.do, a law says nothing, and a forecast asks for the scales.
    laws = part.laws if all(key in draws for law in part.laws for key in Law(*law).variables) else []
    arrays |= {key: draws[key] for law in laws for key in Law(*law).variables}
    return offset, packed_scales(
        with_files(problem.sample.scales, problem.compiled.spec, problem.data.index), laws, arrays
    )


def attributes_of(point: xr.Dataset, name: str, part: Part) -> dict[str, Any]:
    """For a mode's Series. They are plain values, since pandas compares the attributes of what it joins."""
    found = {
        key: x.to_dict()
        for key, x in zip(("offset", "scales"), paths_in(point, name, part), strict=True)
        if x is not None
    }
    return found | ({"given_scales": given} if part.has_fixed_scales and (given := part.problem.sample.scales) else {})


def _whole(draws: xr.Dataset, name: str, ending: str, part: Part) -> xr.DataArray:
    if name + ending not in draws:
        raise DSGEError(
            f"The result has lost '{name + ending}', which held the {ending[1:]} by period. Keep that variable when "
            "sampling or selecting."
        )
    array, time = _renamed(draws[name + ending], ending), time_labels(part.problem.sample.frame.index)
    if array.sizes["time"] != len(time):
        raise DSGEError(f"'{name + ending}' no longer has the sample's {len(time)} periods. Use the whole of it.")
    return array.assign_coords(time=time.rename("time"))


def _renamed(array: xr.DataArray, ending: str) -> xr.DataArray:
    [columns] = [d for d in array.dims if str(d).endswith(_LAST[ending][0])]
    # It was written with the periods just before the columns.
    time = next((d for d in array.dims if str(d).endswith("time")), array.dims[array.dims.index(columns) - 1])
    return array.rename({columns: _LAST[ending][1]} | ({time: "time"} if time != "time" else {}))
