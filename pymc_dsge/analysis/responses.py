"""Impulse responses: the size of the impulse, and views of the result."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Literal, TypeAlias

import numpy as np
import xarray as xr

from pymc_dsge.analysis.impulses import orthogonal_impact, pieces
from pymc_dsge.analysis.names import Names, select
from pymc_dsge.analysis.views import VIEWS, View, view_of
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.moments.responses import responses
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.solve.stack import Stack

Size: TypeAlias = Literal["stderr", "unit"] | Mapping[str, float]


def impulse_responses(
    draws: Draws, horizon: int, size: Size, shocks: Names, variables: Names, view: View | Mapping[str, View], year: int
) -> xr.DataArray:
    compiled = draws.compiled
    horizon, year = whole_number("horizon", horizon, 1), whole_number("periods_per_year", year, 1)
    columns = np.array(select(shocks, compiled.shocks, "shock"), dtype=np.int64)
    rows = np.array(select(variables, compiled.variables, "variable"))
    shocks, variables = [compiled.shocks[j] for j in columns], [compiled.variables[i] for i in rows]
    views, impact_of = checked_views(view, variables, compiled.variables), _sizing(size, compiled.variables)

    [values] = draws.blank((columns.size, rows.size, horizon), cure="variables=, shocks= or horizon=")
    unmoved = np.zeros(columns.size, dtype=int)
    for at, stack in pieces(draws, values[0].size):
        impact = np.ascontiguousarray(impact_of(stack)[:, :, columns])
        unmoved += np.isnan(impact[:, 0]).sum(axis=0)
        paths = responses(stack.G, impact, draws.states, rows, horizon)
        for name in set(views) - {"plain"}:
            paths[:, :, views == name] = view_of(name, paths[:, :, views == name], year)
        values[at] = paths
    if unmoved.any():
        cause = f"{listing(size)} does not respond on impact to {listing(np.array(shocks)[unmoved > 0])}"
        if (unmoved == draws.solved.size).all():
            raise DSGEError(f"{cause}, so no size of shock gives that impact. Scale by another variable.")
        warn(f"{cause}, so those responses cannot be scaled and are NaN. Choose among the shocks with shocks=.")

    result = draws.label(values, shock=shocks, variable=variables, horizon=np.arange(horizon)).rename("irf")
    result.attrs["impulse"] = _in_words(size)
    return result if (views == "plain").all() else result.assign_coords(variable_view=("variable", views))


def _in_words(size: Size) -> str:
    if isinstance(size, str):
        return "a shock of one standard deviation" if size == "stderr" else "a shock of 1"
    return "a shock that moves {} by {:g} on impact".format(*next(iter(size.items())))


def checked_views(view: View | Mapping[str, View], chosen: list[str], known: list[str]) -> np.ndarray:
    by_name = view if isinstance(view, Mapping) else dict.fromkeys(chosen, view)
    for name, kind in by_name.items():
        select(name, known, "variable")
        select(str(kind), list(VIEWS), "view")
    return np.array([by_name.get(name, "plain") for name in chosen])


def checked_size(size: Size, variables: list[str]) -> tuple[int, float] | None:
    """The variable whose impact is set, and to what, if there is one."""
    if isinstance(size, str) and size in ("stderr", "unit"):
        return None
    if not isinstance(size, Mapping) or len(size) != 1:
        raise DSGEError(
            f"size must be 'stderr', 'unit', or the impact on one variable, as in {{'r': 0.25}}; got {size!r}."
        )
    ((name, target),) = size.items()
    (row,) = select(name, variables, "variable")
    if not isinstance(target, Real) or not math.isfinite(target):
        raise DSGEError(f"The impact on {name} must be a finite number; got {target!r}.")
    return row, float(target)


def _sizing(size: Size, variables: list[str]) -> Callable[[Stack], Floats]:
    """A function that gives each shock's impact on all variables; NaN for a shock that cannot be scaled."""
    if (scale := checked_size(size, variables)) is None:
        return orthogonal_impact if size == "stderr" else lambda stack: stack.R
    row, target = scale

    def scaled(stack: Stack) -> Floats:
        own = stack.R[:, row : row + 1]
        return stack.R * (target / np.where(abs(own) > 1e-11 * abs(stack.R).max(axis=1, keepdims=True), own, np.nan))

    return scaled
