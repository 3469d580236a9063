"""From published series to the 22 observables of Houssa, Mohimont and Otrok (2019), section 3.3."""

import pandas as pd

import pymc_dsge as dsge
from pymc_dsge import transform

SOUTH_AFRICA = [
    *("gdp_real", "employment_private", "consumption_real", "investment_real", "exports_real", "imports_real"),
    *("mining_sales", "export_prices", "cpi", "import_prices", "compensation_nominal", "repo_rate", "spread", "neer"),
]
UNITED_STATES = [
    *("us_gdp_real", "us_consumption_real", "us_fixed_investment_real", "us_hours", "us_cpi", "us_wage_real"),
    *("us_shadow_rate", "us_baa_spread_10y", "us_treasury_10y", "us_treasury_5y"),
]
COMMODITIES = ["coal_south_africa", "platinum", "silver", "aluminium"]
SERIES = [*SOUTH_AFRICA, *UNITED_STATES, *COMMODITIES]
NOT_PUBLIC = ["spread"]


def observables(raw: pd.DataFrame, first: str = "1994Q1", last: str = "2017Q4") -> pd.DataFrame:
    """The observables from `first` to `last`, less their means over those quarters.

    `raw` is quarterly, and should start a year before `first`. An observable is NaN where a series behind it is
    lacking.

    South Africa, levels
        gdp_real, consumption_real, investment_real, exports_real, imports_real, employment_private, mining_sales and
        compensation_nominal; cpi, export_prices and import_prices; neer, which rises with the rand.
    South Africa, per cent a year
        repo_rate; spread, which the authors built by regression and did not publish.
    United States, levels
        us_gdp_real, us_consumption_real, us_fixed_investment_real, us_hours, us_cpi, and us_wage_real (real hourly
        compensation).
    United States, per cent a year
        us_shadow_rate, us_baa_spread_10y, us_treasury_10y and us_treasury_5y.
    Dollar prices
        coal_south_africa, platinum, silver and aluminium.
    """
    raw = dsge.read_data(raw)
    if not isinstance(raw.index, pd.PeriodIndex) or raw.index.freqstr != "Q-DEC" or raw.loc[first:last].empty:
        raise dsge.DataError(f"The recipe of nbb_spillovers needs quarterly dates, some of them in {first}-{last}.")
    raw = raw.reindex(columns=SERIES)
    year_on_year = transform.year_on_year
    us_inflation = year_on_year(raw["us_cpi"])
    series = {
        "gdp_growth": year_on_year(raw["gdp_real"]),
        "employment_growth": year_on_year(raw["employment_private"]),
        "consumption_growth": year_on_year(raw["consumption_real"]),
        "investment_growth": year_on_year(raw["investment_real"]),
        "export_growth": year_on_year(raw["exports_real"]),
        "import_growth": year_on_year(raw["imports_real"]),
        "mining_export_growth": year_on_year(raw["mining_sales"] / raw["export_prices"]),
        "cpi_inflation": year_on_year(raw["cpi"]),
        "import_inflation": year_on_year(raw["import_prices"]),
        "compensation_growth": year_on_year(raw["compensation_nominal"] / raw["cpi"]),
        "policy_rate": raw["repo_rate"],
        "spread": raw["spread"],
        "depreciation": -transform.log_growth(raw["neer"]),
        "us_gdp_growth": year_on_year(raw["us_gdp_real"]),
        "us_consumption_growth": year_on_year(raw["us_consumption_real"]),
        "us_investment_growth": year_on_year(raw["us_fixed_investment_real"]),
        "us_hours_growth": year_on_year(raw["us_hours"]),
        "us_cpi_inflation": us_inflation,
        "us_wage_inflation": year_on_year(raw["us_wage_real"]) + us_inflation,
        "us_policy_rate": raw["us_shadow_rate"],
        "us_spread": raw["us_baa_spread_10y"] + raw["us_treasury_10y"] - raw["us_treasury_5y"],
        # The four prices have different units, so it is their growth rates that are averaged.
        "commodity_price_growth": year_on_year(raw[COMMODITIES]).mean(axis=1, skipna=False) - us_inflation,
    }
    data = pd.DataFrame(series).loc[first:last]
    return data - data.mean()
