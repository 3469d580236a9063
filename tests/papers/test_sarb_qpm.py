import json
import re
import runpy
import tomllib
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pymc_dsge as dsge
from tests.papers.priors import agreed_priors, log_prior

ROOT = Path(__file__).parents[2]
PUBLISHED = tomllib.loads((ROOT / "models/sarb_qpm/published.toml").read_text())
DYNARE = json.loads(Path(__file__).with_name("sarb_qpm.json").read_text())
GROUPS = runpy.run_path(str(ROOT / "models/sarb_qpm/page.py"))["GROUPS"]
REPLICATE = runpy.run_path(str(ROOT / "models/sarb_qpm/replicate.py"))
held, policy_responses = REPLICATE["held"], REPLICATE["policy_responses"]
each_rule = pytest.mark.parametrize("variant", ["sum", "average"])


@cache
def load(variant="sum"):
    return dsge.load("sarb_qpm", variant=variant)


@cache
def solve(variant="sum"):
    return load(variant).solve()


def test_the_calibration_is_table_3_and_the_default_rule_is_the_printed_one():
    model = dsge.load("sarb_qpm")
    assert {name: model.parameters[name] for name in PUBLISHED["table_3"]} == PUBLISHED["table_3"]
    assert len(PUBLISHED["table_3"]) == 28
    assert model.solve().irf(4).equals(solve("sum").irf(4))
    with pytest.raises(dsge.ModelFileError, match="sum and average"):
        load("median")


def test_every_shock_size_has_the_same_prior_in_python_in_the_file_and_in_dynare():
    model = load()
    _, in_file = agreed_priors(model)
    assert set(in_file) == {f"stderr_{shock}" for shock in model.shocks}
    assert log_prior(model, in_file) == pytest.approx(DYNARE["sum"]["prior"], abs=1e-6)


@each_rule
def test_the_likelihood_responses_and_announced_hold_are_dynares(variant):
    likelihood, dynare = load(variant).likelihood(ROOT / "data/sarb_qpm_simulated.csv"), DYNARE[variant]
    assert likelihood(likelihood.calibrated) == pytest.approx(dynare["likelihood"], abs=1e-6)
    irf = solve(variant).irf(20, "unit", variables=["repo_rate", "output_gap", "headline_inflation_yoy", "s"])
    np.testing.assert_allclose(irf.sel(horizon=[0, 4, 19]), dynare["irf"], rtol=1e-6, atol=1e-8)
    np.testing.assert_allclose(held(solve(variant), 4)[:12], dynare["hold"], atol=1e-7)


