"""MATLAB's operators and elementwise functions, on plain and on traced numbers."""

import math
import sys
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from pymc_dsge.formulas import scalars
from pymc_dsge.matlab import algebra
from pymc_dsge.matlab.arrays import check_size
from pymc_dsge.matlab.faults import Mistake
from pymc_dsge.matlab.tracing import SEARCHING, Scalar, Traced, apply, select
from pymc_dsge.matlab.values import Value, describe, number, numeric

_UFUNCS: dict[str, np.ufunc] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal, "!=": np.not_equal,
    "exp": np.exp, "log": np.log, "log10": np.log10, "sqrt": np.sqrt, "abs": np.abs, "isnan": np.isnan,
}  # fmt: skip
_exp, _log = partial(apply, "exp"), partial(apply, "log")


def _is_true(x: Scalar) -> Scalar:
    return apply("!=", x, 0.0)


def _standard(x: Scalar, mean: Scalar, sd: Scalar) -> Scalar:
    return apply("/", x - mean, sd)


def _positive(x: Scalar, function: Callable[[Scalar], Scalar]) -> Scalar:
    """A density or distribution function that is zero up to zero."""
    return select(apply("<=", x, 0.0), 0.0, function(x if isinstance(x, Traced) else max(x, sys.float_info.min)))


def _gamma(x: Scalar) -> Scalar:
    return _exp(apply("lgamma", x)) * select(apply(">", x, 0.0), 1.0, apply("sign", apply("sin", math.pi * x)))


# In terms of what the tape has. Where `scalars` has the function too, these serve only for traced numbers.
_COMPOSED: dict[str, Callable[..., Scalar]] = {
    "&": lambda a, b: _is_true(_is_true(a) * _is_true(b)),
    "|": lambda a, b: _is_true(_is_true(a) + _is_true(b)),
    "xor": lambda a, b: apply("!=", _is_true(a), _is_true(b)),
    "not": lambda x: apply("==", x, 0.0),
    "logical": _is_true,
    "isinf": lambda x: apply(">", apply("abs", x), sys.float_info.max),
    "isfinite": lambda x: apply("<=", apply("abs", x), sys.float_info.max),
    **dict.fromkeys(("real", "double"), lambda x: x * 1.0),
    # On the tape a number that is not real is NaN.
    "imag": lambda x: apply("isnan", x) * 1.0 if isinstance(x, Traced) else 0.0,
    "power": partial(apply, "^"),
    "nthroot": lambda x, n: apply("sign", x) * apply("^", apply("abs", x), apply("/", 1.0, n)),
    "hypot": lambda a, b: apply("sqrt", a * a + b * b),
    "ln": _log,
    "log2": lambda x: _log(x) / math.log(2),
    "log10": lambda x: _log(x) / math.log(10),
    "log1p": lambda x: _log(1.0 + x),
    "expm1": lambda x: _exp(x) - 1.0,
    "gammaln": partial(apply, "lgamma"),
    "gamma": _gamma,
    "beta": lambda a, b: _exp(apply("lgamma", a) + apply("lgamma", b) - apply("lgamma", a + b)),
    "erfc": lambda x: 2.0 * apply("normcdf", -math.sqrt(2) * x),
    "erfinv": lambda x: apply("norminv", (1.0 + x) / 2) / math.sqrt(2),
    "erfcinv": lambda x: -apply("norminv", x / 2) / math.sqrt(2),
    "normcdf": lambda x, mean=0.0, sd=1.0: apply("normcdf", _standard(x, mean, sd)),
    "normpdf": lambda x, mean=0.0, sd=1.0: apply("/", apply("normpdf", _standard(x, mean, sd)), sd),
    "norminv": lambda p, mean=0.0, sd=1.0: mean + sd * apply("norminv", p),
    "logncdf": lambda x, mu=0.0, sd=1.0: _positive(x, lambda x: apply("normcdf", _standard(_log(x), mu, sd))),
    "lognpdf": lambda x, mu=0.0, sd=1.0: _positive(x, lambda x: apply("normpdf", _standard(_log(x), mu, sd)) / x / sd),
    "logninv": lambda p, mu=0.0, sd=1.0: _exp(mu + sd * apply("norminv", p)),
    "expcdf": lambda x, mean=1.0: _positive(x, lambda x: 1.0 - _exp(-x / mean)),
    "wblcdf": lambda x, a=1.0, b=1.0: _positive(x, lambda x: 1.0 - _exp(-apply("^", x / a, b))),
    "unifcdf": lambda x, a=0.0, b=1.0: apply("min", apply("max", _standard(x, a, b - a), 0.0), 1.0),
}
_OF_COMPLEX: dict[str, Callable[[complex], float]] = {"real": lambda z: z.real, "imag": lambda z: z.imag, "abs": abs}
ELEMENTWISE = (scalars.FUNCTIONS | {name for name in _COMPOSED if name.isalnum()}) - {"keep", "min", "max"}


