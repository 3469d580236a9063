"""The tables, charts and exercises of Rudolf and Zurlinden (2014)."""

import runpy
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.paper import pieces
from pymc_dsge.paper.outline import Outline
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report.content import Chart, Item, Text
from pymc_dsge.report.lines import lines
from pymc_dsge.report.paths import smoothed

RECIPE, TABLES = (runpy.run_path(str(Path(__file__).with_name(name))) for name in ("observables.py", "replicate.py"))
page = Outline("Rudolf and Zurlinden (2014)", lambda data: {"fixed": RECIPE["steady_states"](data)})
# Section 5.3
GROUPS = {
    "Technology": ["e_T", "e_A"],
    "Preference": ["e_Gd"],
    "Mark-up, domestic goods": ["e_mH", "e_mN"],
    "Mark-up, imported goods": ["e_mF"],
    "Risk premium": ["e_phi"],
    "Monetary policy": ["e_R"],
    "Foreign": ["e_T_star", "e_G_star", "e_m_star", "e_R_star"],
    "Oil": ["e_oil"],
}
RESPONDING = {
    "pi": "Inflation, annualised",
    "y": "Output",
    "R": "Interest rate, annualised",
    "ds": "Nominal exchange rate",
}
GIVEN = ["foreign_gdp_growth", "foreign_inflation", "foreign_rate", "oil_inflation"]
SCORED = ["inflation", "gdp_growth", "interest_rate", "real_exchange_rate"]


@page.item("Chart 1", "The data")
def data(paper: Paper) -> Iterator[Item]:
    yield pieces.series(paper, paper.data, "Per cent")


@page.item("Table 1", "Calibration")
def calibration(paper: Paper) -> Iterator[Item]:
    yield from pieces.calibration(paper, paper.published["table_1"], [name for name, _ in RECIPE["MEANS"].values()])
    yield Text("As in the paper, estimates with --data set the steady states to the sample's means.")


@page.item("Section 4.3", "The grid search for the spillover")
def spillover(paper: Paper) -> Iterator[Item]:
    rows, pair = {}, ["gdp_growth", "foreign_gdp_growth"]
    for share in (0.0, 0.2, 0.4, 0.6, 0.8):
        mode = paper.mode(f"alpha_G_{share:g}", fixed={"alpha_G": share})
        found = paper.model().solve(mode).moments(variables=pair, measurement_error=True)
        rows[f"{share:g}"] = mode.attrs["laplace"], found["corr"].values[0, 1]
    frame = pd.DataFrame(rows, ["Log marginal likelihood (Laplace)", "Correlation of growth"]).T.rename_axis("alpha_G")
    yield Text(
        "The paper picks 0.4 to capture the co-movement of Swiss and foreign output, and gives no criterion. In these "
        f"data the two growth rates have a correlation of {paper.data[pair].corr().iloc[0, 1]:.2f}."
    )
    yield pieces.table("At each value's own mode", frame)


@page.item("Table 2", "Priors")
def priors(paper: Paper) -> Iterator[Item]:
    theirs = pd.DataFrame.from_dict(paper.published["table_2"], "index", columns=["Paper", "First", "Second"])
    yield Text("The paper gives a mean and a standard deviation; for an inverse gamma, a scale and degrees of freedom.")
    yield pieces.table("Priors", theirs.join(pieces.priors(paper)))


def posterior(paper: Paper, *variants: str | None) -> Iterator[Item]:
    for variant in variants:
        yield from pieces.estimates(paper, pd.DataFrame(paper.published["posterior"][variant or "baseline"]).T, variant)


page.item("Table 3", "Posterior")(lambda paper: posterior(paper, None))


@page.item("Chart 2", "Smoothed shocks")
def shocks(paper: Paper) -> Iterator[Item]:
    found = paper.solution().smooth(paper.data, variables=[z for z in paper.model().variables if z.startswith("z_")])
    yield Chart("The processes", smoothed(found["variables"].isel(time=slice(19, None)), "Per cent"))
    yield Chart("Their innovations", smoothed(found["shocks"].isel(time=slice(19, None)), "Per cent"))


