"""The tables, figures and exercises of du Plessis, Smit and Steinbach (2014)."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.paper import pieces
from pymc_dsge.paper.outline import LackingError, Outline
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report.content import Chart, Item, Text
from pymc_dsge.report.paths import smoothed

page = Outline("du Plessis, Smit and Steinbach (2014)")
# Those of Table 7. The two shocks that it leaves out form "other".
GROUPS = {
    "Supply": ["e_eps", "e_d", "e_mc", "e_mi"],
    "Demand": ["e_c", "e_i", "e_g"],
    "Labour": ["e_H"],
    "Permanent technology": ["e_mu"],
    "Export mark-up": ["e_x"],
    "Risk premium": ["e_a"],
    "Monetary policy": ["e_R"],
    "Foreign": ["e_y_star", "e_pi_star", "e_R_star"],
}
PROCESSES = ["mu_z", "eps", "xi_i", "z_star", "xi_c", "xi_H", "premium", "markup_d", "markup_mc", "markup_mi"]
PROCESSES += ["markup_x", "g"]
RESPONDING = {
    "R": "Repo rate, annualised",
    "pi_c": "CPI inflation, year on year",
    "pi_d": "Domestic inflation, year on year",
    "y": "Output",
    "c": "Consumption",
    "invest": "Investment",
    "X": "Exports",
    "M": "Imports",
    "E": "Employment",
    "w": "Real wage",
    "dS": "Nominal depreciation",
    "gamma_s": "Real exchange rate",
}


@page.item("Table 1", "Observable variables")
def observables(paper: Paper) -> Iterator[Item]:
    model, words = paper.model(), pieces.meanings(paper)
    rows = {name: [words[name], model.parameters.get(f"stderr_{name}")] for name in model.observables}
    frame = pd.DataFrame.from_dict(rows, "index", columns=["Meaning", "S.d. of the measurement error"])
    yield pieces.table("All in per cent a quarter", frame)


@page.item("Table 2", "Calibration")
def calibration(paper: Paper) -> Iterator[Item]:
    return pieces.calibration(paper, paper.published["table_2"])


@page.item("Footnote 17", "Identification")
def identification(paper: Paper) -> Iterator[Item]:
    yield Text("The estimated parameters, at the published means. The paper reports no result.")
    yield Text(str(paper.model().identify()).partition("\n\n")[0])


@page.item("Section 3.4", "The cost of using capital, by marginal likelihood")
def utilisation(paper: Paper) -> Iterator[Item]:
    values = {
        f"{x:g}": paper.mode(f"sigma_a_{x:g}", fixed={"sigma_a": x}).attrs["laplace"] for x in (2.02, 5, 10, 100, 1e6)
    }
    yield Text(
        f"The paper compares 2.02, a million and some values between, and picks 10. "
        f"The best here is {max(values, key=values.get)}."
    )
    yield pieces.table(
        "Laplace's approximation", pd.Series(values).rename_axis("sigma_a").to_frame("Log marginal likelihood")
    )


@page.item("Table 3", "Posterior")
def posterior(paper: Paper) -> Iterator[Item]:
    return pieces.estimates(paper, pd.DataFrame(paper.published["table_3"]).T)


def history(paper: Paper, name: str, title: str) -> Iterator[Item]:
    parts = paper.solution().shock_decomposition(paper.data, variables=name, groups=GROUPS)
    parts = pieces.titled(
        parts.rolling(time=4).sum().isel(time=slice(3, None)), {name: f"{title}, % on a year earlier"}
    )
    yield Chart("Contributions, with the groups of Table 7", dsge.plot.shock_decomposition(parts))
    yield pieces.episodes(parts, [f"{year}Q4" for year in (2001, 2002, 2004, 2007, 2008, 2009, 2012)])


page.item("Figure 1", "Decomposition of inflation")(partial(history, name="cpi_inflation", title="CPI inflation"))
page.item("Figure 2", "Decomposition of growth")(partial(history, name="gdp_growth", title="GDP growth"))


@page.item(
    "Table 4", "Forecast errors", lacks="Its rows against a Reuters poll cannot be redone: the poll is not public."
)
def forecasts(paper: Paper) -> Iterator[Item]:
    if paper.all_data.index[0] > pd.Period("1993Q1"):
        raise LackingError("It needs data from 1993Q1.")

    def mode(known: pd.DataFrame, **window: int) -> pd.Series:
        return paper.mode(f"to_{known.index[-1]}", data=known, **window)

    design = {"first_origin": "2005Q4", "horizon": 7, "window": 52, "reestimate": 4}
    result = dsge.evaluate_forecasts(paper.model(), paper.all_data, parameters=mode, **design)
    result = result.view({"cpi_inflation": "year_on_year", "gdp_growth": "annualised", "repo_rate": "annualised"})
    theirs = pd.DataFrame(paper.published["table_4"]["random_walk"], range(1, 8)).T
    yield Text(
        "As in the paper, the model is estimated each year on 52 quarters, from 1993Q1-2005Q4 on, which gives 28 "
        "errors one quarter ahead and 22 at seven. Forecasts here are at the mode; the paper does not say what it used."
    )
    ours = result.relative_rmse("random_walk").to_pandas().T
    yield from pieces.beside("Root mean squared error over a random walk's, by quarters ahead", theirs, ours)
    for caption, values in (
        ("Over an AR(1)'s", result.relative_rmse("ar")),
        ("Coverage of the 90% band", result.coverage(0.9)),
    ):
        yield pieces.table(caption, values.to_pandas().T.loc[theirs.index])
    yield Chart("Forecasts from each origin", dsge.plot.rolling_forecasts(result, observables=list(theirs.index)))


page.item("Figure 3", "Priors and posteriors")(pieces.densities)


@page.item("Figure 4", "The midpoint of the inflation target")
def target(paper: Paper) -> Iterator[Item]:
    if not (midpoint := 4 * paper.all_data[["inflation_target"]].dropna()).size:
        raise LackingError("These data have no inflation target.")
    yield Text("This is the series in the data, which the authors smoothed until it reaches 4.5% in 2004.")
    yield pieces.series(paper, midpoint.set_axis(["Midpoint of the target"], axis=1), "Per cent a year")


page.item("Figure 5", "Data and predictions")(pieces.fit)


@page.item("Table 5", "Moments")
def moments(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Table 5"), "The model at the published means")
    if paper.has_data:
        data = paper.data
        ours = {"std": data.std(), "corr_repo_rate": data.corr()["repo_rate"]}
        ours |= {f"autocorr_{lag}": data.corrwith(data.shift(lag)) for lag in (1, 2)}
        yield from pieces.beside("The data", pd.DataFrame(paper.published["table_5"]["data"]).T, pd.DataFrame(ours))


@page.item("Table 6", "Correlations")
def correlations(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(figures := paper.figures("Table 6"), "The model at the published means")
    if paper.has_data:
        printed = paper.published["table_6"]
        theirs = pd.DataFrame(printed["data"], printed["columns"])
        cells = list(zip(figures["row"], figures["column"], strict=True))
        both = {"published": theirs.stack()[cells].values, "obtained": paper.data.corr().stack()[cells].values}
        yield from pieces.as_published(figures.assign(**both), "The data")


@page.item("Figure 6", "Autocorrelations")
def autocorrelations(paper: Paper) -> Iterator[Item]:
    return pieces.autocorrelations(paper, list(paper.published["table_5"]["model"]), 5)


@page.item("Table 7", "Variance decomposition")
def shares(paper: Paper) -> Iterator[Item]:
    figures = paper.figures("Table 7").replace({"row": pieces.meanings(paper)})
    return pieces.as_published(figures, "Per cent, at the published means", 1)


@page.item("Figure 7", "Shock processes and their innovations")
def shocks(paper: Paper) -> Iterator[Item]:
    found = paper.solution().smooth(paper.data, variables=PROCESSES)
    yield Chart("The processes", smoothed(found["variables"], "Per cent"))
    yield Chart("Their innovations", smoothed(found["shocks"], "Per cent"))


def responses(paper: Paper, shock: str, size: dict[str, float] | str, row: str = "") -> Iterator[Item]:
    views = {"R": "annualised", "pi_c": "year_on_year", "pi_d": "year_on_year"}
    found: xr.DataArray = paper.solution().irf(20, size, shocks=shock, variables=list(RESPONDING), view=views)
    yield Chart("Responses, in per cent", dsge.plot.irf(pieces.titled(found, RESPONDING)))
    if row:
        yield from pieces.as_published(
            paper.figures("Section 4").query("row == @row"), "Section 4, at the published means"
        )
    paper.need_bands()


# A hundred basis points a year are 0.25 a quarter.
page.item("Figure 8", "Monetary policy shock")(partial(responses, shock="e_R", size={"R": 0.25}, row="policy"))
page.item("Figure 9", "Risk premium shock")(partial(responses, shock="e_a", size={"premium": 0.25}, row="risk_premium"))
page.item("Figure 10", "Transitory technology shock")(partial(responses, shock="e_eps", size="unit", row="technology"))
page.item("Figure 11", "Permanent technology shock")(partial(responses, shock="e_mu", size="unit"))
page.item("Figure 12", "Labour supply shock")(partial(responses, shock="e_H", size="stderr"))
page.item("Figure 13", "Foreign output shock")(partial(responses, shock="e_y_star", size={"y_star": 1.0}))
page.beyond("Predictive check")(pieces.predictive)
