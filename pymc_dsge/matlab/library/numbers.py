"""Functions that make, reshape and sum up arrays."""

import math
import sys
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from pymc_dsge.matlab import algebra
from pymc_dsge.matlab.arithmetic import ELEMENTWISE, as_index, elementwise, of_scalars, operate, tidy
from pymc_dsge.matlab.arrays import check_size, joined
from pymc_dsge.matlab.faults import Mistake
from pymc_dsge.matlab.tracing import Traced, apply
from pymc_dsge.matlab.values import Cell, Value, describe, number, numeric, scalar, shape_of, whole


def _reals(x: Value) -> np.ndarray:
    return elementwise("*", x, number(1))


def _axis(x: np.ndarray, dimension: Value = None) -> int:
    return (1 if x.shape[0] == 1 else 0) if dimension is None else whole(dimension, 1, 2) - 1


def shape_from(*sizes: Value) -> tuple[int, int]:
    found = [max(whole(number(x), -np.inf), 0) for size in sizes for x in numeric(size).ravel()[:3]] if sizes else [1]
    if len(found) not in (1, 2):
        raise ValueError("only arrays of two dimensions are supported")
    check_size(found[0], found[-1])
    return found[0], found[-1]


def _filled(value: float | bool, *sizes: Value) -> np.ndarray:
    return np.full(shape_from(*sizes), value)


def _rearranged(function: Callable[..., np.ndarray], x: Value, *more: Value) -> Value:
    return Cell(function(x.items, *more)) if isinstance(x, Cell) else function(numeric(x), *more)


def _reshape(x: np.ndarray, *sizes: Value) -> np.ndarray:
    given = [-1 if not numeric(size).size else whole(size) for size in sizes] if len(sizes) > 1 else shape_from(*sizes)
    try:
        rows, columns = given
        return x.reshape((rows, columns), order="F")
    except ValueError:
        raise (Mistake if len(given) == 2 else ValueError)(f"{describe(x)} cannot be given that shape") from None


def _repmat(x: np.ndarray, *sizes: Value) -> np.ndarray:
    check_size(*x.shape, *(shape := shape_from(*sizes)))
    return np.tile(x, shape)


def _diag(value: Value) -> np.ndarray:
    if 1 not in (x := _reals(value)).shape:
        return x.diagonal()[:, None].copy()
    check_size(x.size, x.size)
    square = np.full((x.size, x.size), 0.0, dtype=x.dtype)
    np.fill_diagonal(square, x.ravel())
    return square


def _below(x: Value, diagonal: int) -> np.ndarray:
    return np.tril(np.ones(numeric(x).shape), diagonal) > 0


def _kron(a: Value, b: Value) -> np.ndarray:
    check_size(*numeric(a).shape, *numeric(b).shape)
    return np.kron(_reals(a), _reals(b))


def _along(function: Callable[..., np.ndarray], value: Value, dimension: Value = None) -> np.ndarray:
    x = _reals(value)
    x = x.reshape(0, 1) if x.shape == (0, 0) and dimension is None else x
    return function(x, axis=_axis(x, dimension), keepdims=True)


_sum = partial(_along, np.sum)


def _mean(value: Value, *more: Value) -> np.ndarray:
    x = _reals(value)
    if more and isinstance(more[-1], str):
        if more[-1] != "omitnan":
            raise ValueError(f"mean with '{more[-1]}' is not supported")
        missing = np.isnan(x.astype(float))
        return _sum(np.where(missing, 0.0, x), *more[:-1]) / _sum(~missing, *more[:-1])
    return elementwise("/", _sum(x, *more), number(x.shape[_axis(x, *more)]))


def _variance(value: Value) -> np.ndarray:
    gaps = elementwise("-", value, _mean(value))
    return _sum(gaps * gaps) / max(gaps.shape[_axis(gaps)] - 1, 1)


def _detrend(value: Value, degree: Value = "linear") -> np.ndarray:
    if (x := numeric(value).astype(float)).shape[0] == 1 < x.size:
        return _detrend(x.T, degree).T
    order = {"constant": 0, "linear": 1}.get(degree, -1) if isinstance(degree, str) else whole(degree, 0, 5)
    if order < 0:
        raise ValueError(f"detrend with '{degree}' is not supported")
    basis = np.vander(np.linspace(-1, 1, len(x)), order + 1)
    return x - basis @ algebra.solve(basis, x)


