import runpy
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.regression.linear_model import GLS
from statsmodels.tsa.filters.hp_filter import hpfilter

import pymc_dsge as dsge

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
RECIPE = runpy.run_path(str(ROOT / "models/sarb_qpm/observables.py"))
observables, gap = RECIPE["observables"], RECIPE["gap"]
DATES = pd.period_range("1995Q1", "2013Q4", freq="Q")


def dated(values):
    return pd.Series(values, pd.period_range("1995Q1", periods=len(values), freq="Q"))


def test_without_persistence_or_covariates_the_filter_is_hodrick_and_prescotts():
    series = dated(1400 + np.random.default_rng(0).normal(0.7, 1, 76).cumsum())
    np.testing.assert_allclose(gap(series, beta=0), hpfilter(series.to_numpy(), 4100)[0], atol=1e-7)


@pytest.mark.parametrize("beta", [0.5, 0.8])
def test_at_any_persistence_it_halves_the_same_cycle_as_hodrick_and_prescott(beta):
    frequency = 2 * np.arcsin(4100**-0.25 / 2)
    wave = dated(np.cos(frequency * np.arange(500)))
    np.testing.assert_allclose(gap(wave, beta=beta)[200:300], wave[200:300] / 2, atol=1e-5)


def test_with_covariates_it_finds_their_weights_and_solves_the_least_squares_problem():
    rng, n, ratio = np.random.default_rng(1), 200, 4100 * abs(1 - 0.8 * np.exp(2j * np.arcsin(4100**-0.25 / 2))) ** 2
    x = lfilter([1], [1, -0.7], rng.normal(size=(n, 2)), axis=0)
    x = (x - x.mean(axis=0)) / x.std(axis=0, ddof=1)
    true = lfilter([1], [1, -0.8], x @ [0.5, -0.3] + rng.normal(0, 0.3, n))
    y = dated(rng.normal(0, 0.3 / ratio**0.5, n).cumsum().cumsum() + true)
    found = gap(y, pd.DataFrame({"use": 80 + 3 * x[:, 0], "credit": x[:, 1], "lacking": np.nan}, y.index))
    assert list(found.attrs) == ["scale", "gamma_use", "gamma_credit"]
    scale, *weights = found.attrs.values()

    # Generalised least squares on second differences. It takes the gap before the sample as zero, hence the margin.
    quasi, bend = np.eye(n) - 0.8 * np.eye(n, k=-1), np.sqrt(ratio) * np.diff(np.eye(n), 2, axis=0)
    loading = bend @ np.linalg.inv(quasi)
    gls = GLS(bend @ y.to_numpy(), loading @ x, loading @ loading.T + np.eye(n - 2)).fit()
    np.testing.assert_allclose([scale, *weights], [gls.scale**0.5, *gls.params], atol=0.005)

    # The first gap also carries what the one before the sample, drawn from its stationary law, left behind.
    first = np.r_[(1 + 0.64 * (1 + np.sum(np.square(weights)) / scale**2) / 0.36) ** -0.5, np.ones(n - 1)]
    problem = np.vstack([first[:, None] * quasi, bend]), np.r_[first * (x @ weights), bend @ y.to_numpy()]
    np.testing.assert_allclose(found, np.linalg.lstsq(*problem)[0], atol=1e-6)


def test_a_series_with_no_gap_to_explain_is_refused():
    with pytest.raises(dsge.DataError, match="no weights for use"):
        gap(dated(np.arange(40.0)), dated(np.cos(np.arange(40))).to_frame("use"))


def steady():
    """Every level grows at its own constant rate, in per cent a year."""
    rates = {"gdp_real": 3, "cpi_food": 7, "petrol_price": 10, "neer": -4, "reer": 1, "terms_of_trade": 2}
    rates |= {"za_partners_gdp": 3.5, "us_ppi": 1.5, "oil_brent": 9, "non_energy_index": 5}
    raw = pd.DataFrame({name: np.exp(rate / 400 * np.arange(len(DATES))) for name, rate in rates.items()}, DATES)
    raw["petrol_price"] *= np.tile([1.1, 1, 0.9, 1], len(DATES) // 4)
    raw["target_measure_inflation_yoy"], raw["administered_inflation_saar"] = 100 * np.expm1([0.06, 0.084])
    rates = {"repo_rate": 8, "bond_yield_10y": 9, "za_partners_short_rate": 3, "us_treasury_10y": 4}
    return raw.assign(**rates, current_account_pct_gdp=-3, za_partners_inflation_qoq=0.5)


def test_steady_growth_gives_constant_observables_and_lacking_series_stay_missing():
    data = observables(steady())
    assert list(data) == dsge.load("sarb_qpm").observables
    real_rate = 8 - 100 * np.expm1(0.06)
    expected = [6, 8, 10, 7, 0, np.nan, 8, 9, real_rate, 4, 0, -3, 2, 0, 3.5, 2, 1.5, np.nan, 3, 4, 9, 5]
    np.testing.assert_allclose(data, np.tile(expected, (56, 1)), atol=1e-6)
    assert list(observables(steady()[["repo_rate"]]).dropna(axis=1, how="all")) == ["repo_rate"]


def test_a_fall_in_the_rand_is_a_depreciation_and_a_jump_in_prices_keeps_its_date():
    raw = steady()
    raw.loc["2005Q1", ["neer", "reer"]] *= np.exp(-0.1)
    raw.loc["2007Q3":"2008Q2", "target_measure_inflation_yoy"] += 2
    data = observables(raw)
    assert data.loc["2005Q1", "depreciation"] == pytest.approx(44)
    assert data.loc["2005Q1", "real_exchange_rate_gap"] == pytest.approx(10, rel=0.1)
    assert data["headline_inflation"].idxmax() == pd.Period("2007Q3")


def test_undated_series_are_refused():
    with pytest.raises(dsge.DataError, match="quarterly dates"):
        observables(steady().reset_index(drop=True))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the real series in ../shared/data are absent")
def test_the_real_series_have_the_means_of_table_1():
    za, world, us = (dsge.read_data(SHARED / f"{name}.csv") for name in ("south_africa", "world", "united_states"))
    data = observables(pd.concat([za, world, us.add_prefix("us_")], axis=1).loc[:"2013Q4"])
    assert (56 - data.count())[lambda n: n > 0].to_dict() == {"administered_inflation": 9, "lending_standards": 56}
    table = tomllib.loads((ROOT / "models/sarb_qpm/published.toml").read_text())["table_1"]
    for name in ("administered_inflation", "petrol_inflation", "food_inflation"):
        assert data[name].mean() == pytest.approx(table[name]["mean"], abs=0.5)
    assert data["output_gap"].idxmax().year in (2007, 2008)
