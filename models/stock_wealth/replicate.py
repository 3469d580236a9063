"""Tables 2 and 3 of Paetz and Gupta (2014), at the published estimates. Table 1 needs the data."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

import pymc_dsge as dsge

Figure = tuple[str, str, str, float, float]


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
    gaps = (figures["obtained"] - figures["published"]).abs()
    std = (100 * gaps / figures["published"]).groupby(figures["column"]).mean()
    return (
        f"mean gaps of {std['std, wealth_effects']:.1f}% in Table 2's standard deviations "
        f"({std['std, standard']:.1f}% without wealth effects) "
        f"and {gaps[figures['table'] == 'Table 3'].mean():.2f} points in Table 3"
    )
