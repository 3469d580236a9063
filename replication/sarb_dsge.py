"""du Plessis, Smit and Steinbach (2014) on the authors' data: python -m replication.sarb_dsge [STEP ...].

The posterior is read from runs/sarb_dsge, where `pymc-dsge estimate --seed 1 --out` puts the same run.
"""

from functools import cache, partial

import pandas as pd
import xarray as xr

import pymc_dsge as dsge
from replication.common import cached_run, cached_table, publish, published, raw, run_steps

NAME = "sarb_dsge"
PUBLISHED = published(NAME)
MODEL = dsge.load(NAME)
# Those of Table 7. The two shocks that it leaves out form "other".
GROUPS = {
    "Supply": ["e_eps", "e_d", "e_mc", "e_mi"],
    "Demand": ["e_c", "e_i", "e_g"],
    "Labour": ["e_H"],
    "Permanent technology": ["e_mu"],
    "Export mark-up": ["e_x"],
    "Risk premium": ["e_a"],
    "Monetary policy": ["e_R"],
    "Foreign": PUBLISHED["table_7"]["foreign_shocks"],
}


def sample() -> pd.DataFrame:
    return raw("sarb_dsge_observables").loc[slice(*PUBLISHED["sample"])]


@cache
def run() -> xr.DataTree:
    return cached_run(NAME, partial(dsge.estimate, MODEL, sample(), seed=1, progress=False))


def solution() -> dsge.Solution:
    return MODEL.solve(run()["posterior"].to_dataset().isel(draw=slice(None, None, 20)))


def posterior() -> None:
    """Table 3, and the four shock sizes that it leaves out."""
    theirs = pd.DataFrame(PUBLISHED["table_3"]).T.add_prefix("paper_")
    table = dsge.summary(run())[["mean", "q05", "q95", "ess_bulk", "r_hat"]]
    table = pd.concat([theirs, table], axis=1).rename_axis("parameter")
    inside = table["mean"].between(table["paper_q05"], table["paper_q95"])[theirs.index]
    print(f"{inside.sum()} of {len(inside)} posterior means lie inside the paper's intervals.")
    publish(NAME, "posterior", table.assign(inside=inside), 4)


def responses() -> None:
    """Figures 8-10, in the units of section 4."""
    shown = {"R": "Repo rate", "pi_c": "CPI inflation", "y": "Output", "dS": "Depreciation"}
    draws, views = solution(), {"R": "annualised", "pi_c": "year_on_year"}
    parts = [
        draws.irf(20, {moved: size}, shocks=shock, variables=list(shown), view=views)
        for shock, moved, size in [("e_R", "R", 0.25), ("e_a", "premium", 0.25), ("e_eps", "eps", 1.0)]
    ]
    together = xr.concat(parts, "shock").assign_coords(variable_long_name=("variable", list(shown.values())))
    publish(NAME, "responses", dsge.plot.irf(together))


def history() -> None:
    """Figures 1 and 2: year-on-year rates, as deviations from the steady state."""
    parts = solution().shock_decomposition(sample(), variables=["cpi_inflation", "gdp_growth"], groups=GROUPS)
    parts = parts.mean(["chain", "draw"]).rolling(time=4).sum().isel(time=slice(3, None))
    titles = [f"{name}, per cent on a year earlier, less its steady state" for name in ("CPI inflation", "GDP growth")]
    publish(
        NAME, "history", dsge.plot.shock_decomposition(parts.assign_coords(variable_long_name=("variable", titles)))
    )
    fourth_quarters = parts.isel(time=slice(None, None, 4)).transpose("variable", "time", "shock")
    table = fourth_quarters.to_series().unstack("shock")[parts["shock"].values]
    publish(NAME, "history", table, 2)


def predictive() -> None:
    check = dsge.predictive_check(run())
    print(check.verdict)
    publish(NAME, "predictive", check.table)


def mode(data: pd.DataFrame, **window: int) -> pd.Series:
    compute = partial(dsge.find_mode, MODEL, data, **window)
    return cached_table(f"{NAME}_modes/{data.index[-1]}", lambda: compute().to_frame())["mode"]


def forecasts() -> None:
    """Table 4: windows of 52 quarters, estimated again each year, the first being 1993Q1-2005Q4."""
    data, theirs = raw("sarb_dsge_observables"), pd.DataFrame(PUBLISHED["table_4"]["random_walk"], range(1, 8))
    result = dsge.evaluate_forecasts(
        MODEL, data, first_origin="2005Q4", horizon=7, window=52, reestimate=4, parameters=mode
    ).view({"cpi_inflation": "year_on_year", "gdp_growth": "annualised", "repo_rate": "annualised"})
    measures = {
        "obtained": result.relative_rmse("random_walk"),
        "before_2008Q4": result.subsample("2005Q4", "2008Q3").relative_rmse("random_walk"),
        "after_2008Q4": result.subsample("2009Q1", "2012Q3").relative_rmse("random_walk"),
        "p_value": result.diebold_mariano("random_walk")["p_value"],
        "rmse": result.rmse(),
        "rmse_random_walk": result.rmse("random_walk"),
        "relative_to_ar": result.relative_rmse("ar"),
        "coverage_90": result.coverage(0.9),
        "errors": result.count(),
    }
    table = pd.DataFrame({name: values.to_pandas()[theirs.columns].unstack() for name, values in measures.items()})
    table.insert(0, "published", theirs.unstack())
    publish(NAME, "table_4", table)
    figure = dsge.plot.rolling_forecasts(result, observables=list(theirs))
    titles = ["CPI inflation, % on a year earlier", "GDP growth, % annualised", "Repo rate, % a year"]
    for panel, title in zip(figure.axes, titles, strict=True):
        panel.set_title(title, loc="left", size=9, pad=5, y=1.0)
    publish(NAME, "forecasts", figure)


if __name__ == "__main__":
    run_steps(posterior, responses, history, predictive, forecasts)
