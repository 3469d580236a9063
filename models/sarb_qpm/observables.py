"""From published series to the 22 observables of de Jager, Johnston and Steinbach (2015), section 2."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import pymc_dsge as dsge
from pymc_dsge import transform

PRICES = ["target_measure_inflation_yoy", "administered_inflation_saar", "petrol_price", "cpi_food"]
ACTIVITY = ["gdp_real", "capacity_utilisation", "credit_growth", "lending_standards"]
MARKETS = ["repo_rate", "bond_yield_10y", "neer", "reer", "current_account_pct_gdp", "terms_of_trade"]
WORLD = ["za_partners_gdp", "za_partners_inflation_qoq", "za_partners_short_rate", "oil_brent", "non_energy_index"]
US = ["us_treasury_10y", "us_ppi", "us_policy_uncertainty"]
SERIES = [*PRICES, *ACTIVITY, *MARKETS, *WORLD, *US]
NOT_PUBLIC = ["lending_standards"]
W_PET, W_AD = 0.04, 0.16  # Table 3
FIRST = "2000Q1"


def observables(raw: pd.DataFrame) -> pd.DataFrame:
    """The observables from 2000Q1 to the last row of `raw`, which is quarterly and best starts in 1995.

    Gaps and seasonal patterns look both ways, so cut `raw` at the end of the sample first (2013Q4 in the paper).
    An observable is NaN where a series behind it is lacking.

    South Africa, levels
        gdp_real, cpi_food and terms_of_trade, seasonally adjusted; petrol_price, unadjusted; neer and reer, which
        rise with the rand.
    South Africa, per cent
        target_measure_inflation_yoy; administered_inflation_saar, petrol included; repo_rate; bond_yield_10y;
        current_account_pct_gdp.
    South Africa, any units
        lending_standards, rising as they tighten; capacity_utilisation and credit_growth, the covariates of the
        output gap, which does without any that is lacking.
    Abroad
        za_partners_gdp, oil_brent, non_energy_index, us_ppi (unadjusted) and us_policy_uncertainty, levels;
        za_partners_inflation_qoq, per cent a quarter; za_partners_short_rate and us_treasury_10y, per cent a year.
    """
    raw = dsge.read_data(raw)
    if not isinstance(raw.index, pd.PeriodIndex) or raw.index.freqstr != "Q-DEC" or raw.index[-1].year < 2000:
        raise dsge.DataError("The recipe of sarb_qpm needs quarterly dates that reach beyond 1999.")
    raw = raw.reindex(columns=SERIES).loc["1995Q1":]
    petrol = growth(adjusted(raw["petrol_price"]))
    administered = 100 * np.log1p(raw["administered_inflation_saar"] / 100)
    real_rate = raw["repo_rate"] - raw["target_measure_inflation_yoy"]
    world_output = 100 * np.log(raw["za_partners_gdp"])
    world_gap = gap(world_output)
    series = {
        "headline_inflation": growth(adjusted(price_level(raw["target_measure_inflation_yoy"]))),
        "administered_inflation": ((W_AD + W_PET) * administered - W_PET * petrol) / W_AD,
        "petrol_inflation": petrol,
        "food_inflation": growth(raw["cpi_food"]),
        "output_gap": gap(100 * np.log(raw["gdp_real"]), raw[["capacity_utilisation", "credit_growth"]]),
        "lending_standards": standardised(raw["lending_standards"].loc[FIRST:]),
        "repo_rate": raw["repo_rate"],
        "long_rate": raw["bond_yield_10y"],
        "equilibrium_real_rate": real_rate - gap(real_rate),
        "depreciation": -growth(raw["neer"]),
        "real_exchange_rate_gap": gap(-100 * np.log(raw["reer"])),
        "current_account": raw["current_account_pct_gdp"],
        "terms_of_trade_growth": growth(raw["terms_of_trade"]),
        "world_output_gap": world_gap,
        "world_potential_growth": transform.annualise((world_output - world_gap).diff()),
        "world_inflation": transform.annualise(raw["za_partners_inflation_qoq"]),
        "world_wholesale_inflation": growth(adjusted(raw["us_ppi"])),
        "world_uncertainty": standardised(raw["us_policy_uncertainty"].loc[FIRST:]),
        "world_short_rate": raw["za_partners_short_rate"],
        "world_long_rate": raw["us_treasury_10y"],
        "oil_inflation": growth(raw["oil_brent"]),
        "commodity_inflation": growth(raw["non_energy_index"]),
    }
    return pd.DataFrame(series, raw.index).loc[FIRST:]


def derived(published: pd.DataFrame) -> pd.DataFrame:
    """The raw series from those of download.toml. GVAR has log output, its inflation as a share, and log(1 + r) / 4."""
    return published.drop(columns=["gvar_ys", "gvar_dps", "gvar_rs", "cents_per_usd"]).assign(
        zar_per_usd=published["cents_per_usd"] / 100,
        za_partners_gdp=np.exp(published["gvar_ys"]),
        za_partners_inflation_qoq=100 * published["gvar_dps"],
        za_partners_short_rate=100 * np.expm1(4 * published["gvar_rs"]),
    )


def gap(
    series: pd.Series, covariates: pd.DataFrame | None = None, beta: float = 0.8, smoothing: float = 4100
) -> pd.Series:
    """The series less its trend, by the filter (1)-(2) of filter.mod; NaN where the series is.

    The covariates' weights are estimated by maximum likelihood, and are in the result's attrs, each for one
    standard deviation of its covariate.
    """
    if not series.count():
        return series
    data = series.loc[series.first_valid_index() : series.last_valid_index()].to_frame("y")
    if covariates is not None:
        data = data.join(standardised(covariates.reindex(data.index)).dropna(axis=1, how="all"))
    model = dsge.load(Path(__file__).with_name("filter.mod"), defines={"covariates": list(data)[1:]})
    found = weights(model, data, beta, smoothing) if data.shape[1] > 1 else {}
    solution = model.solve({"beta": beta, "smoothing": smoothing, **found})
    smoothed = solution.smooth(data, variables="gap", initial_state="diffuse")["variables"].values[:, 0]
    result = pd.Series(smoothed, data.index).reindex(series.index).where(series.notna())
    result.attrs = found
    return result


def weights(model: dsge.Model, data: pd.DataFrame, beta: float, smoothing: float) -> dict[str, float]:
    """The filter's scale and gammas by maximum likelihood. Searching in the scale's log keeps it off zero."""
    names, unit = ["scale", *(f"gamma_{name}" for name in list(data)[1:])], data["y"].diff().std()
    likelihood = model.likelihood(data, free=["beta", "smoothing", *names], initial_state="diffuse")

    def values(x: np.ndarray) -> np.ndarray:
        return unit * np.r_[np.exp(x[0]), x[1:]]

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = likelihood.value_and_grad(np.r_[beta, smoothing, values(x)])
        return -value, -gradient[2:] * unit * np.r_[np.exp(x[0]), np.ones(x.size - 1)]

    best = minimize(loss, np.zeros(len(names)), jac=True, method="BFGS")
    if not (np.isfinite(best.fun) and np.abs(best.jac).max() < 1e-2):
        raise dsge.DataError(f"The filter found no weights for {', '.join(list(data)[1:])}. Does the series vary?")
    return dict(zip(names, values(best.x).tolist(), strict=True))


def price_level(yoy: pd.Series) -> pd.Series:
    """A price index with these rates over a year. It is right up to a fixed seasonal pattern, so adjust it.

    The targeted index, which left out mortgage interest until 2008, is at hand only in this form.
    """
    return (1 + yoy / 100).groupby(yoy.index.quarter).cumprod()


def adjusted(levels: pd.Series) -> pd.Series:
    return transform.seasonally_adjust(levels) if levels.count() else levels


def growth(levels: pd.Series) -> pd.Series:
    return transform.annualise(transform.log_growth(levels))


def standardised(data: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return (data - data.mean()) / data.std()
