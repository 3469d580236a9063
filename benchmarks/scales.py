"""What scales add to a log density and its gradient, as PyMC compiles them: ratios to the plain one."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pymc as pm

import pymc_dsge as dsge
from benchmarks.timing import VECTORS, each, seconds
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained

# The first has as many shocks as observables, and the others have more.
SAMPLES = {"smets_wouters": "smets_wouters_us_2024", "snb_dsge": "snb_dsge_simulated"}
SAMPLES["sarb_dsge"] = "sarb_dsge_simulated"
SCALES: dict[str, Callable[[dsge.Model, pd.DataFrame], Any]] = {
    "none": lambda model, data: None,
    "numbers, 3 periods": lambda model, data: pd.DataFrame(5.0, data.index[-20:-17], model.shocks),
    "pandemic, 20 periods": lambda model, data: dsge.pandemic_scales(model, data, data.index[-20]),
    "Student's t": dsge.student_t_scales,
    "stochastic volatility": dsge.stochastic_volatility,
}


def measure() -> pd.DataFrame:
    rows = {}
    for name, sample in SAMPLES.items():
        model, data, calls = dsge.load(name), dsge.read_data(sample), []
        for scales in SCALES.values():
            with pm.Model() as context:
                dsge.declare_priors(model)
                dsge.DSGE("y", model, observed=data, scales=scales(model, data))
            space = Unconstrained(context)
            points = space.starts()[-1] + 0.02 * np.random.default_rng(0).normal(size=(VECTORS, space.initial.size))
            assert all(np.isfinite(space.log_posterior(x)[0]) for x in points)
            calls.append(each(space.summed_gradients, points))
        times = np.array(seconds(*calls)) / VECTORS
        rows[name] = {"plain, microseconds": 1e6 * times[0]} | dict(zip(SCALES, times / times[0], strict=True))
    return pd.DataFrame(rows).drop("none")
