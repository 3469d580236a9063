"""The posterior's mode: of a DSGE model, of a PyMC model, or behind a result."""

from collections.abc import Callable, Mapping
from typing import Any, Unpack

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.building import VECTOR, with_laws_asked
from pymc_dsge.estimation.lifecycle import PRELOAD
from pymc_dsge.estimation.maximum_likelihood import Maximisation, as_series, has_no_priors, without_priors
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.sampling import context_of
from pymc_dsge.estimation.stages import checked, peak
from pymc_dsge.estimation.starts import start_as_text
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import warn_by_job
from pymc_dsge.model import Model
from pymc_dsge.results.groups import as_tree, is_result
from pymc_dsge.results.origin import MAXIMISED, origin_of


@documented
def find_mode(
    source: Model | pm.Model | xr.DataTree,
    data: Data | None = None,
    *,
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    var_lags: int | None = None,
    var_weight: float | tuple[float, float] | None = None,
    endogenous_prior: bool | None = None,
    seed: int | None = 0,
    start: Mapping[str, float] | None = None,
    pandemic: Any = None,
    **options: Unpack[SampleOptions],
) -> pd.Series:
    """The posterior's highest point: the theta that maximises log p(data | theta) + log p(theta).

    It climbs along the gradient from several starts. As in Dynare, the mode is that of the parameters in their own
    units. If the model file gives no parameter a prior, the likelihood is maximised within the file's bounds.

    Parameters
    ----------
    source : Model, pymc.Model or DataTree
        A DSGE model; a PyMC model; or a sampler's result, whose own model, data and priors are used. With the last
        two, give only `seed`, `start`, and the same `priors` again if a run of `estimate` could not save them.
    {data}
    {priors}
    {fixed}
    {objective}
    seed : int or None, default 0
        For the draws from the prior, of which the best are among the starts.
    {start}
    pandemic : str, Period or int, optional
        A date such as "2020Q1", from which the shocks have estimated scales that decay: see `pandemic_scales`.
    {options}

    Returns
    -------
    pandas.Series
        The estimated parameters by name, and then any fixed ones; the priors' variables if there are several
        likelihoods. Its `attrs` hold "log_posterior", and "laplace", the log marginal likelihood by that method
        or NaN. For maximum likelihood they hold "log_likelihood", "standard_error" by name, and a list "at_bound".
        They also carry any offset and scales, which `Model.solve` honours, and the variables behind them in "others".

    Examples
    --------
    >>> mode = dsge.find_mode(model, data)
    >>> mode.attrs["laplace"]
    >>> solution = model.solve(mode)
    """
    options = with_laws_asked(options, pandemic=pandemic)
    if isinstance(source, pm.Model | xr.DataTree | xr.Dataset) or is_result(source):
        if options or any(given is not None for given in (data, fixed, var_lags, var_weight, endogenous_prior)):
            raise DSGEError(
                "A result or a PyMC model brings its own data and options. Pass the DSGE model to change them."
            )
        if isinstance(source, pm.Model) and priors:
            raise DSGEError("A PyMC model has its own priors. Leave priors out.")
        if not isinstance(source, pm.Model) and origin_of(source).maximised:
            if priors or start is not None:
                raise DSGEError(f"{MAXIMISED} To search again, or with priors, pass the DSGE model and the data.")
            return as_series(as_tree(source))
        posterior = (
            Posterior.within(source)
            if isinstance(source, pm.Model)
            else Posterior.behind(origin_of(source), None, priors)
        )
    elif has_no_priors(source, priors):
        problem = without_priors(source, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
        return as_series(
            Maximisation(problem, {"seed": seed, "start": start}, Execution(cores=1, progress=False)).run()
        )
    else:
        posterior = Posterior.of(source, data, priors, fixed, options, var_lags, var_weight, endogenous_prior)
    top = _summit(posterior, seed, False, start_as_text(start))
    values = dict(zip(posterior.names, top["parameters"], strict=True)) | posterior.fixed
    found = pd.Series(values, name="mode").rename_axis(DIMENSION)
    found.attrs = {"log_posterior": float(top["value"]), "laplace": float(top["laplace"])}
    found.attrs |= posterior.paths_at(top["x"])
    return found


def initial_values(model: pm.Model | None = None, *, seed: int | None = 0) -> dict[str, np.ndarray]:
    """A start for PyMC's own chains: each prior's value at the posterior's mode in the space that they sample.

    Parameters
    ----------
    model : pymc.Model, optional
        By default, that of the enclosing `with` block. Its priors must be continuous.
    seed : int or None, default 0
        For the draws from the prior, of which the best are among the search's starts.

    Returns
    -------
    dict
        An array for each free variable, by name, as `pm.sample` takes for `initvals`.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGE("y", model, observed=data)
    ...     idata = pm.sample(initvals=dsge.initial_values())
    """
    posterior = Posterior.within(context_of(model, "initial_values"))
    values = posterior.space.constrain([_summit(posterior, seed, True)["x"]])
    if posterior.origin.plain:
        return dict(zip(posterior.names, map(np.asarray, values[VECTOR][0]), strict=True))
    return {name: np.asarray(values[name][0]) for name in posterior.origin.free}


def _summit(posterior: Posterior, seed: int | None, jacobian: bool, start: str | None = None) -> State:
    job = peak(posterior, checked(posterior, seed), jacobian, start, store := Store())
    top = run_jobs({"": job}, Execution(cores=1, progress=False), "", 1, PRELOAD)[0][""]
    warn_by_job({"": store.notes})
    return top
