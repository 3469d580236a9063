"""Where in a file something stands, and how much work a file may ask for."""

from dataclasses import dataclass

from pymc_dsge.errors import ModelFileError


@dataclass(frozen=True)
class Location:
    """A line of a file as the user wrote it, before macros were expanded."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


def fault(where: Location | str, message: str) -> ModelFileError:
    return ModelFileError(f"{where}: {message}")


def excerpt(text: str, width: int = 60) -> str:
    """The text on one line, cut to a length that suits a message."""
    line = " ".join(text[: 10 * width].split())
    return line if len(line) <= width else line[: width - 3] + "..."


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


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
