"""Effective draws a CPU second of `estimate`, beside those of Dynare's Metropolis.

Dynare would need hours for a chain long enough to measure. So its algorithm is run on our likelihood: a normal random
walk in the parameters' own units, with the inverse Hessian at the mode, scaled to accept about a quarter. Each step
is charged one Dynare likelihood, and nothing is charged for its mode, its tuning or the rest of its loop.
"""

import arviz as az
import numpy as np
import pandas as pd
import xarray as xr
from pymc.model.transform.conditioning import remove_value_transforms

import pymc_dsge as dsge
from benchmarks import likelihood, samplers
from pymc_dsge.bayes.samplers.mode import curvature
from pymc_dsge.core.problem import Problem
from pymc_dsge.estimation.building import VECTOR
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.results.origin import origin_of

STEPS = 100_000
# The worst parameter's effective draws can differ twofold between seeds.
SEEDS = (1, 2, 3)


def effective_share(idata: xr.DataTree, seed: int) -> float:
    """The worst parameter's effective draws for each step of that random walk."""
    posterior, rng = Posterior(origin_of(idata)), np.random.default_rng(seed)
    plain = remove_value_transforms(posterior.context)
    value, both = plain.compile_logp(), plain.compile_fn([plain.logp(), plain.dlogp()], inputs=plain.value_vars)
    x = dsge.find_mode(idata)[posterior.names].to_numpy()
    scale = dsge.summary(idata)["sd"][posterior.names].to_numpy()
    hessian = curvature(lambda theta: both({VECTOR: theta}), x, scale)
    root = scale[:, None] * np.linalg.cholesky(np.linalg.inv(hessian))
    size, height, chain = 2.38 / np.sqrt(x.size), value({VECTOR: x}), np.empty((STEPS, x.size))
    for step in range(-STEPS // 10, STEPS):
        proposal = x + size * root @ rng.standard_normal(x.size)
        proposed = value({VECTOR: proposal})
        if accepted := np.log(rng.random()) < proposed - height:
            x, height = proposal, proposed
        if step < 0:
            size *= np.exp(0.005 * (accepted - 0.25))
        chain[step] = x
    return min(float(az.ess(column[None], method="bulk")) for column in chain.T) / STEPS


def _measure(name: str, seed: int) -> dict[str, float]:
    idata = samplers.timed(name, "nuts", seed)
    step = likelihood.dynare(dsge.load(name), Problem.of(idata).sample.frame)[0]
    share = effective_share(idata, seed)
    ours = dsge.summary(idata)["ess_bulk"].min() / idata.attrs["cpu_seconds"]
    return {"NUTS": ours, "steps for one": 1 / share, "Dynare's Metropolis": share / step}


def measure() -> pd.DataFrame:
    tables = {}
    for name in ("smets_wouters", "sarb_dsge"):
        table = pd.DataFrame({f"seed {seed}": _measure(name, seed) for seed in SEEDS})
        table["mean"] = table.mean(axis=1)
        table.loc["times"] = table.loc["NUTS"] / table.loc["Dynare's Metropolis"]
        tables[name] = table
    return pd.concat(tables, axis=1)
