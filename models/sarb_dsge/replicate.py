"""Tables 5-7 and section 4 of du Plessis, Smit and Steinbach (2014), at the published estimates."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.papers import gaps_in_words

Figure = tuple[str, str, str, float, float]
KINDS = {
    "standard deviations, %": "column == 'std'",
    "correlations": "table == 'Table 6' or (table == 'Table 5' and column != 'std')",
    "variance shares, points": "table == 'Table 7'",
}


def figures(published: dict[str, Any]) -> Iterator[Figure]:
    solution = dsge.load("sarb_dsge").solve()
    yield from moments(published["table_5"]["model"], published["table_6"], solution)
    yield from variance_shares(published["table_7"], solution)
    yield from responses(published["section_4"], solution)


def moments(table_5: dict[str, Any], table_6: dict[str, Any], solution: dsge.Solution) -> Iterator[Figure]:
    found = solution.moments(variables=list(table_5), lags=2, measurement_error=True)
    obtained = {
        "std": found["std"],
        "corr_repo_rate": found["corr"].sel(other_variable="repo_rate"),
        "autocorr_1": found["autocorr"].sel(lag=1),
        "autocorr_2": found["autocorr"].sel(lag=2),
    }
    for name, row in table_5.items():
        for statistic, value in row.items():
            yield "Table 5", name, statistic, value, float(obtained[statistic].sel(variable=name))
    # The table is symmetric with a diagonal of ones, so each pair counts once.
    names, correlations = table_6["columns"], found["corr"].to_pandas()
    for i, name in enumerate(names):
        for other, value in zip(names[:i], table_6["model"][name], strict=False):
            yield "Table 6", name, other, value, correlations.loc[name, other]


def variance_shares(table: dict[str, Any], solution: dsge.Solution) -> Iterator[Figure]:
    groups = {name: table["foreign_shocks"] if name == "foreign" else [name] for name in table["columns"]}
    shares = 100 * solution.fevd([np.inf], groups=groups, variables=list(table["model"]))[0].to_pandas()
    for name, row in table["model"].items():
        for group, value in zip(groups, row, strict=True):
            yield "Table 7", name, group, value, shares.loc[name, group]


def responses(section: dict[str, Any], solution: dsge.Solution) -> Iterator[Figure]:
    # A hundred basis points a year are 0.25 a quarter.
    policy = solution.irf(20, {"R": 0.25}, shocks="e_R", view={"pi_c": "year_on_year"})[0].to_pandas()
    unit = solution.irf(20, "unit", shocks=["e_a", "e_eps"], variables=["dS", "y"]).to_series()
    obtained = {
        "policy": {
            "depreciation": policy.loc["dS", 0],
            "output_trough": policy.loc["y"].min(),
            "output_quarter": policy.loc["y"].idxmin() + 1,
            "inflation_trough": policy.loc["pi_c"].min(),
            "inflation_quarter": policy.loc["pi_c"].idxmin() + 1,
        },
        "risk_premium": {"depreciation": 0.25 * unit["e_a", "dS", 0]},
        "technology": {"output_after_a_year": unit["e_eps", "y", 4]},
    }
    for shock, row in section.items():
        for name, value in row.items():
            yield "Section 4", shock, name, value, obtained[shock][name]


def headline(figures: pd.DataFrame) -> str:
    return gaps_in_words(figures, KINDS)
