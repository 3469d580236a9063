"""From a PyMC model to its posterior. `estimate` comes this way too."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal

import pymc as pm
import xarray as xr

from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.lifecycle import Estimation
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.jobs.execution import CHECKPOINT_INTERVAL, Execution
from pymc_dsge.model import Model


@documented
def sample(
    *,
    model: pm.Model | None = None,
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
) -> xr.DataTree:
    """Sample the posterior of a PyMC model whose priors are continuous.

    It checks each DSGE likelihood against its data, finds the mode, and starts the chains there with its curvature as
    their mass matrix. At the end it prints a summary and the log marginal likelihood, and warns of anything that makes
    the draws doubtful. Potentials, hierarchical and vector priors, and other observed variables all count. See
    docs/estimation.md.

    Parameters
    ----------
    model : pymc.Model, optional
        By default, that of the enclosing `with` block. Of a nested model, the outermost is sampled.
    {sampling}
    {executors}
    {saving}
    {progress}

    Returns
    -------
    xarray.DataTree
        Its group `posterior` has each prior and Deterministic (chain, draw, ...). It carries the model, data and
        evidence with it; docs/runs.md lists the other groups.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGE("y", model, observed=data)
    ...     idata = dsge.sample(seed=1)
    """
    saving = {"out": out, "resume": resume, "overwrite": overwrite, "checkpoint_interval": checkpoint_interval}
    execution = Execution.of(saving, cores=cores, client=client, progress=progress)
    asked: dict[str, Any] = {
        "sampler": sampler,
        "draws": draws,
        "tune": tune,
        "chains": chains,
        "target_accept": target_accept,
    }
    asked |= {"max_draws": max_draws, "seed": seed, "start": start}
    return Estimation(Posterior.within(context_of(model, "sample")), asked, execution).run()


def context_of(model: pm.Model | None, caller: str) -> pm.Model:
    if isinstance(model, Model):
        raise DSGEError(f"dsge.{caller} takes a PyMC model. For a DSGE model with its own priors, use dsge.estimate.")
    if (context := pm.Model.get_context(error_if_none=False) if model is None else model) is None:
        raise DSGEError(f"Call dsge.{caller}() inside a `with pm.Model():` block, or pass that model as model=.")
    return context
