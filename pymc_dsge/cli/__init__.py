"""The pymc-dsge command. Each subcommand's module parses, calls the library and prints."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from pymc_dsge import __version__
from pymc_dsge.cli import check, compare, data, estimate, forecast, predictive, replicate, report
from pymc_dsge.errors import DSGEError, DSGEWarning

# These import the library only when they run, so that --help answers at once.
COMMANDS = (check, compare, data, estimate, forecast, predictive, replicate, report)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="pymc-dsge", description="Bayesian estimation of DSGE models.")
    parser.add_argument("--version", action="version", version=f"pymc-dsge {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMANDS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2], help=module.__doc__, description=module.__doc__
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    _print_any_letter()
    parsed = parser.parse_args(arguments)
    with warnings.catch_warnings():
        _show_notices_once()
        try:
            return parsed.run(parsed)
        except DSGEError as error:
            print(f"error: {error}", file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            return 130


def _print_any_letter() -> None:
    """Redirected output on Windows is in a code page that lacks most letters, and by default stops at one."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            with suppress(OSError, ValueError):
                stream.reconfigure(errors="backslashreplace")


def _show_notices_once() -> None:
    usual, shown = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *rest: Any, **named: Any) -> None:
        if not issubclass(category, DSGEWarning):
            usual(message, category, *rest, **named)
        elif str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    warnings.simplefilter("always", DSGEWarning)
    warnings.showwarning = show
