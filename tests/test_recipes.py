"""dsge.observables, on made-up series."""

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge.recipes import recipe

pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")

PAPERS = ["sarb_dsge", "snb_dsge", "stock_wealth", "nbb_spillovers", "sarb_qpm"]


def made_up(name):
    names, dates = recipe(name)["SERIES"], pd.period_range("1969Q1", "2019Q4", freq="Q", name="time")
    steps = np.random.default_rng(0).normal(0.002, 0.01, (len(dates), len(names)))
    return pd.DataFrame(5 * np.exp(steps.cumsum(axis=0)), dates, names)


@pytest.mark.parametrize(("last", "end"), [(None, "2013Q2"), ("2017Q3", "2017Q3"), ("2005", "2005Q4")])
def test_the_series_are_cut_before_any_trend_is_taken(last, end, tmp_path):
    (raw := made_up("snb_dsge")).to_csv(tmp_path / "raw.csv")
    expected = recipe("snb_dsge")["observables"](raw.loc[:end])
    for given in raw, tmp_path / "raw.csv":
        pd.testing.assert_frame_equal(dsge.observables("snb_dsge", given, last=last), expected)


@pytest.mark.parametrize("name", PAPERS)
def test_the_sample_may_run_past_the_papers(name):
    data = dsge.observables(name, made_up(name), last="2018Q4")
    assert str(data.index[-1]) == "2018Q4" and data.iloc[-1].notna().all()


def test_an_annual_series_is_interpolated_to_the_end_of_the_sample():
    raw = made_up("stock_wealth")
    raw.loc[raw.index.quarter != 2, "population_midyear"] = np.nan
    data = dsge.observables("stock_wealth", raw)
    assert data.loc["2012Q3":"2013Q1", "output"].count() == 3
    pd.testing.assert_frame_equal(data, recipe("stock_wealth")["observables"](raw))


def test_a_table_may_end_before_the_papers_sample():
    assert str(dsge.observables("stock_wealth", made_up("stock_wealth").loc[:"2005Q2"]).index[-1]) == "2005Q2"


def test_a_warning_names_the_missing_observables_unless_they_are_not_public():
    raw = made_up("nbb_spillovers").drop(columns="spread")
    assert dsge.observables("nbb_spillovers", raw)["spread"].isna().all()
    with pytest.warns(dsge.DSGEWarning, match="series: depreciation, commodity_price_growth. .* neer, silver") as seen:
        dsge.observables("nbb_spillovers", raw.drop(columns="neer").assign(silver=np.nan))
    assert seen[0].filename == __file__


@pytest.mark.parametrize("name", PAPERS)
def test_tables_of_other_things_are_refused(name):
    with pytest.raises(dsge.DataError, match=f"none of the series that the recipe of {name} needs in smets_wouters"):
        dsge.observables(name, "smets_wouters_us")
    with pytest.raises(dsge.DataError, match=r"none of the series|need no recipe"):
        dsge.observables(name, f"{name}_simulated")


@pytest.mark.parametrize(
    ("name", "change", "last", "message"),
    [
        ("stock_welth", None, None, "no recipe .* Did you mean 'stock_wealth'"),
        ("smets_wouters", None, None, "no recipe for the observables of 'smets_wouters'"),
        ("stock_wealth", lambda raw: raw.reset_index(drop=True), None, "no dates"),
        ("stock_wealth", lambda raw: raw.loc["2014":], None, "start in 2014Q1, after the paper's sample ends"),
        ("stock_wealth", lambda raw: raw[["gdp_real"]], None, "makes no observable .* lacks population_midyear"),
        ("stock_wealth", None, "1970Q2", "1969Q1 to 1970Q2.* sample starts in 1971Q1"),
        ("stock_wealth", None, "2030Q1", "2030Q1, lies outside"),
        ("stock_wealth", None, "soon", "'soon' is not a date"),
    ],
)
def test_bad_input_is_named(name, change, last, message):
    with pytest.raises(dsge.DataError, match=message):
        dsge.observables(name, (change or pd.DataFrame)(made_up("stock_wealth")), last=last)
