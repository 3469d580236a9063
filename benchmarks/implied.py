"""What tensors add to smets_wouters' log density and its gradient, as PyMC compiles them: ratios to the plain one."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pymc as pm

import pymc_dsge as dsge
from benchmarks.timing import VECTORS, each, problem, seconds
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained

BELIEFS: dict[str, Callable[[Any], Any] | None] = {
    "none": None,
    "20 periods, one response": lambda tensors: tensors.irf(20, shocks="e_R", variables="y"),
    "20 periods, every shock and observable": lambda tensors: tensors.irf(20, variables=OBSERVED),
    "the observables' standard deviations": lambda tensors: tensors.moments(variables=OBSERVED)["std"],
    "their variance shares": lambda tensors: tensors.fevd(np.inf, variables=OBSERVED),
}
OBSERVED = dsge.load("smets_wouters").observables


def measure() -> pd.DataFrame:
    (model, _), data, calls, compiling = problem("smets_wouters"), dsge.read_data("smets_wouters_us"), [], []
    for belief in BELIEFS.values():
        started = time.process_time()
        with pm.Model() as context:
            dsge.declare_priors(model)
            if belief:
                pm.Potential("belief", pm.logp(pm.Normal.dist(0, 1), belief(dsge.implied(model))).sum())
            dsge.DSGE("y", model, observed=data)
        space = Unconstrained(context)
        points = space.starts()[-1] + 0.02 * np.random.default_rng(0).normal(size=(VECTORS, space.initial.size))
        assert all(np.isfinite(space.log_posterior(x)[0]) for x in points)
        calls.append(each(space.summed_gradients, points))
        compiling.append(time.process_time() - started)
    times = np.array(seconds(*calls)) / VECTORS
    columns = {"microseconds": 1e6 * times, "ratio": times / times[0], "seconds to compile": compiling}
    return pd.DataFrame(columns, list(BELIEFS))
