import json
import runpy
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from tests.papers.priors import agreed_priors, log_prior

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FOLDER, SHARED = ROOT / "models" / "stock_wealth", ROOT.parent / "shared" / "data"
PUBLISHED = tomllib.loads((FOLDER / "published.toml").read_text())
SIMULATED = ROOT / "data" / "stock_wealth_simulated.csv"
VARIANTS = ["wealth_effects", "standard"]
observables = runpy.run_path(str(FOLDER / "observables.py"))["observables"]


@pytest.fixture(scope="module")
def real_data():
    if not SHARED.is_dir():
        pytest.skip("the real series in ../shared/data are absent")
    return observables(dsge.read_data(SHARED / "south_africa.csv").join(dsge.read_data(SHARED / "world.csv")))


def test_tables_2_and_3():
    figures = dsge.replicate("stock_wealth")
    gaps = (figures["obtained"] - figures["published"]).abs()
    for variant in VARIANTS:
        relative = (gaps / figures["published"])[figures["column"] == f"std, {variant}"]
        assert relative.count() == 8 and relative.mean() < 0.04
    shares = gaps[figures["table"] == "Table 3"]
    assert shares.count() == 200 and shares.mean() < 0.8


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_calibration_is_table_1_and_both_statements_of_the_priors_agree(variant):
    model = dsge.load("stock_wealth", variant=variant)
    means = {name: row.get("corrected", row["mean"]) for name, row in PUBLISHED["table_1"][variant].items()}
    assert {name: model.parameters[name] for name in model.estimated} == means
    agreed_priors(model)


@pytest.mark.parametrize(
    "dynare", json.loads((HERE / "stock_wealth.json").read_text()), ids=lambda x: f"{x['defines']}"
)
def test_likelihood_prior_and_responses_are_dynares(dynare):
    model = dsge.load("stock_wealth", defines=dynare["defines"])
    likelihood, densities = model.likelihood(SIMULATED), file_densities(model._compiled.spec)
    assert likelihood(likelihood.calibrated) == pytest.approx(dynare["likelihood"], abs=1e-6)
    assert log_prior(model, densities) == pytest.approx(dynare["prior"], abs=1e-6)
    np.testing.assert_allclose(model.solve().irf(1, "unit", variables="output").squeeze(), dynare["impact"], atol=1e-9)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("wealth", ["dividend", "present_value"])
def test_the_derived_equations_are_the_economy_in_levels(variant, wealth):
    model = dsge.load("stock_wealth", variant=variant, defines={"equations": "derived", "wealth": wealth})
    # Unit elasticities would hide errors.
    values = {name: value for name, value in model.parameters.items() if "stderr" not in name}
    values |= {"zeta": 1.3, "varpi": 0.8}
    beta, xi = values["beta"], values["xi"]
    dividends = (1 - (1 - values["alpha_y"]) / (1 + values["mu_p"])) / values["c_y"]

    def excess(psi):
        assets = dividends if wealth == "dividend" else dividends / (1 - beta / (1 + psi))
        return xi * (1 - beta * (1 - xi)) / (1 - xi) * assets - psi

    levels = dsge.load(HERE / "stock_wealth_levels.mod").solve(values | {"Psi": brentq(excess, 0, 1, xtol=1e-14)})
    common = ["y_gap", "q_gap", "w_gap", "s_gap", "pi_H", "pi_w", "r"]
    np.testing.assert_allclose(
        model.solve(values).irf(12, "unit", variables=[*common, "y_n", "s_n", "w_n", "rr_n", "q_n"]),
        levels.irf(12, "unit", variables=[*common, "y_f", "s_f", "w_f", "rr_H_f", "q_f"]),
        atol=1e-9,
    )


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("equations", ["tables", "printed", "derived"])
def test_stock_market_shocks_move_output_only_with_wealth_effects(variant, equations):
    solution = dsge.load("stock_wealth", variant=variant, defines={"equations": equations}).solve()
    impact = solution.irf(1, shocks="e_eta", variables="output").item()
    assert impact > 0.1 if variant == "wealth_effects" else abs(impact) < 1e-10


@pytest.mark.parametrize("switch", ["variant", "equations", "wealth"])
def test_an_unknown_switch_is_refused(switch):
    with pytest.raises(dsge.ModelFileError, match=f"{switch} must be"):
        dsge.load("stock_wealth", defines={switch: "other"})


def test_the_shipped_sample_is_what_the_simulator_writes():
    simulated = runpy.run_path(str(ROOT / "data" / "simulate.py"))["simulate"]("stock_wealth")
    pd.testing.assert_frame_equal(dsge.read_data(SIMULATED), simulated, atol=1e-6, check_names=False)


def test_the_two_producer_price_series_give_the_same_inflation_and_absent_series_stay_missing():
    dates = pd.period_range("1970Q1", "2013Q1", freq="Q")
    prices = pd.Series(np.exp(np.random.default_rng(0).normal(0.02, 0.02, len(dates)).cumsum()), dates)
    raw = pd.DataFrame({"ppi_all_commodities": prices[:"1999Q4"], "ppi_inflation_qoq": 100 * prices.pct_change()})
    data = observables(raw)
    np.testing.assert_allclose(
        data["ppi_inflation"], dsge.transform.hp_filter(25 * prices.pct_change(4)[4:]), atol=1e-9
    )
    assert list(data.columns) == dsge.load("stock_wealth").observables
    assert data.drop(columns="ppi_inflation").isna().all(axis=None)


def test_the_real_series_are_near_table_2(real_data):
    assert [str(date) for date in real_data.index[[0, -1]]] == PUBLISHED["sample"]
    assert real_data.isna().sum()[lambda n: n > 0].to_dict() == {"ppi_inflation": 40}
    # Later vintages and proxies: this catches a wrong unit or transformation, and no more.
    published = {name: row["std"] for name, row in PUBLISHED["table_2"]["data"].items()}
    assert real_data.std().to_dict() == pytest.approx(published, rel=0.25)


def test_leaning_against_stock_prices_calms_them_and_unsettles_output(real_data):
    replayed = dsge.load("stock_wealth").solve().counterfactual(real_data, {"phi_q": 0.5})
    ratio = replayed.to_pandas().std(ddof=1) / real_data.std()
    assert ratio["stock_prices"] < 1 < ratio["interest_rate"] < ratio["output"]