@pytest.mark.parametrize(("variant", "divisor"), [("sum", 1), ("average", 4)])
def test_responses_satisfy_the_papers_equations_in_levels(variant, divisor):
    """Typed afresh from the paper, with the README's corrections. After impact, foresight is perfect."""
    model, c = load(variant), SimpleNamespace(**load(variant).parameters)
    irf = np.pad(solve(variant).irf(70, "unit").values, [(0, 0), (0, 0), (5, 0)])

    def x(name, shift=0):
        return irf[:, model.variables.index(name), 5 + shift : 35 + shift]

    def e(name, shift=0):
        return np.outer(np.array(model.shocks) == f"e_{name}", np.arange(30) == -shift)

    def d(name, shift=0):
        return x(name, shift) - x(name, shift - 1)

    def ahead(name, first, last):
        return sum(x(name, j) for j in range(first, last + 1))

    def own(name, lag, lead=0):
        return x(name) - lag * x(name, -1) - lead * x(name, 1)

    def rates(w):
        return -0.3 * (x(f"r{w}") - x(f"r_bar{w}")) - 0.2 * (x(f"r_L{w}") - x(f"r_bar_L{w}"))

    imported = x("pi_p_star", -2) + d("s", -2) - 0.57**2 * (x("pi_p_star", -4) + d("s", -4))
    one_off = 0.2 * (e("food") - 0.57 * e("food", -1)) + c.theta_s * (e("s") - 0.57 * e("s", -1))
    z_gap, tot_gap = x("z") - x("z_bar"), x("tot") - x("tot_bar")
    costs = 0.017 * x("y_gap", 4) + c.gamma_oil * x("pi_pet", -1) + 0.01 * imported + 0.001 * z_gap
    demand = rates("") + 0.001 * z_gap - 0.008 * x("cls") + 0.12 * x("y_gap_star")
    carry = 0.3 * (x("R_star") - x("R")) + 0.7 * (x("R_L_star") - x("R_L"))
    forward = x("s", 1) + carry + x("xi") - 0.12 * x("ca") - 0.0006 * tot_gap
    trade = -0.3 * (d("p_oil") + d("s")) + d("p_nec") + d("s")
    potential, growth = d("y_bar_star"), d("y_bar_star") + d("y_gap_star")
    sides = [
        (d("p"), 0.8 * x("pi_core") + 0.16 * x("pi_ad") + 0.04 * x("pi_pet")),
        (own("pi_core", 0.57, 0.42), costs + one_off + e("core")),
        (own("pi_ad", 0.7), 0.3 * x("pi_core") + e("ad")),
        (own("pi_pet", 0.15, 0.7), 0.15 * (x("pi_oil") + d("s")) + e("pet")),
        (own("y_gap", 0.7, 0.2), demand + e("ygap")),
        (x("s"), 0.15 * (x("s", -1) + d("z_bar") + x("pi") - x("pi_star")) + 0.85 * forward + e("s")),
        (d("z"), d("s") + x("pi_star") - x("pi")),
        (tot_gap, 0.12 * (x("tot", -1) - x("tot_bar", -1)) + trade + e("tot")),
        (x("terms_of_trade_growth"), 4 * d("tot")),
        (own("y_gap_star", 0.7, 0.2), rates("_star") - c.alpha_unc_star * x("unc_star") + e("ygap_star")),
        (own("pi_oil", c.rho_oil, c.sigma_oil), c.varphi_y_bar * potential + c.varphi_y * growth + e("oil")),
        (own("pi_nec", c.rho_nec, c.sigma_nec), c.omega_y_bar * potential + c.omega_y * growth + e("nec")),
    ]
    for w, weight in [("", 1.5 / divisor), ("_star", 1.5)]:
        neutral = x(f"r_bar{w}") + weight * ahead(f"pi{w}", 1, 4) + 0.15 * x(f"y_gap{w}")
        sides += [
            (own(f"R{w}", 0.93), 0.07 * neutral + e(f"R{w}")),
            (x(f"r{w}"), x(f"R{w}") - x(f"pi{w}", 1)),
            (x(f"R_L{w}"), ahead(f"R{w}", 0, 39) / 40 + x(f"tau{w}")),
            (x(f"r_L{w}"), x(f"R_L{w}") - ahead(f"pi{w}", 1, 40) / 40),
            (x(f"r_bar_L{w}"), ahead(f"r_bar{w}", 0, 39) / 40),
        ]
    for number, (left, right) in enumerate(sides):
        np.testing.assert_allclose(left, right, atol=1e-8, err_msg=f"equation {number} of the list")


def test_only_the_levels_have_unit_roots():
    std = solve().moments()["std"].to_series()
    assert set(std.index[std.isna()]) == {"p", "s", "z", "z_bar", "tot", "tot_bar", "y_bar_star", "p_oil", "p_nec"}


@pytest.mark.parametrize(
    ("variant", "change", "outcome"),
    [
        ("sum", {"phi_pi": 0.2}, "explosive"),  # inflation does not stabilise itself
        ("average", {"phi_pi": 0.8}, "explosive"),
        ("sum", {"phi_pi_star": 1.5 / 4}, "explosive"),
        ("sum", {"alpha_zgap": 0, "gamma_zgap": 0}, "indeterminate"),
        ("average", {"gamma_oil": 0.03}, "indeterminate"),
    ],
)
def test_where_the_unique_stable_solution_is_lost(variant, change, outcome):
    with pytest.raises(dsge.SolutionError) as error:
        load(variant).solve(change)
    unstable, forward = map(int, re.search(r"(\d+) roots lie outside.* but (\d+) variables", str(error.value)).groups())
    assert forward == DYNARE[variant]["forward"] == 246
    assert unstable > forward if outcome == "explosive" else unstable < forward


