"""Rudolf and Zurlinden (2014) on the real series: python -m replication.snb_dsge [STEP ...]."""

from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from replication.common import cached_run, cached_table, evidence_row, publish, published, raw, run_steps, script

NAME = "snb_dsge"
PUBLISHED = published(NAME)
RECIPE = script(NAME, "observables")
SAMPLING: dict[str, Any] = {"chains": 4, "tune": 300, "draws": 750, "cores": 1, "seed": 1, "progress": False}
GIVEN = ["foreign_gdp_growth", "foreign_inflation", "foreign_rate", "oil_inflation"]
SCORED = ["inflation", "gdp_growth", "interest_rate", "real_exchange_rate"]


@cache
def real_data() -> pd.DataFrame:
    tables = [raw("switzerland"), raw("euro_area").add_prefix("ea_"), raw("united_states").add_prefix("us_")]
    return RECIPE["observables"](pd.concat(tables, axis=1).sort_index().loc[: PUBLISHED["sample"][1]])


def run(label: str, variant: str = "baseline", **options: Any) -> xr.DataTree:
    data, model = real_data(), dsge.load(NAME, variant=variant)
    estimate = partial(dsge.estimate, model, data, fixed=RECIPE["steady_states"](data), **SAMPLING, **options)
    return cached_run(f"{NAME}/{label}", estimate)


def evidence(label: str, variant: str = "baseline", **options: Any) -> pd.Series:
    """By bridge sampling, with the diagnostics of the run behind it."""

    def compute() -> pd.DataFrame:
        return evidence_row(run(label, variant, **options), label, "obtained")

    return cached_table(f"{NAME}/{label}_evidence", compute).iloc[0]


def posteriors() -> None:
    """Tables 3 and A.1-A.3."""
    for variant, rows in PUBLISHED["posterior"].items():
        theirs = pd.DataFrame(rows, ["paper_mean", "paper_lower", "paper_upper"]).T.rename_axis("parameter")
        table = theirs.join(dsge.summary(run(variant, variant))[["mean", "q05", "q95", "r_hat"]])
        inside = table["mean"].between(table["paper_lower"], table["paper_upper"])
        publish(NAME, f"posterior_{variant}", table.assign(inside=inside))


def variants() -> None:
    """Table 5, upper part."""
    theirs = PUBLISHED["table_5"]["variants"]
    table = pd.DataFrame({variant: evidence(variant, variant) for variant in theirs}).T
    table.insert(0, "published", pd.Series(theirs))
    publish(NAME, "table_5_variants", table.rename_axis("variant"))


def dsge_var() -> None:
    """Table 5, lower part. The DSGE model is estimated again, so that it explains the same 117 quarters."""
    theirs = {f"var_{weight}": value for weight, value in PUBLISHED["table_5"]["dsge_var"].items()}
    rows = {label: evidence(label, var_lags=4, var_weight=float(label.removeprefix("var_"))) for label in theirs}
    table = pd.DataFrame(rows | {"dsge": evidence("dsge", presample=4)}).T
    table.insert(0, "published", pd.Series(theirs))
    publish(NAME, "table_5_dsge_var", table.rename_axis("model"))


def mode(label: str, variant: str, data: pd.DataFrame, changes: dict[str, float], **options: Any) -> pd.Series:
    """Every parameter that was estimated or fixed, and "laplace", the log marginal likelihood."""

    def compute() -> pd.DataFrame:
        fixed = RECIPE["steady_states"](data) | changes
        found = dsge.find_mode(dsge.load(NAME, variant=variant), data, fixed=fixed, **options)
        return pd.Series({**found, "laplace": found.attrs["laplace"]}).to_frame("mode")

    return cached_table(f"{NAME}/modes/{label}", compute)["mode"]


