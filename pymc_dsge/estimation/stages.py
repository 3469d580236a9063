"""The stages of an estimation as jobs: the search for the mode, and the chains."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.samplers.mode import (
    STARTS_FROM_PRIOR,
    LogDensity,
    Mode,
    climb,
    footholds,
    latent_start,
    rival_words,
    summit,
)
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.estimation.chains import SAMPLERS
from pymc_dsge.estimation.laplace import in_own_units, laplace, own_mode
from pymc_dsge.estimation.peaks import peak_shares
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.result import assemble, has_peaks
from pymc_dsge.estimation.settings import Settings
from pymc_dsge.estimation.starts import given_starts, why_impossible
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, finished, reason, remembered
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.results.convergence import complaints, shortfall, summary


def checked(posterior: Posterior, seed: int | None) -> np.random.Generator:
    """Diagnose the model here, before any task, and return the generator for the search of the mode."""
    with threadpool_limits(1):
        posterior.check(rng := np.random.default_rng(seed))
    return rng


def peak(posterior: Posterior, rng: np.random.Generator, jacobian: bool, start: str | None, store: Store) -> Job[State]:
    """The fields of a `Mode`. Without the Jacobian, also the `parameters` there and the `laplace` approximation."""
    given = given_starts(posterior, start)
    if posterior.origin.latent:
        if not jacobian:
            posterior.refuse_latent("A mode", "their joint peak lies far from the posterior's mass")
        return (yield from finished([Task.once(store, "summit", _latent_start, posterior, rng, given)]))[0]
    [base] = yield from finished([Task.once(store, "starts", _footholds, posterior, rng, jacobian, given)])
    climbs = [
        Task.once(store, f"climb-{i}", _climb, posterior, jacobian, start, base["scale"])
        for i, start in enumerate(base["starts"])
    ]
    peaks = [(float(top["value"]), top["x"]) for top in (yield from finished(climbs))]
    [top] = yield from finished([Task.once(store, "summit", _summit, posterior, jacobian, peaks, base["scale"])])
    return top


def _density(posterior: Posterior, jacobian: bool) -> LogDensity:
    return posterior.space.log_posterior if jacobian else in_own_units(posterior.space)


def _footholds(posterior: Posterior, rng: np.random.Generator, jacobian: bool, given: dict[str, Floats]) -> State:
    density = _density(posterior, jacobian)
    for source, x in given.items():
        if density(x)[0] == -np.inf:
            why = why_impossible(posterior, x)
            if source == "start":
                raise DSGEError(f"The posterior density is zero at the start that was given. {why}")
            warn(f"The mode_file is not used as a start, and the search goes on without it. {why}")
    starts, scale = footholds(density, [*posterior.starts(), *given.values()], posterior.prior_points(200, rng))
    return {"starts": np.array(starts), "scale": scale}


def _latent_start(posterior: Posterior, rng: np.random.Generator, given: dict[str, Floats]) -> State:
    base, (latent, held), space = _footholds(posterior, rng, True, given), posterior.space.latent, posterior.space
    # What governs the latent variables is held where it begins, so a draw from the prior is a last resort.
    starts = list(base["starts"][: max(1, len(base["starts"]) - STARTS_FROM_PRIOR)])
    return dict(vars(latent_start(space.log_posterior, starts, base["scale"], latent, held)))


def _climb(posterior: Posterior, jacobian: bool, start: Floats, scale: Floats) -> State:
    value, x = climb(_density(posterior, jacobian), start, scale)
    return {"value": value, "x": x}


def _summit(posterior: Posterior, jacobian: bool, peaks: list[tuple[float, Floats]], scale: Floats) -> State:
    if jacobian:
        return dict(vars(summit(posterior.space.log_posterior, peaks, scale)))
    mode = own_mode(posterior, peaks, scale)
    return {
        **vars(mode),
        "parameters": posterior.parameters_at(mode.x).values,
        "laplace": laplace(posterior, mode, scale),
    }


def run_chains(
    posterior: Posterior,
    settings: Settings,
    rng: np.random.Generator,
    store: Store,
    whole: bool = False,
    threads: int = 1,
    say: Callable[[str], None] = lambda words: None,
) -> Job[xr.DataTree]:
    """The result of `sample`. A chain that fails is left out with a note, unless the run must be `whole`."""
    top, mode = {}, None
    if settings.sampler != "smc":
        top = yield from remembered(store, "mode", partial(peak, posterior, rng, True, settings.start))
        mode = Mode.of(top)
        store.notes.extend([rival_words(mode)] if settings.sampler == "metropolis" and len(mode.rivals) else [])
    tasks = [Task(store, f"chain-{number}", lambda state, _: state, counts=True) for number in range(settings.chains)]
    # No chain went past a length at which the run had converged.
    reached = max(task.state.get("iteration", 0) for task in tasks) - settings.tune if mode else 0
    if reached > settings.lengths()[-1]:
        raise DSGEError(f"The run has {reached} draws. It can be extended, but not cut short.")
    for length in (each for each in settings.lengths() if each >= reached):
        settings = replace(settings, draws=length)
        for number, task in enumerate(tasks):
            chain = SAMPLERS[settings.sampler](posterior, settings, mode, number, threads)
            task.aim(chain.advance, chain.share)
        yield tasks
        errors = {number: task.error for number, task in enumerate(tasks) if task.error is not None}
        if len(errors) == len(tasks):
            raise errors[0]
        for number, error in errors.items() if whole else ():
            raise DSGEError(f"Chain {number} failed. {reason(error)}") from error
        tree = assemble(posterior, settings, top, {i: task.state for i, task in enumerate(tasks) if i not in errors})
        # Without a chain the others would stop elsewhere than they will when it is tried again.
        if settings.max_draws is None or errors or not (lacking := shortfall(tree, summary(tree))):
            break
        if length < settings.max_draws:
            say(f"After {length} draws a chain, {lacking}. Going on")
        else:
            store.notes.append(
                f"The run stopped at its budget of {length} draws a chain, before it had converged: {lacking}. Extend "
                "it with a higher max_draws."
            )
    store.notes.extend(f"Chain {i} failed, and is left out of the result. {reason(e)}" for i, e in errors.items())
    return tree


def sample_whole(posterior: Posterior, settings: Settings, store: Store) -> Job[xr.DataTree]:
    """As one part of a larger job, which gets any doubts about the draws as notes."""
    tree = yield from run_chains(posterior, settings, checked(posterior, settings.seed), store, whole=True)
    store.notes.extend(complaints(tree, summary(tree)))
    if has_peaks(tree):
        yield [Task.once(store, "peaks", _tell_peaks, posterior, tree)]
    return tree


def _tell_peaks(posterior: Posterior, tree: xr.DataTree) -> State:
    return {"peaks": len(peak_shares(tree, posterior)["peaks"])}
