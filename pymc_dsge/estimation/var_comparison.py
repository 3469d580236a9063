"""Marginal likelihoods of DSGE-VARs by lag length and weight, beside the DSGE model's."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any, get_args

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.dsge_var import checked_weight, least_weight
from pymc_dsge.core.sample import Data, whole_number
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.estimation.evidence import Method, log_evidence
from pymc_dsge.estimation.lifecycle import PRELOAD
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.settings import NAMES, Settings
from pymc_dsge.estimation.stages import checked, peak, sample_whole
from pymc_dsge.io.runs import write_whole
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.folder import Folder
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, finished, reason, remembered, warn_by_job
from pymc_dsge.model import Model


@documented
def compare_dsge_var(
    model: Model,
    data: Data | None = None,
    *,
    lags: int | Iterable[int] = 4,
    weights: float | Iterable[float] = (0.5, 1.0, 2.0, 5.0, np.inf),
    method: Method = "bridge",
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    seed: int | None = 0,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """Marginal likelihoods of DSGE-VARs by lag length and weight, beside the DSGE model's.

    Each row is an estimation, and all are on the periods after the longest lag. See docs/dsge-var.md.

    Parameters
    ----------
    {model}
    {data}
    lags : int or list of int, default 4
        The lag lengths.
    weights : float or list of float, default (0.5, 1.0, 2.0, 5.0, inf)
        The weights to try with each lag length.
    method : {"bridge", "smc", "harmonic_mean", "laplace"}, default "bridge"
        As in `evidence`. "laplace" needs only each row's mode, and has no standard error; "smc" samples by SMC.
    {priors}
    {fixed}
    seed : int or None, default 0
        For every row's estimation.
    {progress}
    **options
        Keywords of `estimate`: endogenous_prior, sampler, draws, max_draws, tune, chains, target_accept, start, cores,
        client, out, resume, overwrite, checkpoint_interval, first_obs, nobs, presample, prefilter and initial_state.
        The last applies to the DSGE model's row alone. `out` gets comparison.csv and checkpoints, but not the
        rows' draws. scales, pandemic and volatility are refused.

    Returns
    -------
    pandas.DataFrame
        A row for the DSGE model and one for each DSGE-VAR, with lags, weight, log_marginal_likelihood,
        standard_error, log_bayes_factor (against the DSGE model) and method. A weight too small for a proper prior
        gives NaN and a warning, as does a row that fails.

    Examples
    --------
    >>> table = dsge.compare_dsge_var(model, data, lags=2, weights=[0.5, np.inf], method="laplace")
    >>> list(table.index)
    ['DSGE', 'DSGE-VAR(2), weight 0.5', 'DSGE-VAR(2), weight inf']
    """
    if method not in get_args(Method):
        raise DSGEError(f"method must be one of {', '.join(map(repr, get_args(Method)))}; got {method!r}.")
    lengths, grid = [whole_number("Each of lags", each, 1) for each in _several(lags)], _several(weights)
    if not lengths or not grid:
        raise DSGEError("Give at least one lag length and one weight.")
    execution = Execution.of(options, progress=progress)
    folder = Folder(execution, "compare_dsge_var")
    asked = {"sampler": "smc" if method == "smc" else None, "seed": seed}
    settings = Settings.of(asked | {name: options.pop(name) for name in NAMES if name in options}, folder.earlier)
    if method == "smc" and settings.sampler != "smc":
        raise DSGEError(f"method='smc' needs sampler='smc'; got {settings.sampler!r}.")
    endogenous = options.pop(
        "endogenous_prior", isinstance(model, Model) and model._compiled.spec.options.endogenous_prior
    )
    of_filter = {"initial_state": options.pop("initial_state")} if "initial_state" in options else {}
    shared: Any = options
    longest = Posterior.of(model, data, priors, fixed, shared, max(lengths), np.inf, endogenous)
    sample, shared, data = longest.problem.sample, longest.problem.options, longest.problem.data
    cells = {"DSGE": (0, np.nan)}
    for length in lengths:
        for weight in grid:
            too_small = isinstance(weight, int | float | np.number) and 0 < weight < least_weight(sample, length)
            value = float(weight) if too_small else checked_weight(weight, sample, length)
            cells[f"DSGE-VAR({length}), weight {value:g}"] = length, value
    # The grid is left out, so that rows can be added to a finished comparison.
    description = {**longest.problem.fingerprint(), **asdict(settings), "method": method}
    description["initial_state"] = of_filter.get("initial_state")
    folder.refuse_changes(folder.earlier, description)

    def row(length: int, weight: float, store: Store) -> Job[State]:
        own, var_weight = (shared, weight) if length else (shared | of_filter, None)
        posterior = Posterior.of(model, data, priors, fixed, own, length, var_weight, endogenous)
        if method == "laplace":
            top = yield from peak(posterior, checked(posterior, settings.seed), False, settings.start, store)
            return {"evidence": np.array([top["laplace"], np.nan])}
        run = yield from sample_whole(posterior, settings, store)
        [found] = yield from finished([Task.once(store, "evidence", _evidence, posterior, run, method, settings.seed)])
        return found

    with folder.open(description) as store:
        jobs, stores = {}, {}
        for label, (length, weight) in cells.items():
            if length and weight < (least := least_weight(sample, length)):
                warn(f"{label} is left empty: its prior is improper below a weight of {least:.4g}.")
            else:
                stores[label] = store.part(f"lags-{length}-weight-{weight!r}")
                jobs[label] = remembered(stores[label], "row", partial(row, length, weight))
        found, errors = run_jobs(jobs, execution, "Estimating", len(jobs) * settings.chains, PRELOAD)
        results = np.array([found[label]["evidence"] if label in found else [np.nan] * 2 for label in cells])
        table = pd.DataFrame(list(cells.values()), pd.Index(list(cells), name="model"), ["lags", "weight"])
        table[["log_marginal_likelihood", "standard_error"]] = results
        table = table.assign(log_bayes_factor=results[:, 0] - results[0, 0], method=method)
        if execution.out:
            write_whole(execution.out / "comparison.csv", table.to_csv)
    notes = {label: part.notes for label, part in stores.items()}
    warn_by_job(notes | {label: [f"The row is left empty. {reason(error)}"] for label, error in errors.items()})
    return table


def _evidence(posterior: Posterior, run: xr.DataTree, method: Method, seed: int) -> State:
    found = log_evidence(run, method, lambda: posterior, np.random.default_rng(seed))[:2]
    return {"evidence": np.array(found, dtype=float)}


def _several(values: Any) -> list:
    return list(values) if isinstance(values, Iterable) else [values]
