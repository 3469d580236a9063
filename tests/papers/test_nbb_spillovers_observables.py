import runpy
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
RECIPE = runpy.run_path(str(ROOT / "models/nbb_spillovers/observables.py"))
TABLE_9 = tomllib.loads((ROOT / "models/nbb_spillovers/published.toml").read_text())["table_9"]["data"]
observables = RECIPE["observables"]


@pytest.fixture
def flat():
    names = [*RECIPE["SOUTH_AFRICA"], *RECIPE["UNITED_STATES"], *RECIPE["COMMODITIES"]]
    return pd.DataFrame(5.0, pd.period_range("1990Q1", "2019Q4", freq="Q"), names)


@pytest.mark.parametrize(
    ("series", "jumps"),
    [
        ("neer", {"depreciation": -8}),
        ("platinum", {"commodity_price_growth": 2}),
        ("export_prices", {"mining_export_growth": -8}),
        ("cpi", {"cpi_inflation": 8, "compensation_growth": -8}),
        ("us_cpi", {"us_cpi_inflation": 8, "us_wage_inflation": 8, "commodity_price_growth": -8}),
    ],
)
def test_a_rise_of_eight_per_cent_moves_the_right_observables(flat, series, jumps):
    flat.loc["2000Q1":, series] *= np.exp(0.08)
    data = observables(flat)
    assert list(data) == list(TABLE_9) and len(data) == 96
    np.testing.assert_allclose(data.mean(), 0, atol=1e-12)
    np.testing.assert_allclose(data.diff().loc["2000Q1"], [jumps.get(name, 0) for name in data], atol=1e-10)


def test_a_lacking_series_leaves_its_observables_missing(flat):
    data, lacking = observables(flat.drop(columns=["spread", "silver"])), ["spread", "commodity_price_growth"]
    assert data[lacking].isna().all(axis=None) and data.drop(columns=lacking).notna().all(axis=None)


def test_data_outside_the_sample_are_refused(flat):
    with pytest.raises(dsge.DataError, match="1994Q1-2017Q4"):
        observables(flat.loc["2018Q1":])


@pytest.mark.skipif(not SHARED.exists(), reason="the real series, ../shared/data, are absent")
def test_the_real_series_have_the_standard_deviations_of_table_9():
    south_africa, us, world = (
        dsge.read_data(SHARED / f"{name}.csv") for name in ("south_africa", "united_states", "world")
    )
    data = observables(pd.concat([south_africa, us.add_prefix("us_"), world], axis=1))
    assert data.columns[data.isna().any()].tolist() == ["spread"]
    gaps = (data.std() / pd.Series({name: row[0] for name, row in TABLE_9.items()}) - 1).abs()
    # No public series was found that matches the paper's US prices or investment.
    assert gaps.drop(["spread", "us_cpi_inflation", "us_investment_growth"]).max() < 0.05
