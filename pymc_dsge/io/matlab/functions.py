"""The MATLAB functions that a data script may use."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pymc_dsge.io.matlab.arrays import check_size, scalar


def _whole(value: np.ndarray, least: int = 0, most: float = np.inf) -> int:
    number = scalar(value)
    if not (number.is_integer() and least <= number <= most):
        raise ValueError(f"{number:g} is not a valid size, order or dimension")
    return int(number)


def _axis(x: np.ndarray, dimension: np.ndarray | None = None) -> int:
    return (1 if x.shape[0] == 1 else 0) if dimension is None else _whole(dimension, 1, 2) - 1


def _shape(*sizes: np.ndarray) -> tuple[int, int]:
    numbers = [_whole(number) for size in sizes for number in size.ravel()[:3]] if sizes else [1]
    if len(numbers) not in (1, 2):
        raise ValueError("only arrays of two dimensions are supported")
    check_size(numbers[0], numbers[-1])
    return numbers[0], numbers[-1]


def _filled(value: float, *sizes: np.ndarray) -> np.ndarray:
    return np.full(_shape(*sizes), value)


def _of_positive(function: np.ufunc, x: np.ndarray) -> np.ndarray:
    if (x < 0).any():
        raise ValueError(f"{function.__name__} of the negative number {x[x < 0][0]:g} is not real")
    return function(x)


def _sum(x: np.ndarray, dimension: np.ndarray | None = None) -> np.ndarray:
    return x.sum(axis=_axis(x, dimension), keepdims=True) if x.shape != (0, 0) else np.zeros((1, 1))


def _mean(x: np.ndarray, dimension: np.ndarray | None = None) -> np.ndarray:
    return _sum(x, dimension) / x.shape[_axis(x, dimension)]


def _nanmean(x: np.ndarray) -> np.ndarray:
    return _sum(np.where(np.isnan(x), 0.0, x)) / _sum(~np.isnan(x))


def _diff(x: np.ndarray, order: np.ndarray | None = None, dimension: np.ndarray | None = None) -> np.ndarray:
    axis = _axis(x, dimension)
    return np.diff(x, 1 if order is None else _whole(order, 1, min(12, x.shape[axis] - 1)), axis=axis)


def _size(x: np.ndarray, dimension: np.ndarray | None = None) -> np.ndarray:
    return np.array([x.shape if dimension is None else [x.shape[_axis(x, dimension)]]], dtype=float)


def _repmat(x: np.ndarray, *sizes: np.ndarray) -> np.ndarray:
    shape = _shape(*sizes)
    check_size(*x.shape, *shape)
    return np.tile(x, shape)


def _find(x: np.ndarray) -> np.ndarray:
    return (np.flatnonzero(x.ravel(order="F")) + 1.0).reshape((1, -1) if x.shape[0] == 1 else (-1, 1))


# These keep a mask a mask. As numbers, one that is all true would pick the first element again and again.
REARRANGING = {"transpose", "flipud", "repmat"}
FUNCTIONS: dict[str, Callable[..., np.ndarray]] = {
    **{name: partial(_filled, np.nan) for name in ("NaN", "nan", "NA")},
    **{name: partial(_filled, np.inf) for name in ("Inf", "inf")},
    "pi": partial(_filled, np.pi),
    "zeros": partial(_filled, 0.0),
    "ones": partial(_filled, 1.0),
    "log": partial(_of_positive, np.log),
    "log10": partial(_of_positive, np.log10),
    "sqrt": partial(_of_positive, np.sqrt),
    "exp": lambda x: np.exp(x),
    "abs": lambda x: np.abs(x),
    "isnan": lambda x: np.isnan(x),
    "find": _find,
    "diff": _diff,
    "sum": _sum,
    "cumsum": lambda x, dimension=None: np.cumsum(x, axis=_axis(x, dimension)),
    "mean": _mean,
    "nanmean": _nanmean,
    "demean": lambda x: x - _nanmean(x),
    "std": lambda x: np.sqrt(_sum((x - _mean(x)) ** 2) / max(x.shape[_axis(x)] - 1, 1)),
    "size": _size,
    "length": lambda x: np.full((1, 1), float(max(x.shape) if x.size else 0)),
    "numel": lambda x: np.full((1, 1), float(x.size)),
    "transpose": lambda x: x.T,
    "flipud": lambda x: x[::-1],
    "repmat": _repmat,
}
