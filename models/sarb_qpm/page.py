"""The tables, figures and exercises of de Jager, Johnston and Steinbach (2015)."""

import runpy
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.paper import pieces
from pymc_dsge.paper.outline import LackingError, Outline
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report.content import Chart, Item, Text
from pymc_dsge.report.lines import lines

TABLES = runpy.run_path(str(Path(__file__).with_name("replicate.py")))
YOY, RULES = "headline_inflation_yoy", {"sum": None, "average": "average"}
PATHS = {"repo_rate": "Repo rate", "output_gap": "Output gap", YOY: "Inflation, year on year"}
# Footnote 2 gives the first three. It puts the risk premium in no group.
GROUPS = {
    "Exchange rate": ["e_s", "e_z_bar", "e_ca", "e_tot", "e_tot_bar", "e_nec"],
    "Domestic demand": ["e_ygap", "e_tau", "e_cls"],
    "Energy": ["e_oil", "e_pet"],
    "Risk premium": ["e_xi"],
    "Food": ["e_food"],
    "Core and administered": ["e_core", "e_ad"],
    "Monetary policy": ["e_R"],
    "Equilibrium rate": ["e_r_bar"],
    "World demand": ["e_ygap_star", "e_unc_star"],
    "Other world": ["e_y_bar_star", "e_pi_star", "e_pi_p_star", "e_R_star", "e_r_bar_star", "e_tau_star"],
}


def options(data: pd.DataFrame) -> dict[str, Any]:
    """Section 2 gives lending standards unit variance. Unobserved and free, they would be a second demand shock."""
    return {} if data["lending_standards"].count() else {"fixed": {"stderr_e_cls": 0.6}}


page = Outline("de Jager, Johnston and Steinbach (2015)", options)


def rates(paper: Paper) -> pd.DataFrame:
    """The data, with core inflation by (3) and rand oil prices."""
    data = paper.data
    core = (data["headline_inflation"] - 0.16 * data["administered_inflation"] - 0.04 * data["petrol_inflation"]) / 0.8
    return data.assign(core_inflation=core, rand_oil=data["oil_inflation"] + data["depreciation"])


def over_a_year(frame: Any) -> Any:
    return frame.rolling(4).mean()


def slope(y: pd.Series, x: pd.Series) -> float:
    return float(100 * y.cov(x) / x[y.notna()].var())


def together(title: str, series: dict[str, pd.Series], units: str = "Per cent") -> Chart:
    return Chart("The data", lines({title: pd.DataFrame(series)}, units))


def with_raw(paper: Paper, *names: str) -> pd.DataFrame:
    if absent := [name for name in names if name not in paper.raw or not paper.raw[name].count()]:
        raise LackingError(f"The raw series lack {', '.join(absent)}.")
    return paper.raw.loc[: paper.data.index[-1]]


@page.item("Section 2", "The filter (1)-(2)")
def gap(paper: Paper) -> Iterator[Item]:
    output = 100 * np.log(with_raw(paper, "gdp_real").loc["1995Q1":, "gdp_real"])
    plain = dsge.transform.hp_filter(output, 4100).reindex(paper.data.index)
    yield together("Output gap", {"Filter (1)-(2)": paper.data["output_gap"], "Hodrick-Prescott, 4100": plain})
    with_raw(paper, "capacity_utilisation", "credit_growth")


page.lacking("Figure 1", "Seasonal adjustment", "It needs the unadjusted core index, and X-12 with a break in 2008.")


