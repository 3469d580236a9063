"""The three samplers and four estimates of the evidence on one model: python -m benchmarks.samplers MODEL.

Runs are saved under runs/benchmark and reused, so an interrupted benchmark goes on where it stopped.
CPU time covers all of `estimate`: checks, compilation, the mode and tuning.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.io.runs import write_run
from tests.dynare.cases import CASES

SIZES = {
    "nuts": {"chains": 2, "draws": 1500},
    "smc": {"chains": 2, "draws": 600},
    "metropolis": {"chains": 2, "draws": 2000, "tune": 500},
}


def timed(name: str, sampler: str, seed: int) -> xr.DataTree:
    before = sum(os.times()[:4])
    idata = dsge.estimate(
        dsge.load(name), CASES[name].data(), sampler=sampler, seed=seed, cores=1, progress=False, **SIZES[sampler]
    )
    idata.attrs["cpu_seconds"] = sum(os.times()[:4]) - before
    return idata


def run(name: str, sampler: str) -> xr.DataTree:
    folder = Path("runs", "benchmark", f"{name}-{sampler}")
    if not folder.exists():
        write_run(timed(name, sampler, seed=1), folder)
    return dsge.open_run(folder).idata


def main(name: str) -> None:
    runs = {sampler: run(name, sampler) for sampler in SIZES}
    tables = {sampler: dsge.summary(idata) for sampler, idata in runs.items()}
    rows = {}
    for sampler, table in tables.items():
        gaps = (table["mean"] - tables["nuts"]["mean"]) / np.hypot(table["mcse_mean"], tables["nuts"]["mcse_mean"])
        seconds, ratios = runs[sampler].attrs["cpu_seconds"], table["sd"] / tables["nuts"]["sd"]
        rows[sampler] = {
            "CPU seconds": seconds,
            "smallest ESS": table["ess_bulk"].min(),
            "smallest ESS a second": table["ess_bulk"].min() / seconds,
            "largest R-hat": table["r_hat"].max(),
            "gap to nuts in MC errors, r.m.s.": np.sqrt((gaps**2).mean()),
            "gap to nuts in MC errors, largest": gaps.abs().max(),
            "s.d. over nuts', lowest": ratios.min(),
            "s.d. over nuts', highest": ratios.max(),
        }
    print(pd.DataFrame(rows).round(3).to_string(), flush=True)
    for sampler, method in (("smc", "smc"), ("nuts", "bridge"), ("nuts", "harmonic_mean"), ("nuts", "laplace")):
        print(dsge.evidence(runs[sampler], method), flush=True)
    print(dsge.evidence(runs["smc"], convention="renormalised"))


if __name__ == "__main__":
    main(sys.argv[1])
