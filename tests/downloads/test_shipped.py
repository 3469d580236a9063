"""The papers' own descriptions. That they fit the real files is shown by rebuild.py."""

import re

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge.downloads.sources import source_of
from pymc_dsge.recipes import published_sample, recipe

# The series that each paper's README says are not to be had.
LACKING = {
    "snb_dsge": set(),
    "stock_wealth": set(),
    "nbb_spillovers": {"spread"},
    "sarb_qpm": {"lending_standards", "credit_growth"},
}
DATES = pd.period_range("1969Q1", "2019Q4", freq="Q")


def derived(name, **given):
    """The raw table, if made-up series were published."""
    names = list(source_of(name).series)
    steps = np.random.default_rng(0).normal(0.002, 0.005, (len(DATES), len(names)))
    table = pd.DataFrame(0.5 * np.exp(steps.cumsum(axis=0)), DATES, names).assign(**given)
    if name == "snb_dsge":
        table["gdp_real"] = table["gdp_real"].loc["1984Q1":]
    return recipe(name).get("derived", pd.DataFrame)(table)


@pytest.mark.parametrize("name", [*LACKING, "sarb_dsge"])
def test_every_file_is_pinned_and_has_a_publisher(name):
    for file in source_of(name).files:
        assert re.fullmatch(r"https://raw\.githubusercontent\.com/[^/]+/[^/]+/[0-9a-f]{40}/\S+", file.url)
        assert re.fullmatch("[0-9a-f]{64}", file.sha256) and file.publisher


@pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")
@pytest.mark.parametrize("name", LACKING)
def test_the_download_has_what_the_recipe_needs(name):
    raw = derived(name)
    assert set(recipe(name)["SERIES"]) - set(raw) == LACKING[name]
    data = dsge.observables(name, raw)
    assert [str(date) for date in data.index[[0, -1]]] == published_sample(name)
    assert set(data.columns[data.count() == 0]) == LACKING[name] - {"credit_growth"}


def test_swiss_gdp_is_carried_back_and_the_euro_is_a_cross_rate():
    growth, gdp = pd.Series(0.0, DATES), pd.Series(110.0, DATES).loc["1984Q1":]
    growth["1984Q1"], growth["1985Q1"] = 10, 50
    raw = derived("snb_dsge", gdp_real=gdp, oecd_gdp_growth=growth, chf_per_usd=1.2, ea_eur_per_usd=0.8)
    np.testing.assert_allclose(raw["gdp_real_extended"].loc["1979Q4":"1985Q1"], [np.nan, *[100] * 16, *[110] * 5])
    np.testing.assert_allclose(raw["chf_per_eur"], 1.5)


def test_growth_is_chained_to_an_index():
    index = derived("stock_wealth", g7_gdp_growth=2.0)["g7_gdp_real"]
    np.testing.assert_allclose(index.pct_change().iloc[1:], 0.02)
    assert index.loc["2015"].mean() == pytest.approx(100)


def test_gvar_and_the_rand_change_units():
    raw = derived("sarb_qpm", gvar_ys=np.log(80), gvar_dps=0.01, gvar_rs=np.log(1.05) / 4, cents_per_usd=750.0)
    names = ["za_partners_gdp", "za_partners_inflation_qoq", "za_partners_short_rate", "zar_per_usd"]
    np.testing.assert_allclose(raw[names].iloc[0], [80, 1, 5, 7.5])
    assert {"exports_real", "cpi"} <= set(raw)
