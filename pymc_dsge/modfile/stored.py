"""The numbers that a file's statements leave behind."""

from dataclasses import dataclass

from pymc_dsge.matlab.faults import UnknownValueError


@dataclass(frozen=True)
class Value:
    """`sources` names the parameters that the number was computed from."""

    number: float
    sources: frozenset[str] = frozenset()


Stored = Value | UnknownValueError
