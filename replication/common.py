"""Where the scripts find the real series, keep finished steps, and put their results."""

import os
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from pymc_dsge.io.runs import POSTERIOR, save_run, write_whole

ROOT = Path(__file__).parent.parent
# The series may not be redistributed, so they lie outside the project.
DATA = Path(os.environ.get("PYMC_DSGE_DATA", ROOT.parent / "shared" / "data"))
RUNS = ROOT / "runs"


def raw(name: str) -> pd.DataFrame:
    """A table of real series, such as "south_africa"."""
    if not (DATA / f"{name}.csv").exists():
        raise SystemExit(f"{DATA} has no {name}.csv. Set PYMC_DSGE_DATA to the folder with the real series.")
    return dsge.read_data(DATA / f"{name}.csv")


def cached_run(name: str, estimate: Callable[[], xr.DataTree]) -> xr.DataTree:
    """The run in runs/NAME, which is made first if it is not there. Delete the folder to redo it."""
    if not (RUNS / name / POSTERIOR).exists():
        save_run(estimate(), RUNS / name)
    return dsge.open_run(RUNS / name).idata


def cached_table(name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """The same for a table with one level of row labels, in runs/NAME.csv."""
    path = RUNS / f"{name}.csv"
    if not path.exists():
        write_whole(path, compute().to_csv)
    return pd.read_csv(path, index_col=0, float_precision="round_trip")


def publish(paper: str, name: str, result: pd.DataFrame | Figure, decimals: int = 3) -> None:
    """Write docs/papers/PAPER/NAME.csv or NAME.png."""
    folder = ROOT / "docs" / "papers" / paper
    folder.mkdir(parents=True, exist_ok=True)
    if isinstance(result, Figure):
        result.savefig(folder / f"{name}.png", dpi=80)
    else:
        result.round(decimals).to_csv(folder / f"{name}.csv")
