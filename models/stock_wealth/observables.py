"""The observables of Paetz and Gupta (2014), section 3, from published series."""

import numpy as np
import pandas as pd

import pymc_dsge as dsge

SERIES = [
    "gdp_real",
    "population_midyear",
    "share_prices",
    "ppi_all_commodities",
    "ppi_inflation_qoq",
    "wage_nominal",
    "trade_finance_rate_3m",
    "productivity_manufacturing",
    "government_nominal",
    "gdp_nominal",
    "g7_gdp_real",
]


def observables(raw: pd.DataFrame, first: str = "1971Q1", last: str = "2013Q1") -> pd.DataFrame:
    """Hodrick-Prescott cycles in per cent. The filter depends on the sample, which is therefore chosen here.

    `raw` is quarterly, and starts a year before `first`. An observable whose series is absent is NaN.

    Levels: gdp_real, share_prices, ppi_all_commodities, wage_nominal, productivity_manufacturing,
        government_nominal, gdp_nominal, g7_gdp_real, and population_midyear (one value a year will do).
    trade_finance_rate_3m: per cent a year.
    ppi_inflation_qoq: per cent on the previous quarter; used where there is no level.
    """
    raw = dsge.read_data(raw).reindex(columns=SERIES)
    if not isinstance(raw.index, pd.PeriodIndex) or not raw.index.freqstr.startswith("Q"):
        raise dsge.DataError("The raw series must be quarterly and dated.")
    population = np.log(raw["population_midyear"]).interpolate(limit_area="inside")
    ppi = dsge.transform.year_on_year(raw["ppi_all_commodities"]).fillna(
        dsge.transform.year_on_year(100 * np.log1p(raw["ppi_inflation_qoq"] / 100), from_growth=True)
    )
    series = pd.DataFrame(
        {
            "output": 100 * (np.log(raw["gdp_real"]) - population),
            "stock_prices": 100 * np.log(raw["share_prices"]),
            "ppi_inflation": _per_quarter(ppi),
            "wage_inflation": _per_quarter(dsge.transform.year_on_year(raw["wage_nominal"])),
            "interest_rate": raw["trade_finance_rate_3m"] / 4,
            "productivity": 100 * np.log(raw["productivity_manufacturing"]),
            "government_share": 100 * raw["government_nominal"] / raw["gdp_nominal"],
            "foreign_demand": 100 * np.log(raw["g7_gdp_real"]),
        }
    ).loc[first:last]
    return dsge.transform.hp_filter(series.dropna(axis=1, how="all"), 1600).reindex(columns=series.columns)


def derived(published: pd.DataFrame) -> pd.DataFrame:
    """The raw series from those of download.toml. The G7's growth rates are chained to an index, 100 in 2015."""
    chained = (1 + published["g7_gdp_growth"] / 100).cumprod()
    return published.drop(columns="g7_gdp_growth").assign(g7_gdp_real=100 * chained / chained.loc["2015"].mean())


def _per_quarter(log_change: pd.Series) -> pd.Series:
    """The paper's quarterly inflation is a quarter of the plain percentage change over a year."""
    return 100 * np.expm1(log_change / 100) / 4
