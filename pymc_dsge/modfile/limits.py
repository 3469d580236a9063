"""The limits that turn a runaway file into a quick refusal. docs/model-files.md lists them."""

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile.spec import Location

FILE_BYTES = 5_000_000
EXPANDED_CHARACTERS = 5_000_000
EXPANDED_LINES = 200_000
INCLUDE_DEPTH = 20
BLOCK_DEPTH = 40
BRACKET_DEPTH = 200
MACRO_DEPTH = 200
MACRO_STEPS = 1_000_000
MATLAB_STEPS = 300_000
REWRITING_STEPS = 200_000
ARRAY_ITEMS = 100_000
STRING_CHARACTERS = 100_000
LEAD = 1_000
VARIABLES = 5_000
SHOCKS = 2_000
PARAMETERS = 20_000


class LimitError(ModelFileError):
    """A limit was passed. Unlike other faults, it is never put off until a value is needed."""


def check(size: float, limit: int, what: str, where: Location | str) -> None:
    if not size <= limit:
        raise LimitError(f"{where}: {what} is over the limit of {limit:,}.")


class Budget:
    """A count of the steps that one kind of work may still take."""

    def __init__(self, limit: int, what: str) -> None:
        self._limit = limit
        self._what = f"the number of steps taken by {what}"
        self._spent = 0

    def spend(self, where: Location, steps: int = 1) -> None:
        self._spent += steps
        if self._spent > self._limit:
            check(self._spent, self._limit, self._what, where)
