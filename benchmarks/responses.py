"""Responses for 1,000 draws of sarb_dsge beside 3,000 likelihoods, in CPU time: python -m benchmarks.responses.

Each time is the least CPU time of several rounds, and includes solving the model at every draw.
"""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from benchmarks.timing import each, seconds
from tests.dynare.cases import CASES

DRAWS, ROUNDS = 1000, 3


def megabytes(function: Callable[[], Any]) -> dict[str, float]:
    """Numba allocates through Python, so its arrays are traced along with NumPy's."""
    tracemalloc.start()
    result = function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"result, MB": result.nbytes / 1e6, "peak, MB": peak / 1e6}


def measure() -> pd.DataFrame:
    case = CASES["sarb_dsge, simulated"]
    model, likelihood = case.model(), case.likelihood()
    thetas = likelihood.calibrated * np.random.default_rng(0).uniform(0.98, 1.0, (DRAWS, len(likelihood.names)))
    posterior = xr.DataArray(thetas[None], {"parameter": likelihood.names}, ("chain", "draw", "parameter"))

    def run(method: str, options: dict[str, Any]) -> Any:
        return getattr(model.solve(posterior), method)(**options)

    observed = {"variables": model.observables}
    jobs = {
        "irf, all shocks and variables": partial(run, "irf", {}),
        "irf, one shock, observables": partial(run, "irf", {"shocks": "e_R", **observed}),
        "moments, observables": partial(run, "moments", observed),
        "moments, observables, HP": partial(run, "moments", {"hp_filter": 1600, **observed}),
        "fevd, observables": partial(run, "fevd", observed),
    }
    budget, *times = seconds(each(likelihood, np.tile(thetas, (3, 1))), *jobs.values(), rounds=ROUNDS)
    rows = {f"{3 * DRAWS} likelihoods, {len(likelihood.data)} periods": {"seconds": budget, "ratio": 1.0}}
    for (name, job), taken in zip(jobs.items(), times, strict=True):
        rows[name] = {"seconds": taken, "ratio": taken / budget, **megabytes(job)}
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    with threadpool_limits(1):
        print(measure().to_string(float_format="{:.2f}".format, na_rep=""))
