"""Decision rules, simulation and viewed decompositions, against closed forms; and a model from a string."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import pymc_dsge as dsge
from tests.examples import PRESENT_VALUE, model_from, present_value_data

MODEL = dsge.Model.from_text(PRESENT_VALUE, name="value")


def test_the_rules_are_labelled_and_close_over_auxiliary_states():
    solution = MODEL.solve()
    assert solution.transition.sel(variable="y", state="x") == pytest.approx(0.6 / 0.7)
    assert solution.impact.sel(variable="y", shock="e") == pytest.approx(1 / 0.7)
    longer = model_from("var y; varexo e; model; y = 0.5*y(-1) + 0.2*y(-2) + e; end;").solve()
    G = longer.transition.sel(variable=longer.transition["state"].values, state=["y", "y(-1)"]).to_pandas()
    assert G.loc[["y", "y(-1)"]].values.tolist() == [[0.5, 0.2], [1, 0]]
    assert longer.impact.to_pandas()["e"].to_dict() == {"y": 1, "y(-1)": 0}
    draws = MODEL.solve(xr.Dataset({"rho": (("chain", "draw"), [[0.1, 0.9]])}))
    assert_allclose(draws.transition.sel(variable="x", state="x"), [[0.1, 0.9]])


@pytest.mark.parametrize(
    "shocks",
    [
        {"e": [1, 0, -2]},
        {"e": {1: 1, 3: -2}},
        pd.DataFrame({"e": [1, np.nan, -2]}),
        pd.DataFrame({"E": [1, 0, -2]}, pd.period_range("2020Q1", periods=3, freq="Q")),
    ],
)
def test_given_shocks_are_surprises(shocks):
    x = np.array([1, 0.6, -1.64, -0.984, -0.5904])
    found = MODEL.solve().simulate(5, shocks=shocks)
    assert found.dims == ("period", "variable")
    assert_allclose(found, np.column_stack([1 + x / 0.7, x]))


def test_drawn_shocks_have_their_covariance_and_a_level_its_drift():
    text = """var a b l; varexo e u; model(linear); a = e; b = u; l = l(-1) + 0.5; end; steady(nocheck);
    shocks; var e = 4; var u = 1; corr e, u = -0.5; end;"""
    solution = model_from(text).solve()
    paths = solution.simulate(20_000, seed=1)
    assert_allclose(np.cov(paths.values[:, :2].T), [[4, -1], [-1, 1]], atol=0.1)
    assert_allclose(paths[:3, 2], [0.5, 1, 1.5])
    assert paths.equals(solution.simulate(20_000, seed=1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shocks": {"u": [1]}}, "no shock 'u'"),
        ({"shocks": {"e": [1]}, "seed": 1}, "seed is for"),
        ({"shocks": pd.DataFrame({"e": [1] * 4})}, "4 rows, but only 3"),
        ({"shocks": pd.DataFrame({"e": [1, 1]}, [0, 2])}, "a row for each period"),
    ],
)
def test_mistakes_in_a_simulation(arguments, message):
    with pytest.raises(dsge.DSGEError, match=message):
        MODEL.solve().simulate(3, **arguments)


@pytest.mark.parametrize(
    ("view", "wanted"),
    [
        ("year_on_year", lambda x: x.rolling(4).sum()),
        ("change_on_year", lambda x: x.diff(4)),
        ("annualised", lambda x: 4 * x),
        ("cumulated", lambda x: x.cumsum()),
    ],
)
def test_a_decomposition_in_a_view(view, wanted):
    data, solution = present_value_data(12), MODEL.solve()
    plain, viewed = solution.shock_decomposition(data), solution.shock_decomposition(data, view={"y": view})
    assert_allclose(viewed.sel(variable="y"), wanted(plain.sel(variable="y").to_pandas()), atol=1e-12)
    assert_allclose(viewed.sel(variable="y").sum("shock", skipna=False), wanted(data["y"] - 1), atol=1e-10)
    assert viewed.sel(variable="x").values.tolist() == plain.sel(variable="x").values.tolist()
    assert dsge.plot.shock_decomposition(viewed).axes[0].get_title("left") == f"y, {view.replace('_', ' ')}"


def test_a_model_from_text_gives_lines_and_takes_what_load_does():
    with pytest.raises(dsge.ModelFileError, match=r"cell\.mod, line 6: unknown name 'rh'"):
        dsge.Model.from_text(PRESENT_VALUE.replace("= rho*x", "= rh*x"), name="cell")
    model = dsge.Model.from_text(PRESENT_VALUE.replace("0.6", "@{given}"), defines={"given": 0.3}, dynare=6)
    assert (model.parameters["rho"], model.dynare, model.name) == (0.3, 6, "model")
    with pytest.raises(dsge.ModelFileError, match=r"dsge\.load reads a file"):
        dsge.Model.from_text("docs/nk.mod")
