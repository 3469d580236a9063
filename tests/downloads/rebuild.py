"""The real files, served on loopback, must rebuild the tables behind docs/papers.

python -m tests.downloads.rebuild FILES TABLES OUT

FILES has every published file under its own name, TABLES has the reference tables, and the downloads go to OUT.
"""

import argparse
import runpy
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.shipped import shipped_models
from tests.downloads.loopback import serving

# Each paper's tables, with the prefixes of their columns.
TABLES = {
    "sarb_dsge": {},
    "snb_dsge": {"switzerland": "", "euro_area": "ea_", "united_states": "us_"},
    "stock_wealth": {"south_africa": "", "world": ""},
    "nbb_spillovers": {"south_africa": "", "united_states": "us_", "world": ""},
    "sarb_qpm": {"south_africa": "", "united_states": "us_", "world": ""},
}
# The tables keep eight digits, so they are out by up to 5e-8 of a value. That is 2e-5 in 400 x a level's log,
# and an observable is a sum of a few such.
RAW, OBSERVABLES = 5.1e-8, 1e-4


def reference(name, folder):
    """The paper's raw tables, and the observables, without the library's own call of the recipe."""
    if not TABLES[name]:
        return [], dsge.read_data(folder / f"{name}_observables.csv")
    tables = [dsge.read_data(folder / f"{table}.csv").add_prefix(prefix) for table, prefix in TABLES[name].items()]
    if name == "snb_dsge":
        print("switzerland.csv leaves a published Libor of 0.000 out of the 64 days of 2014Q4. It is put back here.")
        tables[0].loc["2014Q4", "libor_3m"] *= 63 / 64
    raw, model = pd.concat(tables, axis=1).sort_index(), shipped_models()[name]
    last = tomllib.loads((model / "published.toml").read_text("utf-8"))["sample"][1]
    recipe = runpy.run_path(str(model / "observables.py"))["observables"]
    return tables, recipe(raw.loc[:last] if name in ("snb_dsge", "sarb_qpm") else raw)


def gaps(ours, theirs, relative=False):
    """The largest in each column. A value that only one side has is infinitely far."""
    ours, theirs = ours.align(theirs)
    gap = (ours - theirs).abs() / (theirs.abs().where(theirs != 0, 1) if relative else 1)
    return gap.mask(ours.isna() != theirs.isna(), np.inf).fillna(0).max()


def compare(name, tables, out):
    raw, expected = reference(name, tables)
    found = {"observables": (gaps(dsge.read_data(out / f"{name}.csv"), expected), OBSERVABLES)}
    if raw:
        ours = dsge.read_data(out / f"{name}_raw.csv")
        # Over each table's own span, which the files exceed.
        tables = [table.filter(ours.columns) for table in raw]
        parts = [gaps(ours.reindex_like(table), table, relative=True) for table in tables]
        found["raw, relative"] = pd.concat(parts).reindex(ours.columns, fill_value=np.inf), RAW
    for what, (gap, bound) in found.items():
        yield name, what, len(gap), gap.max(), gap.idxmax(), gap.max() <= bound


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for argument in "files", "tables", "out":
        parser.add_argument(argument, type=Path)
    given, rows = parser.parse_args(), []
    with serving(given.files) as server:
        for name in TABLES:
            if status := main(["data", "download", name, f"--out={given.out}", f"--url={server.url}/", "--overwrite"]):
                sys.exit(status)
            rows += compare(name, given.tables, given.out)
    result = pd.DataFrame(rows, columns=["paper", "table", "series", "largest gap", "in", "passed"])
    print(result.to_string(index=False))
    sys.exit(0 if result["passed"].all() else 1)
