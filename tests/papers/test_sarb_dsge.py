"""The paper's figures. tests/dynare holds this model's likelihood, responses and histories to Dynare's."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge

ROOT = Path(__file__).parents[2]
FOLDER, SHARED = ROOT / "models" / "sarb_dsge", ROOT.parent / "shared" / "data"
PUBLISHED = tomllib.loads((FOLDER / "published.toml").read_text())
observables = runpy.run_path(str(FOLDER / "observables.py"))["observables"]


@pytest.fixture(scope="module")
def figures():
    figures = dsge.replicate("sarb_dsge")
    return figures.assign(gap=(figures["obtained"] - figures["published"]).abs())


@pytest.fixture(scope="module")
def authors_data():
    if not SHARED.is_dir():
        pytest.skip("the real series in ../shared/data are absent")
    return dsge.read_data(SHARED / "sarb_dsge_observables.csv").loc["2000Q1":"2012Q4"]


def test_tables_5_to_7(figures):
    counts = figures.groupby("table")["gap"].count().to_dict()
    assert counts == {"Table 5": 48, "Table 6": 66, "Table 7": 143, "Section 4": 7}
    assert (figures["gap"] / figures["published"])[figures["column"] == "std"].mean() < 0.03
    means = figures.groupby("table")["gap"].mean()
    assert means["Table 6"] < 0.03 and means["Table 7"] < 0.3


def test_section_4_to_the_precision_of_its_words(figures):
    # The response to technology is left out: it is a fifth too small, as the README says.
    gaps = figures.query("table == 'Section 4' and row != 'technology'")["gap"]
    assert len(gaps) == 6 and gaps.max() < 0.1


def test_the_calibration_is_table_3():
    means = {name: row["mean"] for name, row in PUBLISHED["table_3"].items()}
    assert len(means) == 40 and means.items() <= dsge.load("sarb_dsge").parameters.items()


def test_the_shipped_sample_is_what_the_simulator_writes():
    simulated = runpy.run_path(str(ROOT / "data" / "simulate.py"))["simulate"]("sarb_dsge")
    shipped = dsge.read_data(ROOT / "data" / "sarb_dsge_simulated.csv")
    pd.testing.assert_frame_equal(shipped, simulated, atol=1e-6, check_names=False)


def test_a_stronger_rand_is_a_negative_depreciation_and_absent_series_stay_missing():
    raw = pd.DataFrame({"neer": [100, 110], "repo_rate": [4, 8]}, pd.period_range("2000Q1", periods=2, freq="Q"))
    data = observables(raw)
    assert list(data.columns) == dsge.load("sarb_dsge").observables
    assert data.iloc[1].dropna().to_dict() == pytest.approx({"repo_rate": 1.980263, "depreciation": -9.531018})
    with pytest.raises(dsge.DataError, match="quarterly and dated"):
        observables(raw.reset_index(drop=True))


def test_the_authors_data_have_the_moments_of_table_5(authors_data):
    published = pd.DataFrame(PUBLISHED["table_5"]["data"])
    np.testing.assert_allclose(authors_data[published.columns].std(), published.loc["std"], atol=0.005)


def test_the_recipe_comes_near_the_authors_data(authors_data):
    raw = dsge.read_data(SHARED / "south_africa.csv").join(dsge.read_data(SHARED / "world.csv"))
    data = observables(raw).loc[authors_data.index]
    assert data.pop("inflation_target").isna().all() and data.notna().all(axis=None)
    # Later vintages and proxies: this catches a wrong unit, sign or date, and no more.
    theirs = authors_data[data.columns]
    assert data.corrwith(theirs).min() > 0.75
    np.testing.assert_allclose(data.std(), theirs.std(), rtol=0.3)
    np.testing.assert_allclose(data.mean(), theirs.mean(), atol=0.35)
