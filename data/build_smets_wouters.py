"""Rebuild smets_wouters_us.csv from the FRED series in gretl's `fedstl` database.

    python data/build_smets_wouters.py /usr/share/gretl/db

The argument is the folder that holds fedstl.idx and fedstl.bin (Debian package gretl-data).
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

CODES = ("gdpc1", "gdp", "pcec", "fpi", "prs85006023", "compnfb", "ce16ov", "cnp16ov", "fedfunds")
SAMPLE = pd.period_range("1966Q1", "2004Q4", freq="Q", name="date")
GRETL_MISSING = -999.0


def read_quarterly(folder: Path) -> pd.DataFrame:
    """Read the series in CODES, averaging the monthly ones over each quarter.

    The index gives two lines to a series, its code and then `M  1948.01 - 2022.09  n = 897`.
    The binary file holds all series end to end, in that order, in single precision.
    """
    text = (folder / "fedstl.idx").read_text(encoding="latin-1")
    lines = [line.split() for line in text.splitlines() if not line.startswith("#")]
    values = np.fromfile(folder / "fedstl.bin", dtype="<f4")
    lengths = [int(span[-1]) for span in lines[1::2]]
    if sum(lengths) != len(values):
        raise ValueError(f"fedstl.idx lists {sum(lengths)} values, but fedstl.bin holds {len(values)}")

    series = {}
    blocks = np.split(values, np.cumsum(lengths)[:-1])
    for (code, *_), (frequency, first, *_), block in zip(lines[::2], lines[1::2], blocks, strict=True):
        if code in CODES:
            start = first.replace(".", "Q" if frequency == "Q" else "-")
            quarters = pd.period_range(start, periods=len(block), freq=frequency).asfreq("Q")
            levels = pd.Series(block, index=quarters, dtype=float).replace(GRETL_MISSING, np.nan)
            series[code] = levels.groupby(level=0).agg(lambda quarter: quarter.mean(skipna=False))
    if absent := [code for code in CODES if code not in series]:
        raise ValueError(f"the database in {folder} lacks {', '.join(absent)}")
    return pd.DataFrame(series)


def observables(raw: pd.DataFrame) -> pd.DataFrame:
    """Apply the recipe of Smets and Wouters (2007) to the quarterly levels."""
    log = 100 * np.log(raw)
    deflator = log["gdp"] - log["gdpc1"]
    population = log["cnp16ov"]
    hours = log["prs85006023"] + log["ce16ov"] - population
    table = pd.DataFrame(
        {
            "gdp_growth": (log["gdpc1"] - population).diff(),
            "consumption_growth": (log["pcec"] - deflator - population).diff(),
            "investment_growth": (log["fpi"] - deflator - population).diff(),
            "wage_growth": (log["compnfb"] - deflator).diff(),
            "hours": hours - hours.reindex(SAMPLE).mean(),
            "inflation": deflator.diff(),
            "fed_funds_rate": raw["fedfunds"] / 4,
        }
    ).reindex(SAMPLE)
    if gaps := list(table.columns[table.isna().any()]):
        raise ValueError(f"the database does not cover {SAMPLE[0]}-{SAMPLE[-1]} for {', '.join(gaps)}")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the US data of the Smets-Wouters model.")
    parser.add_argument("folder", type=Path, help="the folder with fedstl.idx and fedstl.bin")
    parser.add_argument("--out", type=Path, default=Path(__file__).with_name("smets_wouters_us.csv"))
    arguments = parser.parse_args()
    try:
        table = observables(read_quarterly(arguments.folder))
        table.to_csv(arguments.out, float_format="%.5f", lineterminator="\n")
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