def _is_zero(x: Scalar) -> bool:
    return not isinstance(x, Traced) and x == 0


def of_scalars(name: str, *args: Scalar) -> Scalar:
    kinds = set(map(type, args))
    # Only `roots` makes complex numbers, and all that may be done with them is to sort them out.
    if complex in kinds:
        if name in _OF_COMPLEX:
            return _OF_COMPLEX[name](*args)
        if name in ("<", "<=", ">", ">="):
            return apply(name, *(arg.real if isinstance(arg, complex) else arg for arg in args))
        if name == "*" and any(map(_is_zero, args)):
            return 0.0
        if name not in ("==", "!="):
            raise ValueError("complex numbers are not calculated with")
        return name == "!="
    if name in _COMPOSED and (Traced in kinds or name not in scalars.FUNCTIONS or name == "isinf"):
        return _COMPOSED[name](*args)
    return apply(name, *args)


def tidy(array: np.ndarray) -> np.ndarray:
    """An array of objects as one of plain numbers, if it has nothing else."""
    if array.dtype != object:
        return array
    kinds = set(map(type, array.flat))
    return array if kinds & {Traced, complex} else array.astype(bool if kinds and kinds <= {bool, np.bool_} else float)


def elementwise(name: str, *values: Value) -> np.ndarray:
    args = [numeric(value) for value in values]
    if all(arg.size == 1 for arg in args):
        result = of_scalars(name, *(arg.item() for arg in args))
        return np.array([[result]], dtype=object) if isinstance(result, complex) else number(result)
    try:
        check_size(*np.broadcast_shapes(*(arg.shape for arg in args)))
    except ValueError as error:
        if "limit" in str(error):
            raise
        raise Mistake(f"{' and '.join(map(describe, args))} do not fit together under {name}") from None
    if name not in _UFUNCS or len(args) != _UFUNCS[name].nin or any(arg.dtype == object for arg in args):
        return tidy(np.frompyfunc(partial(of_scalars, name), len(args), 1)(*args))
    args = [arg.astype(float) for arg in args]
    if SEARCHING.get():
        return _UFUNCS[name](*args)
    if name in ("log", "log10", "sqrt") and (args[0] < 0).any():
        raise ValueError(f"{name} of the negative number {args[0][args[0] < 0][0]:g} is not real")
    if name == "^" and ((args[0] < 0) & (args[1] % 1 > 0)).any():
        raise ValueError("a fractional power of a negative number is not real")
    return _UFUNCS[name](*args)


def _has_complex(array: np.ndarray) -> bool:
    return array.dtype == object and any(isinstance(x, complex) for x in array.flat)


def _masked_product(row: np.ndarray, column: np.ndarray) -> np.ndarray:
    """A row times a column, where zeros in one pick the real roots out of the other."""
    if row.shape != column.T.shape or len(row) != 1:
        raise ValueError("complex numbers are not calculated with")
    return number(sum(elementwise("*", row, column.T).flat))


def operate(operator: str, a: Value, b: Value) -> np.ndarray:
    left, right = numeric(a), numeric(b)
    if operator == "*" and left.size != 1 and right.size != 1:
        if _has_complex(left) or _has_complex(right):
            return _masked_product(left, right)
        return tidy(algebra.product(left, right))
    if operator == "/" and right.size != 1:
        if right.shape[0] == 1 or right.shape[1] == 1:
            raise ValueError("/ by a vector is not supported; is ./ meant?")
        return tidy(algebra.solve(right.T, left.T).T)
    if operator == "\\" and left.size != 1:
        return tidy(algebra.solve(left, right))
    if operator == "^" and left.size * right.size != 1:
        return tidy(algebra.power(left, right))
    if operator.endswith("\\"):
        return elementwise("/", right, left)
    return elementwise(operator.removeprefix("."), left, right)


def truth(value: Value) -> Scalar:
    """Whether `if` would take it. A traced one is still to be decided."""
    array = numeric(value)
    if array.dtype == object:
        return reduce(partial(of_scalars, "&"), array.flat) if array.size > 1 else _logical(array.item())
    if array.dtype != bool and np.isnan(array).any():
        raise ValueError("it is NaN")
    return bool(array.size and array.all())


def _logical(x: Scalar) -> Scalar:
    return x if isinstance(x, Traced) and x.logical else _is_true(x)


def as_index(value: Value) -> np.ndarray:
    """Traced truth values are decided, and other traced numbers are pinned."""
    array = numeric(value)
    if array.dtype != object:
        return array
    is_mask = all(x.logical if isinstance(x, Traced) else isinstance(x, bool | np.bool_) for x in array.flat)
    return array.astype(bool if is_mask else float)
