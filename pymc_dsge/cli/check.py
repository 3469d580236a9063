"""Diagnose a model, and its data if there are any. The exit status is 1 if it cannot be estimated."""

from argparse import ArgumentParser, Namespace

from pymc_dsge.cli.inputs import add_inputs, read_inputs


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("--details", action="store_true", help="also list the roots and each equation's residual")


def run(arguments: Namespace) -> int:
    model, data, options = read_inputs(arguments)
    diagnosis = model.check(data, **options)
    print(repr(model).strip("<>"), diagnosis, sep="\n")
    if arguments.details:
        print("\nModuli of the roots:", " ".join(f"{root:.6g}" for root in diagnosis.roots))
        print("\nSteady-state residuals:", diagnosis.residuals.rename_axis(None).to_string(), sep="\n")
    return 0 if diagnosis.ok else 1
