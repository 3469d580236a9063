"""The observables of du Plessis, Smit and Steinbach (2014), Table 1, from published series."""

import numpy as np
import pandas as pd

import pymc_dsge as dsge

SERIES = [
    *("gdp_real", "consumption_real", "investment_real", "investment_nominal", "exports_real", "imports_real"),
    *("neer", "employment", "compensation_nominal", "cpi", "za_partners_gdp"),
    *("repo_rate", "inflation_target", "za_partners_short_rate", "ppi_inflation_qoq", "za_partners_inflation_qoq"),
]


def observables(raw: pd.DataFrame) -> pd.DataFrame:
    """Per cent a quarter (100 x log), on the dates of the quarterly `raw`. One whose series is absent is NaN.

    Seasonally adjusted levels: gdp_real, consumption_real, investment_real, investment_nominal, exports_real,
        imports_real, employment, compensation_nominal, cpi, za_partners_gdp.
    neer: an index that rises as the rand strengthens.
    Per cent a year: repo_rate, inflation_target, za_partners_short_rate.
    ppi_inflation_qoq: per cent on the previous quarter, not seasonally adjusted.
    za_partners_inflation_qoq: 100 x the change in the log.
    """
    raw = dsge.read_data(raw).reindex(columns=SERIES)
    if not isinstance(raw.index, pd.PeriodIndex) or not raw.index.freqstr.startswith("Q"):
        raise dsge.DataError("The raw series must be quarterly and dated.")
    growth = dsge.transform.log_growth
    ppi = 100 * np.log1p(raw["ppi_inflation_qoq"] / 100)
    return pd.DataFrame(
        {
            "repo_rate": _per_quarter(raw["repo_rate"]),
            "cpi_inflation": growth(raw["cpi"]),
            "inflation_target": _per_quarter(raw["inflation_target"]),
            "gdp_growth": growth(raw["gdp_real"]),
            "consumption_growth": growth(raw["consumption_real"]),
            "investment_growth": growth(raw["investment_real"]),
            "export_growth": growth(raw["exports_real"]),
            "import_growth": growth(raw["imports_real"]),
            "depreciation": -growth(raw["neer"]),
            "employment_growth": growth(raw["employment"]),
            "wage_growth": growth(raw["compensation_nominal"]) - growth(raw["employment"]),
            "foreign_gdp_growth": growth(raw["za_partners_gdp"]),
            "foreign_inflation": raw["za_partners_inflation_qoq"],
            "foreign_rate": _per_quarter(raw["za_partners_short_rate"]),
            "investment_inflation": growth(raw["investment_nominal"]) - growth(raw["investment_real"]),
            "ppi_inflation": dsge.transform.seasonally_adjust(ppi, multiplicative=False) if ppi.count() else ppi,
        }
    )


def _per_quarter(per_year: pd.Series) -> pd.Series:
    return 100 * np.log1p(per_year / 400)