@page.item("Table 1", "Statistics of inflation")
def statistics(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Table 1"), "The paper's data, and the model under each rule")
    yoy = over_a_year(rates(paper))
    ours = {"mean": yoy.mean(), "variation": yoy.std() / yoy.mean(), "autocorrelation": yoy.corrwith(yoy.shift(4))}
    yield from pieces.beside("The data", pd.DataFrame(paper.published["table_1"]).T, pd.DataFrame(ours))


@page.item("Figure 2", "Core inflation and the real exchange rate")
def core_and_rand(paper: Paper) -> Iterator[Item]:
    core, rand = over_a_year(rates(paper)["core_inflation"]), paper.data["real_exchange_rate_gap"]
    panels = {"Core inflation, year on year": core, "Real exchange rate gap; a rise is a depreciation": rand}
    yield pieces.series(paper, pd.DataFrame(panels), "Per cent")


@page.item("Figure 3", "Core and food inflation")
def core_and_food(paper: Paper) -> Iterator[Item]:
    yoy = over_a_year(rates(paper))
    yield together("Inflation, year on year", {"Core": yoy["core_inflation"], "Food": yoy["food_inflation"]})


@page.item("Table 2", "Core inflation and imported inflation")
def imported(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Table 2"), "The paper's data, and the model under each rule")
    data, theirs = rates(paper), pd.DataFrame(paper.published["table_2"]).rename(lambda lag: f"lag {lag}")
    prices = data["world_wholesale_inflation"] + data["depreciation"]
    ours = [data["core_inflation"].corr(prices.shift(lag)) for lag in range(len(theirs))]
    yield from pieces.beside("The data", theirs, theirs.assign(correlation=ours))


@page.item("Figure 4", "Petrol and oil prices")
def petrol(paper: Paper) -> Iterator[Item]:
    data = rates(paper)
    yoy, ratio = over_a_year(data), data["rand_oil"].std() / data["petrol_inflation"].std()
    yield together("Inflation, year on year", {"Petrol": yoy["petrol_inflation"], "Oil, in rand": yoy["rand_oil"]})
    yield Text(
        f"Quarterly changes in rand oil prices are {ratio:.1f} times as volatile as petrol's. The paper has about 2."
    )


@page.item("Figure 5", "The policy response to each shock")
def policy(paper: Paper) -> Iterator[Item]:
    shocks, panels = {"e_ygap": "Demand", "e_core": "Core", "e_oil": "Oil", "e_food": "Food", "e_s": "Rand"}, {}
    for rule, variant in RULES.items():
        found = paper.model(variant).solve().irf(24, shocks=list(shocks), variables=["repo_rate", YOY])
        paths = found.sel(variable="repo_rate", drop=True) / found.sel(variable=YOY, drop=True).max("horizon")
        panels[f"The rule on the {rule}"] = paths.to_pandas().T.rename(columns=shocks)
    yield Chart(
        "The repo rate", lines(panels, "Points, for each point of the peak in inflation", "Quarters after the shock")
    )
    yield from pieces.as_published(paper.figures("Figure 5"), "Its claims", 0)


@page.item("Section 3.6", "Conditioning on the world")
def world(paper: Paper) -> Iterator[Item]:
    data, given = paper.data, ["world_output_gap", "world_inflation", "world_short_rate"]
    forecast = partial(paper.at_mean().forecast, data.loc[:"2008Q2"], 8, variables=[*PATHS, *given], quantiles=())
    plan = {"shocks": ["e_ygap_star", "e_pi_star", "e_R_star"], "anticipated": True}
    told = forecast(conditions=data.loc["2008Q3":"2010Q2", given], **plan)
    yield Text("The paper conditions on a global model's projections. Here the world's actual paths stand in for them.")
    yield against_data(
        paper, "2007Q1", "2008Q2", {"The model's own world": forecast(), "The actual world, announced": told}
    )


def against_data(paper: Paper, first: str, origin: str, forecasts: dict[str, Any]) -> Chart:
    actual = paper.data.assign(**{YOY: over_a_year(paper.data["headline_inflation"])})
    paths = {label: pd.concat([actual.loc[[origin]], x["mean"].to_pandas()]) for label, x in forecasts.items()}
    paths = {"Data": actual.loc[first : next(iter(paths.values())).index[-1]]} | paths
    panels = {title: pd.DataFrame({label: x[name] for label, x in paths.items()}) for name, title in PATHS.items()}
    return Chart(f"Forecasts from {origin}", lines(panels, "Per cent"))


@page.item("Table 3", "Calibration")
def calibration(paper: Paper) -> Iterator[Item]:
    return pieces.calibration(paper, paper.published["table_3"])


@page.item("Figure 6", "A delayed response")
def delay(paper: Paper) -> Iterator[Item]:
    solution = paper.model().solve()
    paths = {f"Held for {n} quarters" if n else "The rule": TABLES["held"](solution, n).loc[:24] for n in (0, 2, 4)}
    panels = {title: pd.DataFrame({label: x[name] for label, x in paths.items()}) for name, title in PATHS.items()}
    yield Chart("Responses to a unit demand shock", lines(panels, "Points", "Quarter"))
    yield from pieces.as_published(paper.figures("Figure 6"), "Its claim", 0)


@page.item("Section 4a", "Autocovariances of the model and the data")
def autocorrelations(paper: Paper) -> Iterator[Item]:
    names = ["headline_inflation", "output_gap", "repo_rate", "long_rate", "depreciation", "real_exchange_rate_gap"]
    return pieces.autocorrelations(paper, names, 12)


@page.item("Figure 7", "Exports and the real exchange rate")
def exports(paper: Paper) -> Iterator[Item]:
    rand = paper.data["real_exchange_rate_gap"]
    growth = dsge.transform.year_on_year(with_raw(paper, "exports_real")["exports_real"].dropna()).reindex(rand.index)
    yield together("Exports and the rand", {"Real exchange rate gap": rand, "Exports, year on year": growth})
    theirs = paper.published["section_4"]["exports_and_real_exchange_rate_gap"]
    yield Text(f"Their correlation is {rand.corr(growth):.2f}, against the paper's {theirs}.")


@page.item("Figure 8", "Lending standards")
def lending(paper: Paper) -> Iterator[Item]:
    if not paper.data["lending_standards"].count():
        raise LackingError("It needs the survey of lending standards, which is not public.")
    yield pieces.series(paper, paper.data[["lending_standards", "output_gap"]], "Standard deviations; per cent")


@page.item("Section 4b", "Pass-through")
def pass_through(paper: Paper) -> Iterator[Item]:
    theirs, yoy = paper.published["section_4"], over_a_year(paper.data)
    rows = {"The data": [theirs["pass_through_in_data"], slope(yoy["headline_inflation"], yoy["depreciation"])]}
    for rule in [rule for rule, variant in RULES.items() if paper.has_run(variant)]:
        samples = paper.at_mean(RULES[rule]).bootstrap(
            paper.data, 1000, seed=1, variables=["headline_inflation", "depreciation"]
        )
        prices, rand = (over_a_year(sample.to_pandas().T) for sample in samples.transpose("variable", ...))
        slopes = pd.Series([slope(prices[i], rand[i]) for i in prices])
        rows[f"The model, {rule}"] = [theirs["pass_through"], slopes.mean(), *slopes.quantile([0.05, 0.95])]
    yield Text(
        "The slope of year-on-year inflation on depreciation: in the data, and in 1,000 samples of resampled shocks. "
        "The paper does not state its regression."
    )
    yield pieces.table("Per cent", pd.DataFrame.from_dict(rows, "index", columns=["Paper", "Here", "5%", "95%"]), 1)


@page.item("Figure 9", "Commodity prices and the rand")
def commodities(paper: Paper) -> Iterator[Item]:
    levels = with_raw(paper, "non_energy_index", "zar_per_usd").loc[paper.data.index]
    panels = {
        "Non-energy commodity prices, in dollars": levels["non_energy_index"],
        "Rand per dollar": levels["zar_per_usd"],
    }
    yield pieces.series(paper, pd.DataFrame(panels), "Levels")


@page.item("Figure 10", "Sequential forecasts")
def forecasts(paper: Paper) -> Iterator[Item]:
    sizes = dsge.summary(paper.run())["mean"].to_dict() | options(paper.data).get("fixed", {})
    result = dsge.evaluate_forecasts(paper.model(), paper.data, parameters=sizes, horizon=6, first_origin="2002Q4")
    shown = ["headline_inflation", "output_gap", "repo_rate", "real_exchange_rate_gap"]
    yield Chart("Forecasts of six quarters", dsge.plot.rolling_forecasts(result, observables=shown))
    yield pieces.errors(result, shown, [1, 4], {"a random walk's": "random_walk", "an AR(1)'s": "ar"})
    yield Text("This flatters the model: its calibration, its shock sizes and the filtered gaps all know the sample.")


@page.item("Figure 11", "Decomposition of inflation")
def decomposition(paper: Paper) -> Iterator[Item]:
    parts = paper.at_mean().shock_decomposition(paper.data, variables=YOY, groups=GROUPS)
    yield Chart("Contributions; the first three groups are footnote 2's", dsge.plot.shock_decomposition(parts))
    frame = parts.squeeze("variable").to_pandas().assign(Total=lambda frame: frame.sum(axis=1))
    episodes = [("2002Q1", "2002Q4"), ("2007Q2", "2008Q3"), ("2010Q1", "2013Q4"), ("2000Q1", "2013Q4")]
    means = pd.DataFrame({f"{a}-{b}": frame.loc[a:b].mean() for a, b in episodes}).rename_axis(None)
    yield pieces.table("Means over section 5.2's episodes", means)


@page.item("Figure 12", "Other rules")
def rules(paper: Paper) -> Iterator[Item]:
    rows, solution = {}, paper.at_mean()
    for rho, phi in product([0.8, 0.85, 0.9, 0.93, 0.96], [0.5, 1, 1.5, 2, 3]):
        rule = {"rho_R": rho, "phi_pi": phi}
        path = solution.counterfactual(paper.data, rule, without="e_R", variables=[YOY, "repo_rate"]).to_pandas()
        rows[f"rho_R = {rho}", phi] = path[YOY].max(), path["repo_rate"].std(), path["repo_rate"].diff().std()
    found = pd.DataFrame(rows, ["Peak inflation", "S.d. of the repo rate", "S.d. of its quarterly change"]).T
    panels = {title: found[title].unstack(0) for title in found}
    yield Chart("History without the policy shocks", lines(panels, "Per cent", "phi_pi"))


@page.item("Figure 13", "An announced hold")
def hold(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Figure 13"), "Its claims, after a demand shock", 0)
    known = paper.data.loc[:"2005Q4"]
    forecast = partial(paper.at_mean().forecast, known, 16, variables=list(PATHS), quantiles=())
    held = forecast(conditions={"repo_rate": [known["repo_rate"].iloc[-1]] * 4}, shocks="e_R", anticipated=True)
    yield against_data(paper, "2004Q1", "2005Q4", {"The rule": forecast(), "Held through 2006": held})


@page.beyond("Shock sizes")
def sizes(paper: Paper) -> Iterator[Item]:
    found = dsge.summary(paper.run())[["mean", "q05", "q95"]]
    yield Text("The coefficients stay at the calibration. The exercises above use these posterior means.")
    yield pieces.table(
        "Under the rule as printed", pieces.priors(paper)[["Prior mean"]].join(found, how="right"), folded=True
    )
    rows = {f"The rule on the {rule}": dsge.evidence(paper.run(x)).log_marginal_likelihood for rule, x in RULES.items()}
    for prices in ("rand", "dollars"):
        mode = paper.mode(prices, model := paper.model(commodity_prices=prices))
        spread = model.solve(mode).moments(variables="terms_of_trade_growth")["std"].item()
        rows[f"Commodity prices in {prices} (Laplace); the terms of trade's s.d. is {spread:.0f}"] = mode.attrs[
            "laplace"
        ]
    yield pieces.table("Other readings", pd.Series(rows).to_frame("Log marginal likelihood"), 1)
    yield Text(f"In the data that standard deviation is {paper.data['terms_of_trade_growth'].std():.0f}.")


page.beyond("Predictive check")(partial(pieces.predictive, statistics=["mean", "std", "autocorr"], draws=500))


@page.beyond("Forecasts after the sample")
def later(paper: Paper) -> Iterator[Item]:
    raw, solution, names = paper.raw, paper.at_mean(), ["headline_inflation", "repo_rate", "depreciation"]
    if raw["repo_rate"].last_valid_index() < pd.Period("2019Q1"):
        raise LackingError("It needs series to 2019Q1.")

    def as_of(origin: pd.Period) -> pd.DataFrame:
        known = dsge.observables(paper.name, raw, last=str(origin))
        path = solution.forecast(known, 4, variables=names, quantiles=())["mean"].to_pandas()
        return path.assign(origin=origin, horizon=range(1, 5))

    own = pd.concat(map(as_of, pd.period_range("2013Q4", "2018Q4", freq="Q")), ignore_index=True)
    final = dsge.observables(paper.name, raw, last="2019Q1")
    result = dsge.evaluate_forecasts(paper.model(), final, parameters={}, horizon=4, first_origin="2013Q4")
    found = {"Model": result.rmse(own), "Random walk": result.rmse("random_walk"), "AR(1)": result.rmse("ar")}
    frame = pd.DataFrame({label: x.to_pandas().loc[[1, 4], names].unstack() for label, x in found.items()})
    yield Text(
        "Over 2014Q1-2019Q1, with the model's gaps and seasonal patterns found afresh at each origin, while the "
        "benchmarks keep the final seasonal adjustment. Each row has only 18 to 21 forecasts."
    )
    yield pieces.table("Root mean squared errors, in points a year", frame)
