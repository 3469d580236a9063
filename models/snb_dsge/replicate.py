"""The figures of Rudolf and Zurlinden (2014) that need no data, at the published posterior means."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.papers import gaps_in_words

Figures = Iterator[tuple[str, str, str, float, float]]
KINDS = {
    "standard deviations, %": "column == 'std'",
    "correlations": "column == 'autocorr'",
    "variance shares, hundredths": "column.str.endswith('quarter') or column.str.endswith('quarters')",
}
HEADINGS = {1: "1 quarter", 4: "4 quarters", 12: "12 quarters", 40: "40 quarters"}
FIRST_COLUMN = "1 quarter, read as unconditional"


def figures(published: dict[str, Any]) -> Figures:
    baseline = dsge.load("snb_dsge").solve()
    yield from prior_intervals(published["table_2"], published["table_3"]["prior"])
    yield from moments(baseline, published["table_4"])
    yield from variance_shares("Table 6", baseline, published["table_6"])
    no_spillover = dsge.load("snb_dsge", variant="no_spillover").solve()
    yield from variance_shares("Table A.4", no_spillover, published["table_a4"])


def prior_quantiles(family: str, first: float, second: float, shares: np.ndarray) -> np.ndarray:
    """Of a row of Table 2."""
    if family == "Beta":
        size = first * (1 - first) / second**2 - 1
        return stats.beta.ppf(shares, first * size, (1 - first) * size)
    if family == "Gamma":
        return stats.gamma.ppf(shares, (first / second) ** 2, scale=second**2 / first)
    return np.sqrt(stats.invgamma.ppf(shares, second / 2, scale=second * first**2 / 2))


def prior_intervals(table_2: dict[str, list], table_3: dict[str, list]) -> Figures:
    """The shortest 90% intervals, which test the reading of Table 2. Table 3's posteriors need the data."""
    tails = np.linspace(0.0005, 0.0995, 199)
    for name, (_, lower, upper) in table_3.items():
        low, high = prior_quantiles(*table_2[name], np.array([tails, tails + 0.9]))
        shortest = np.argmin(high - low)
        yield "Table 3", name, "prior lower", lower, low[shortest]
        yield "Table 3", name, "prior upper", upper, high[shortest]


def moments(solution: dsge.Solution, table: dict[str, dict]) -> Figures:
    """Over simulated samples, as in the paper, which also draws the parameters and so has wider bands."""
    samples = solution.moments(
        variables=list(table["std"]), lags=1, measurement_error=True, periods=122, replications=2000, seed=0
    )
    for statistic, rows in table.items():
        for name, row in rows.items():
            values = samples[statistic].sel(variable=name).values
            obtained = (values.mean(), *np.quantile(values, [0.05, 0.95]))
            for suffix, theirs, ours in zip(("", " lower", " upper"), row["model"], obtained, strict=True):
                yield "Table 4", name, statistic + suffix, theirs, ours


def variance_shares(title: str, solution: dsge.Solution, table: dict[str, dict]) -> Figures:
    """Every column as it is headed, and the first also as README.md reads it."""
    as_headed = solution.fevd(list(HEADINGS), variables=list(table))
    noisy = solution.fevd([np.inf], variables=list(table), measurement_error=True).isel(horizon=0)
    padded = noisy.drop_sel(shock="measurement error") + noisy.sel(shock="measurement error", drop=True)
    as_read = padded / padded.sum("shock")
    for variable, rows in table.items():
        for shock, shares in rows.items():
            row, cell = f"{variable}: {shock}", {"variable": variable, "shock": shock}
            yield title, row, FIRST_COLUMN, shares[0], float(as_read.sel(cell))
            for heading, theirs, ours in zip(HEADINGS.values(), shares, as_headed.sel(cell).values, strict=True):
                yield title, row, heading, theirs, ours


def headline(figures: pd.DataFrame) -> str:
    return gaps_in_words(figures, KINDS)
