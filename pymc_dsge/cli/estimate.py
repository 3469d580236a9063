"""Sample a model's posterior, print its summary, and save the run with its report."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_inputs, read_inputs

_COUNTS = {
    "draws": "draws kept from each chain; for smc, particles",
    "tune": "draws spent on tuning each chain",
    "chains": "independent chains (default: 4)",
    "cores": "chains run at once (default: all cores)",
    "seed": "makes the run repeatable; by default one is chosen and printed",
}


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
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
    sampling = parser.add_argument_group("sampling")
    sampling.add_argument("--sampler", choices=("nuts", "smc", "metropolis"), default="nuts")
    for name, meaning in _COUNTS.items():
        sampling.add_argument(f"--{name}", type=int, metavar="N", help=meaning)
    sampling.add_argument("--target-accept", type=float, metavar="RATE", help="raise it if nuts diverges")
    output = parser.add_argument_group("output")
    output.add_argument("--out", type=Path, metavar="DIR", help="where to save the run (default: runs/MODEL-TIME)")
    output.add_argument("--overwrite", action="store_true", help="replace a run that is already there")
    output.add_argument("--quiet", action="store_true", help="show no progress and no summary")


def run(arguments: Namespace) -> int:
    from pymc_dsge.io.runs import new_folder, prepare_folder, save_run, write_whole

    model, data, options = read_inputs(arguments)
    folder = arguments.out or new_folder(model.name)
    prepare_folder(folder, arguments.overwrite)
    options |= {name: value for name in (*_COUNTS, "target_accept") if (value := getattr(arguments, name)) is not None}
    weight = arguments.var_weight
    options |= {"var_lags": arguments.var_lags, "endogenous_prior": arguments.endogenous_prior}
    options["var_weight"] = weight[0] if weight and len(weight) == 1 else weight
    idata = dsge.estimate(model, data, sampler=arguments.sampler, progress=not arguments.quiet, **options)
    save_run(idata, folder)
    write_whole(folder / "summary.csv", dsge.summary(idata).to_csv)
    print(f"Saved to {folder}", flush=True)
    print(f"Wrote {dsge.write_report(idata, folder)}")
    return 0
