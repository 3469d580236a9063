"""Write a saved run's report as one HTML page, with its tables as CSV and LaTeX."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_likelihood, add_shown_variables


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="RUN", type=Path, help="a run's folder, or its posterior.nc")
    parser.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: the run's folder)")
    parser.add_argument("--draws", type=int, metavar="N", help="draws used for the figures (default: 300)")
    add_shown_variables(parser)
    add_likelihood(parser)


def run(arguments: Namespace) -> int:
    from pymc_dsge.io.runs import prepare_folder

    source = arguments.source
    idata = dsge.open_run(source, likelihood=arguments.likelihood).idata
    folder = arguments.out or (source if source.is_dir() else source.parent)
    prepare_folder(folder)
    options = {} if arguments.draws is None else {"draws": arguments.draws}
    print(f"Wrote {dsge.write_report(idata, folder, variables=arguments.variables, **options)}")
    return 0
