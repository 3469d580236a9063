"""Houssa, Mohimont and Otrok (2019) on the real series: python -m replication.nbb_spillovers [STEP ...]."""

from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from replication.common import cached_run, cached_table, diagnostics, publish, published, raw, run_steps, script

NAME = "nbb_spillovers"
PUBLISHED = published(NAME)
RECIPE = script(NAME, "observables")
TABLES = script(NAME, "replicate")
printed, moments, variance_shares = TABLES["printed"], TABLES["moments"], TABLES["variance_shares"]
SAMPLING: dict[str, Any] = {"chains": 4, "tune": 300, "draws": 400, "cores": 1, "seed": 1, "progress": False}
FIRST_ORIGIN = "2009Q4"


@cache
def real_data() -> pd.DataFrame:
    tables = [raw("south_africa"), raw("united_states").add_prefix("us_"), raw("world")]
    return RECIPE["observables"](pd.concat(tables, axis=1).sort_index())


def mode(label: str, model: dsge.Model, data: pd.DataFrame, **options: Any) -> pd.Series:
    def compute() -> pd.DataFrame:
        found = dsge.find_mode(model, data, **options)
        return found.to_frame().assign(log_posterior=found.attrs["log_posterior"])

    return cached_table(f"{NAME}/mode_{label}", compute)["mode"]


def foreign_mode(label: str, data: pd.DataFrame) -> pd.Series:
    """The first step: the foreign block, on its own nine series."""
    return mode(f"foreign_{label}", dsge.load(NAME, variant="foreign_block"), data, endogenous_prior=True)


def two_step_mode(label: str, data: pd.DataFrame) -> pd.Series:
    return mode(label, dsge.load(NAME), data, fixed=foreign_mode(label, data), endogenous_prior=True)


def joint_mode(variant: str = "baseline", endogenous: bool = True) -> pd.Series:
    label = f"joint_{variant}" if endogenous else f"joint_{variant}_ordinary_priors"
    return mode(label, dsge.load(NAME, variant=variant), real_data(), endogenous_prior=endogenous)


def run(label: str) -> xr.DataTree:
    """The "joint" posterior, the foreign block's ("first_step"), or the rest given its mode ("second_step")."""
    model = dsge.load(NAME, variant="foreign_block" if label == "first_step" else "baseline")
    fixed = foreign_mode("baseline", real_data()) if label == "second_step" else None
    estimate = partial(dsge.estimate, model, real_data(), fixed=fixed, endogenous_prior=True, **SAMPLING)
    return cached_run(f"{NAME}/{label}", estimate)


def estimates() -> None:
    """Tables 7 and 8 beside the joint and the two-step posteriors."""
    paper = pd.concat([printed(PUBLISHED[table]) for table in ("table_7", "table_8")]).rename_axis("parameter")
    found = {label: dsge.summary(run(label)) for label in ("joint", "first_step", "second_step")}
    steps = pd.concat([found["first_step"], found["second_step"].drop(found["first_step"].index, errors="ignore")])
    steps["mode"] = two_step_mode("baseline", real_data())
    tables = {"joint": found["joint"].assign(mode=joint_mode()), "two_steps": steps}
    for way, table in tables.items():
        ours = table[["mode", "mean", "q05", "q95", "ess_bulk", "r_hat"]].round({"ess_bulk": 0})
        publish(NAME, f"estimates_{way}", paper[["mode", "q05", "q95"]].add_prefix("paper_").join(ours))
    publish(NAME, "estimates", interval_plot(paper, tables))
    sampling = pd.DataFrame.from_dict({label: diagnostics(run(label)) for label in found}, orient="index")
    publish(NAME, "sampling", sampling.round({"ess_bulk": 0}).astype({"ess_bulk": int}).rename_axis("run"))


