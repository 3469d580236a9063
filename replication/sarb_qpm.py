"""De Jager, Johnston and Steinbach (2015) on the real series: python -m replication.sarb_qpm [STEP ...]."""

import runpy
import sys
import tomllib
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import pymc_dsge as dsge
from replication.common import ROOT, cached_run, cached_table, publish, raw

NAME = "sarb_qpm"
PUBLISHED = tomllib.loads((ROOT / "models" / NAME / "published.toml").read_text())
RECIPE = runpy.run_path(str(ROOT / "models" / NAME / "observables.py"))
SAMPLING: dict[str, Any] = {"chains": 4, "tune": 500, "draws": 1000, "cores": 1, "seed": 1, "progress": False}
LAST, VARIANTS, YOY = PUBLISHED["sample"][1], ["sum", "average"], "headline_inflation_yoy"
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


@cache
def series() -> pd.DataFrame:
    return pd.concat([raw("south_africa"), raw("world"), raw("united_states").add_prefix("us_")], axis=1).sort_index()


@cache
def real_data(last: str = LAST) -> pd.DataFrame:
    return RECIPE["observables"](series().loc[:last])


def run(variant: str) -> xr.DataTree:
    model, data = dsge.load(NAME, variant=variant), real_data()
    # Section 2 gives lending standards unit variance. Unobserved and free, they would become a second demand shock.
    fixed = {} if data["lending_standards"].count() else {"stderr_e_cls": model.parameters["stderr_e_cls"]}
    return cached_run(f"{NAME}/{variant}", partial(dsge.estimate, model, data, fixed=fixed, **SAMPLING))


@cache
def sizes(variant: str = "sum") -> dict[str, float]:
    """The posterior means, at which the paper's exercises are done."""
    return dsge.summary(run(variant))["mean"].to_dict()


@cache
def solved(variant: str = "sum") -> dsge.Solution:
    return dsge.load(NAME, variant=variant).solve(sizes(variant))


def over_a_year(rates: Any) -> Any:
    return rates.rolling(4).mean()


def slope(y: Any, x: Any) -> float:
    return float(100 * y.cov(x) / x[y.notna()].var())


def description() -> None:
    """Tables 1 and 2 and the text's statistics of the data, and the output gap."""
    data, rows = real_data(), {}
    core = (data["headline_inflation"] - 0.16 * data["administered_inflation"] - 0.04 * data["petrol_inflation"]) / 0.8
    yoy = over_a_year(data.assign(core_inflation=core))
    for name, theirs in PUBLISHED["table_1"].items():
        x = yoy[name]
        ours = {"mean": x.mean(), "variation": x.std() / x.mean(), "autocorrelation": x.autocorr(4)}
        rows |= {("Table 1", f"{name}, {statistic}"): (theirs[statistic], ours[statistic]) for statistic in ours}
    for lag, theirs in enumerate(PUBLISHED["table_2"]["correlation"]):
        imported = data["world_wholesale_inflation"] + data["depreciation"]
        rows["Table 2", f"lag {lag}"] = theirs, core.corr(imported.shift(lag))
    exports = dsge.transform.year_on_year(series()["exports_real"].dropna())
    oil = data["oil_inflation"] + data["depreciation"]
    for section, name, ours in [
        (3, "oil_to_petrol_volatility", oil.std() / data["petrol_inflation"].std()),
        (4, "pass_through_in_data", slope(yoy["headline_inflation"], yoy["depreciation"])),
        (4, "exports_and_real_exchange_rate_gap", data["real_exchange_rate_gap"].corr(exports)),
    ]:
        rows[f"Section {section}", name] = PUBLISHED[f"section_{section}"][name], ours
    publish(NAME, "data", pd.DataFrame(rows, ["published", "obtained"]).T.rename_axis(["table", "row"]))

    output, figure = 100 * np.log(series().loc["1995Q1":LAST, "gdp_real"]), Figure((8, 3.2), layout="constrained")
    gaps = {"Filter (1)-(2)": data["output_gap"], "Hodrick-Prescott, 4100": dsge.transform.hp_filter(output, 4100)}
    pd.DataFrame(gaps).dropna().plot(ax=figure.subplots(), title="Output gap, %", xlabel="", grid=True)
    publish(NAME, "output_gap", figure)


