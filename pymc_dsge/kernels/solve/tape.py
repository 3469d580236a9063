"""Run a tape of scalar operations forwards for values, and backwards for derivatives."""

import math
from enum import IntEnum, auto

import numpy as np

from pymc_dsge.kernels.linalg.dense import zeros
from pymc_dsge.kernels.runtime.jit import Floats, Ints, in_place, kernel
from pymc_dsge.kernels.solve.special import normal_quantile, polygamma

CANCELLED = 1e-14


class Op(IntEnum):
    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    POW = auto()
    LESS = auto()
    EXP = auto()
    LOG = auto()
    SQRT = auto()
    CBRT = auto()
    ERFC = auto()
    SIN = auto()
    COS = auto()
    ASIN = auto()
    ATAN = auto()
    TANH = auto()
    ASINH = auto()
    NET = auto()  # a sum that is zero if its terms cancel to within rounding error
    KEEP = auto()  # the second, where the first is not zero
    ISNAN = auto()
    LGAMMA = auto()
    DIGAMMA = auto()
    NORMINV = auto()


@in_place
def forward(tape: Ints, slots: Floats, start: int, stop: int) -> None:
    """Run the steps from `start` up to `stop`. Step i writes the i-th of the last slots."""
    first = slots.size - tape.size // 3
    for i in range(start, stop):
        op, a, b = tape[3 * i], slots[tape[3 * i + 1]], slots[tape[3 * i + 2]]
        if op == Op.MUL:
            value = a * b
        elif op == Op.ADD:
            value = a + b
        elif op == Op.SUB:
            value = a - b
        elif op == Op.DIV:
            value = a / b
        elif op == Op.POW:
            value = a**b
        elif op == Op.EXP:
            value = math.exp(a)
        elif op == Op.LOG:
            value = math.log(a)
        elif op == Op.SQRT:
            value = math.sqrt(a)
        elif op == Op.LESS:
            value = 1.0 if a < b else 0.0 if a >= b else np.nan
        elif op == Op.CBRT:
            value = math.copysign(abs(a) ** (1 / 3), a)
        elif op == Op.ERFC:
            value = math.erfc(a)
        elif op == Op.SIN:
            value = math.sin(a)
        elif op == Op.COS:
            value = math.cos(a)
        elif op == Op.ASIN:
            value = math.asin(a)
        elif op == Op.ATAN:
            value = math.atan(a)
        elif op == Op.TANH:
            value = math.tanh(a)
        elif op == Op.ASINH:
            value = math.asinh(a)
        elif op == Op.NET:
            value = 0.0 if abs(a + b) < CANCELLED * abs(a) else a + b
        elif op == Op.KEEP:
            value = b if a != 0.0 else 0.0
        elif op == Op.ISNAN:
            value = 1.0 if math.isnan(a) else 0.0
        elif op == Op.LGAMMA:
            value = math.lgamma(a)
        elif op == Op.DIGAMMA:
            value = polygamma(a)[0]
        else:
            value = normal_quantile(a)
        slots[first + i] = value


@in_place
def reverse(tape: Ints, slots: Floats, bars: Floats, stop: int) -> None:
    """Move the adjoints of the steps before `stop` to the starting slots, leaving zeros behind."""
    first = slots.size - tape.size // 3
    for i in range(stop - 1, -1, -1):
        bar = bars[first + i]
        if bar == 0.0:
            continue
        bars[first + i] = 0.0
        op, left, right = tape[3 * i], tape[3 * i + 1], tape[3 * i + 2]
        a, b, value = slots[left], slots[right], slots[first + i]
        da, db = 0.0, 0.0
        if op == Op.MUL:
            da, db = b, a
        elif op == Op.ADD or op == Op.NET:
            da, db = 1.0, 1.0
        elif op == Op.SUB:
            da, db = 1.0, -1.0
        elif op == Op.DIV:
            da, db = 1.0 / b, -value / b
        elif op == Op.POW:
            da = b * a ** (b - 1.0) if b != 0.0 else 0.0
            db = value * math.log(a) if a != 0.0 else 0.0
        elif op == Op.EXP:
            da = value
        elif op == Op.LOG:
            da = 1.0 / a
        elif op == Op.SQRT:
            da = 0.5 / value
        elif op == Op.CBRT:
            da = 1.0 / (3.0 * value * value)
        elif op == Op.ERFC:
            da = -2.0 / math.sqrt(math.pi) * math.exp(-a * a)
        elif op == Op.SIN:
            da = math.cos(a)
        elif op == Op.COS:
            da = -math.sin(a)
        elif op == Op.ASIN:
            da = 1.0 / math.sqrt(1.0 - a * a)
        elif op == Op.ATAN:
            da = 1.0 / (1.0 + a * a)
        elif op == Op.TANH:
            da = 1.0 - value * value
        elif op == Op.ASINH:
            da = 1.0 / math.sqrt(1.0 + a * a)
        elif op == Op.KEEP:
            db = 1.0 if a != 0.0 else 0.0
        elif op == Op.LGAMMA:
            da = polygamma(a)[0]
        elif op == Op.DIGAMMA:
            da = polygamma(a)[1]
        elif op == Op.NORMINV:
            da = math.sqrt(2.0 * math.pi) * math.exp(0.5 * value * value)
        # A zero factor cuts the path even where the adjoint is infinite, as in sqrt(0 * x).
        if da != 0.0:
            bars[left] += bar * da
        if db != 0.0:
            bars[right] += bar * db


@kernel
def gather(entries: Ints, slots: Floats, rows: int, columns: int) -> Floats:
    """The matrix with the given (row, column, slot) entries."""
    A = zeros(rows, columns)
    for i in range(0, entries.size, 3):
        A[entries[i], entries[i + 1]] = slots[entries[i + 2]]
    return A


@in_place
def scatter(entries: Ints, bars: Floats, A_bar: Floats) -> None:
    """The adjoint of `gather`."""
    for i in range(0, entries.size, 3):
        bars[entries[i + 2]] += A_bar[entries[i], entries[i + 1]]


@kernel
def column(positions: Ints, slots: Floats) -> Floats:
    """The given slots as a matrix of one column."""
    out = zeros(positions.size, 1)
    for i in range(positions.size):
        out[i, 0] = slots[positions[i]]
    return out
