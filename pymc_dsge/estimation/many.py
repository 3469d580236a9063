"""Several estimations at once, such as the variants of a model."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from pymc_dsge.core.sample import Data
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.lifecycle import PRELOAD, Estimation
from pymc_dsge.estimation.maximum_likelihood import Maximisation, has_no_priors, without_priors
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.settings import NAMES
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.tasks import reason, warn_by_job
from pymc_dsge.model import Model


@documented
def estimate_many(
    models: Mapping[str, Model | Mapping[str, Any]], data: Data | None = None, **options: Any
) -> dict[str, xr.DataTree]:
    """Run `estimate` for each of several models, with their chains spread over the cores or the cluster.

    Parameters
    ----------
    models : mapping
        The models by name. In place of a model, a mapping gives one run its own arguments of `estimate`, such as
        {"model": model, "fixed": {"habit": 0}}; those that say where to work and save are shared by all.
    {data}
    **options
        Keywords of `estimate`, for every run: priors, fixed, var_lags, var_weight, endogenous_prior, sampler, draws,
        max_draws, tune, chains, target_accept, seed, start, cores, client, out, resume, overwrite,
        checkpoint_interval, progress, first_obs, nobs, presample, prefilter, initial_state, scales, pandemic and
        volatility. With `out`, each run is saved in the folder of its name there.

    Returns
    -------
    dict of xarray.DataTree
        The results by name, as `compare` takes them. A run that fails is left out, with a warning.

    Examples
    --------
    >>> models = {name: dsge.load("docs/nk.mod", variant=name) for name in ("baseline", "output_gap")}
    >>> runs = dsge.estimate_many(models, data, seed=1)
    >>> list(runs)
    ['baseline', 'output_gap']
    """
    if not isinstance(models, Mapping) or not models:
        raise DSGEError("Give the models by name, as in estimate_many({'base': model, 'other': other}, data).")
    execution, estimations = Execution.of(options), dict[str, Estimation | Maximisation]()
    for name, given in models.items():
        if not isinstance(name, str) or (execution.out and not re.fullmatch(r"\w([\w .,=+-]*\w)?", name)):
            raise DSGEError(f"A run's name must be text that can also name its folder; got {name!r}.")
        if execution.out and name.lower() in map(str.lower, estimations):
            raise DSGEError(f"Two runs' names differ only in letter case ('{name}'), so they could share a folder.")
        own: Any = {"data": data, **options, **(given if isinstance(given, Mapping) else {"model": given})}
        asked = {key: own.pop(key) for key in NAMES if key in own}
        first = [own.pop(key, None) for key in ("model", "data", "priors", "fixed")]
        last = [own.pop(key, None) for key in ("var_lags", "var_weight", "endogenous_prior")]
        try:
            arguments, where = (*first, own, *last), replace(execution, out=execution.out and execution.out / name)
            if has_no_priors(first[0], first[2]):
                estimations[name] = Maximisation(without_priors(*arguments), asked, where)
            else:
                estimations[name] = Estimation(Posterior.of(*arguments), asked, where)
        except DSGEError as error:
            raise type(error)(f"{name}: {error}") from None
    jobs = {name: estimation.job() for name, estimation in estimations.items()}
    width = sum(each.settings.chains if isinstance(each, Estimation) else 1 for each in estimations.values())
    results, errors = run_jobs(jobs, execution, "Sampling", width, PRELOAD)
    notes = {name: estimation.notes for name, estimation in estimations.items()}
    warn_by_job(notes | {name: [f"The run failed, and is left out. {reason(error)}"] for name, error in errors.items()})
    return results
