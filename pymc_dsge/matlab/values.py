"""MATLAB's values. Numbers are two-dimensional arrays, of objects if any is traced; text is a str."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from pymc_dsge.matlab.faults import UnknownValueError

# An array, a str, a Cell, a Struct, a Handle, or the UnknownValueError that stands for one.
Value: TypeAlias = Any
EMPTY = np.empty((0, 0))


@dataclass(frozen=True)
class Cell:
    """A matrix of characters is held as the column of its rows. Dynare's lists of names were such, and are now cells,
    so "names" are read either way."""

    items: np.ndarray
    kind: Literal["cell", "characters", "names"] = "cell"

    @classmethod
    def of(cls, items: Any, shape: tuple[int, int] | None = None, kind: Any = "cell") -> "Cell":
        """From the items in MATLAB's order. A column, unless it has a `shape`."""
        flat = np.fromiter(items, dtype=object)
        return cls(flat.reshape(shape or (flat.size, 1), order="F"), kind)

    @property
    def flat(self) -> list[Value]:
        return list(self.items.ravel(order="F"))


class Struct(dict[str, Value]):
    """`lacking` says why fields other than these cannot be known, if there are any."""

    lacking: str | None = None

    @classmethod
    def partial(cls, lacking: str | None, fields: dict[str, Value]) -> "Struct":
        made = cls(fields)
        made.lacking = lacking
        return made


@dataclass(frozen=True)
class Handle:
    """A function by name, or an anonymous one with the variables that it captured. `home` holds local functions."""

    home: Any
    name: str = ""
    parameters: tuple[str, ...] = ()
    body: Any = None
    captured: dict[str, Value] = field(default_factory=dict)


def known(value: Value) -> Value:
    if isinstance(value, UnknownValueError):
        raise value.with_traceback(None)
    return value


def number(x: Any) -> np.ndarray:
    """One number, truth value or traced number as an array."""
    return np.array([[float(x) if type(x) is int else x]])


def numeric(value: Value) -> np.ndarray:
    if isinstance(value, np.ndarray):
        return value
    if isinstance(value, str):
        return np.array([[float(ord(letter)) for letter in value]]) if value else EMPTY
    known(value)
    raise ValueError("only arrays of numbers can be calculated with")


def describe(value: np.ndarray) -> str:
    return "a {}-by-{} array".format(*value.shape)


def scalar(value: Value) -> float:
    if (array := numeric(value)).size != 1:
        raise ValueError(f"one number is needed where there is {describe(array)}")
    return float(array.item())


def whole(value: Value, least: float = 0, most: float = np.inf) -> int:
    if not ((x := scalar(value)).is_integer() and least <= x <= most):
        raise ValueError(f"{x:g} is not a valid size, order or dimension")
    return int(x)


def text(value: Value) -> str:
    if isinstance(value, Cell) and value.items.size == 1:
        value = value.items.item()
    if isinstance(known(value), np.ndarray) and not value.size:
        return ""
    if not isinstance(value, str):
        raise ValueError("text is needed here")
    return value


def texts(value: Value) -> list[str]:
    return [text(item) for item in value.flat] if isinstance(value, Cell) else [text(value)]


def shape_of(value: Value) -> tuple[int, ...]:
    if isinstance(value, Cell):
        rows = value.items.shape[0]
        return (rows, max(map(len, value.flat))) if value.kind == "characters" else value.items.shape
    if isinstance(value, str):
        return (1, len(value)) if value else (0, 0)
    return value.shape if isinstance(known(value), np.ndarray) else (1, 1)