@page.item("Table 4", "Moments")
def moments(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(
        paper.figures("Table 4"), "Means and 90% bands of 2,000 samples, at the published means"
    )
    if paper.has_data:
        theirs = pd.DataFrame(paper.published["table_4"]).map(lambda cell: cell["data"])
        ours = {"mean": paper.data.mean(), "std": paper.data.std(), "autocorr": paper.data.corrwith(paper.data.shift())}
        yield from pieces.beside("The data", theirs, pd.DataFrame(ours))
        yield from pieces.predictive(paper, draws=2000)


@page.item("Table 5", "Marginal likelihoods")
def evidence(paper: Paper) -> Iterator[Item]:
    def compared(caption: str, theirs: dict[str, float], runs: dict, base: str) -> Item:
        found = {name: dsge.evidence(run) for name, run in runs.items()}
        frame = pd.DataFrame({"Paper": theirs, "Here": {name: x.log_marginal_likelihood for name, x in found.items()}})
        frame["Standard error"] = pd.Series({name: x.standard_error for name, x in found.items()})
        frame[[f"Paper, less {base}", f"Here, less {base}"]] = (frame - frame.loc[base])[["Paper", "Here"]]
        return pieces.table(caption, frame)

    theirs, weights = paper.published["table_5"].values()
    runs = {name: paper.run(None if name == "baseline" else name) for name in theirs}
    yield Text("Logarithms, by bridge sampling. The data are not the authors', so compare the differences.")
    yield compared("The variants", theirs, runs, "baseline")
    runs = {weight: paper.run(label=f"var_{weight}", var_lags=4, var_weight=float(weight)) for weight in weights}
    runs["DSGE"] = paper.run(label="presample", presample=4)
    yield compared("DSGE-VAR(4), by weight", weights | {"DSGE": theirs["baseline"]}, runs, "DSGE")
    yield Text("Every row of the second table explains the 117 quarters after the first four.")


def responded(paper: Paper, shock: str, variant: str | None) -> Chart:
    views = {"pi": "annualised", "R": "annualised", "ds": "cumulated"}
    found = paper.solution(variant).irf(21, shocks=shock, variables=list(RESPONDING), view=views)
    return Chart(
        f"Responses in per cent: {variant or 'baseline'}", dsge.plot.irf(pieces.titled(found, RESPONDING), bands=0.9)
    )


def responses(paper: Paper, shock: str, variants: tuple[str | None, ...] = (None,)) -> Iterator[Item]:
    yield from (responded(paper, shock, variant) for variant in variants)
    paper.need_bands(*variants)


SHOCKED = {"e_T": "Unit-root technology", "e_Gd": "Preference", "e_G_star": "Foreign preference"}
SHOCKED |= {"e_mF": "Import mark-up", "e_phi": "Risk premium", "e_R": "Monetary policy"}
for number, (shock, words) in enumerate(SHOCKED.items(), 3):
    page.item(f"Chart {number}", f"{words} shock")(partial(responses, shock=shock))


def shares(paper: Paper, label: str, key: str, variant: str | None) -> Iterator[Item]:
    yield Text(
        "The paper's first column is near the unconditional decomposition, with the measurement error's variance added "
        "to each shock's part. How its other columns were computed is unexplained."
    )
    figures = paper.figures(label)
    yield from pieces.as_published(
        figures[figures["column"] != TABLES["FIRST_COLUMN"]], "As headed, at the published means"
    )
    reread = figures[figures["column"] == TABLES["FIRST_COLUMN"]]
    gap = (reread["obtained"] - reread["published"]).abs()
    yield Text(
        f"Read as unconditional, the first column has a mean gap of {gap.mean():.3f}, and at most {gap.max():.2f}."
    )
    paper.need_bands(variant)
    theirs = paper.published["intervals"][key]
    ends = (
        paper.solution(variant)
        .fevd([*TABLES["HEADINGS"]], variables=list(theirs))
        .quantile([0.05, 0.95], ["chain", "draw"])
    )
    rows = {
        f"{name}: {shock}": [
            "{:.2f}-{:.2f} / {:.2f}-{:.2f}".format(*printed, *ours)
            for printed, ours in zip(row, ends.sel(variable=name, shock=shock).values.T, strict=True)
        ]
        for name, by_shock in theirs.items()
        for shock, row in by_shock.items()
    }
    frame = pd.DataFrame(rows, list(TABLES["HEADINGS"].values())).T
    yield pieces.table("The posterior's 90% intervals: the paper / here", frame, folded=True)


page.item("Table 6", "Variance decomposition")(partial(shares, label="Table 6", key="table_6", variant=None))


def history(paper: Paper, name: str, title: str, view: str) -> Iterator[Item]:
    parts = paper.solution().shock_decomposition(paper.data, variables=name, groups=GROUPS, view=view)
    parts = pieces.titled(parts.isel(time=paper.data.index >= "2000Q1"), {name: title})
    yield Chart("Contributions, in section 5.3's groups", dsge.plot.shock_decomposition(parts))
    yield pieces.episodes(parts, ["2001Q1", "2003Q2", "2007Q4", "2008Q4", "2009Q2", "2011Q3", "2013Q2"])


page.item("Chart 9", "Decomposition of the output gap")(partial(history, name="y", title="Output gap, %", view="plain"))
page.item("Chart 10", "Decomposition of inflation")(
    partial(history, name="pi_cpi", title="CPI inflation, % on a year earlier", view="year_on_year")
)


@cache
def rolling(paper: Paper, variant: str | None) -> dsge.ForecastEvaluation:
    def mode(known: pd.DataFrame, **window: int) -> pd.Series:
        return paper.mode(f"{variant or 'baseline'}_{known.index[-1]}", paper.model(variant), known, **window)

    design = {"first_origin": "2002Q2", "last_origin": "2010Q2", "horizon": 12, "conditions": GIVEN, "reestimate": 1}
    return dsge.evaluate_forecasts(paper.model(variant), paper.data, parameters=mode, **design)


def forecasts(paper: Paper, variant: str | None = None) -> Iterator[Item]:
    chart = Chart(
        "Forecasts of twelve quarters", dsge.plot.rolling_forecasts(rolling(paper, variant), observables=SCORED)
    )
    yield Text(
        "The 33 forecasts start from 2002Q3 to 2010Q3, each at the mode on the data before it, and given the actual "
        "foreign variables and oil prices. Trends and seasonal patterns come from the whole sample, so this is no test "
        "in real time. The paper draws headline inflation and the nominal exchange rate."
    )
    yield chart


def errors(paper: Paper, variant: str | None = None) -> Iterator[Item]:
    result, words = rolling(paper, variant), pieces.meanings(paper)
    parts = {"All": result, "Starting 2002Q3-2006Q4": result.subsample(last_origin="2006Q3")}
    parts["Starting 2007Q1-2010Q3"] = result.subsample(first_origin="2006Q4")
    found = {label: part.rmse().to_pandas() for label, part in parts.items()}
    panels = {words[name]: pd.DataFrame({label: frame[name] for label, frame in found.items()}) for name in SCORED}
    yield Chart("Errors by horizon", lines(panels, "Root mean squared error, in points", "Quarters ahead"))
    yield pieces.errors(result, SCORED, [1, 4, 8, 12], {"a random walk's": "random_walk", "an AR(1)'s": "ar"})
    yield Text("Neither benchmark is given the foreign outcomes, so the ratios flatter the model.")


page.item("Chart 11", "Rolling forecasts")(forecasts)
page.item("Chart 12", "Forecast errors")(errors)
page.item("Table A.1", "Posterior without non-traded goods")(lambda paper: posterior(paper, "traded_only"))
page.item("Table A.2", "Posterior without the spillover")(lambda paper: posterior(paper, "no_spillover"))
page.item("Table A.3", "Posteriors under other parities")(
    lambda paper: posterior(paper, "uip_christiano", "uip_standard")
)
page.item("Table A.4", "Variances without the spillover")(
    partial(shares, label="Table A.4", key="table_a4", variant="no_spillover")
)
page.item("Chart A.1", "Policy shock without non-traded goods")(
    partial(responses, shock="e_R", variants=("traded_only",))
)
page.item("Chart A.2", "Foreign preference shock without the spillover")(
    partial(responses, shock="e_G_star", variants=("no_spillover",))
)
page.item("Chart A.3", "Policy shock under each parity")(
    partial(responses, shock="e_R", variants=(None, "uip_christiano", "uip_standard"))
)
page.item("Chart A.4", "Rolling forecasts without non-traded goods")(partial(forecasts, variant="traded_only"))
page.item("Chart A.5", "Forecast errors without non-traded goods")(partial(errors, variant="traded_only"))


@page.beyond("The fitted readings")
def readings(paper: Paper) -> Iterator[Item]:
    changes = {"alpha": [0.23], "alpha_oil": [0.0], "rho_rel": [0.95, 0.999]}
    modes = {"As shipped": paper.mode("alpha_G_0.4", fixed={"alpha_G": 0.4})}
    modes |= {
        f"{name} = {x:g}": paper.mode(f"{name}_{x:g}", fixed={name: x}) for name, xs in changes.items() for x in xs
    }
    nine = paper.data.assign(terms_of_trade_growth=np.nan)
    for variant in ("baseline", "traded_only"):
        modes[f"{variant}, without the terms of trade"] = paper.mode(f"{variant}_nine", paper.model(variant), nine)
    rows = {label: (mode.attrs["laplace"], mode["eta"]) for label, mode in modes.items()}
    yield pieces.table("By Laplace's approximation", pd.DataFrame(rows, ["Log marginal likelihood", "Mode of eta"]).T)
