"""The tables, figures and exercises of Houssa, Mohimont and Otrok (2019)."""

import runpy
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.paper import pieces
from pymc_dsge.paper.outline import Outline
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report.content import Chart, Item, Text

TABLES = runpy.run_path(str(Path(__file__).with_name("replicate.py")))
GROUPS, TOTALS, printed, variance_shares = (TABLES[name] for name in ("GROUPS", "TOTALS", "printed", "variance_shares"))
page = Outline("Houssa, Mohimont and Otrok (2019)", lambda data: {"endogenous_prior": True})
# The paper signs these as expansions, and model.mod as rises in a wedge, a mark-up, a rate or a spread.
REVERSED = ["e_b", "e_d", "e_w", "e_R", "e_b_star", "e_d_star", "e_w_star", "e_R_star", "e_L_star", "e_m"]
CALIBRATED = [
    *("hours", "mu_z", "pi_bar", "beta_S", "beta_E", "tax_k", "tax_w", "tax_y", "tax_c", "delta", "alpha", "lambda_d"),
    *("lambda_w", "g_y", "sigma_l", "sigma_a", "debt_y", "alpha_p", "mining_y", "omega_h", "omega_c", "omega_i"),
    *("omega_n", "omega_x", "nfa_y", "phi_a", "kappa", "eta_h", "nu", "debt_y_star", "beta_p_star", "kappa_star"),
]
LEVELS = {
    "y": "GDP",
    "c": "Consumption",
    "invest": "Investment",
    "x": "Exports",
    "m": "Imports",
    "x_p": "Mining exports",
}
LEVELS |= {"q": "Real exchange rate", "y_star": "US GDP", "p_p_star": "Real commodity price"}
RATES = {"pi_c": "Inflation", "pi_star": "US inflation"}
OBSERVED = {"policy_rate": "Policy rate", "spread": "Spread", "depreciation": "Depreciation"}
OBSERVED |= {"us_policy_rate": "US policy rate", "us_spread": "US spread"}


def members(paper: Paper, groups: list[str]) -> list[str]:
    return [shock for group in groups for shock in GROUPS[group] if shock in paper.model().shocks]


def joint_mode(paper: Paper, variant: str = "baseline") -> pd.Series:
    return paper.mode(variant, paper.model(variant))


def two_step_mode(paper: Paper, label: str, data: pd.DataFrame) -> pd.Series:
    return paper.mode(label, data=data, fixed=paper.mode(f"{label}_foreign", paper.model("foreign_block"), data))


@page.item("Table 1", "The shocks")
def shocks(paper: Paper) -> Iterator[Item]:
    words = pieces.meanings(paper)
    rows = {
        shock: [words[shock], group, total, "reversed" * (shock in REVERSED)]
        for total, groups in TOTALS.items()
        for group in groups
        for shock in members(paper, [group])
    }
    yield pieces.table("Shocks", pd.DataFrame(rows, ["Meaning", "Group", "Total", "The paper's sign"]).T)
    yield Text(
        "The paper signs ten shocks the other way from model.mod. This page follows the paper; the library's calls "
        "follow the file. Variances and decompositions are the same under both."
    )


page.lacking("Figure 1", "Trade shares", "It needs series on imported inputs and commodity exports.")


@page.item("Section 4.1", "The elasticity of mining supply")
def elasticities(paper: Paper) -> Iterator[Item]:
    yield Text("The response of mining to the world price. The Cobb-Douglas case has labour and capital, and no land.")
    yield from pieces.as_published(paper.figures("Section 4.1"), "At the published mode")


def shares(paper: Paper, number: int) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures(f"Table {number}"), "Per cent, at the published mode", 1)
    if paper.has_data and not paper.is_saved:
        theirs, ours = printed(paper.published[f"table_{number}"]), variance_shares(paper.model(), joint_mode(paper))
        yield from pieces.beside("At the mode on these data", theirs, ours, 1)


page.item("Table 2", "Foreign shocks' shares")(partial(shares, number=2))
page.item("Table 3", "Other shocks' shares")(partial(shares, number=3))


