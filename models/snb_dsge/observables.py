"""From published series to the ten observables of Rudolf and Zurlinden (2014), section 4.2."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge import transform

SWISS = ["gdp_real_extended", "cpi", "cpi_ex_oil", "cpi_domestic", "cpi_imported", "cpi_oil_products"]
MARKETS = ["libor_3m", "rate_3m", "chf_per_eur", "chf_per_usd"]
FOREIGN = ["ea_gdp_real", "ea_hicp", "ea_rate_3m", "us_gdp_real", "us_cpi", "us_rate_3m"]
SERIES = [*SWISS, *MARKETS, *FOREIGN]
# Table 1: oil products are 4% of the CPI, and other imports 23% of the rest.
OIL_IN_IMPORTS = 0.04 / (0.04 + 0.96 * 0.23)
# Each observable's steady-state parameter, and the factor between their units.
MEANS = {
    "gdp_growth": ("growth_ss", 100),
    "inflation": ("pi_ss", 400),
    "import_inflation": ("pi_F_ss", 400),
    "interest_rate": ("R_ss", 400),
    "real_exchange_rate": ("s_r_ss", 100),
    "terms_of_trade_growth": ("dx_ss", 100),
    "foreign_gdp_growth": ("growth_star_ss", 100),
    "foreign_inflation": ("pi_star_ss", 400),
    "foreign_rate": ("R_star_ss", 400),
    "oil_inflation": ("pi_oil_ss", 400),
}


def observables(raw: pd.DataFrame) -> pd.DataFrame:
    """The observables from 1983Q2 to the last row of `raw`, which is quarterly.

    Trends, seasonal patterns and means are taken over those rows, so cut `raw` at the end of the sample first
    (2013Q2 in the paper). An observable is NaN where a series behind it is lacking.

    Switzerland, levels
        gdp_real_extended, seasonally adjusted; cpi, cpi_ex_oil, cpi_domestic, cpi_imported (oil included) and
        cpi_oil_products, unadjusted; chf_per_eur and chf_per_usd.
    Switzerland, per cent a year
        libor_3m, and rate_3m for the quarters without it.
    Euro area and United States
        ea_gdp_real, us_gdp_real and us_cpi, seasonally adjusted; ea_hicp, unadjusted; ea_rate_3m and us_rate_3m.
    Optional
        potential_hours, a Swiss level. Without it GDP growth includes the growth of hours, and has a higher mean
        than the calibration: see `steady_states`.
    """
    raw = dsge.read_data(raw)
    if not isinstance(raw.index, pd.PeriodIndex) or raw.index.freqstr != "Q-DEC" or raw.index[-1].year < 1995:
        raise dsge.DataError("The recipe of snb_dsge needs quarterly dates that reach beyond 1994.")
    hours = transform.log_growth(raw["potential_hours"]) if "potential_hours" in raw else 0.0
    raw = raw.reindex(columns=SERIES).loc["1983Q1":]
    adjusted = partial(if_present, transform.seasonally_adjust)
    imports = adjusted((raw["cpi_imported"] / raw["cpi_oil_products"] ** OIL_IN_IMPORTS) ** (1 / (1 - OIL_IN_IMPORTS)))
    foreign_cpi = abroad(adjusted(raw["ea_hicp"]), raw["us_cpi"])
    exchange_rate = abroad(raw["chf_per_eur"], raw["chf_per_usd"])
    series = {
        "gdp_growth": transform.log_growth(raw["gdp_real_extended"]) - hours,
        "inflation": inflation(adjusted(raw["cpi_ex_oil"])),
        "import_inflation": inflation(imports),
        "interest_rate": raw["libor_3m"].fillna(raw["rate_3m"]),
        "real_exchange_rate": gap(exchange_rate * foreign_cpi / adjusted(raw["cpi"])),
        "terms_of_trade_growth": gap(imports / adjusted(raw["cpi_domestic"])).diff(),
        "foreign_gdp_growth": gap(abroad(raw["ea_gdp_real"], raw["us_gdp_real"])).diff(),
        "foreign_inflation": inflation(foreign_cpi),
        "foreign_rate": 0.7 * raw["ea_rate_3m"] + 0.3 * raw["us_rate_3m"],
        "oil_inflation": inflation(adjusted(raw["cpi_oil_products"])),
    }
    data = pd.DataFrame(series, raw.index).loc["1983Q2":]
    # The disinflation of the early 1990s is removed as a shift in the mean.
    nominal = ["inflation", "import_inflation", "interest_rate", "foreign_inflation", "foreign_rate"]
    data.loc[:"1994Q4", nominal] -= data.loc[:"1994Q4", nominal].mean() - data.loc["1995Q1":, nominal].mean()
    return data


def derived(published: pd.DataFrame) -> pd.DataFrame:
    """The raw series from those of download.toml. SECO's GDP is carried back to 1980 by the OECD's growth rates."""
    gdp, chained = published["gdp_real"], (1 + published["oecd_gdp_growth"].loc["1980Q1":] / 100).cumprod()
    joint = gdp.first_valid_index()
    return published.drop(columns="oecd_gdp_growth").assign(
        gdp_real_extended=gdp.fillna(gdp[joint] * chained.loc[:joint] / chained[joint]),
        chf_per_eur=published["chf_per_usd"] / published["ea_eur_per_usd"],
    )


def steady_states(data: pd.DataFrame) -> dict[str, float]:
    """The steady states set to the sample's means, as in section 4.3. Pass them to dsge.estimate as `fixed`."""
    means = data[list(MEANS)].mean().dropna()
    return {MEANS[name][0]: float(mean) / MEANS[name][1] for name, mean in means.items()}


def if_present(function: Callable[[pd.Series], pd.Series], series: pd.Series) -> pd.Series:
    return function(series) if series.count() else series


def abroad(euro_area: pd.Series, united_states: pd.Series) -> pd.Series:
    return euro_area**0.7 * united_states**0.3


def inflation(prices: pd.Series) -> pd.Series:
    return transform.annualise(transform.log_growth(prices))


def gap(levels: pd.Series) -> pd.Series:
    return if_present(partial(transform.hp_filter, smoothing=10_000), 100 * np.log(levels))
