"""Rebuild smets_wouters_us.csv, or a longer sample, from the FRED series in gretl's `fedstl` database.

    python data/build_smets_wouters.py /usr/share/gretl/db

The argument is the folder that holds fedstl.idx and fedstl.bin (Debian package gretl-data). With --last 2024Q4, it
writes smets_wouters_us_2024.csv. data/README.md gives the package's version for each.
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


def observables(raw: pd.DataFrame, last: pd.Period) -> pd.DataFrame:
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
    ).reindex(pd.period_range(SAMPLE[0], last, name="date"))
    if gaps := list(table.columns[table.isna().any()]):
        raise ValueError(f"the database does not cover {SAMPLE[0]}-{last} for {', '.join(gaps)}")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the US data of the Smets-Wouters model.")
    parser.add_argument("folder", type=Path, help="the folder with fedstl.idx and fedstl.bin")
    parser.add_argument("--last", type=lambda text: pd.Period(text, "Q"), default=SAMPLE[-1], help="the last quarter")
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    ending = "" if arguments.last == SAMPLE[-1] else f"_{arguments.last.year}"
    try:
        table = observables(read_quarterly(arguments.folder), arguments.last)
        table.to_csv(
            arguments.out or Path(__file__).with_name(f"smets_wouters_us{ending}.csv"),
            float_format="%.5f",
            lineterminator="\n",
        )
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
