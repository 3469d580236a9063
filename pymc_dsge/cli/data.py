"""List the shipped samples, or download a paper's real data."""

import os
import shlex
import subprocess
from argparse import ArgumentParser, Namespace
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.shipped import shipped_data


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    actions.add_parser("list", help="the shipped samples, and what can be downloaded").set_defaults(action=_list)
    download = actions.add_parser("download", help="a paper's real data; the only command that uses the network")
    download.add_argument("name", metavar="NAME", help="a shipped model")
    download.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="where to save (default: here)")
    download.add_argument(
        "--url", help="a mirror: a folder with the same files, or the file itself if there is only one"
    )
    download.add_argument("--overwrite", action="store_true", help="replace files that are already there")
    download.set_defaults(action=_download)


def run(arguments: Namespace) -> int:
    arguments.action(arguments)
    return 0


def _list(arguments: Namespace) -> None:
    from pymc_dsge.downloads.sources import downloadable

    files = shipped_data()
    width = max(map(len, files))
    for name, file in files.items():
        data, kind = dsge.read_data(file), "simulated" if name.endswith("_simulated") else "real"
        print(f"{name:{width}}  {kind:9}  {data.index[0]}-{data.index[-1]}  {data.shape[1]:2} series  {file}")
    print("\nSimulated samples are drawn from a model at its published estimates. They describe no real economy.")
    for name in downloadable():
        print(f"For the real data of {name}: pymc-dsge data download {name}")


def _download(arguments: Namespace) -> None:
    from pymc_dsge.downloads.sources import ReadyMade, source_of
    from pymc_dsge.recipes import published_sample

    name, source = arguments.name, source_of(arguments.name)
    table, *others = dsge.download(name, arguments.out, url=arguments.url, overwrite=arguments.overwrite)
    if isinstance(source, ReadyMade):
        print(f"Wrote {others[0]}, as published, and {table}, dated and with the model's names.")
        print(source.file.credit)
    else:
        print(f"Wrote {table}, the observables, and {others[0]}, the quarterly series behind them.")
        print(f"The files as published are in {others[1].parent}. Their figures belong to the publishers:")
        for file in source.files:
            print(f"  {file.name}:", f"{file.publisher}. {file.credit}" if file.publisher else file.credit)
    # The file may be longer than the paper's sample, so the hint gives the dates.
    sample = published_sample(name)
    dates = ["--first", sample[0], "--last", sample[1]] if sample else []
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    print("To estimate:", join(["pymc-dsge", "estimate", name, "--data", str(table), *dates]))
