"""The stages of an estimation as jobs: the search for the mode, and the chains."""

from functools import partial

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.samplers.mode import Mode, climb, footholds, summit
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.chains import SAMPLERS
from pymc_dsge.estimation.evidence import laplace
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.result import assemble
from pymc_dsge.estimation.settings import Settings
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, finished, reason, remembered
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.results.convergence import complaints, summary


def checked(posterior: Posterior, seed: int | None) -> np.random.Generator:
    """Diagnose the model here, before any task, and return the generator for the search of the mode."""
    with threadpool_limits(1):
        posterior.check(rng := np.random.default_rng(seed))
    return rng


def peak(posterior: Posterior, rng: np.random.Generator, jacobian: bool, store: Store) -> Job[State]:
    """The fields of a `Mode`. Without the Jacobian, also the `parameters` there and the `laplace` approximation."""
    [base] = yield from finished([Task.once(store, "starts", _footholds, posterior, rng, jacobian)])
    climbs = [
        Task.once(store, f"climb-{i}", _climb, posterior, jacobian, start, base["scale"])
        for i, start in enumerate(base["starts"])
    ]
    peaks = [(float(top["value"]), top["x"]) for top in (yield from finished(climbs))]
    [top] = yield from finished([Task.once(store, "summit", _summit, posterior, jacobian, peaks, base["scale"])])
    return top


def _footholds(posterior: Posterior, rng: np.random.Generator, jacobian: bool) -> State:
    density = partial(posterior.space.log_posterior, jacobian=jacobian)
    starts, scale = footholds(density, posterior.starts(), posterior.prior_points(200, rng))
    return {"starts": np.array(starts), "scale": scale}


def _climb(posterior: Posterior, jacobian: bool, start: Floats, scale: Floats) -> State:
    value, x = climb(partial(posterior.space.log_posterior, jacobian=jacobian), start, scale)
    return {"value": value, "x": x}


def _summit(posterior: Posterior, jacobian: bool, peaks: list[tuple[float, Floats]], scale: Floats) -> State:
    mode = summit(partial(posterior.space.log_posterior, jacobian=jacobian), peaks, scale)
    if jacobian:
        return dict(vars(mode))
    return {
        **vars(mode),
        "parameters": posterior.parameters_at(mode.x).values,
        "laplace": laplace(posterior.space, mode),
    }


def run_chains(
    posterior: Posterior,
    settings: Settings,
    rng: np.random.Generator,
    store: Store,
    whole: bool = False,
    threads: int = 1,
) -> Job[xr.DataTree]:
    """The result of `sample`. A chain that fails is left out with a note, unless the run must be `whole`."""
    top, mode = {}, None
    if settings.sampler != "smc":
        top = yield from remembered(store, "mode", partial(peak, posterior, rng, True))
        mode = Mode(top["x"], float(top["value"]), np.ascontiguousarray(top["root"]), bool(top["repaired"]))
    chains = [SAMPLERS[settings.sampler](posterior, settings, mode, i, threads) for i in range(settings.chains)]
    tasks = [Task(store, f"chain-{chain.number}", chain.advance, chain.share, counts=True) for chain in chains]
    yield tasks
    errors = {number: task.error for number, task in enumerate(tasks) if task.error is not None}
    if len(errors) == len(tasks):
        raise errors[0]
    for number, error in errors.items():
        if whole:
            raise DSGEError(f"Chain {number} failed. {reason(error)}") from error
        store.notes.append(f"Chain {number} failed, and is left out of the result. {reason(error)}")
    return assemble(posterior, settings, top, {i: task.state for i, task in enumerate(tasks) if i not in errors})


def sample_whole(posterior: Posterior, settings: Settings, store: Store) -> Job[xr.DataTree]:
    """As one part of a larger job, which gets any doubts about the draws as notes."""
    tree = yield from run_chains(posterior, settings, checked(posterior, settings.seed), store, whole=True)
    store.notes.extend(complaints(tree, summary(tree)))
    return tree
