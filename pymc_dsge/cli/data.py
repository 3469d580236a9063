"""List the shipped samples, or download a paper's own data."""

import os
import shlex
import subprocess
import tomllib
from argparse import ArgumentParser, Namespace
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.shipped import shipped_data, shipped_models


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    actions.add_parser("list", help="the shipped samples, and what can be downloaded").set_defaults(action=_list)
    download = actions.add_parser("download", help="a paper's own data; the only command that uses the network")
    download.add_argument("name", metavar="NAME", help="a shipped model")
    download.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="where to save (default: here)")
    download.add_argument("--url", help="a mirror of the same file")
    download.add_argument("--overwrite", action="store_true", help="replace files that are already there")
    download.set_defaults(action=_download)


def run(arguments: Namespace) -> int:
    arguments.action(arguments)
    return 0


def _list(arguments: Namespace) -> None:
    from pymc_dsge.io.download import sources

    files = shipped_data()
    width = max(map(len, files))
    for name, file in files.items():
        data, kind = dsge.read_data(file), "simulated" if name.endswith("_simulated") else "real"
        print(f"{name:{width}}  {kind:9}  {data.index[0]}-{data.index[-1]}  {data.shape[1]:2} series  {file}")
    print("\nSimulated samples are drawn from a model at its published estimates. They describe no real economy.")
    for name in sources():
        print(f"For the real data of {name}: pymc-dsge data download {name}")


def _download(arguments: Namespace) -> None:
    from pymc_dsge.io.download import download, sources

    name = arguments.name
    original, table = download(name, arguments.out, url=arguments.url, overwrite=arguments.overwrite)
    print(f"Wrote {original}, as published, and {table}, dated and with the model's names.")
    print(sources()[name].credit)
    # The file may be longer than the paper's sample, so the hint gives the dates.
    published = shipped_models()[name] / "published.toml"
    sample = tomllib.loads(published.read_text("utf-8")).get("sample") if published.exists() else None
    dates = ["--first", sample[0], "--last", sample[1]] if sample else []
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    print("To estimate:", join(["pymc-dsge", "estimate", name, "--data", str(table), *dates]))