def history(paper: Paper, name: str) -> Iterator[Item]:
    origins = {"Foreign": "All*", "Trade and risk premium": "SOE", "Domestic": "Domestic"}
    foreign = {"Policy": "MP*", "Credit": "Cred*", "Commodity supply": "Com*", "Demand": "AD*"}
    decomposed = partial(paper.solution().shock_decomposition, paper.data, variables=name)
    parts = decomposed(groups={label: members(paper, TOTALS[total]) for label, total in origins.items()})
    yield Chart("All shocks", dsge.plot.shock_decomposition(parts))
    chosen = decomposed(groups={label: GROUPS[group] for label, group in foreign.items()}).sel(shock=list(foreign))
    yield Chart("Four kinds of foreign shock; the line is their sum", dsge.plot.shock_decomposition(chosen))
    yield pieces.episodes(parts, ["1998Q3", "2001Q4", "2006Q4", "2009Q2", "2011Q2", "2015Q4"])


DECOMPOSED = {"gdp_growth": "GDP", "export_growth": "exports", "depreciation": "the exchange rate"}
for number, (name, words) in enumerate((DECOMPOSED | {"commodity_price_growth": "commodity prices"}).items(), 2):
    page.item(f"Figure {number}", f"Decomposition of {words}")(partial(history, name=name))


def responses(paper: Paper, shock: str) -> Iterator[Item]:
    solution, titles = paper.solution(), LEVELS | RATES | OBSERVED
    found = solution.irf(21, shocks=shock, variables=list(titles))
    per_cent = xr.DataArray([100.0] * len(LEVELS) + [400.0] * len(RATES), {"variable": [*LEVELS, *RATES]})
    factors = (per_cent / solution.steady_state).reindex(variable=list(titles), fill_value=1.0)
    found = found.copy(data=(found * factors).transpose(*found.dims).values * (-1 if shock in REVERSED else 1))
    found.attrs["impulse"] = f"a {'fall' if shock in REVERSED else 'rise'} of one standard deviation"
    yield Chart("Per cent; inflation and rates a year", dsge.plot.irf(pieces.titled(found, titles), bands=0.9))
    paper.need_bands()


SHOCKED = {"e_p_star": "commodity supply", "e_b_star": "demand", "e_h_star": "productivity"}
for number, (shock, words) in enumerate(
    (SHOCKED | {"e_R_star": "policy easing", "e_L_star": "credit easing"}).items(), 6
):
    page.item(f"Figure {number}", f"Responses to foreign {words}")(partial(responses, shock=shock))


@page.item("Table 4", "Variance shares in the variants")
def variants(paper: Paper) -> Iterator[Item]:
    theirs, is_estimated = paper.published["table_4"], paper.has_data and not paper.is_saved
    found = {
        name: variance_shares(paper.model(name), joint_mode(paper, name) if is_estimated else None)
        for name in theirs["columns"]
    }
    yield Text(
        "Each variant is at its own mode, as in the paper."
        if is_estimated
        else "The paper estimates each variant again. Without --data they are all at the baseline's published mode."
    )
    for total in TOTALS:
        ours = pd.DataFrame({name: each[total] for name, each in found.items()})
        yield from pieces.beside(f"{total}, per cent", printed(theirs, total), ours, 1)