def _diff(value: Value, order: Value = None, dimension: Value = None) -> np.ndarray:
    axis = _axis(x := _reals(value), dimension)
    once = order is None or not numeric(order).size
    return np.diff(x, 1 if once else whole(order, 1, min(12, x.shape[axis] - 1)), axis=axis)


def _folded(operator: str, empty: Value, value: Value, dimension: Value = None) -> np.ndarray:
    x = numeric(value)
    if isinstance(dimension, str) and dimension == "all":
        x, dimension = x.reshape(-1, 1), None
    if not x.size:
        return empty
    parts = np.split(x, x.shape[axis := _axis(x, dimension)], axis)
    return reduce(partial(elementwise, operator), parts, parts[0])


def _extreme(name: str, count: int, x: Value, other: Value = None, dimension: Value = None) -> list[Value]:
    if other is not None and dimension is None:
        return [elementwise(name, x, other)]
    best = _folded(name, numeric(x), x, dimension)
    if count < 2:
        return [best]
    axis = _axis(numeric(x), dimension)
    return [best, as_index(elementwise("==", x, best)).argmax(axis, keepdims=True) + 1.0]


def _sort(count: int, value: Value, direction: Value = "ascend") -> list[Value]:
    x = _reals(value)
    if not isinstance(direction, str) or direction not in ("ascend", "descend"):
        raise ValueError("sort takes only 'ascend' or 'descend'")
    keys = x.astype(float) * (1 if direction == "ascend" else -1)
    order = keys.argsort(_axis(x), kind="stable")
    if direction == "descend" and np.isnan(keys).any():
        raise ValueError("NaN is not sorted in descending order")
    return [np.take_along_axis(x, order, _axis(x)), order + 1.0]


