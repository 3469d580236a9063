"""Sample a model's posterior (or maximise its likelihood), print a summary, and save the run with its report."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path
from typing import Any

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_inputs, add_shown_variables, read_inputs

_COUNTS = {
    "draws": "draws kept from each chain; for smc, particles (default: until the run has converged)",
    "max_draws": "the most that a chain goes on to without --draws (default: 10000 for nuts)",
    "tune": "draws spent on tuning each chain",
    "chains": "independent chains (default: 4)",
    "cores": "local processes (default: one for each core)",
    "seed": "makes the run repeatable; by default one is chosen and printed",
}
_PASSED: tuple[str, ...] = ("sampler", "target_accept", "var_lags", "endogenous_prior", "client", "checkpoint_interval")
_PASSED += ("pandemic", "volatility")


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("--variants", nargs="+", metavar="NAME", help="estimate each of these, into DIR/NAME")
    method = parser.add_argument_group("DSGE-VAR and endogenous prior (default: as in the model file)")
    method.add_argument("--var-lags", type=int, metavar="N", help="a DSGE-VAR's lags; 0 for the DSGE model itself")
    method.add_argument(
        "--var-weight",
        type=float,
        nargs="+",
        metavar="X",
        help="its weight (may be inf), or a uniform prior's two ends",
    )
    method.add_argument("--endogenous-prior", action=BooleanOptionalAction, help="on the observables' variances")
    sizes = parser.add_argument_group("shocks whose size changes")
    sizes.add_argument("--pandemic", metavar="DATE", help="estimate scales that begin then and decay, such as 2020Q1")
    sizes.add_argument("--volatility", choices=("student_t", "stochastic"), help="estimate a scale for every period")
    sampling = parser.add_argument_group("sampling")
    sampling.add_argument("--sampler", choices=("nuts", "smc", "metropolis"), help="default: nuts")
    for name, meaning in _COUNTS.items():
        sampling.add_argument(f"--{name.replace('_', '-')}", type=int, metavar="N", help=meaning)
    sampling.add_argument("--target-accept", type=float, metavar="RATE", help="raise it if nuts diverges")
    sampling.add_argument("--scheduler", dest="client", metavar="ADDRESS", help="run on this Dask cluster")
    output = parser.add_argument_group("output")
    output.add_argument("--out", type=Path, metavar="DIR", help="where to save the run (default: runs/MODEL-TIME)")
    output.add_argument("--overwrite", action="store_true", help="replace a run that is already there")
    output.add_argument("--resume", action="store_true", help="go on with the run there, or extend a finished one")
    output.add_argument("--checkpoint-interval", type=float, metavar="SECONDS", help="default: 30")
    output.add_argument("--quiet", action="store_true", help="show no progress and no summary")
    add_shown_variables(parser)


def run(arguments: Namespace) -> int:
    from pymc_dsge.analysis.names import select
    from pymc_dsge.core.progress import announcer, quietly
    from pymc_dsge.io.runs import new_folder

    if arguments.variant and arguments.variants:
        raise dsge.DSGEError("Give --variant or --variants, not both.")
    inputs = {name: read_inputs(Namespace(**vars(arguments) | {"variant": name})) for name in arguments.variants or ()}
    model, data, sample = next(iter(inputs.values())) if inputs else read_inputs(arguments)
    # Before sampling, so that a misspelt name costs nothing.
    for each in [given[0] for given in inputs.values()] or [model]:
        select(arguments.variables, each.variables, "variable")
    folder = arguments.out or (None if arguments.resume else new_folder(model.name))
    options: dict[str, Any] = {name: v for name in (*_COUNTS, *_PASSED) if (v := getattr(arguments, name)) is not None}
    weight = arguments.var_weight
    options |= {"var_weight": weight[0] if weight and len(weight) == 1 else weight, "progress": not arguments.quiet}
    options |= {"out": folder, "resume": arguments.resume, "overwrite": arguments.overwrite}
    try:
        if inputs:
            models = {name: {"model": model, "data": data, **sample} for name, (model, data, sample) in inputs.items()}
            runs = dsge.estimate_many(models, **options)
        else:
            runs = {"": dsge.estimate(model, data, **sample, **options)}
    except BaseException as error:
        _say_how_to_resume(folder, error)
        raise
    for name, idata in runs.items():
        print(f"Saved to {Path(folder or '', name)}", flush=True)
        announcer(not arguments.quiet)("Writing the report")
        with quietly(arguments.quiet):
            print(f"Wrote {dsge.write_report(idata, Path(folder or '', name), variables=arguments.variables)}")
    whole = all(idata["posterior"].sizes["chain"] == idata.attrs["chains"] for idata in runs.values())
    return 0 if whole and len(runs) >= len(inputs) else 1


def _say_how_to_resume(folder: Path | None, error: BaseException) -> None:
    from pymc_dsge.io.runs import WriteError

    if folder and isinstance(error, KeyboardInterrupt | WriteError) and any(folder.glob("**/checkpoints/*.npz")):
        print(f"To go on, repeat the command with --out {folder} --resume and no --overwrite.", file=sys.stderr)
