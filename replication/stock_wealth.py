"""Paetz and Gupta (2014) on the real series: python -m replication.stock_wealth [STEP ...]."""

from functools import cache, partial
from itertools import product
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from pymc_dsge.papers import COLUMNS
from replication.common import cached_run, cached_table, publish, published, raw, run_steps, script

NAME = "stock_wealth"
PUBLISHED = published(NAME)
VARIANTS = ["wealth_effects", "standard"]
# The chains move slowly in and out of a long tail in tau_w and chi_w.
SAMPLING: dict[str, Any] = {"draws": 4000, "cores": 1, "seed": 1, "progress": False}


@cache
def real_data() -> pd.DataFrame:
    return script(NAME, "observables")["observables"](raw("south_africa").join(raw("world")))


@cache
def run(variant: str) -> xr.DataTree:
    model = dsge.load(NAME, variant=variant)
    return cached_run(f"{NAME}/{variant}", partial(dsge.estimate, model, real_data(), **SAMPLING))


def mode(label: str, model: dsge.Model, data: pd.DataFrame, **window: int) -> pd.Series:
    """The posterior mode, followed by log_posterior and laplace."""

    def compute() -> pd.DataFrame:
        found = dsge.find_mode(model, data, **window)
        return pd.concat([found, pd.Series(found.attrs)]).to_frame("value")

    return cached_table(f"{NAME}/mode_{label}", compute)["value"]


def posteriors() -> None:
    """Table 1, and the data columns of Table 2."""
    for variant in VARIANTS:
        theirs = pd.DataFrame(PUBLISHED["table_1"][variant]).T.rename_axis("parameter").add_prefix("paper_")
        table = theirs.join(dsge.summary(run(variant))[["mean", "q05", "q95", "ess_bulk", "r_hat"]])
        inside = table["mean"].between(table["paper_low"], table["paper_high"])
        publish(NAME, f"posterior_{variant}", table.assign(inside=inside))
    data, theirs = real_data(), pd.DataFrame(PUBLISHED["table_2"]["data"]).T.add_prefix("paper_")
    ours = {"std": data.std(), "corr_stock_prices": data.corr()["stock_prices"]}
    publish(NAME, "data_moments", theirs.assign(**ours).rename_axis("series"), 2)


def evidence() -> None:
    runs = {variant: run(variant) for variant in VARIANTS}
    table = cached_table(f"{NAME}/evidence", partial(dsge.compare, runs))
    publish(NAME, "evidence", table.drop(columns="bayes_factor"))


def readings() -> None:
    """Each reading's distance from the tables at the published estimates, and its own fit to the real series."""
    figures = script(NAME, "replicate")["figures"]
    rows = {}
    for equations, wealth in product(["tables", "printed", "derived"], ["dividend", "present_value"]):
        switches = {"equations": equations, "wealth": wealth}
        found = pd.DataFrame(figures(PUBLISHED, **switches), columns=COLUMNS)
        gaps = (found["obtained"] - found["published"]).abs()
        relative = (100 * gaps / found["published"]).groupby(found["column"]).mean()
        rows[equations, wealth] = {
            **{f"table_2_{variant}": relative[f"std, {variant}"] for variant in VARIANTS},
            "table_3": gaps[found["table"] == "Table 3"].mean(),
        }
        for variant in VARIANTS:
            # Without wealth effects, the size of wealth changes nothing.
            label = f"{variant}_{equations}" + (f"_{wealth}" if variant == "wealth_effects" else "")
            model = dsge.load(NAME, variant=variant, defines=switches)
            found, likelihood = mode(label, model, real_data()), model.likelihood(real_data())
            rows[equations, wealth][f"laplace_{variant}"] = found["laplace"]
            rows[equations, wealth][f"log_likelihood_{variant}"] = likelihood(found[model.estimated])
    publish(NAME, "readings", pd.DataFrame(rows).T.rename_axis(["equations", "wealth"]), 2)


def counterfactual() -> None:
    """Figure 4, and the share of stock market shocks in the variance of output."""
    experiment, data, model = PUBLISHED["counterfactual"], real_data(), dsge.load(NAME)
    names, change = list(experiment["std"]), {"phi_q": experiment["phi_q"]}
    posterior = model.solve(run("wealth_effects")["posterior"].to_dataset().isel(draw=slice(None, None, 10)))
    paths = model.solve().counterfactual(data, change, variables=names).to_pandas().set_axis(data.index)
    spread = posterior.counterfactual(data, change, variables=names).std("time", ddof=1)
    table = pd.DataFrame(experiment["std"]).T.add_prefix("paper_").rename_axis("series")
    table = table.assign(data=data.std(), at_published_estimates=paths.std())
    for share in (5, 50, 95):
        table[f"posterior_q{share:02}"] = spread.quantile(share / 100, ["chain", "draw"]).to_pandas()
    table["draws_without_solution"] = spread.isnull().sum(["chain", "draw"]).to_pandas()
    publish(NAME, "counterfactual", table, 2)

    shares = 100 * posterior.fevd([float("inf")], variables="output").squeeze()
    theirs = pd.Series(PUBLISHED["table_3"]["shares"]["output"][-1], PUBLISHED["table_3"]["shocks"], name="paper")
    ours = shares.quantile([0.05, 0.5, 0.95], ["chain", "draw"]).to_pandas().set_axis(["q05", "q50", "q95"]).T
    publish(NAME, "output_variance", theirs.to_frame().join(ours).rename_axis("shock"), 2)

    figure = Figure((9, 6), layout="constrained")
    for panel, name in zip(figure.subplots(3, sharex=True), names, strict=True):
        panel.plot(data.index.to_timestamp(), data[name], color="0.45", label="Data")
        panel.plot(data.index.to_timestamp(), paths[name], color="#c0392b", label=rf"$\phi_q$ = {change['phi_q']}")
        panel.set_title(f"{name.replace('_', ' ').capitalize()}, HP cycle in per cent", loc="left", size=10)
    figure.legend(handles=panel.lines, loc="outside lower center", ncols=2, frameon=False)
    publish(NAME, "counterfactual", figure)


def predictive() -> None:
    for variant in VARIANTS:
        check = dsge.predictive_check(run(variant), statistics=["std", "autocorr", "corr"])
        print(f"{variant}: {check.verdict}")
        publish(NAME, f"predictive_{variant}", check.table)


def forecasts() -> None:
    """Forty origins, with the mode found again every five years. The paper has no such table."""

    def evaluate(variant: str) -> dsge.ForecastEvaluation:
        model = dsge.load(NAME, variant=variant)

        def estimate(data: pd.DataFrame, **window: int) -> pd.Series:
            return mode(f"{variant}_{data.index[-1]}", model, data, **window)[model.estimated]

        return dsge.evaluate_forecasts(model, real_data(), first_origin="2003Q1", reestimate=20, parameters=estimate)

    result, standard = map(evaluate, VARIANTS)
    measures = {
        "rmse": result.rmse(),
        "relative_to_random_walk": result.relative_rmse("random_walk"),
        "relative_to_ar": result.relative_rmse("ar"),
        "relative_to_standard": result.relative_rmse(standard),
        "coverage_90": result.coverage(0.9),
        "errors": result.count(),
    }
    table = pd.DataFrame({name: values.to_pandas().loc[[1, 4, 8]].unstack() for name, values in measures.items()})
    publish(NAME, "forecasts", table)


if __name__ == "__main__":
    run_steps(posteriors, evidence, readings, counterfactual, predictive, forecasts)
