"""A DSGE model's parameters in a sampler's result, read as its record says."""

import json
from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import xarray as xr

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.parameters import ARRAY, DERIVED_ARRAY, DIMENSION, parameter_table
from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.modfile.spec import VAR_WEIGHT
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.groups import as_tree, group, is_result
from pymc_dsge.results.origin import CHOSEN, Origin, Part, origin_of

# The variables that stood beside each model in this process, with the labels of any arrays of its parameters.
# A point from pm.find_MAP has neither a record nor labels.
_SEEN: WeakKeyDictionary[Compiled, set[tuple[str, tuple[str, ...]]]] = WeakKeyDictionary()


def remember_variable(compiled: Compiled, name: str, parameters: Sequence[str] = ()) -> None:
    _SEEN.setdefault(compiled, set()).add((name, tuple(parameters)))


def parameters_for(compiled: Compiled, source: Any) -> xr.DataArray:
    """The table at which a user has asked to solve this model: from a result, its draws, a point or a mapping."""
    known = compiled.spec.calibration
    if is_point(source):
        return parameter_table(_from_point(compiled, source), known)
    origin = Origin.of(source) if is_result(source) else None
    if origin is None or not origin.recorded:
        table = parameter_table(source, known)
    elif not origin.parts:
        table = parameter_table(draws_in(as_tree(source), None), known)
    else:
        tree = as_tree(source)
        if not is_of(part := origin.parts[name := likelihood_of(compiled, tree, origin)], compiled):
            _object_to(part, compiled)
        table = _table(tree, origin, name, None)
    warn_if_unconverged(source)
    return table


def estimated_draws(result: Any, name: str | None = None, which: str | None = None) -> xr.DataArray:
    """For the model that the result carries, in the likelihood `name` and the group `which`.

    The fixed parameters are left out, being in that problem's calibration. There they count as structure, as they did
    in the estimation: a root fixed at 1 is a unit root.
    """
    tree = as_tree(result)
    origin = origin_of(tree)
    part = origin.parts[name := name or origin.choose(tree)]
    if part.follows is None:
        table = parameter_table(draws_in(tree, which), part.problem.compiled.spec.calibration)
    else:
        table = _table(tree, origin, name, which)
    present = set(table[DIMENSION].values)
    held = [key for key, value in part.fixed.items() if key in present and (table.sel({DIMENSION: key}) == value).all()]
    return table.drop_sel({DIMENSION: held})


def draws_in(tree: xr.DataTree, which: str | None) -> xr.Dataset:
    for name in [which] if which else ["posterior", "prior"]:
        if name in tree.children:
            return group(tree, name)
    raise DSGEError(f"The result has no {which or 'posterior'} group, so there are no draws of the parameters.")


def _table(tree: xr.DataTree, origin: Origin, name: str, which: str | None) -> xr.DataArray:
    draws, part = draws_in(tree, which), origin.parts[name]
    arrays = [parameter_table(draws[name + ending], ()) for ending in (ARRAY, DERIVED_ARRAY) if name + ending in draws]
    columns = (
        {str(key): arrays[0].sel({DIMENSION: key}, drop=True) for key in arrays[0][DIMENSION].values} if arrays else {}
    )
    for key, variable in (part.follows or {}).items():
        # Unless the model was seen as it was sampled, a name may since have been given to something else.
        if variable in draws and (origin.whole or key not in columns):
            columns[key] = _scalar(draws[variable])
        elif key not in columns and key != VAR_WEIGHT:
            raise DSGEError(
                f"The result has lost '{variable or name + ARRAY}', which held the parameter {key}. Keep that variable "
                "when sampling or selecting."
            )
    for key, value in part.fixed.items():
        # The record says what was fixed when it was last written, and the draws what was sampled.
        sampled = origin.single and part.by_name and key in draws and key not in origin.free
        columns.setdefault(key, draws[key] if sampled else xr.DataArray(value))
    columns.pop(VAR_WEIGHT, None)
    shape = xr.Dataset(coords={key: draws.coords[key] for key in ("chain", "draw") if key in draws.dims})
    if not columns:
        return xr.DataArray(
            np.empty((*shape.sizes.values(), 0)), {**shape.coords, DIMENSION: []}, (*shape.dims, DIMENSION)
        )
    table = xr.Dataset(columns).to_dataarray(DIMENSION).broadcast_like(shape)
    return table.drop_attrs().transpose(..., DIMENSION).astype(float)


def _scalar(values: xr.DataArray) -> xr.DataArray:
    """A parameter's variable may have dimensions of length one."""
    return values.squeeze(
        [d for d, size in values.sizes.items() if size == 1 and d not in ("chain", "draw")], drop=True
    )


def likelihood_of(compiled: Compiled, tree: xr.DataTree, origin: Origin) -> str:
    """The one that is of this model, or any of several that give it the same parameters."""
    own = {name: (part.follows or {}, part.fixed) for name, part in origin.parts.items() if is_of(part, compiled)}
    first, *others = own.values() or [None]
    alike = all(each == first and None not in each[0].values() for each in others if each)
    return next(iter(own)) if own and alike and CHOSEN not in tree.attrs else origin.choose(tree)


def _object_to(part: Part, compiled: Compiled) -> None:
    """Another model may be solved at the draws, as in an experiment on a policy rule, if it has a use for them all."""
    spec, file = compiled.spec, part.attributes["model_file"]
    which = f"{file} in another variant, or before it was edited" if file == spec.file else f"{file}, not {spec.file}"
    cure = "dsge.open_run(idata).solve() solves their own model. To use them by name in this one, pass idata.posterior."
    if lacking := [key for key in [*(part.follows or ()), *part.fixed] if key not in (*spec.calibration, VAR_WEIGHT)]:
        raise DSGEError(f"These draws are from another model ({which}), and this one has no {listing(lacking)}. {cure}")
    warn(f"These draws are from another model ({which}), so they are not this one's posterior. {cure}")


def is_of(part: Part, compiled: Compiled) -> bool:
    own, theirs = part.attributes, compiled.spec
    return own["model_text"].split() == theirs.text.split() and json.loads(own["loaded_files"]) == dict(theirs.loaded)


def is_point(source: Any) -> bool:
    """PyMC's points hold arrays, where a user's mappings hold numbers."""
    return isinstance(source, dict) and bool(source) and all(isinstance(value, np.ndarray) for value in source.values())


def _from_point(compiled: Compiled, point: Mapping[str, np.ndarray]) -> dict[str, Any]:
    known, seen = compiled.spec.calibration, _SEEN.get(compiled, set())
    arrays = [key for key in point if key.endswith(ARRAY) and point[key].ndim == 1]
    if not arrays:
        # Hyperparameters and transformed copies are left out, but a misspelling in a mapping of arrays is not.
        others = set(point) if any(key.endswith("__") for key in point) else {name for name, _ in seen}
        return {key: x for key, x in point.items() if key in known or key not in others} or dict(point)
    readings = [
        dict(zip(names, point[array], strict=True))
        for array, names in seen
        if array in arrays and len(names) == point[array].size
    ]
    if not readings or any(reading != readings[0] for reading in readings):
        raise DSGEError(
            f"The point holds the parameters in {listing(arrays)}, but not their names, and there is no one way to "
            "read them for this model. Use dsge.find_mode(pymc_model), which labels them."
        )
    return readings[0]
