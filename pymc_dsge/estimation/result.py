"""From the chains' last states to a result, and back again to extend it. See docs/runs.md."""

import json
from dataclasses import asdict
from importlib.metadata import version

import numpy as np
import xarray as xr
from pymc.backends.arviz import find_observations

from pymc_dsge import __version__
from pymc_dsge.core.problem import fits_format_1
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.posterior import Posterior, labelled
from pymc_dsge.estimation.settings import Settings
from pymc_dsge.io.runs import FORMAT_VERSION
from pymc_dsge.jobs.store import State
from pymc_dsge.jobs.tasks import GROWING
from pymc_dsge.results.groups import group
from pymc_dsge.results.origin import RECORD

GROUP = "sampler_state"
_AXES = ("coordinate", "direction")
_MODE = {"x": _AXES[:1], "value": (), "root": _AXES, "repaired": ()}
_RIVALS = {"rivals": ("rival", _AXES[0]), "rival_values": ("rival",), "rival_roots": ("rival", *_AXES)}


def assemble(posterior: Posterior, settings: Settings, mode: State, chains: dict[int, State]) -> xr.DataTree:
    context, numbers = posterior.context, {"chain": list(chains)}
    along = "stage" if settings.sampler == "smc" else "draw"
    draws, statistics = xr.Dataset(coords=numbers), xr.Dataset(coords=numbers)
    fields = _MODE | _RIVALS if len(mode.get("rivals", ())) else _MODE if mode else {}
    last = xr.Dataset({f"mode_{name}": (axes, mode[name]) for name, axes in fields.items()}, numbers)
    if any("mixture" in state for state in chains.values()):
        last["jumps"] = "chain", [state.get("jumps", 0) for state in chains.values()]
        last["mixture"] = ("chain", "packed"), _padded([state.get("mixture", np.empty(0)) for state in chains.values()])
    for variable in context.unobserved_RVs:
        values = np.array([state[f"draws.{variable.name}"] for state in chains.values()])
        own = labelled(context, variable.name, values, ("chain", "draw"))
        draws[variable.name] = own.assign_coords(draw=np.arange(settings.draws))
    for key in sorted(next(iter(chains.values())).keys() - {"notes", "jumps", "mixture"}):
        rows = [state[key] for state in chains.values()]
        if key.startswith("stats."):
            statistics[key.removeprefix("stats.")] = ("chain", along), _padded(rows)
        elif not key.startswith(GROWING):
            last[key] = ("chain", *_AXES[: np.ndim(rows[0])]), np.array(rows)
    tree = xr.DataTree.from_dict(
        {
            "posterior": posterior.by_name(draws),
            "sample_stats": statistics.assign_coords(draw=draws["draw"]) if along == "draw" else statistics,
            **given_groups(posterior),
            GROUP: last,
        }
    )
    versions = {name: version(name) for name in ("pymc", "pytensor", "nutpie", "numba", "numpy", "scipy")}
    given = {name: value for name, value in asdict(settings).items() if value is not None}
    tree.attrs.update(given, versions=json.dumps({"pymc_dsge": __version__, **versions}))
    origin = posterior.origin
    # The first format holds one likelihood whose parameters can be read by name, and older releases can open it.
    is_plain = list(origin.parts) == ["y"] and origin.parts["y"].by_name and not origin.parts["y"].fault
    if (
        is_plain
        and not (origin.parts["y"].offset or origin.parts["y"].scales or origin.system_priors)
        and fits_format_1(posterior.problem)
    ):
        posterior.problem.store(tree)
    # They would extend a chain without its jumps, and so without its other peaks.
    if "mixture" in last or "format_version" not in tree.attrs:
        tree.attrs["format_version"] = FORMAT_VERSION
    return tree


def given_groups(posterior: Posterior) -> dict[str, xr.Dataset]:
    """The groups of observed and constant data as PyMC writes them, so that its predictive sampler takes the result."""
    context, origin = posterior.context, posterior.origin
    observed = {name: labelled(context, name, values) for name, values in find_observations(context).items()}
    data = {} if origin.plain else {each.name: each for each in context.data_vars if each.name != RECORD}
    constants = {name: labelled(context, name, each.eval(mode="FAST_COMPILE")) for name, each in data.items()}
    constants |= {
        f"{name}_presample": xr.DataArray(part.problem.sample.presample) for name, part in origin.parts.items()
    }
    constants[RECORD] = labelled(context, RECORD, origin.encoded())
    return {"observed_data": xr.Dataset(observed), "constant_data": xr.Dataset(constants)}


def refuse_if_cut(tree: xr.DataTree) -> None:
    draws, last = tree["posterior"].to_dataset(), tree[GROUP].to_dataset()
    same = all("chain" in each.dims for each in (draws, last)) and draws["chain"].equals(last["chain"])
    if not (same and np.array_equal(draws["draw"], np.arange(tree.attrs["draws"]))):
        raise DSGEError("This run has been thinned, sliced or joined, so its chains cannot go on. Use the whole run.")


def _padded(rows: list[np.ndarray]) -> np.ndarray:
    """Chains differ in SMC's number of stages, and in the size of their mixture."""
    longest = max(map(len, rows))
    return np.array([row if len(row) == longest else np.append(row, [np.nan] * (longest - len(row))) for row in rows])


def stored_mode(tree: xr.DataTree) -> State:
    last = tree[GROUP].to_dataset()
    return {name: last[f"mode_{name}"].values[()] for name in _MODE | _RIVALS if f"mode_{name}" in last}


def has_peaks(tree: xr.DataTree) -> bool:
    """Whether the search for the mode found several, and the chains could move between them."""
    return {"mode_rivals", "mixture"} <= set(group(tree, GROUP))


def last_states(tree: xr.DataTree, posterior: Posterior) -> dict[str, State]:
    """The finished tasks behind a result, by their keys."""
    last, statistics = tree[GROUP].to_dataset(), tree["sample_stats"].to_dataset()
    draws = posterior.as_sampled(tree["posterior"].to_dataset())
    states = {"mode": stored_mode(tree)} if "mode_x" in last else {}
    for chain in last["chain"].values:
        state = {str(key): array.sel(chain=chain).values[()] for key, array in last.items() if "chain" in array.dims}
        if jumps := state.pop("jumps", 0):
            state |= {"jumps": np.asarray(jumps), "mixture": state["mixture"][~np.isnan(state["mixture"])]}
        else:
            state.pop("mixture", None)
        rows = statistics.sel(chain=chain)
        rows = rows.dropna("stage", how="all") if "stage" in rows.dims else rows
        state |= {f"stats.{name}": array.values for name, array in rows.items()}
        for variable in posterior.context.unobserved_RVs:
            state[f"draws.{variable.name}"] = draws[variable.name].sel(chain=chain).transpose("draw", ...).values
        states[f"chain-{chain}"] = state
    return states
