import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
RECIPE = runpy.run_path(str(ROOT / "models/snb_dsge/observables.py"))
observables, steady_states = RECIPE["observables"], RECIPE["steady_states"]
DATES = pd.period_range("1983Q1", "2013Q2", freq="Q")


def growing(per_cent_a_quarter):
    return 100 * np.exp(per_cent_a_quarter / 100 * np.arange(len(DATES)))


@pytest.fixture
def steady():
    """Every level grows at its own constant rate, and the franc's interest rate drops once, in 1995."""
    rates = {"gdp_real_extended": 0.5, "cpi": 0.3, "cpi_ex_oil": 0.25, "cpi_domestic": 0.4, "cpi_oil_products": 1.0}
    rates |= {"cpi_imported": (0.04 * 1.0 - 0.2208 * 0.1) / 0.2608, "chf_per_eur": -0.3, "chf_per_usd": -0.6}
    rates |= {"ea_gdp_real": 0.4, "us_gdp_real": 0.7, "ea_hicp": 0.5, "us_cpi": 0.75}
    levels = pd.DataFrame({name: growing(rate) for name, rate in rates.items()}, DATES)
    libor = np.select([DATES.year < 1989, DATES.year < 1995], [np.nan, 5.0], 1.5)
    return levels.assign(libor_3m=libor, rate_3m=5.0, ea_rate_3m=3.0, us_rate_3m=4.0)


def test_steady_growth_gives_constant_observables_in_the_models_units(steady):
    data = observables(steady.assign(potential_hours=growing(0.2)))
    assert list(data) == dsge.load("snb_dsge").observables
    np.testing.assert_allclose(data, np.tile([0.3, 1, -0.4, 1.5, 0, 0, 0, 2.3, 3.3, 4], (121, 1)), atol=1e-6)


def test_a_dearer_euro_is_a_real_depreciation_and_dearer_imports_raise_the_terms_of_trade(steady):
    steady.loc["2000Q1":, ["chf_per_eur", "cpi_imported"]] *= np.exp(0.1)
    data = observables(steady)
    assert data["real_exchange_rate"].diff()["2000Q1"] == pytest.approx(7, rel=0.05)
    assert data["terms_of_trade_growth"].idxmax() == pd.Period("2000Q1")


def test_a_lacking_series_leaves_its_observables_missing(steady):
    data = observables(steady.drop(columns=["cpi_imported", "us_cpi"]))
    lacking = ["import_inflation", "real_exchange_rate", "terms_of_trade_growth", "foreign_inflation"]
    assert data[lacking].isna().all(axis=None) and data.drop(columns=lacking).notna().all(axis=None)
    assert len(steady_states(data)) == 6


def test_a_sample_that_ends_before_the_shift_in_the_means_is_refused(steady):
    with pytest.raises(dsge.DataError, match="beyond 1994"):
        observables(steady.loc[:"1993Q4"])


def test_the_steady_states_reproduce_the_samples_means():
    model, data = dsge.load("snb_dsge"), dsge.read_data(ROOT / "data/snb_dsge_simulated.csv")
    np.testing.assert_allclose(model.solve(steady_states(data)).steady_state.sel(variable=list(data)), data.mean())


@pytest.mark.skipif(not SHARED.exists(), reason="the real series in ../shared/data are absent")
def test_the_real_series_have_the_deviations_that_their_documentation_gives():
    files = {"switzerland": "", "euro_area": "ea_", "united_states": "us_"}
    tables = [dsge.read_data(SHARED / f"{name}.csv").add_prefix(prefix) for name, prefix in files.items()]
    data = observables(pd.concat(tables, axis=1).sort_index().loc[:"2013Q2"])
    assert data.index.equals(DATES[1:]) and data.notna().all(axis=None)
    documented = {"gdp_growth": 0.62, "inflation": 1.17, "import_inflation": 1.81, "oil_inflation": 21.6}
    documented |= {"interest_rate": 1.51, "real_exchange_rate": 4.48}
    assert data[list(documented)].std().to_dict() == pytest.approx(documented, rel=0.01)
