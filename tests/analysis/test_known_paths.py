"""Forecasts with a future that is known in advance, against the stacked equations."""

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from tests.examples import model_from

TAX = """var y; varexo e; varexo_det tax; parameters size; size = 1;
model(linear); y = 0.5*y(-1) + 0.3*y(+1) - size*tax - 0.2*tax(+1) + 0.1*tax(-2) + e; end;
initval; tax = 0.5; end;
shocks; var e; stderr 1; var tax; periods 3:4, 9; values 1.5 (2*size); end;
varobs y; stoch_simul(order=1); forecast(periods=6);"""
STEADY = -1.1 * 0.5 / 0.2
DATA = pd.DataFrame({"y": np.full(10, STEADY)})
pytestmark = pytest.mark.filterwarnings("ignore:.*skipped from here on")


def stacked(path, size=1.0):
    tax, shift = np.zeros(200), lambda k: np.eye(200, k=k)
    tax[np.array(list(path)) - 1] = np.array(list(path.values())) - 0.5
    push = (-size * shift(0) - 0.2 * shift(1) + 0.1 * shift(-2)) @ tax
    return np.linalg.solve(shift(0) - 0.5 * shift(-1) - 0.3 * shift(1), push)[:6]


@pytest.mark.parametrize(
    "edits",
    [
        [],
        [("initval;", "steady_state_model; y = -(size + 0.1)*tax/0.2; end; initval;")],
        [
            ("var tax; periods 3:4, 9; values 1.5 (2*size);", ""),
            ("forecast(", "shocks; var tax; periods 3:4 9; values 1.5, 2; end; forecast("),
        ],
        [
            ("var tax; periods 3:4, 9; values 1.5 (2*size);", ""),
            ("stoch_simul(order=1);", "estimation; shocks; var tax; periods 3:4 9; values 1.5 2; end;"),
        ],
        [
            ("periods 3:4, 9; values 1.5 (2*size);", "periods 3:9; values (rates);"),
            ("initval;", "\nrates = [1.5 1.5 0.5*ones(1, 4) 2];\ninitval;"),
        ],
    ],
    ids=["numerical", "formulas", "after stoch_simul", "after estimation", "vector"],
)
def test_the_files_path_enters_the_forecast(edits):
    forecast = model_from(TAX, *edits).solve().forecast(DATA, 6)
    np.testing.assert_allclose(forecast["mean"][:, 0], STEADY + stacked({3: 1.5, 4: 1.5, 9: 2}))


def test_a_path_among_the_conditions_takes_the_files_place():
    solution = model_from(TAX).solve()
    alone = solution.forecast(DATA, 6, conditions={"tax": [None, 1.0]})
    np.testing.assert_allclose(alone["mean"][:, 0], STEADY + stacked({2: 1.0}))
    both = solution.forecast(DATA, 6, conditions={"tax": [None, 1.0], "y": [0.0]}, shocks="e")
    gap = (both["mean"] - alone["mean"]).values[:, 0]
    assert both["mean"][0, 0] == pytest.approx(0, abs=1e-12)
    np.testing.assert_allclose(gap, gap[0] * (response := solution.irf(6).values.ravel()) / response[0])


def test_a_path_that_cannot_be_read_stops_only_the_forecast():
    solution = model_from(TAX, ("(2*size)", "(unknown(2))")).solve()
    with pytest.raises(dsge.ModelFileError, match=r"line 4: 'unknown' is neither.*A forecast needs this path"):
        solution.forecast(DATA, 6)


def test_an_evaluation_says_that_it_leaves_the_path_out():
    with pytest.warns(dsge.DSGEWarning, match="gives tax a known path.*leave it out"):
        dsge.evaluate_forecasts(model_from(TAX), DATA, first_origin=7, horizon=2, parameters={}, progress=False)


@pytest.mark.parametrize("anticipated", [False, True])
@pytest.mark.parametrize("shocks", ["news", ["news"]])
def test_a_later_condition_is_met_by_news(shocks, anticipated):
    text = """var a; varexo e news; model(linear); a = 0.8*a(-1) + e + news(-3); end;
    shocks; var e = 1; var news = 1; end; varobs a;"""
    options = {"conditions": {"a": [None, None, None, 1.0]}, "shocks": shocks, "anticipated": anticipated}
    forecast = model_from(text).solve().forecast(pd.DataFrame({"a": np.zeros(12)}), 5, **options)
    np.testing.assert_allclose(forecast["mean"][:, 0], [0, 0, 0, 1, 0.8], atol=1e-12)
    np.testing.assert_allclose(forecast["shocks"].sel(shock="news"), [1, 0, 0, 0, 0], atol=1e-12)
