import json
import runpy
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from tests.dynare.moment_cases import prior_density
from tests.papers.priors import agreed_priors, log_prior

NAME = "nbb_spillovers"
ROOT = Path(__file__).parents[2]
PUBLISHED = tomllib.loads((ROOT / "models" / NAME / "published.toml").read_text())
TABLES = runpy.run_path(str(ROOT / "models" / NAME / "replicate.py"))
DYNARE = json.loads(Path(__file__).with_name(f"{NAME}.json").read_text())
DATA = dsge.read_data(ROOT / "data" / f"{NAME}_simulated.csv")
ESTIMATES = pd.concat([TABLES["printed"](PUBLISHED[table]) for table in ("table_7", "table_8")])


@cache
def load(variant="baseline"):
    return dsge.load(NAME, variant=variant)


@pytest.fixture(scope="module")
def figures():
    found = dsge.replicate(NAME)
    assert found["obtained"].notna().all()
    return found.assign(gap=(found["obtained"] - found["published"]).abs())


def test_the_variance_shares_of_tables_2_and_3(figures):
    shares = figures.query("table in ['Table 2', 'Table 3']")
    assert len(shares) == 22 * 6 + 13 * 9
    assert shares.groupby("table")["gap"].mean().max() < 0.6


def test_the_moments_of_tables_9_and_10(figures):
    std, correlations = (
        figures.query("column == 'std'"),
        figures.query("table in ['Table 9', 'Table 10'] and column != 'std'"),
    )
    assert (len(std), len(correlations)) == (22, 210)
    assert (std["gap"] / std["published"]).mean() < 0.05
    assert correlations["gap"].mean() < 0.03


def test_the_steady_state_has_the_ratios_of_section_3_5(figures):
    assert figures.query("table == 'Section 3.5'")["gap"].max() < 0.01


def test_the_variants_rank_the_foreign_share_of_gdp_as_table_4_does(figures):
    rows = figures.query("table == 'Table 4' and row == 'gdp_growth' and column.str.startswith('All')")
    assert len(rows) == 7
    assert rows["obtained"].rank().tolist() == rows["published"].rank().tolist()


def test_calibration_and_priors_are_those_of_tables_7_and_8():
    model = load()
    assert (len(model.observables), len(ESTIMATES)) == (22, 70)
    assert sorted(model.estimated) == sorted(ESTIMATES.index)
    for name, density in file_densities(model._compiled.spec).items():
        obtained = [model.parameters[name], density.uncut.mean(), density.uncut.std()]
        assert obtained == pytest.approx(ESTIMATES.loc[name, ["mode", "prior_mean", "prior_sd"]].tolist(), rel=1e-6)


@pytest.mark.parametrize("variant", DYNARE)
def test_each_variant_agrees_with_dynare(variant):
    model, dynare = load(variant), DYNARE[variant]
    likelihood = model.likelihood(DATA)
    theta = likelihood.calibrated
    assert likelihood(theta) == pytest.approx(dynare["likelihood"], abs=1e-5)
    assert prior_density(model, DATA)(theta)[0] == pytest.approx(dynare["endogenous_prior"], abs=1e-5)
    response = model.solve().irf(5, "unit", variables=model.observables[:1]).sel(horizon=4).squeeze()
    np.testing.assert_allclose(response, dynare["response"], atol=1e-7)


@pytest.mark.parametrize("variant", DYNARE)
def test_each_variants_pymc_priors_are_the_files(variant):
    model = load(variant)
    in_python, _ = agreed_priors(model)
    assert log_prior(model, in_python) == pytest.approx(DYNARE[variant]["prior"], abs=1e-6)


def test_the_foreign_block_is_the_full_models_without_south_africa():
    """Two-step estimation rests on this."""
    foreign = load("foreign_block")
    theta = {name: 0.97 * foreign.parameters[name] for name in foreign.estimated}
    full = load().likelihood(DATA[foreign.observables].reindex(columns=DATA.columns), free=foreign.estimated)
    assert full(theta) == pytest.approx(foreign.likelihood(DATA)(theta), abs=1e-6)


def test_foreign_shocks_move_the_two_economies_as_section_4_4_says():
    responses = load().solve().irf(4).sum("horizon").to_pandas()
    for shock, sign in {"e_b_star": -1, "e_h_star": 1, "e_R_star": -1, "e_L_star": -1}.items():
        assert (sign * responses.loc[shock, ["y_star", "p_p_star", "y"]] > 0).all()
        assert (sign * responses.loc[shock, ["dS", "us_spread"]] < 0).all()
    assert (responses.loc[["e_b_star", "e_R_star", "e_L_star"], "spread"] > 0).all()
    supply = responses.loc["e_p_star"]
    assert (supply[["y_star", "dS", "spread"]] > 0).all() and (
        supply[["p_p_star", "x_p", "y", "c", "invest"]] < 0
    ).all()


def test_table_5s_variants_have_the_baseline_as_a_case():
    def responses(variant, **values):
        return load(variant).solve(values).irf(12, "unit", variables=load().observables)

    usual = responses("baseline")
    np.testing.assert_allclose(responses("commodities_consumed", omega_p_star=0, sigma_p_star=0.193), usual, atol=1e-9)
    np.testing.assert_allclose(
        responses("two_trade_shocks").sel(shock=["e_xm", "e_x"]).sum("shock"), usual.sel(shock="e_xm"), atol=1e-9
    )
    level = load("rule_of_thumb").solve().steady_state.to_series()
    assert (level[["c_S", "c_E", "c_R"]] / level["c"]).tolist() == pytest.approx([0.25, 0.25, 0.5])


def test_an_unknown_variant_is_refused():
    with pytest.raises(dsge.DSGEError, match="The variants are"):
        dsge.load(NAME, variant="no_banks")
