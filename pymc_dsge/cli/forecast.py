"""Forecast from a saved run, under the conditions in a spreadsheet if one is given. Writes tables and a fan chart."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_likelihood, add_reading, reading_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="RUN", type=Path, help="a run's folder, or its posterior.nc")
    parser.add_argument("--horizon", type=int, default=12, metavar="N", help="periods ahead (default: 12)")
    parser.add_argument("--variables", nargs="+", metavar="NAME", help="default: the observables and any conditioned")
    parser.add_argument("--quantiles", nargs="+", type=float, metavar="P", help="of the bands")
    parser.add_argument("--draws", type=int, default=1000, metavar="N", help="of the posterior (default: 1000)")
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: forecast or forecast-FILE, beside the run")
    parser.add_argument("--offset", metavar="FILE", help="for a run with an offset: its values after the run's sample")
    parser.add_argument("--scales", metavar="FILE", help="multiples of the shocks' sizes by date, over the run's own")
    add_likelihood(parser)
    data = parser.add_argument_group("data (each option is by default as for the run's own)")
    data.add_argument("--data", metavar="FILE", help="newer data to start from, in place of the run's sample")
    add_reading(data)
    scenario = parser.add_argument_group("scenario")
    scenario.add_argument(
        "--conditions", metavar="FILE", help="CSV or Excel: dates or horizons, and a column a variable"
    )
    scenario.add_argument(
        "--conditions-sd", nargs="+", metavar="SD", help="soft conditions: a number, NAME=NUMBER for each, or a file"
    )
    scenario.add_argument(
        "--shocks", nargs="+", metavar="NAME", help="those that meet the conditions; NAME=1,2 gives one its periods"
    )
    scenario.add_argument("--anticipated", action="store_true", help="announce those shocks in the first period")
    scenario.add_argument("--method", choices=("shocks", "filter", "smoother"), default="shocks")
    add_reading(parser.add_argument_group("reading the conditions"), "conditions-", without=("start", "frequency"))


def run(arguments: Namespace) -> int:
    from pymc_dsge.core.schedule import ScheduleFile
    from pymc_dsge.io.runs import prepare_folder
    from pymc_dsge.report.scenario import write_forecast

    source, conditions = arguments.source, arguments.conditions
    reading, of_conditions = reading_of(arguments), reading_of(arguments, "conditions-")
    for given, prefix, file in (reading, "", "data"), (of_conditions, "conditions-", "conditions"):
        if given and not getattr(arguments, file):
            raise dsge.DSGEError(f"--{prefix}{next(iter(given))} says how to read --{file}, which was not given.")
    idata = dsge.open_run(source, likelihood=arguments.likelihood).idata
    name = f"forecast-{Path(conditions).stem}" if conditions else "forecast"
    folder = arguments.out or (source if source.is_dir() else source.parent) / name
    prepare_folder(folder)
    options = {name: getattr(arguments, name) for name in ("anticipated", "method", "quantiles", "offset", "scales")}
    options |= {"conditions": conditions and ScheduleFile(conditions, of_conditions)}
    options |= {"conditions_sd": _softness(arguments.conditions_sd), "shocks": _shocks(arguments.shocks)}
    options = {name: value for name, value in options.items() if value is not None}
    asked = arguments.draws, arguments.horizon, arguments.data, arguments.variables
    print(write_forecast(idata, folder, *asked, options, reading))
    print(f"Wrote {folder}")
    return 0


def _softness(given: list[str] | None) -> Any:
    if given is None:
        return None
    if len(given) == 1 and Path(given[0]).is_file():
        return given[0]
    try:
        if len(given) == 1 and "=" not in given[0]:
            return float(given[0])
        return {name: float(value) for name, value in (item.split("=") for item in given)}
    except ValueError:
        raise dsge.DSGEError(
            f"--conditions-sd takes a number, NAME=NUMBER for each variable, or a file; got {' '.join(given)}."
        ) from None


def _shocks(given: list[str] | None) -> Any:
    if not any("=" in item for item in given or ()):
        return given
    pairs = [item.partition("=") for item in given or ()]
    if not all(periods for _, _, periods in pairs) or len({name for name, _, _ in pairs}) < len(pairs):
        raise dsge.DSGEError("Give each of --shocks its periods once, as in e_R=1,2,3, or give none of them any.")
    return {name: periods.split(",") for name, _, periods in pairs}
