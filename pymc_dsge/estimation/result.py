"""From the chains' last states to a result, and back again to extend it. See docs/runs.md."""

import json
from dataclasses import asdict
from importlib.metadata import version

import numpy as np
import xarray as xr

from pymc_dsge import __version__
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.settings import Settings
from pymc_dsge.jobs.store import State
from pymc_dsge.jobs.tasks import GROWING

GROUP = "sampler_state"
_AXES = ("coordinate", "direction")
_MODE = ("x", "value", "root", "repaired")


def assemble(posterior: Posterior, settings: Settings, mode: State, chains: dict[int, State]) -> xr.DataTree:
    context, sample, numbers = posterior.context, posterior.problem.sample, {"chain": list(chains)}
    along = "stage" if settings.sampler == "smc" else "draw"
    draws, statistics = xr.Dataset(coords=numbers), xr.Dataset(coords=numbers)
    last = xr.Dataset({f"mode_{name}": (_AXES[: np.ndim(mode[name])], mode[name]) for name in mode and _MODE}, numbers)
    for variable in context.unobserved_RVs:
        values = np.array([state[f"draws.{variable.name}"] for state in chains.values()])
        given = context.named_vars_to_dims.get(variable.name, [None] * variable.ndim)
        dims = [dim or f"{variable.name}_dim_{i}" for i, dim in enumerate(given)]
        sizes = dict(zip(dims, values.shape[2:], strict=True))
        labels = {dim: list(context.coords.get(dim) or range(size)) for dim, size in sizes.items()}
        draws[variable.name] = xr.DataArray(
            values, {"draw": np.arange(settings.draws), **labels}, ("chain", "draw", *dims)
        )
    for key in sorted(next(iter(chains.values())).keys() - {"notes"}):
        rows = [state[key] for state in chains.values()]
        if key.startswith("stats."):
            statistics[key.removeprefix("stats.")] = ("chain", along), _padded(rows)
        elif not key.startswith(GROWING):
            last[key] = ("chain", *_AXES[: np.ndim(rows[0])]), np.array(rows)
    tree = xr.DataTree.from_dict(
        {
            "posterior": posterior.by_name(draws),
            "sample_stats": statistics.assign_coords(draw=draws["draw"]) if along == "draw" else statistics,
            "observed_data": sample.labelled().to_dataset(name="y"),
            "constant_data": xr.Dataset({"y_presample": sample.presample}),
            GROUP: last,
        }
    )
    versions = {name: version(name) for name in ("pymc", "pytensor", "nutpie", "numba", "numpy", "scipy")}
    tree.attrs.update(asdict(settings), versions=json.dumps({"pymc_dsge": __version__, **versions}))
    posterior.problem.store(tree)
    return tree


def _padded(rows: list[np.ndarray]) -> np.ndarray:
    """SMC's chains differ in their number of stages."""
    longest = max(map(len, rows))
    return np.array([row if len(row) == longest else np.append(row, [np.nan] * (longest - len(row))) for row in rows])


def last_states(tree: xr.DataTree, posterior: Posterior) -> dict[str, State]:
    """The finished tasks behind a result, by their keys."""
    last, statistics = tree[GROUP].to_dataset(), tree["sample_stats"].to_dataset()
    draws = posterior.as_sampled(tree["posterior"].to_dataset())
    states = {"mode": {name: last[f"mode_{name}"].values[()] for name in _MODE}} if "mode_x" in last else {}
    for chain in last["chain"].values:
        state = {str(key): array.sel(chain=chain).values[()] for key, array in last.items() if "chain" in array.dims}
        rows = statistics.sel(chain=chain)
        rows = rows.dropna("stage", how="all") if "stage" in rows.dims else rows
        state |= {f"stats.{name}": array.values for name, array in rows.items()}
        for variable in posterior.context.unobserved_RVs:
            state[f"draws.{variable.name}"] = draws[variable.name].sel(chain=chain).transpose("draw", ...).values
        states[f"chain-{chain}"] = state
    return states