def _find(count: int, value: Value, most: Value = None, end: Value = "first") -> list[Value]:
    x = as_index(elementwise("logical", value))
    places = np.flatnonzero(x.ravel(order="F"))
    places = places if most is None else places[: whole(most, 1)] if end == "first" else places[-whole(most, 1) :]
    found = [places] if count < 2 else [places % len(x), places // len(x)]
    return [(each + 1.0).reshape((1, -1) if x.shape[0] == 1 else (-1, 1)) for each in found]


def _size(count: int, x: Value, dimension: Value = None) -> list[Value]:
    shape = shape_of(x)
    if dimension is not None:
        return [number((*shape, 1)[min(whole(dimension, 1), 3) - 1])]
    return [np.array([shape], dtype=float)] if count < 2 else [number(n) for n in (*shape, *[1] * count)]


def _norm(value: Value, kind: Value = None) -> np.ndarray:
    x, order = elementwise("abs", value), 2.0 if kind is None or isinstance(kind, str) else scalar(kind)
    if isinstance(kind, str) and kind != "fro":
        order = math.inf if kind.lower() == "inf" else 0.0
    x = x.reshape(-1, 1) if 1 in x.shape or (isinstance(kind, str) and kind == "fro") else x
    if order in (1, math.inf):
        return _folded("max", number(0), _sum(x, number(1 if order == 1 else 2)))
    if order != 2 or x.shape[1] > 1:
        raise ValueError("this norm is not supported")
    return elementwise("sqrt", _sum(x * x))


def _is_real(value: Value) -> np.ndarray:
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return number(isinstance(value, np.ndarray | str))
    faults = (apply("isnan", x) if isinstance(x, Traced) else isinstance(x, complex) for x in value.flat)
    return number(of_scalars("not", sum(faults, 0.0)))


def _linspace(first: Value, last: Value, count: Value = None) -> np.ndarray:
    check_size(points := 100 if count is None else whole(count, 2))
    shares = np.linspace(0, 1, points)[None]
    return operate("+", first, operate(".*", operate("-", last, first), shares))


def polynomial(coefficients: Value, x: Value) -> np.ndarray:
    total = np.zeros(numeric(x).shape)
    for coefficient in numeric(coefficients).flat:
        total = operate("+", operate(".*", total, x), number(coefficient))
    return total


def _mean_from_mode(mode: Value, variance: Value, family: Value, lower: Value = None) -> np.ndarray:
    """Dynare's helper for priors. A gamma's scale s is its mean less its mode, and its variance is s times its mean."""
    if scalar(family) != 1:
        raise ValueError("mode_and_variance_to_mean is supported only for the gamma, which is 1")
    gap = scalar(mode) - (0.0 if lower is None else scalar(lower))
    return number(scalar(mode) + (math.sqrt(gap**2 + 4 * scalar(variance)) - gap) / 2)


def _cholesky(A: Value, side: Value = "upper") -> np.ndarray:
    return algebra.cholesky(numeric(A).T).T if side == "lower" else algebra.cholesky(numeric(A))


_CONSTANTS: dict[str, Any] = {
    **dict.fromkeys(("NaN", "nan", "NA"), math.nan),
    **dict.fromkeys(("Inf", "inf"), math.inf),
    "pi": math.pi,
    "realmax": sys.float_info.max,
    "realmin": sys.float_info.min,
    "zeros": 0.0,
    "ones": 1.0,
    "true": True,
    "false": False,
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: partial(elementwise, name) for name in ELEMENTWISE},
    **{name: partial(_filled, value) for name, value in _CONSTANTS.items()},
    "eps": lambda: number(math.ulp(1.0)),
    "eye": lambda *sizes: np.eye(*shape_from(*sizes)),
    "linspace": _linspace,
    "length": lambda x: number(max(shape_of(x)) if min(shape_of(x)) else 0),
    "numel": lambda x: number(math.prod(shape_of(x))),
    "rows": lambda x: number(shape_of(x)[0]),
    "columns": lambda x: number(shape_of(x)[1]),
    "isempty": lambda x: number(0 in shape_of(x)),
    "isscalar": lambda x: number(shape_of(x) == (1, 1)),
    "isvector": lambda x: number(1 in shape_of(x)),
    "isreal": _is_real,
    "transpose": partial(_rearranged, lambda x: x.T),
    "flipud": partial(_rearranged, lambda x: x[::-1]),
    "fliplr": partial(_rearranged, lambda x: x[:, ::-1]),
    "vec": partial(_rearranged, lambda x: x.reshape(-1, 1, order="F")),
    "reshape": partial(_rearranged, _reshape),
    "repmat": partial(_rearranged, _repmat),
    "horzcat": lambda *parts: joined(list(parts), 1),
    "vertcat": lambda *parts: joined(list(parts), 0),
    "full": numeric,
    "diag": _diag,
    "tril": lambda x: np.where(_below(x, 0), x, 0.0),
    "triu": lambda x: np.where(_below(x, -1), 0.0, x),
    "kron": _kron,
    "sum": _sum,
    "prod": partial(_along, np.prod),
    "cumsum": lambda x, dimension=None: np.cumsum(_reals(x), axis=_axis(numeric(x), dimension)),
    "cumprod": lambda x, dimension=None: np.cumprod(_reals(x), axis=_axis(numeric(x), dimension)),
    "diff": _diff,
    "mean": _mean,
    "nanmean": lambda x, *dimension: _mean(x, *dimension, "omitnan"),
    "demean": lambda x: elementwise("-", x, _mean(x, "omitnan")),
    "median": lambda x, dimension=None: _along(np.median, numeric(x).astype(float), dimension),
    "var": _variance,
    "std": lambda x: elementwise("sqrt", _variance(x)),
    "detrend": _detrend,
    "any": partial(_folded, "|", number(False)),
    "all": partial(_folded, "&", number(True)),
    "and": partial(elementwise, "&"),
    "or": partial(elementwise, "|"),
    "norm": _norm,
    "dot": lambda a, b: operate("*", _reshape(numeric(a), number(1), number(max(a.shape))), numeric(b).reshape(-1, 1)),
    "trace": lambda x: _sum(_reals(x).diagonal()[:, None]),
    "inv": lambda x: tidy(algebra.inverse(numeric(x))),
    "det": lambda x: number(algebra.determinant(numeric(x))),
    "chol": _cholesky,
    "polyval": polynomial,
    "mode_and_variance_to_mean": _mean_from_mode,
}
# These take the number of results that are asked for, and give a list.
OF_SEVERAL: dict[str, Callable[..., list[Value]]] = {
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "sort": _sort,
    "find": _find,
    "size": _size,
    "deal": lambda count, *values: list(values) * (count if len(values) == 1 else 1),
}
