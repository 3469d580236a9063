"""Estimates of a known evidence, and whether their standard errors are honest: python -m benchmarks.evidence."""

import sys

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from tests.estimation.known_evidence import twisted_means


def main(repeats: int) -> None:
    model, data, truth = twisted_means(32)
    rows = []
    for seed in range(repeats):
        options = {"chains": 2, "cores": 1, "seed": seed, "progress": False}
        smc, nuts = (
            dsge.estimate(model, data, sampler="smc", **options),
            dsge.estimate(model, data, draws=2000, **options),
        )
        for idata, method in ((smc, "smc"), (nuts, "bridge"), (nuts, "harmonic_mean")):
            found = dsge.evidence(idata, method, seed=seed)
            rows.append((method, found.log_marginal_likelihood - truth, found.standard_error))
            print(seed, *rows[-1], flush=True)
    table = pd.DataFrame(rows, columns=["method", "error", "standard error"]).set_index("method")
    scores = {
        "mean error": table["error"].groupby("method").mean(),
        "largest error": table["error"].abs().groupby("method").max(),
        "mean standard error": table["standard error"].groupby("method").mean(),
        "r.m.s. of error over s.e.": np.sqrt(
            ((table["error"] / table["standard error"]) ** 2).groupby("method").mean()
        ),
    }
    print(pd.DataFrame(scores).round(3).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