def interval_plot(paper: pd.DataFrame, tables: dict[str, pd.DataFrame]) -> Figure:
    figure, foreign = Figure((11, 8.5), layout="constrained"), paper.index.str.endswith("_star")
    lines = [("Paper", paper, 0, "0.85", 9), ("Joint", tables["joint"], -0.15, "C0", 2)]
    lines += [("Two steps", tables["two_steps"], 0.15, "C1", 2)]
    for axes, names in zip(figure.subplots(1, 2), (paper.index[~foreign], paper.index[foreign]), strict=True):
        for label, table, shift, colour, width in lines:
            low, high = (((table[end] - paper["mode"]) / paper["sd"])[names] for end in ("q05", "q95"))
            axes.hlines(np.arange(len(names)) + shift, low, high, colour, lw=width, label=label)
        axes.set_yticks(range(len(names)), names)
        axes.set(xlabel="90% intervals: paper's s.d. from its mode", ylim=(len(names), -1))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def shares() -> None:
    """Foreign shocks' shares of the variances under three ways to estimate (Tables 2 and 5), and Table 9's s.d."""
    model = dsge.load(NAME)
    paper = printed(PUBLISHED["table_5"]).assign(joint=printed(PUBLISHED["table_2"])["All*"])
    modes = {"joint": joint_mode(), "two_steps": two_step_mode("baseline", real_data())}
    modes["ordinary_priors"] = joint_mode(endogenous=False)
    columns = {}
    for way, found in modes.items():
        columns |= {f"paper_{way}": paper[way], way: variance_shares(model, found)["All*"]}
    publish(NAME, "foreign_shares", pd.DataFrame(columns, paper.index).rename_axis("observable"), 1)
    columns = {f"paper_{part}": printed(PUBLISHED["table_9"], part)["std"] for part in ("data", "model")}
    columns |= {"data": real_data().std()} | {way: moments(model, found)["std"] for way, found in modes.items()}
    publish(NAME, "standard_deviations", pd.DataFrame(columns, model.observables).rename_axis("observable"), 2)


def variants() -> None:
    """Table 4, with each variant at its own joint mode, and section 4.6's correlation of the two GDPs."""
    rows, correlations = [], {}
    for variant in PUBLISHED["table_4"]["columns"]:
        model, found = dsge.load(NAME, variant=variant), joint_mode(variant)
        ours = variance_shares(model, found)
        for total in TABLES["TOTALS"]:
            both = pd.DataFrame({"paper": printed(PUBLISHED["table_4"], total)[variant], "obtained": ours[total]})
            rows.append(both.dropna().rename_axis("observable").reset_index().assign(variant=variant, shocks=total))
        correlations[variant] = moments(model, found).loc["gdp_growth", "us_gdp_growth"]
    publish(NAME, "table_4", pd.concat(rows).set_index(["variant", "shocks", "observable"]), 1)
    publish(NAME, "gdp_correlation", pd.Series(correlations).rename_axis("variant").to_frame("obtained"), 2)


def history() -> None:
    """The upper panel of Figure 2, from the second step."""
    solution = dsge.load(NAME).solve(run("second_step").isel(draw=slice(None, None, 5), missing_dims="ignore"))
    groups = {
        label: [shock for group in TABLES["TOTALS"][total] for shock in TABLES["GROUPS"][group]]
        for label, total in {"Foreign": "All*", "Trade and risk premium": "SOE", "Domestic": "Domestic"}.items()
    }
    parts = solution.shock_decomposition(real_data(), variables=["gdp_growth"], groups=groups)
    publish(NAME, "gdp_decomposition", dsge.plot.shock_decomposition(parts))


def predictive() -> None:
    check = dsge.predictive_check(run("second_step"), statistics=("std", "autocorr", "corr"), draws=600)
    print(check.verdict)
    publish(NAME, "predictive", check.table)


def forecasts() -> None:
    """Out of sample: the parameters and the means come from the quarters up to the first origin."""
    data = real_data() - real_data().loc[:FIRST_ORIGIN].mean()
    found = two_step_mode(f"to_{FIRST_ORIGIN}", data.loc[:FIRST_ORIGIN])
    result = dsge.evaluate_forecasts(dsge.load(NAME), data, first_origin=FIRST_ORIGIN, horizon=8, parameters=found)
    measures = {"rmse": result.rmse(), "coverage_90": result.coverage(0.9)}
    measures |= {f"over_{rival}": result.relative_rmse(rival) for rival in ("random_walk", "ar(4)")}
    measures["p_value_ar(4)"] = result.diebold_mariano("ar(4)")["p_value"]
    table = xr.Dataset(measures).sel(horizon=[1, 4, 8]).to_dataframe(["observable", "horizon"])[list(measures)]
    publish(NAME, "forecast_errors", table.dropna(how="all"), 2)


if __name__ == "__main__":
    run_steps(estimates, shares, variants, history, predictive, forecasts)
