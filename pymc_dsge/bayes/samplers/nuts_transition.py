"""A few draws of nutpie's NUTS at a given mass matrix and step size.

nutpie cannot be stopped and resumed, so a chain is a series of such short calls, and its state is kept here.
"""

from typing import Any, NamedTuple

import numpy as np
import nutpie
import pyarrow
from nutpie.compiled_pyfunc import from_pyfunc

from pymc_dsge.bayes.ops.compat import nutpie_energy, nutpie_scales
from pymc_dsge.bayes.samplers.arrow import as_factor
from pymc_dsge.bayes.samplers.mode import LogDensity
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats

# nutpie's statistics, and ArviZ's names for them.
_STATISTICS = {"logp": "lp", "mean_tree_accept": "acceptance_rate", "depth": "tree_depth"}
_STATISTICS |= {name: name for name in ("diverging", "energy", "n_steps", "step_size")}


class Point(NamedTuple):
    x: Floats
    lp: float
    gradient: Floats


def transitions(
    density: LogDensity, start: Point, root: Floats, step: float, count: int, rng: np.random.Generator
) -> list[tuple[Point, dict[str, Any]]]:
    """The next `count` draws (two or more) and their statistics. The inverse mass matrix is root root'."""
    # nutpie sets its own scales from the gradient at the start. In these coordinates they cancel, as they must:
    # a mass matrix that depended on the point would bias the draws.
    # It bounds their squares as these are bounded here, and refuses a slope of exactly zero.
    start = start._replace(gradient=np.where(start.gradient == 0, 1e-100, start.gradient))
    sizes = abs(start.gradient @ as_factor(root)).clip(1e-10, 1e10)
    basis, origin = as_factor(root) * sizes, np.zeros(sizes.size)
    visited, faults = {origin.tobytes(): start}, []

    def point(u: Floats) -> Point:
        if (key := u.tobytes()) not in visited:
            x = start.x + basis @ u
            visited[key] = Point(x, *density(x))
        return visited[key]

    def logp(u: Floats) -> tuple[float, Floats]:
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                return float(point(u).lp), point(u).gradient @ basis
        except Exception as error:
            # Raised through nutpie, it would become a panic.
            faults.append(error)
            return -np.inf, origin

    target = from_pyfunc(
        sizes.size,
        lambda: logp,
        lambda *_: lambda u: {"u": u.copy()},
        [origin.dtype],
        [origin.shape],
        ["u"],
        make_initial_point_fn=lambda seed: origin,
    )
    # nutpie insists on one tuning draw. It is too few to adapt anything, so it is a draw like the others.
    trace = nutpie.sample(
        target,
        tune=1,
        draws=count - 1,
        chains=1,
        cores=1,
        seed=int(rng.integers(2**63)),
        step_size_adapt_method=repr(float(step)),
        store_mass_matrix=True,
        store_divergences=True,
        progress_bar=False,
        return_raw_trace=True,
    )
    if faults:
        raise faults[0]
    tables = [pyarrow.record_batch(batch).to_pylist() for batches in trace.get_arrow_trace() for batch in batches]
    # nutpie answers Ctrl-C by returning what it has.
    if not tables or len(tables[0]) < count:
        raise KeyboardInterrupt
    draws, rows = tables
    scales = [nutpie_scales(row) for row in rows if row["mass_matrix_inv"]]
    if not (scales and np.allclose(scales * sizes, 1.0)):
        raise DSGEError(f"nutpie {nutpie.__version__} did not keep the mass matrix it was given. Use another sampler.")
    return [(point(np.array(draw["u"])), _statistics(row, sizes)) for draw, row in zip(draws, rows, strict=True)]


def _statistics(row: dict[str, Any], sizes: Floats) -> dict[str, Any]:
    # nutpie records where a divergent step ended, unless it was the density itself that failed.
    at_boundary = row["diverging"] and row["divergence_end"] is None
    statistics = {new: row[old] for old, new in _STATISTICS.items()}
    return statistics | {"energy": nutpie_energy(row, sizes), "at_boundary": at_boundary}
