"""Tables 2 and 3 of Paetz and Gupta (2014), at the published estimates. Table 1 needs the data."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.papers import gaps_in_words

Figure = tuple[str, str, str, float, float]
KINDS = {
    "standard deviations, %": "column.str.startswith('std')",
    "correlations": "column.str.startswith('corr')",
    "variance shares, points": "table == 'Table 3'",
}


def figures(published: dict[str, Any], **switches: str) -> Iterator[Figure]:
    """`switches` are macro variables of model.mod, such as equations="printed"."""
    solutions = {
        variant: dsge.load("stock_wealth", variant=variant, defines=switches).solve()
        for variant in ("wealth_effects", "standard")
    }
    for variant, solution in solutions.items():
        yield from moments(published["table_2"][variant], solution, variant)
    yield from variance_shares(published["table_3"], solutions["wealth_effects"])


def moments(table: dict[str, dict[str, float]], solution: dsge.Solution, variant: str) -> Iterator[Figure]:
    found = solution.moments(variables=list(table))
    obtained = {"std": found["std"], "corr_stock_prices": found["corr"].sel(other_variable="stock_prices")}
    for statistic, values in obtained.items():
        for name, row in table.items():
            if statistic in row:
                yield "Table 2", name, f"{statistic}, {variant}", row[statistic], float(values.sel(variable=name))


def variance_shares(table: dict[str, Any], solution: dsge.Solution) -> Iterator[Figure]:
    shares = 100 * solution.fevd(table["horizons"], variables=list(table["shares"])).sel(shock=table["shocks"])
    for name, rows in table["shares"].items():
        for horizon, row, obtained in zip(table["horizons"], rows, shares.sel(variable=name).values, strict=True):
            for shock, *pair in zip(table["shocks"], row, obtained, strict=True):
                yield "Table 3", f"{name}, horizon {horizon}", shock, *pair


def headline(figures: pd.DataFrame) -> str:
    return gaps_in_words(figures, KINDS)
