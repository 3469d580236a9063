"""Check a run's posterior, or a model's prior, against the data. The exit status is 3 if the check fails."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_inputs, add_likelihood, read_inputs, sample_arguments

FAILED = 3


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser, "RUN_OR_MODEL", "a saved run; or a model, to check its prior")
    add_likelihood(parser)
    check = parser.add_argument_group("check")
    check.add_argument("--prior", action="store_true", help="check the run's prior instead of its posterior")
    check.add_argument("--statistics", nargs="+", metavar="NAME", help="of mean, std, autocorr, corr and crosscorr")
    check.add_argument("--lags", type=int, metavar="N", help="of autocorr and crosscorr (default: 1)")
    check.add_argument("--draws", type=int, metavar="N", help="replicates of the data (default: 1000)")
    check.add_argument("--alpha", type=float, metavar="P", help="the joint p-value at which it fails (default: 0.05)")
    check.add_argument("--seed", type=int, metavar="N")
    check.add_argument("--csv", action="store_true", help="print the table as CSV")


def run(arguments: Namespace) -> int:
    given = {name: getattr(arguments, name) for name in ("statistics", "lags", "draws", "alpha", "seed")}
    settings: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    path = Path(arguments.model)
    if path.is_dir() or path.suffix == ".nc":
        if extra := sample_arguments(arguments):
            raise dsge.DSGEError(f"A run brings its own model and data, so {extra[0]} cannot be used with it.")
        idata = dsge.open_run(path, likelihood=arguments.likelihood).idata
        check = dsge.predictive_check(idata, group="prior" if arguments.prior else None, **settings)
    elif arguments.likelihood:
        raise dsge.DSGEError("--likelihood chooses among a run's likelihoods, so it cannot be used with a model.")
    else:
        model, data, options = read_inputs(arguments)
        check = dsge.predictive_check(model, data, **settings, **options)
    if arguments.csv:
        from pymc_dsge.report.content import Table
        from pymc_dsge.report.tables import as_csv

        print(as_csv(Table("", check.table.reset_index())), end="")
    else:
        print(check)
    return 0 if check.passed else FAILED