def posterior() -> None:
    """The shock sizes under each rule, and which rule the data prefer."""

    def evidence(variant: str) -> pd.DataFrame:
        found, table = dsge.evidence(run(variant)), dsge.summary(run(variant))
        row = {"log_marginal_likelihood": found.log_marginal_likelihood, "standard_error": found.standard_error}
        row |= {"r_hat": table["r_hat"].max(), "ess_bulk": table["ess_bulk"].min()}
        return pd.DataFrame(row | {"divergences": int(run(variant)["sample_stats"]["diverging"].sum())}, [variant])

    for variant in VARIANTS:
        table = dsge.summary(run(variant))[["mean", "q05", "q95", "ess_bulk", "r_hat"]]
        table.insert(0, "prior_mean", pd.Series(dsge.load(NAME).parameters))
        publish(NAME, f"posterior_{variant}", table)
    rows = [cached_table(f"{NAME}/{variant}_evidence", partial(evidence, variant)) for variant in VARIANTS]
    publish(NAME, "rules", pd.concat(rows).rename_axis("variant"))


def predictive() -> None:
    check = dsge.predictive_check(run("sum"), statistics=["mean", "std", "autocorr"], draws=500)
    publish(NAME, "predictive", check.table)
    print(check.verdict)


def pass_through() -> None:
    """Section 4: the slope of inflation on depreciation, both over a year, in samples of resampled shocks."""
    rows = {}
    for variant in VARIANTS:
        samples = solved(variant).bootstrap(real_data(), 1000, seed=1, variables=["headline_inflation", "depreciation"])
        prices, rand = (over_a_year(sample.to_pandas().T) for sample in samples.transpose("variable", ...))
        slopes = pd.Series([slope(prices[i], rand[i]) for i in prices])
        rows[variant] = [PUBLISHED["section_4"]["pass_through"], slopes.mean(), *slopes.quantile([0.05, 0.95])]
    publish(NAME, "pass_through", pd.DataFrame(rows, ["published", "mean", "q05", "q95"]).T.rename_axis("variant"), 1)


def forecasts() -> None:
    """Figure 10, and errors inside the sample and after it. Inflation is over a year, depreciation since the origin."""
    views, tables = {"headline_inflation": "year_on_year", "depreciation": "cumulated"}, {}
    units = pd.Series({"headline_inflation": 4, "depreciation": 4, "repo_rate": 1, "long_rate": 1, "output_gap": 1})
    evaluate = partial(dsge.evaluate_forecasts, dsge.load(NAME), parameters=sizes(), horizon=6)

    def as_of(origin: pd.Period) -> pd.DataFrame:
        """With the gaps and seasonal patterns found afresh, so that nothing after the origin is known."""
        path = solved().forecast(real_data(str(origin)), 6, variables=[YOY, *units.index], quantiles=())["mean"]
        path = path.to_pandas().assign(origin=origin, horizon=range(1, 7))
        return path.assign(headline_inflation=4 * path.pop(YOY), depreciation=path["depreciation"].cumsum())

    inside, after = evaluate(real_data(), first_origin="2002Q4"), evaluate(real_data("2019Q1"), first_origin=LAST)
    unaided = pd.concat(map(as_of, pd.period_range(LAST, "2018Q4", freq="Q")), ignore_index=True)
    for sample, result, own in [("2003-2013", inside.view(views), None), ("2014-2019", after.view(views), unaided)]:
        errors = {"model": result.rmse(own), "random_walk": result.rmse("random_walk"), "ar": result.rmse("ar")}
        errors = {name: (error.to_pandas()[units.index] / units).unstack() for name, error in errors.items()}
        tables[sample] = pd.DataFrame(errors).assign(forecasts=result.count().to_pandas().unstack())
    # The benchmarks would know the final gap, and the model only the gap as it then looked.
    tables["2014-2019"] = tables["2014-2019"].drop("output_gap")
    publish(NAME, "forecast_errors", pd.concat(tables, names=["sample"]), 2)
    shown = ["headline_inflation", "output_gap", "repo_rate", "real_exchange_rate_gap"]
    publish(NAME, "figure_10", dsge.plot.rolling_forecasts(inside, observables=shown))