def test_with_the_printed_signs_a_rate_rise_expands_output():
    def after_a_year(solution):
        return solution.irf(5, "unit", shocks="e_R", variables="output_gap").values.ravel()[4]

    assert after_a_year(solve()) < 0 < after_a_year(load().solve({"alpha_rrgap": -0.3, "alpha_rrgapl": -0.2}))


@each_rule
def test_there_is_no_free_lunch(variant):
    paths = {quarters: held(solve(variant), quarters)["repo_rate"] for quarters in (0, 2, 4)}
    assert paths[0][1] > 0.01 and abs(paths[2][:2]).max() < 1e-9 and abs(paths[4][:4]).max() < 1e-9
    assert paths[0].max() + 0.03 < paths[2].max() < paths[4].max() - 0.03


@each_rule
def test_an_announced_hold_buys_output_with_inflation_and_higher_rates_later(variant):
    rule, hold = held(solve(variant), 0), held(solve(variant), 4)
    assert (hold - rule)["output_gap"][:4].min() > 0
    assert hold["headline_inflation_yoy"].max() > 2 * rule["headline_inflation_yoy"].max()
    assert hold["repo_rate"].max() > rule["repo_rate"].max()
    assert hold["repo_rate"].idxmax() > rule["repo_rate"].idxmax()


@each_rule
def test_demand_draws_the_strongest_response_and_food_and_the_rand_the_weakest(variant):
    strength = policy_responses(solve(variant)).sort_values(ascending=False)
    assert list(strength.index) == ["e_ygap", "e_core", "e_oil", "e_food", "e_s"]


def test_history_splits_into_the_scripts_groups_and_a_stronger_rule_steadies_inflation():
    data, name = dsge.read_data(ROOT / "data/sarb_qpm_simulated.csv"), "headline_inflation"
    parts = solve().shock_decomposition(data, variables=name, groups=GROUPS).squeeze("variable").to_pandas()
    assert list(parts) == [*GROUPS, "initial"]
    np.testing.assert_allclose(parts.sum(axis=1) + 5.2 + 0.16 * 2.2 + 0.04 * 5.16, data[name], atol=1e-6)
    by_rule, stronger = (
        solve().counterfactual(data, rule, without="e_R", variables=[name, "repo_rate"]).to_pandas()
        for rule in (None, {"phi_pi": 3, "rho_R": 0.8})
    )
    np.testing.assert_allclose(by_rule[name], data[name] - parts["Monetary policy"], atol=1e-6)
    assert stronger[name].std() < by_rule[name].std()
    assert stronger["repo_rate"].diff().std() > by_rule["repo_rate"].diff().std()


def test_replicate_reports_what_matches_and_what_does_not():
    figures = dsge.replicate("sarb_qpm")
    obtained = figures.set_index(["row", "column"])["obtained"]
    assert obtained["headline_target", "% a year, sum"] == pytest.approx(5.75, abs=0.01)
    assert obtained["long_run_response"].tolist() == pytest.approx([6, 1.5])
    # These and Table 2's correlations are from Dynare's theoretical moments.
    assert obtained["pass_through"].tolist() == pytest.approx([7.2, 10.9], abs=0.05)
    assert obtained[:, "correlation, sum"].tolist() == pytest.approx([0.39, 0.06, 0.14, 0.08, 0.02], abs=0.005)
    assert obtained[:, "autocorrelation, sum"].tolist() == pytest.approx([0.33, 0.46, 0.13, 0.09], abs=0.005)
    std = figures[figures["column"] == "std, sum"]
    np.testing.assert_allclose(std["obtained"], std["published"], rtol=0.04)
    assert REPLICATE["headline"](figures).startswith("7 of 7 claims hold under both rules; pass-through is 7.2%")


@pytest.mark.parametrize(("prices", "share"), [("rand", 0.7), ("dollars", 0.0)])
def test_the_rand_moves_the_terms_of_trade_only_if_commodity_prices_are_in_rand(prices, share):
    solution = dsge.load("sarb_qpm", defines={"commodity_prices": prices}).solve()
    terms, rand = solution.irf(1, shocks="e_s", variables=["tot_gap", "ds"]).values.ravel()
    assert terms == pytest.approx(share * rand, abs=1e-9) and rand > 1
