"""Where the scripts find their inputs, keep finished steps and put their results, and how they are run."""

import os
import runpy
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from pymc_dsge.io.runs import POSTERIOR, write_run, write_whole

ROOT = Path(__file__).parent.parent
# The series may not be redistributed, so they lie outside the project.
DATA = Path(os.environ.get("PYMC_DSGE_DATA", ROOT.parent / "shared" / "data"))
RUNS = ROOT / "runs"


def published(paper: str) -> dict[str, Any]:
    return tomllib.loads((ROOT / "models" / paper / "published.toml").read_text(encoding="utf-8"))


def script(paper: str, name: str) -> dict[str, Any]:
    """What models/PAPER/NAME.py defines."""
    return runpy.run_path(str(ROOT / "models" / paper / f"{name}.py"))


def raw(name: str) -> pd.DataFrame:
    """A table of real series, such as "south_africa"."""
    if not (DATA / f"{name}.csv").exists():
        raise SystemExit(f"{DATA} has no {name}.csv. Set PYMC_DSGE_DATA to the folder with the real series.")
    return dsge.read_data(DATA / f"{name}.csv")


def cached_run(name: str, estimate: Callable[[], xr.DataTree]) -> xr.DataTree:
    """The run in runs/NAME, which is made first if it is not there. Delete the folder to redo it."""
    if not (RUNS / name / POSTERIOR).exists():
        write_run(estimate(), RUNS / name)
    return dsge.open_run(RUNS / name).idata


def cached_table(name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """The same for a table with one level of row labels, in runs/NAME.csv."""
    path = RUNS / f"{name}.csv"
    if not path.exists():
        write_whole(path, compute().to_csv)
    return pd.read_csv(path, index_col=0, float_precision="round_trip")


def diagnostics(run: xr.DataTree) -> dict[str, float]:
    """The worst R-hat and effective size, and the number of divergences."""
    table, diverging = dsge.summary(run), run["sample_stats"]["diverging"]
    return {"r_hat": table["r_hat"].max(), "ess_bulk": table["ess_bulk"].min(), "divergences": int(diverging.sum())}


def evidence_row(run: xr.DataTree, label: str, column: str) -> pd.DataFrame:
    """The log marginal likelihood under `column`, its standard error and the run's diagnostics."""
    found = dsge.evidence(run)
    row = {column: found.log_marginal_likelihood, "standard_error": found.standard_error}
    return pd.DataFrame(row | diagnostics(run), [label])


def publish(paper: str, name: str, result: pd.DataFrame | Figure, decimals: int = 3) -> None:
    """Write docs/papers/PAPER/NAME.csv or NAME.png."""
    folder = ROOT / "docs" / "papers" / paper
    folder.mkdir(parents=True, exist_ok=True)
    if isinstance(result, Figure):
        result.savefig(folder / f"{name}.png", dpi=80)
    else:
        result.round(decimals).to_csv(folder / f"{name}.csv")


def run_steps(*steps: Callable[[], None]) -> None:
    """Those named on the command line, or else all."""
    by_name = {step.__name__: step for step in steps}
    if unknown := [name for name in sys.argv[1:] if name not in by_name]:
        raise SystemExit(f"There is no step {unknown[0]}; there are {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
