"""smets_wouters through the pandemic under each remedy, and how far bridge sampling can be trusted with latent scales.

python -m benchmarks.pandemic [runs] [evidence]
"""

import sys
import time
import warnings
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
import pymc as pm
from scipy import stats

import pymc_dsge as dsge
from tests.examples import PRESENT_VALUE, model_from, quarterly

QUIET: dict[str, Any] = {"cores": 1, "progress": False}
RUNS: dict[str, dict[str, Any]] = {
    "to 2019Q4": {"nobs": 216},
    "pandemic": {"pandemic": "2020Q1"},
    "student_t": {"volatility": "student_t"},
    "stochastic": {"volatility": "stochastic"},
    "plain": {},
    "pandemic, to 2022Q2": {"pandemic": "2020Q1", "nobs": 226},
}


def runs() -> None:
    model, tables, rows = dsge.load("smets_wouters"), {}, {}
    for name, options in RUNS.items():
        started = time.process_time()
        idata = dsge.estimate(model, "smets_wouters_us_2024", seed=1, max_draws=2000, **QUIET, **options)
        seconds, tables[name] = time.process_time() - started, dsge.summary(idata)
        table, before = tables[name], tables["to 2019Q4"]
        shifts = ((table["mean"] - before["mean"]) / before["sd"]).dropna()
        structural = shifts[~shifts.index.str.startswith("stderr_")]
        far = structural[abs(structural) > 1.5].round(1).to_dict()
        rows[name] = [
            seconds,
            idata["posterior"].sizes["draw"],
            table["r_hat"].max(),
            table["ess_bulk"].min(),
            len(far),
        ]
        print(name, rows[name], "largest shift", abs(structural).max(), far, flush=True)
    print(pd.DataFrame(rows, ["CPU seconds", "draws", "R-hat", "ESS", "means moved by over 1.5 s.d."]).T)


def evidence(seeds: int = 3) -> None:
    """An AR(1) with Student's t shocks, whose evidence is an integral over its degrees of freedom alone."""
    model, excess = model_from(PRESENT_VALUE, ("beta = 0.5", "beta = 0")), np.geomspace(1e-3, 200, 2000)
    for periods in (50, 200, 400):
        shocks, y = 0.35 * np.random.default_rng(periods).standard_t(4, periods), [0.0]
        for shock in shocks[1:]:
            y.append(0.6 * y[-1] + shock)
        heights = stats.t.logpdf(shocks[1:, None], 2 + excess, 0, 0.5 * np.sqrt(excess / (2 + excess))).sum(axis=0)
        heights += stats.norm.logpdf(0, 0, 0.5 / 0.8) + stats.gamma.logpdf(excess, 2, scale=5)
        truth = np.log(np.trapezoid(np.exp(heights - heights.max()), excess)) + heights.max()
        with pm.Model(), mock.patch.multiple("pymc_dsge.estimation.evidence", MOST_UNKNOWNS=np.inf, DRAWS_EACH=0):
            data = quarterly(1 + np.array(y), ["y"])
            dsge.DSGE("y", model, observed=data, scales=dsge.student_t_scales(model, data))
            found = []
            for seed in range(seeds):
                try:
                    one = dsge.evidence(dsge.sample(draws=1000, seed=seed, **QUIET))
                    found.append(f"{one.log_marginal_likelihood - truth:+.2f} ({one.standard_error:.2f})")
                except dsge.DSGEError:
                    found.append("refused")
        print(f"{periods + 1} unknowns, 4,000 draws: error (stated error)", *found, flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsge.DSGEWarning)
    for part in sys.argv[1:] or ["runs", "evidence"]:
        {"runs": runs, "evidence": evidence}[part]()
