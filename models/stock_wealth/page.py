"""The tables, figures and exercises of Paetz and Gupta (2014)."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.paper import pieces
from pymc_dsge.paper.outline import Outline
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report.content import Chart, Item, Text
from pymc_dsge.report.lines import lines

page = Outline("Paetz and Gupta (2014)")
# By their names in published.toml.
VARIANTS = {"wealth_effects": None, "standard": "standard"}
RESPONDING = ["y_gap", "q_gap", "pi_H", "pi_w", "r", "w_gap"]

page.lacking("Footnote 6", "Habits", "The paper prints neither the model with habits nor its estimates.")


def recalibrated(paper: Paper, label: str, fixed: dict[str, float]) -> Iterator[Item]:
    usual, mode, sd = paper.mode("baseline"), paper.mode(label, fixed=fixed), dsge.summary(paper.run())["sd"]
    shifts, gain = ((mode - usual) / sd).dropna(), mode.attrs["laplace"] - usual.attrs["laplace"]
    yield Text(
        f"The paper finds little change. Here {(shifts.abs() > 1).sum()} of {len(shifts)} modes move by more than a "
        f"posterior s.d., and the log marginal likelihood by {gain:.1f} (Laplace)."
    )
    frame = pd.DataFrame({"Baseline": usual, "Here": mode, "Shift, in s.d.": shifts})
    yield pieces.table("The modes that move most", frame.loc[shifts.abs().nlargest(5).index])


page.item("Footnote 11a", "A discount factor of 0.975")(partial(recalibrated, label="beta", fixed={"beta": 0.975}))
page.item("Footnote 11b", "Mark-ups of 10%")(partial(recalibrated, label="markups", fixed={"mu_p": 0.1, "mu_w": 0.1}))


@page.item("Table 1", "Posteriors")
def posteriors(paper: Paper) -> Iterator[Item]:
    yield Text("The paper's intervals are called 95% but look like 90%, and two of its means lie outside their own.")
    for name, variant in VARIANTS.items():
        theirs = pd.DataFrame(paper.published["table_1"][name]).T[["mean", "low", "high"]]
        yield from pieces.estimates(paper, theirs, variant)


page.item("Figure 1", "Data and the model's predictions")(pieces.fit)


@page.item("Table 2", "Moments")
def moments(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Table 2"), "The models at the published means")
    if paper.has_data:
        ours = pd.DataFrame({"std": paper.data.std(), "corr_stock_prices": paper.data.corr()["stock_prices"]})
        yield from pieces.beside("The data", pd.DataFrame(paper.published["table_2"]["data"]).T, ours)


def responses(paper: Paper, shocks: list[str]) -> Iterator[Item]:
    yield Chart("Responses", dsge.plot.irf(paper.solution().irf(20, shocks=shocks, variables=RESPONDING), bands=0.95))
    paper.need_bands()


page.item("Figure 2", "Responses to demand and policy")(partial(responses, shocks=["e_eta", "e_nu", "e_y_star", "e_r"]))
page.item("Figure 3", "Responses to the other shocks")(partial(responses, shocks=["e_p", "e_w", "e_g", "e_a"]))


@page.item("Table 3", "Variance decomposition")
def shares(paper: Paper) -> Iterator[Item]:
    yield from pieces.as_published(paper.figures("Table 3"), "Per cent, at the published means", 1)
    if paper.has_data:
        share = 100 * paper.solution().fevd([np.inf], variables="output").sel(shock="e_eta")
        low, median, high = share.quantile([0.05, 0.5, 0.95]).values
        yield Text(
            f"In the posterior, stock market shocks explain {median:.1f}% of output's variance "
            f"({low:.1f} to {high:.1f})."
        )


@page.item("Figure 4", "History with a response to stock prices")
def counterfactual(paper: Paper) -> Iterator[Item]:
    experiment, data, words = paper.published["counterfactual"], paper.data, pieces.meanings(paper)
    names, change = list(experiment["std"]), {"phi_q": experiment["phi_q"]}
    paths = paper.model().solve().counterfactual(data, change, variables=names).to_pandas().set_axis(data.index)
    panels = {
        words[name]: pd.DataFrame({"Data": data[name], f"phi_q = {change['phi_q']}": paths[name]}) for name in names
    }
    yield Chart("The smoothed shocks replayed, at the published means", lines(panels, "Per cent"))
    ours = pd.DataFrame({"estimated": data.std(), "counterfactual": paths.std()})
    yield from pieces.beside("Standard deviations", pd.DataFrame(experiment["std"]).T, ours)
    spread = paper.solution().counterfactual(data, change, variables=names).std("time", ddof=1)
    bands = spread.quantile([0.05, 0.5, 0.95], ["chain", "draw"]).to_pandas().T
    yield pieces.table("The counterfactual's, over the posterior", bands.set_axis(["5%", "Median", "95%"], axis=1))


page.item("Figure 5", "Priors and posteriors")(pieces.densities)


@page.beyond("Marginal likelihoods")
def evidence(paper: Paper) -> Iterator[Item]:
    found = dsge.compare({name: paper.run(variant) for name, variant in VARIANTS.items()})
    yield pieces.table("By bridge sampling", found[["log_marginal_likelihood", "standard_error", "log_bayes_factor"]])
    rows = {}
    for equations, column in product(["tables", "printed", "derived"], ["standard", "dividend", "present_value"]):
        # Without wealth effects, the size of wealth changes nothing.
        switches = {"variant": column} if column == "standard" else {"wealth": column}
        mode = paper.mode(f"{equations}_{column}", paper.model(equations=equations, **switches))
        rows[equations, column] = mode.attrs["laplace"]
    frame = pd.Series(rows).unstack(sort=False).rename_axis("equations")
    yield pieces.table(
        "Each reading, by Laplace: the standard variant, and wealth effects with either wealth", frame, 1
    )


@page.beyond("Other priors")
def other_priors(paper: Paper) -> Iterator[Item]:
    standard = paper.mode("tables_standard", paper.model(equations="tables", variant="standard"))
    text = re.sub(
        r"xi, +beta_pdf.*", "xi, beta_pdf, 0.1, 0.07;", (paper.home / "model.mod").read_text(encoding="utf-8")
    )
    model = dsge.Model.from_text(re.sub(r"phi_q, +normal_pdf.*", "phi_q, normal_pdf, 0, 0.1;", text))
    mode = paper.mode("other_priors", model)
    yield Text(
        "With a beta prior on xi of mean 0.1 and s.d. 0.07, and phi_q normal with s.d. 0.1, the mode of xi is "
        f"{mode['xi']:.3f}, and the standard variant leads by {standard.attrs['laplace'] - mode.attrs['laplace']:.1f}."
    )


@page.beyond("Predictive checks")
def predictive(paper: Paper) -> Iterator[Item]:
    for variant in VARIANTS.values():
        yield from pieces.predictive(paper, variant, statistics=["std", "autocorr", "corr"])


@page.beyond("Forecast errors")
def forecasts(paper: Paper) -> Iterator[Item]:
    def evaluate(name: str) -> dsge.ForecastEvaluation:
        def mode(known: pd.DataFrame, **window: int) -> pd.Series:
            return paper.mode(f"{name}_{known.index[-1]}", model, known, **window)

        model = paper.model(VARIANTS[name])
        return dsge.evaluate_forecasts(model, paper.data, first_origin="2003Q1", reestimate=20, parameters=mode)

    result, standard = map(evaluate, VARIANTS)
    yield Text(
        "From the 40 origins 2003Q1-2012Q4, at the modes found in 2003Q1 and 2008Q1. The HP filter has seen the whole "
        "sample, which flatters any forecast that reverts to zero, so these are not real-time results."
    )
    rivals = {"a random walk's": "random_walk", "an AR(1)'s": "ar", "the standard variant's": standard}
    yield pieces.errors(result, ["output", "stock_prices", "ppi_inflation", "interest_rate"], [1, 4, 8], rivals)
