"""From a model and data to a posterior, in one call."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any, Literal, Unpack

import xarray as xr

from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.docstrings import documented
from pymc_dsge.estimation.building import build, with_laws_asked
from pymc_dsge.estimation.maximum_likelihood import Maximisation, has_no_priors, without_priors
from pymc_dsge.estimation.sampling import sample
from pymc_dsge.jobs.execution import CHECKPOINT_INTERVAL, Execution
from pymc_dsge.model import Model


@documented
def estimate(
    model: Model,
    data: Data | None = None,
    *,
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    var_lags: int | None = None,
    var_weight: float | tuple[float, float] | None = None,
    endogenous_prior: bool | None = None,
    sampler: Literal["nuts", "smc", "metropolis"] | None = None,
    draws: int | None = None,
    max_draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    target_accept: float | None = None,
    seed: int | None = None,
    start: Mapping[str, float] | None = None,
    cores: int | None = None,
    client: Any = None,
    out: str | PathLike | None = None,
    resume: bool = False,
    overwrite: bool = False,
    checkpoint_interval: float = CHECKPOINT_INTERVAL,
    progress: bool = True,
    pandemic: Any = None,
    volatility: Literal["student_t", "stochastic"] | None = None,
    **options: Unpack[SampleOptions],
) -> xr.DataTree:
    """Sample the posterior, p(theta | data), which is proportional to p(data | theta) p(theta).

    It builds the PyMC model of these priors and this likelihood, and hands that to `sample`. If the model file
    gives no parameter a prior, it maximises the likelihood instead. See docs/estimation.md.

    Parameters
    ----------
    {model}
    {data}
    {priors}
    {fixed}
    {objective}
    {sampling}
    {executors}
    {saving}
    {progress}
    {laws}
    {options}

    Returns
    -------
    xarray.DataTree
        Its group `posterior` has one variable (chain, draw) for each estimated or fixed parameter. It carries the
        model, data, priors and evidence with it; docs/runs.md lists the other groups.

    Examples
    --------
    With the model's own priors:

    >>> idata = dsge.estimate(model, data, seed=1)
    >>> idata.posterior["kappa"].mean()

    With your own, and saved in a folder:

    >>> def priors():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.InvGamma1("stderr_e_g", mu=0.2, sigma=np.inf)
    >>> idata = dsge.estimate(model, data, priors=priors, out="runs/own")
    """
    asked: dict[str, Any] = {"sampler": sampler, "draws": draws, "max_draws": max_draws, "tune": tune, "chains": chains}
    asked |= {"target_accept": target_accept, "seed": seed, "start": start}
    where: dict[str, Any] = {"cores": cores, "client": client, "out": out, "resume": resume, "overwrite": overwrite}
    where |= {"checkpoint_interval": checkpoint_interval, "progress": progress}
    options = with_laws_asked(options, pandemic=pandemic, volatility=volatility)
    arguments = model, data, priors, fixed, options, var_lags, var_weight, endogenous_prior
    if has_no_priors(model, priors):
        return Maximisation(without_priors(*arguments), asked, Execution.of(where)).run()
    return sample(model=build(*arguments), **asked, **where)
