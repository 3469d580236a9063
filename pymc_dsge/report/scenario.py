"""A run's forecast or scenario as files: tables in CSV and LaTeX, and a fan chart."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.analysis.schedule import future_index, periods_after, read_schedule
from pymc_dsge.core.sample import observed_data, whole_number
from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.runs import write_whole
from pymc_dsge.report import paths, tables
from pymc_dsge.report.content import Table
from pymc_dsge.report.results import average, pooled
from pymc_dsge.report.run import Run
from pymc_dsge.results.convergence import warn_if_unconverged


def write_forecast(
    idata: xr.DataTree,
    folder: Path,
    draws: int,
    horizon: int,
    data: str | None,
    variables: list[str] | None,
    options: dict[str, Any],
) -> str:
    """`options` are those of `Solution.forecast`. Returns the mean forecast as text."""
    run, horizon = Run(idata, whole_number("draws", draws, 1)), whole_number("horizon", horizon, 1)
    sample, past = (run.data, run.sample.frame.index) if data is None else _newer_sample(run, data)
    warn_if_unconverged(run.idata)
    if run.problem.objective.var_lags:
        warn("This run is of a DSGE-VAR, but the forecast comes from the DSGE model itself at its parameters.")
    conditions = options.get("conditions")
    if variables is None:
        given = read_schedule(conditions, future_index(past, horizon), "conditions").columns if conditions else []
        variables = list(dict.fromkeys([*run.observables, *given]))
    with threadpool_limits(1):
        result = run.solution.forecast(**sample, horizon=horizon, variables=variables, **options)

    periods = pd.Index([str(period) for period in result["time"].to_index()], name="period")
    means, mean = pooled(result["mean"], 2), average(pooled(result["mean"], 2))
    columns = {"mean": mean, "sd": average(pooled(result["sd"], 2) ** 2 + (means - mean) ** 2) ** 0.5}
    columns |= {f"q{100 * band['quantile'].item():02g}": band.values for band in result["bands"]}
    text = pd.DataFrame(mean, periods, variables).to_string(float_format="{:z.3f}".format, index_names=False)
    frames: dict[str, pd.DataFrame | None] = dict.fromkeys(("forecast", "shocks", "implausibility"))
    if conditions:
        baseline = run.solution.forecast(**sample, horizon=horizon, variables=variables, quantiles=())
        # Over the draws that meet the conditions, so that the difference from the mean is the scenario's alone.
        columns["baseline"] = average(pooled(baseline["mean"].where(result["mean"].notnull()), 2))
        shocks = pd.DataFrame(average(pooled(result["shocks"], 2)), periods, result["shock"].values)
        frames["shocks"] = shocks.reset_index(allow_duplicates=True)
        verdict = {name: float(result[name].mean()) for name in ("implausibility", "p_value")}
        frames["implausibility"] = pd.DataFrame([verdict])
        text += "\nImplausibility {implausibility:.3g}, p-value {p_value:.3g} (means over the draws)".format(**verdict)
    rows = pd.MultiIndex.from_product([variables, periods], names=["variable", "period"])
    frames["forecast"] = pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, rows).reset_index()

    figure = paths.forecast(result)
    write_whole(folder / "forecast.png", lambda path: figure.savefig(path, format="png", dpi=150))
    write_whole(folder / "forecast.pdf", lambda path: figure.savefig(path, format="pdf"))
    for name, frame in frames.items():
        tables.write_table(folder, name, None if frame is None else Table("", frame))
    return text


def _newer_sample(run: Run, source: str) -> tuple[dict[str, Any], pd.Index]:
    """From the run's first period to the file's last. Rows are numbered as in the run, which a trend counts by."""
    data, earlier = observed_data(run.spec, source), run.problem.data.index
    first = run.sample.frame.index[0]
    if type(data.index) is not type(earlier) or not 0 <= periods_after(first, data.index, source) < len(data):
        raise DataError(f"{source} must have the periods of the run's data, from {first} on.")
    data = data.reindex(earlier[:1].append(future_index(earlier[:1], periods_after(data.index[-1], earlier, source))))
    return {**run.data, "data": data, "nobs": None}, data.index
