"""A run's forecast or scenario as files: tables in CSV and LaTeX, and a fan chart."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.core.phrases import counted
from pymc_dsge.core.sample import whole_number
from pymc_dsge.core.schedule import future_index, read_schedule
from pymc_dsge.errors import warn
from pymc_dsge.io.runs import write_whole
from pymc_dsge.report import paths, tables
from pymc_dsge.report.content import Table
from pymc_dsge.report.newer_data import newer_sample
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
    reading: Mapping[str, Any],
) -> str:
    """`options` are those of `Solution.forecast`, and `reading` those of `read_data`. Returns the forecast as text."""
    run, horizon = Run(idata, whole_number("draws", draws, 1)), whole_number("horizon", horizon, 1)
    sample, past = (run.data, run.sample.frame.index) if data is None else newer_sample(run, data, reading)
    warn_if_unconverged(run.idata)
    options = dict(options)
    # The solution has the run's own, by date.
    sample = sample | ({"scales": options.pop("scales")} if "scales" in options else {})
    if run.problem.objective.var_lags:
        warn("This run is of a DSGE-VAR, but the forecast comes from the DSGE model itself at its parameters.")
    conditions, given = options.get("conditions"), []
    if conditions:
        names = run.problem.compiled.variables
        frame = read_schedule(conditions, future_index(past, horizon), "conditions", [*names, *run.spec.constants])
        options = options | {"conditions": {name: frame[name].tolist() for name in frame}}
        given = [name for name in frame if name not in run.spec.constants]
    if variables is None:
        variables = list(dict.fromkeys([*run.observables, *given]))
    with threadpool_limits(1):
        result = run.solution.forecast(**sample, horizon=horizon, variables=variables, **options)

    periods = pd.Index([str(period) for period in result["time"].to_index()], name="period")
    means, mean = pooled(result["mean"], 2), average(pooled(result["mean"], 2))
    columns = {"mean": mean, "sd": average(pooled(result["sd"], 2) ** 2 + (means - mean) ** 2) ** 0.5}
    columns |= {f"q{100 * band['quantile'].item():02g}": band.values for band in result["bands"]}
    frames: dict[str, pd.DataFrame | None] = dict.fromkeys(("forecast", "shocks", "implausibility"))
    if conditions:
        baseline = run.solution.forecast(
            **sample, horizon=horizon, variables=variables, quantiles=(), offset=options.get("offset")
        )
        # Over the draws that meet the conditions, so that the difference from the mean is the scenario's alone.
        columns["baseline"] = average(pooled(baseline["mean"].where(result["mean"].notnull()), 2))
    verdict = {name: float(result[name].mean()) for name in ("implausibility", "p_value") if name in result}
    if verdict:
        shocks = pd.DataFrame(average(pooled(result["shocks"], 2)), periods, result["shock"].values)
        frames["shocks"] = shocks.reset_index(allow_duplicates=True)
        frames["implausibility"] = pd.DataFrame([verdict])
    rows = pd.MultiIndex.from_product([variables, periods], names=["variable", "period"])
    table = pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, rows).reset_index()
    frames["forecast"] = table

    figure = paths.forecast(result)
    write_whole(folder / "forecast.png", lambda path: figure.savefig(path, format="png", dpi=150))
    write_whole(folder / "forecast.pdf", lambda path: figure.savefig(path, format="pdf"))
    for name, content in frames.items():
        tables.write_table(folder, name, None if content is None else Table("", content))
    start = str(past[-1]) if isinstance(past, pd.PeriodIndex) else f"the row numbered {past[-1]}"
    return _as_text(table, start, run.thinned) + (f"\n\n{_verdict(**verdict)}" if verdict else "")


def _as_text(table: pd.DataFrame, start: str, draws: int) -> str:
    """A block for each variable."""
    lines = [f"Forecast from data that end in {start}, over {counted(draws, 'draw', 'draws')}."]
    if any(name.startswith("q") for name in table):
        lines[0] += " A column such as q05 is a quantile: 5% of outcomes lie below it."
    if "baseline" in table:
        table = table.assign(difference=table["mean"] - table["baseline"])
        lines.append("The baseline is the mean without the conditions.")
    for name, rows in table.groupby("variable", sort=False):
        block = rows.drop(columns="variable").set_index("period").rename_axis(None)
        lines += ["", str(name), block.to_string(float_format="{:z.3f}".format)]
    return "\n".join(lines)


def _verdict(implausibility: float, p_value: float) -> str:
    size = "ordinary" if p_value >= 0.05 else "unusually large" if p_value >= 0.001 else "far beyond the model's range"
    return (
        f"Implausibility {implausibility:.3g}, p-value {p_value:.3g} (means over the draws).\n"
        "That is the sum of the squared surprises, in standard deviations, that the conditions need. The p-value is "
        f"the chance of needing as much by luck alone: these surprises are {size}."
        + " People might then doubt the policy rule, so trust the scenario less."
        * (p_value < 0.05)
    )