def decomposition() -> None:
    """Figure 11, and its means over section 5.2's episodes: each breach of the target up to its peak, and after."""
    parts = solved().shock_decomposition(real_data(), variables=YOY, groups=GROUPS)
    publish(NAME, "figure_11", dsge.plot.shock_decomposition(parts))
    frame = parts.squeeze("variable").to_pandas().assign(total=lambda frame: frame.sum(axis=1))
    episodes = [("2002Q1", "2002Q4"), ("2007Q2", "2008Q3"), ("2010Q1", LAST), ("2000Q1", LAST)]
    publish(NAME, "decomposition", pd.DataFrame({f"{a}-{b}": frame.loc[a:b].mean() for a, b in episodes}), 2)


def alternative_rules() -> None:
    """Figure 12: history without the policy shocks, under other coefficients."""
    rows = {}
    for rho, phi in product([0.8, 0.85, 0.9, 0.93, 0.96], [0.5, 1, 1.5, 2, 3]):
        rule = {"rho_R": rho, "phi_pi": phi}
        path = solved().counterfactual(real_data(), rule, without="e_R", variables=[YOY, "repo_rate"]).to_pandas()
        rows[rho, phi] = path[YOY].max(), path["repo_rate"].std(), path["repo_rate"].diff().std()
    table = pd.DataFrame(rows, ["peak_inflation", "repo_sd", "repo_change_sd"]).T.rename_axis(["rho_R", "phi_pi"])
    publish(NAME, "alternative_rules", table, 2)
    figure = Figure((10, 3.2), layout="constrained")
    titles = ["Peak inflation, % on a year earlier", "S.d. of the repo rate", "S.d. of its quarterly change"]
    for panel, column, title in zip(figure.subplots(1, 3), table, titles, strict=True):
        table[column].unstack("rho_R").plot(ax=panel, title=title, marker=".", legend=column == "peak_inflation")
    publish(NAME, "figure_12", figure)


def hold() -> None:
    """Figure 13: from 2006Q1, the rule against a year at the rate of 2005Q4, announced."""
    data, names = real_data(), ["repo_rate", "output_gap", YOY]
    forecast = partial(solved().forecast, data.loc[:"2005Q4"], 16, variables=names, quantiles=())
    held = forecast(conditions={"repo_rate": [data.loc["2005Q4", "repo_rate"]] * 4}, shocks="e_R", anticipated=True)
    paths = {"Rule": forecast()["mean"].to_pandas(), "Hold": held["mean"].to_pandas()}
    publish(NAME, "hold", pd.concat(paths, axis=1).pipe(lambda x: x.set_axis(x.columns.map(", ".join), axis=1)), 2)
    actual = data.assign(**{YOY: over_a_year(data["headline_inflation"])}).loc["2004Q1":"2009Q4", names]
    lines = {"Outcome": actual} | {key: pd.concat([actual.loc[["2005Q4"]], path]) for key, path in paths.items()}
    figure, titles = Figure((10, 3.2), layout="constrained"), ["Repo rate", "Output gap", "Inflation, year on year"]
    for panel, name, title in zip(figure.subplots(1, 3), names, titles, strict=True):
        frame = pd.DataFrame({key: path[name] for key, path in lines.items()})
        frame.plot(ax=panel, title=f"{title}, %", xlabel="", color=["k", "C0", "C3"], legend=name == "repo_rate")
    publish(NAME, "figure_13", figure)


STEPS = [description, posterior, predictive, pass_through, forecasts, decomposition, alternative_rules, hold]

if __name__ == "__main__":
    by_name = {step.__name__: step for step in STEPS}
    if unknown := set(sys.argv[1:]) - set(by_name):
        raise SystemExit(f"There is no step {unknown.pop()}; there are {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