@page.item("Section 4.6", "The correlation of the two GDPs")
def comovement(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(figures := paper.figures("Section 4.6"), "At the published mode")
    if paper.has_data and not paper.is_saved:
        found = [TABLES["moments"](paper.model(name), joint_mode(paper, name)) for name in figures["column"]]
        ours = [each.loc["gdp_growth", "us_gdp_growth"] for each in found]
        yield from pieces.as_published(figures.assign(obtained=ours), "At each one's own mode")


@page.item(
    "Table 5",
    "Foreign shocks' shares under other choices",
    count=11,
    absent=3,
    lacks="Three columns need series that are not at hand: G7 aggregates, the EMBI spread and other mining exports.",
)
def sensitivity(paper: Paper) -> Iterator[Item]:
    data, changed = paper.data, ("commodities_consumed", "rule_of_thumb", "two_trade_shocks")
    modes = {"two_steps": two_step_mode(paper, "two_steps", data)}
    for label, part in ("1994-2009", data.loc[:"2009Q1"]), ("2000-17", data.loc["2000Q1":]):
        modes[label] = paper.mode(label, data=part - part.mean())
    modes["trade_elasticities"] = paper.mode("trade_elasticities", fixed={"eta_c": 1.5, "eta_f": 1.5})
    modes["ordinary_priors"] = paper.mode("ordinary_priors", endogenous_prior=False)
    modes |= {name: joint_mode(paper, name) for name in changed}
    ours = {
        label: variance_shares(paper.model(label if label in changed else None), mode)["All*"]
        for label, mode in modes.items()
    }
    theirs = printed(paper.published["table_5"])
    yield from pieces.beside(
        "Per cent, each at its own mode", theirs.loc[:, theirs.columns.isin(ours)], pd.DataFrame(ours), 1
    )
    reported = pd.DataFrame(paper.published["section_4_7"])
    yield from pieces.beside("The modes in section 4.7", reported, pd.DataFrame(modes))


@page.item("Table 6", "Calibration")
def calibration(paper: Paper) -> Iterator[Item]:
    return pieces.calibration(paper, {}, CALIBRATED)


def estimates(paper: Paper, number: int) -> Iterator[Item]:
    theirs = printed(paper.published[f"table_{number}"])
    yield from pieces.estimates(paper, theirs[["mode", "q05", "q95"]], centre="mode")
    if not paper.is_saved:
        inside = joint_mode(paper)[theirs.index].between(theirs["q05"], theirs["q95"])
        yield Text(f"Of the modes, which are what the paper reports, {inside.sum()} lie inside.")


page.item("Table 7", "Estimates of the shocks")(partial(estimates, number=7))
page.item("Table 8", "Estimates of the other parameters")(partial(estimates, number=8))


def moments(paper: Paper, number: int) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures(f"Table {number}"), "The model at the published mode")
    if paper.has_data:
        theirs = printed(paper.published[f"table_{number}"], "data")
        yield from pieces.beside("The data", theirs, paper.data.corr().assign(std=paper.data.std()))


page.item("Table 9", "Moments, and correlations at home")(partial(moments, number=9))
page.item("Table 10", "Correlations with foreign series")(partial(moments, number=10))


@page.item("Table 11", "Correlations of the shocks")
def correlations(paper: Paper) -> Iterator[Item]:
    rows = paper.published["table_11"]
    theirs = pd.DataFrame(list(rows.values()), list(rows), list(rows)[:-1]).iloc[1:]
    ours = paper.solution().shock_correlations(paper.data).mean(["chain", "draw"]).to_pandas()
    if not paper.data["spread"].count():
        yield Text("The domestic credit shock is left out, since the spread that reveals it is not observed.")
        theirs = theirs.drop(index="e_L", columns="e_L")
    signs = pd.Series({shock: -1.0 if shock in REVERSED else 1.0 for shock in ours.index})
    signed = ours.mul(signs, axis=0).mul(signs, axis=1)
    alike = [theirs.stack().corr(each.reindex_like(theirs).stack()) for each in (signed, ours)]
    yield Text(
        "In the paper's signs these cells have a correlation of {:.2f} with the paper's; in the file's, of {:.2f}. No "
        "reading was fitted to this table, but the ten signs were found from it.".format(*alike)
    )
    yield from pieces.beside("The mean over the posterior, in the paper's signs", theirs, signed)


page.beyond("Predictive check")(partial(pieces.predictive, statistics=("std", "autocorr", "corr"), draws=600))


@page.beyond("Forecast errors")
def forecasts(paper: Paper) -> Iterator[Item]:
    data = paper.data - paper.data.loc[:"2009Q4"].mean()
    mode = two_step_mode(paper, "to_2009Q4", data.loc[:"2009Q4"])
    result = dsge.evaluate_forecasts(paper.model(), data, first_origin="2009Q4", horizon=8, parameters=mode)
    yield Text(
        "The two-step mode and the series' means come from 1994Q1-2009Q4, and forecasts start from each later quarter. "
        "The calibration, measurement errors included, still reflects the whole sample."
    )
    rivals = {"a random walk's": "random_walk", "an AR(4)'s": "ar(4)"}
    yield pieces.errors(result, ["gdp_growth", "cpi_inflation", "policy_rate", "us_policy_rate"], [1, 4, 8], rivals)
