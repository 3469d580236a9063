"""Compare saved runs of the same data by marginal likelihood."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pymc_dsge as dsge


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("runs", metavar="RUN", nargs="+", help="two or more saved runs")
    parser.add_argument(
        "--method",
        choices=("smc", "bridge", "harmonic_mean", "laplace"),
        help="default: smc for a run of that sampler, else bridge",
    )
    parser.add_argument(
        "--convention",
        choices=("dynare", "renormalised"),
        default="dynare",
        help="whether prior mass without a unique solution is lost (the default) or made up",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--csv", action="store_true", help="print CSV at full precision")
    parser.add_argument("--out", type=Path, metavar="DIR", help="also write comparison.html and its tables there")


def run(arguments: Namespace) -> int:
    if len(set(arguments.runs)) < 2:
        raise dsge.DSGEError("Name two or more different runs.")
    runs = {name: dsge.open_run(name).idata for name in arguments.runs}
    options = {name: value for name, value in vars(arguments).items() if name in ("method", "convention", "out")}
    table = dsge.compare(runs, seed=abs(arguments.seed), **options)
    formats = {"bayes_factor": "{:.3g}".format}
    # Standard output adds the system's own line ends.
    text = table.to_csv(lineterminator="\n").rstrip("\n")
    print(text if arguments.csv else table.to_string(float_format="{:.3f}".format, formatters=formats))
    return 0
