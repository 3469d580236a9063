import json
import runpy
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import pymc_dsge as dsge
from pymc_dsge.papers import headline
from tests.papers.priors import SHARES, agreed_priors, log_prior

ROOT = Path(__file__).parents[2]
PUBLISHED = tomllib.loads((ROOT / "models/snb_dsge/published.toml").read_text())
DYNARE = json.loads(Path(__file__).with_name("snb_dsge.json").read_text())
each_variant = pytest.mark.parametrize("variant", list(PUBLISHED["posterior"]))


@cache
def load(variant="baseline"):
    return dsge.load("snb_dsge", variant=variant)


def responses(shock, variant="baseline"):
    """By horizon, with `ds` cumulated to the level of the exchange rate."""
    return load(variant).solve().irf(20, shocks=shock, view={"ds": "cumulated"}).sel(shock=shock).to_pandas().T


@pytest.fixture(scope="module")
def figures():
    return dsge.replicate("snb_dsge")


def cells(figures, table, column):
    rows = figures[(figures["table"] == table) & figures["column"].str.fullmatch(column)]
    return rows.assign(gap=(rows["obtained"] - rows["published"]).abs())


def test_table_4s_standard_deviations_are_within_3_per_cent(figures):
    rows = cells(figures, "Table 4", "std")
    gap = (rows["gap"] / rows["published"]).mean()
    assert len(rows) == 7 and gap < 0.03
    assert f"{gap:.1%}" in headline("snb_dsge", figures)


def test_table_6s_first_column_is_the_unconditional_decomposition(figures):
    rows = cells(figures, "Table 6", "1 quarter, read as unconditional")
    assert len(rows) == 39 and rows["gap"].mean() < 0.01
    # The mismatch at face value is reported too.
    assert cells(figures, "Table 6", "1 quarter")["gap"].max() > 0.2


def test_table_2_gives_table_3s_prior_intervals(figures):
    rows = cells(figures, "Table 3", "prior .*")
    # The paper rounds to 0.01, and simulates: one and the same prior ends at 0.98, 0.99 and 1.00.
    assert len(rows) == 98 and rows["gap"].max() < 0.015


@each_variant
def test_the_calibration_is_the_variants_published_posterior_mean(variant):
    model = load(variant)
    means = {name: mean for name, (mean, _, _) in PUBLISHED["posterior"][variant].items()}
    assert {name: model.parameters[name] for name in model.estimated} == pytest.approx(means)


@each_variant
def test_the_priors_are_table_2s_in_python_and_in_the_file(variant):
    model, of_row = load(variant), runpy.run_path(str(ROOT / "models/snb_dsge/replicate.py"))["prior_quantiles"]
    in_python, in_file = agreed_priors(model)
    for name, density in in_file.items():
        expected = of_row(*PUBLISHED["table_2"][name], SHARES)
        np.testing.assert_allclose([in_python[name].quantile(SHARES), density.quantile(SHARES)], [expected] * 2, 1e-9)
    assert log_prior(model, in_file) == pytest.approx(DYNARE[variant]["prior"], abs=1e-6)


@each_variant
def test_the_likelihood_and_responses_are_dynares(variant):
    likelihood, solution = load(variant).likelihood(ROOT / "data/snb_dsge_simulated.csv"), load(variant).solve()
    assert likelihood(likelihood.calibrated) == pytest.approx(DYNARE[variant]["likelihood"], abs=1e-6)
    impact = solution.irf(1, "unit", variables="ds").values.ravel()
    np.testing.assert_allclose(impact, DYNARE[variant]["impact"], rtol=1e-6)
    assert np.isfinite(solution.moments()["std"]).all(), "a variable has a unit root"


def test_an_unknown_variant_is_refused_with_the_list():
    with pytest.raises(dsge.DSGEError, match="baseline, traded_only"):
        load("traded")


def test_nu_cancels_without_non_traded_goods():
    model = load("traded_only")
    np.testing.assert_allclose(model.solve({"nu": 3.0}).irf(8), model.solve().irf(8), atol=1e-9)


@pytest.mark.parametrize(
    ("shock", "signs"),
    [
        ("e_T", [-1, -1, -1, 1]),
        ("e_Gd", [1, 1, 1, -1]),
        ("e_G_star", [1, 1, 1, 1]),
        ("e_phi", [1, 1, 1, 1]),
        ("e_R", [-1, -1, 1, -1]),
    ],
)
def test_the_impact_responses_have_the_signs_of_section_5_1(shock, signs):
    assert np.sign(responses(shock).loc[0, ["y", "pi", "R", "ds"]]).tolist() == signs


def test_a_policy_shock_appreciates_the_franc_for_three_quarters_only_under_the_modified_parity():
    assert responses("e_R").loc[0, "interest_rate"] == pytest.approx(0.4, abs=0.05)
    assert responses("e_R")["ds"].idxmin() == 2
    assert responses("e_R", "uip_christiano")["ds"].idxmin() > 0
    assert responses("e_R", "uip_standard")["ds"].idxmin() == 0


def test_without_the_spillover_foreign_demand_moves_only_the_exchange_rate_by_more():
    larger = responses("e_G_star", "no_spillover").loc[0] > responses("e_G_star").loc[0]
    assert larger[["y", "pi", "R", "ds"]].tolist() == [False, False, False, True]
