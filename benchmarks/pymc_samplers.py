"""PyMC's own sampling calls on the five papers, with their priors: python -m benchmarks.pymc_samplers [MODEL ...].

The data are the simulated samples. No call is given a start. Runs are saved under runs/benchmark and reused, so an
interrupted benchmark goes on where it stopped. The exit status is 1 unless SMC and the random walk agree with NUTS.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr
from scipy import stats

import pymc_dsge as dsge

PAPERS = {
    "stock_wealth": None,
    "sarb_qpm": None,
    "nbb_spillovers": "foreign_block",
    "snb_dsge": None,
    "sarb_dsge": None,
}
QUIET = {"cores": 1, "random_seed": 1, "progressbar": False, "compute_convergence_checks": False}
CALLS = {
    "nuts": lambda size: pm.sample(500, chains=4, **QUIET),
    "smc": lambda size: pm.sample_smc(500, dsge.HamiltonianKernel, chains=2, **QUIET),
    "walk": lambda size: pm.sample(2000, tune=500, step=dsge.RandomWalk(thin=size), chains=2, **QUIET),
}


def run(name: str, way: str) -> xr.DataTree:
    folder = Path("runs", "benchmark", f"{name}-pymc-{way}")
    if not folder.exists():
        model = dsge.load(name, variant=PAPERS[name])
        with pm.Model() as context:
            dsge.declare_priors(model)
            dsge.DSGE("y", model, observed=f"data/{name}_simulated.csv")
            before = sum(os.times()[:4])
            idata = CALLS[way](len(context.free_RVs))
            idata.attrs["cpu_seconds"] = sum(os.times()[:4]) - before
        dsge.save_run(idata, folder)
    return dsge.open_run(folder).idata


def measure(name: str) -> pd.DataFrame:
    runs = {way: run(name, way) for way in CALLS}
    tables = {way: dsge.summary(idata) for way, idata in runs.items()}
    found = {way: dsge.evidence(idata) for way, idata in runs.items()}
    rows, nuts = {}, tables["nuts"]
    # Chance alone passes this once in a hundred comparisons of all the parameters.
    limit = stats.norm.isf(0.005 / len(nuts))
    for way, table in tables.items():
        gaps = (table["mean"] - nuts["mean"]) / np.hypot(table["mcse_mean"], nuts["mcse_mean"])
        apart = found[way].log_marginal_likelihood - found["nuts"].log_marginal_likelihood
        rows[way] = {
            "parameters": len(table),
            "CPU s": runs[way].attrs["cpu_seconds"],
            "R-hat": table["r_hat"].max(),
            "ESS": table["ess_bulk"].min(),
            "gap r.m.s.": np.sqrt((gaps**2).mean()),
            "largest": gaps.abs().max(),
            "evidence": found[way].log_marginal_likelihood,
            "s.e.": found[way].standard_error,
            "less NUTS's": apart,
            "agrees": gaps.abs().max() < limit and abs(apart) < 1,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def main(names: list[str]) -> int:
    tables = {}
    for name in names or PAPERS:
        tables[name] = measure(name)
        print(name, tables[name].round(3).to_string(), sep="\n", flush=True)
    return 0 if pd.concat(tables)["agrees"].all() else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
