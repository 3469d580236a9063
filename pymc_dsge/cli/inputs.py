"""The arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from typing import Any

import pymc_dsge as dsge

_READER_OPTIONS = {
    "sheet": "an Excel sheet's name, or its number from 1",
    "cells": "the part of the sheet to read, such as B1:H200",
    "start": "the period of the first row of undated data, such as 1990Q1",
    "frequency": "quarterly, monthly or annual, where the dates do not tell",
    "decimal": "the decimal mark, where the numbers do not tell",
    "encoding": "of a text file that is not UTF-8, UTF-16 or Windows-1252",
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
    data.add_argument("--data", metavar="FILE", help="CSV, Excel, .mat or .m; by default the model file's datafile")
    data.add_argument("--first", metavar="DATE", help="the sample's first period, or row number if undated")
    data.add_argument("--last", metavar="DATE", help="the sample's last period, or row number if undated")
    data.add_argument("--presample", type=int, metavar="N", help="periods that only start the filter")
    data.add_argument("--initial-state", choices=("stationary", "diffuse", "wide"), help="how the filter starts")
    for name, meaning in _READER_OPTIONS.items():
        data.add_argument(f"--{name}", help=meaning)
    data.add_argument("--dayfirst", choices=("yes", "no"), help="whether 01/04/2000 is the first of April")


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
        *_READER_OPTIONS,
        "dayfirst",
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
    options: dict[str, Any] = {key: given[key] for key in ("presample", "initial_state") if key in given}
    reading = {key: given[key] for key in _READER_OPTIONS if key in given}
    if reading.get("sheet", "").isdigit():
        reading["sheet"] = int(reading["sheet"])
    if arguments.dayfirst:
        reading["dayfirst"] = arguments.dayfirst == "yes"
    if not (arguments.data or reading or arguments.first or arguments.last):
        return model, None, options
    data = observed_data(spec, arguments.data, **reading)
    if arguments.first or arguments.last:
        sample = select_periods(data, arguments.first, arguments.last)
        options |= {"first_obs": data.index.get_loc(sample.index[0]) + 1, "nobs": len(sample)}
    return model, data, options
