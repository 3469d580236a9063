"""The manual's command lines: each is run, or else is listed here and checked as far as it can be."""

import argparse
import importlib
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path
from unittest import mock

from pymc_dsge.cli import main
from tests.manual.pages import ROOT

NOT_RUN = {
    # They install packages.
    "make demo",
    "make test",
    "make test-install",
    "pip install .",
    'pip install ".[test]"',
    # They are those of `make demo` and `make test`.
    "pymc-dsge estimate smets_wouters --data smets_wouters_us --target-accept 0.95 --seed 1 --out runs/demo",
    "python -m pytest",
    'pip install ".[dask]"',
    # They use the network. The page's other lines run on a cluster that the test starts on loopback.
    "dask scheduler --host 10.0.0.1",
    "dask worker tcp://10.0.0.1:8786 --nworkers 8 --nthreads 1",
    "pymc-dsge data download stock_wealth",
    # They need Dynare or series that are not shipped, and most take many minutes.
    "python -m benchmarks.speed [likelihood] [peers] [starts] [efficiency] [implied] [scales]",
    "python data/build_smets_wouters.py /usr/share/gretl/db",
    "pymc-dsge replicate stock_wealth --data stock_wealth_raw.csv --out pages",
    "python docs/papers/refresh.py stock_wealth stock_wealth_raw.csv",
}
PROGRAMS = ("pymc-dsge", "python", "pytest", "make", "pip", "dask")


def lines(text):
    """Each command, with the exit status that its comment promises."""
    for line in filter(str.strip, text.splitlines()):
        command, _, comment = line.partition(" #")
        status = re.search(r"exits with (\d+)", comment)
        yield command.strip(), int(status[1]) if status else 0


def run(command):
    """In the current folder. Returns the exit status."""
    match words := shlex.split(command):
        case ["pymc-dsge", *arguments]:
            assert "download" not in arguments, f"This would use the network: {command}"
            return main(arguments)
        case ["python", "data/simulate.py", *_]:
            with mock.patch.object(sys, "argv", words[1:]):
                runpy.run_path(words[1], run_name="__main__")
            return 0
        case ["mkdir" | "cp" | "mv", *_]:
            return subprocess.run(words, check=False).returncode
    raise AssertionError(f"Teach the test to run this, or list it in NOT_RUN: {command}")


@cache
def parser():
    """That of pymc-dsge, caught as it is about to parse."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=LookupError) as parse:
        try:
            main([])
        except LookupError:
            return parse.call_args.args[0]


def subcommands(parent):
    groups = [action.choices for action in parent._actions if isinstance(action, argparse._SubParsersAction)]
    return groups[0] if groups else {}


def flags(command):
    return {flag for action in command._actions for flag in action.option_strings} - {"-h", "--help"}


def check(command):
    """What it names exists, and it takes these flags."""
    words = shlex.split(command)
    while "=" in words[0]:
        variable = words.pop(0).partition("=")[0]
        assert any(f'"{variable}"' in file.read_text() for file in ROOT.glob("replication/*.py")), command
    match words:
        case ["pymc-dsge", *arguments]:
            chosen = parser()
            while arguments and subcommands(chosen):
                chosen = subcommands(chosen)[arguments.pop(0)]
            assert {word for word in arguments if word.startswith("-")} <= flags(chosen), command
        case ["python", "-m", "pytest"]:
            pass
        case ["python", "-m", module, *arguments]:
            path = ROOT / module.replace(".", "/")
            source = (path / "__main__.py" if path.is_dir() else path.with_suffix(".py")).read_text()
            assert path.is_dir() or '__name__ == "__main__"' in source, command
            assert all(f'"{word[1:-1]}"' in source for word in arguments if word.startswith("[")), command
        case ["python" | "pytest", path, *_]:
            assert (ROOT / path).exists(), command
        case ["make", *targets]:
            defined = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
            assert set(targets) <= set(defined), command
        case ["pip", "install", target]:
            folder, _, extra = target.removesuffix("]").partition("[")
            project = tomllib.loads(Path(ROOT, folder, "pyproject.toml").read_text())["project"]
            assert not extra or extra in project["optional-dependencies"], command
        case ["dask", name, *arguments]:
            importlib.import_module(f"distributed.cli.dask_{name}").main.make_context(name, arguments)
        case _:
            raise AssertionError(f"Nothing checks this command: {command}")
