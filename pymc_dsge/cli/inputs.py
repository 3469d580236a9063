"""The arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from typing import Any

import pymc_dsge as dsge

_READER_OPTIONS = {
    "sheet": "an Excel sheet's name, or its number from 1",
    "cells": "the part of the sheet to read, such as B1:H200",
    "start": "the period of the first row of undated data, such as 1990Q1",
    "frequency": "quarterly, monthly or annual, where the dates do not tell or the file has several",
    "decimal": "the decimal mark, where the numbers do not tell",
    "encoding": "of a text file that is not UTF-8, UTF-16 or Windows-1252",
    "dayfirst": "whether 01/04/2000 is the first of April",
    "origin": "whose day counts the dates are: excel, excel1904, matlab, stata or unix",
    "timezone": "whose calendar counts where dates have a time of day, such as Europe/Zurich",
}


def add_inputs(
    parser: ArgumentParser, name: str = "MODEL", meaning: str = "a .mod file, or the name of a shipped model"
) -> None:
    parser.add_argument("model", metavar=name, help=meaning)
    parser.add_argument(
        "-D", dest="defines", metavar="NAME=VALUE", action="append", default=[], help="a macro variable"
    )
    parser.add_argument("--variant", help="a version of a shipped model, as listed in its README")
    parser.add_argument("--dynare", type=int, choices=(5, 6), help="whose reading of the file, where the two differ")
    meaning = "take the priors from the priors.py beside the file, which is run"
    parser.add_argument("--use-priors-file", action="store_const", const=True, help=meaning)
    data = parser.add_argument_group("data")
    data.add_argument(
        "--data", metavar="FILE", help="CSV, Excel, Stata, Parquet or MATLAB; by default the model file's datafile"
    )
    data.add_argument("--first", metavar="DATE", help="the sample's first period, or row number if undated")
    data.add_argument("--last", metavar="DATE", help="the sample's last period, or row number if undated")
    data.add_argument("--presample", type=int, metavar="N", help="periods that only start the filter")
    data.add_argument("--initial-state", choices=("stationary", "diffuse", "wide"), help="how the filter starts")
    data.add_argument("--scales", metavar="FILE", help="multiples of the shocks' sizes: dates, and a column a shock")
    add_reading(data)


def add_reading(group: Any, prefix: str = "", without: Collection[str] = ()) -> None:
    for name, meaning in _READER_OPTIONS.items():
        if name not in without:
            shown: dict[str, Any] = {"choices": ("yes", "no")} if name == "dayfirst" else {"metavar": name.upper()}
            group.add_argument(f"--{prefix}{name}", help=meaning, **shown)


def reading_of(arguments: Namespace, prefix: str = "") -> dict[str, Any]:
    """`read_data`'s options, from those of `add_reading`'s flags that were given."""
    flags = {name: getattr(arguments, prefix.replace("-", "_") + name, None) for name in _READER_OPTIONS}
    reading: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
    if reading.get("sheet", "").isdigit():
        reading["sheet"] = int(reading["sheet"])
    return reading | ({"dayfirst": reading["dayfirst"] == "yes"} if "dayfirst" in reading else {})


def add_likelihood(parser: ArgumentParser) -> None:
    parser.add_argument("--likelihood", metavar="NAME", help="of a run with several DSGE likelihoods, the one meant")


def add_shown_variables(parser: ArgumentParser) -> None:
    meaning = "more variables for the report, besides the observables and those that the file lists"
    parser.add_argument("--variables", nargs="+", metavar="NAME", help=meaning)


def sample_arguments(arguments: Namespace) -> list[str]:
    """Those of `add_inputs`' flags that were given."""
    names = (
        "variant",
        "dynare",
        "use_priors_file",
        "data",
        "first",
        "last",
        "presample",
        "initial_state",
        "scales",
        *_READER_OPTIONS,
    )
    given = [f"--{name.replace('_', '-')}" for name in names if getattr(arguments, name) is not None]
    return given + ["-D"] * bool(arguments.defines)


def read_inputs(arguments: Namespace) -> tuple["dsge.Model", Any, dict[str, Any]]:
    """The model, its data (None to leave them to the model file), and the likelihood's options."""
    from pymc_dsge.core.sample import observed_data
    from pymc_dsge.io import select_periods
    from pymc_dsge.modfile import parse_defines

    model = dsge.load(
        arguments.model,
        defines=parse_defines(arguments.defines),
        **{key: getattr(arguments, key) for key in ("variant", "dynare", "use_priors_file")},
    )
    spec, given = model._compiled.spec, {key: value for key, value in vars(arguments).items() if value is not None}
    options: dict[str, Any] = {key: given[key] for key in ("presample", "initial_state", "scales") if key in given}
    reading = reading_of(arguments)
    if not (arguments.data or reading or arguments.first or arguments.last):
        return model, None, options
    data = observed_data(spec, arguments.data, **reading)
    if arguments.first or arguments.last:
        sample = select_periods(data, arguments.first, arguments.last)
        options |= {"first_obs": data.index.get_loc(sample.index[0]) + 1, "nobs": len(sample)}
    return model, data, options