def readings() -> None:
    """What these data say of the readings fitted to the tables, and where traded_only's lead comes from."""
    data = real_data()
    nine = data.assign(terms_of_trade_growth=np.nan)
    cases = {
        "baseline": ("baseline", data, {}),
        "alpha_as_printed": ("baseline", data, {"alpha": 0.23}),
        "no_oil_in_rule": ("baseline", data, {"alpha_oil": 0.0}),
        "rho_rel_0.95": ("baseline", data, {"rho_rel": 0.95}),
        "rho_rel_0.999": ("baseline", data, {"rho_rel": 0.999}),
        "baseline_without_terms_of_trade": ("baseline", nine, {}),
        "traded_only_without_terms_of_trade": ("traded_only", nine, {}),
    }
    found = pd.DataFrame({label: mode(label, *case)[["laplace", "eta"]] for label, case in cases.items()}).T
    publish(NAME, "readings", found.rename_axis("case"), 2)


def predictive() -> None:
    """Table 4, and every other statistic that fails the check."""
    check = dsge.predictive_check(run("baseline"), draws=2000)
    theirs = {
        (statistic.replace("autocorr", "autocorr(1)"), name): [row["data"], *row["model"]]
        for statistic, rows in PUBLISHED["table_4"].items()
        for name, row in rows.items()
    }
    table = check.table.copy()
    table[["paper_data", "paper_model", "paper_lower", "paper_upper"]] = [
        theirs.get(row, [np.nan] * 4) for row in table.index
    ]
    publish(NAME, "table_4", table[table["paper_data"].notna() | table["flagged"]])
    print(check.verdict)


def rolling(variant: str) -> dsge.ForecastEvaluation:
    """Section 5.5: the 33 forecasts that start from 2002Q3 to 2010Q3, each at the mode on the data before it."""

    def estimator(known: pd.DataFrame, **options: Any) -> pd.Series:
        return mode(f"{variant}_{known.index[-1]}", variant, known, {}, **options).drop("laplace")

    design: dict[str, Any] = {"first_origin": "2002Q2", "last_origin": "2010Q2", "horizon": 12, "conditions": GIVEN}
    model = dsge.load(NAME, variant=variant)
    return dsge.evaluate_forecasts(model, real_data(), reestimate=1, parameters=estimator, **design)


def errors(result: dsge.ForecastEvaluation) -> pd.DataFrame:
    """By observable and horizon. An error is the outcome less the forecast."""
    early, late = result.subsample(last_origin="2006Q3"), result.subsample(first_origin="2006Q4")
    columns = {"rmse": result.rmse(), "rmse_early": early.rmse(), "rmse_late": late.rmse()}
    columns |= {f"over_{benchmark}": result.relative_rmse(benchmark) for benchmark in ("random_walk", "ar")}
    for name, part in (("early", early), ("late", late)):
        columns[f"mean_error_{name}"] = part.to_dataset()["error"].mean("origin")
    return xr.Dataset(columns).sel(observable=SCORED).to_dataframe(["observable", "horizon"])[list(columns)]


def forecasts() -> None:
    """Charts 11, 12 and A.5."""
    results = {variant: rolling(variant) for variant in ("baseline", "traded_only")}
    table = pd.concat({variant: errors(result) for variant, result in results.items()}, names=["variant"])
    publish(NAME, "forecast_errors", table)
    publish(NAME, "chart_11", dsge.plot.rolling_forecasts(results["baseline"], observables=SCORED))
    figure = Figure((9, 5.5), layout="constrained")
    starts = {"rmse": "All forecasts", "rmse_early": "Starting 2002Q3-2006Q4", "rmse_late": "Starting 2007Q1-2010Q3"}
    for panel, name in zip(figure.subplots(2, 2).flat, SCORED, strict=True):
        for (column, label), colour in zip(starts.items(), ("black", "tab:blue", "tab:red"), strict=True):
            panel.plot(table[column]["baseline", name], color=colour, label=label)
            panel.plot(table[column]["traded_only", name], color=colour, linestyle=":")
        panel.set(title=name, xlabel="Quarters ahead", ylim=(0, None))
    figure.legend(handles=panel.lines[::2], loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle("Root mean squared errors in points: baseline (solid) and traded_only (dotted)")
    publish(NAME, "chart_12", figure)


if __name__ == "__main__":
    run_steps(posteriors, variants, dsge_var, readings, predictive, forecasts)
