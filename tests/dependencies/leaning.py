"""A failure here is news about a dependency, so it says which, and what of ours is at stake."""

from functools import wraps
from importlib.metadata import version
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "pymc_dsge"


def leans_on(library, interface, *files):
    """The test does its own importing, so that a name that has gone is reported in the same way."""

    def decorate(test):
        @wraps(test)
        def explained(*arguments, **fixtures):
            assert all((PACKAGE / file).exists() for file in files), f"One of {files} has moved."
            try:
                test(*arguments, **fixtures)
            except Exception as error:
                ours = ", ".join(f"pymc_dsge/{file}" for file in files)
                why = f"{type(error).__name__}: {error}"
                pytest.fail(f"{interface} of {library} {version(library)} does not work as {ours} needs. {why}")

        return explained

    return decorate
