"""MATLAB's operators and indexing on two-dimensional arrays. What cannot be done raises ValueError."""

import math
from collections.abc import Callable

import numpy as np

from pymc_dsge.io import limits

# An index is an array of positions from 1, a mask, or None for a bare colon.
Index = np.ndarray | None

_ELEMENTWISE: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add, "-": np.subtract, ".*": np.multiply, "./": np.divide, ".^": np.power,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal,
    "==": np.equal, "~=": np.not_equal, "&": np.logical_and, "|": np.logical_or,
}  # fmt: skip


def check_size(*shape: float) -> None:
    if not math.prod(max(size, 1) for size in shape) <= limits.CELLS:
        raise ValueError(f"an array would be larger than the limit of {limits.CELLS:,} numbers")


def scalar(value: np.ndarray) -> float:
    if value.size != 1:
        raise ValueError(f"one number is needed where there is {describe(value)}")
    return float(value.item())


def describe(value: np.ndarray) -> str:
    return "a {}-by-{} array".format(*value.shape)


def operate(operator: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    left, right = left.astype(float), right.astype(float)
    if operator == "*" and left.size != 1 and right.size != 1:
        if left.shape[1] != right.shape[0]:
            raise ValueError(f"{describe(left)} cannot be multiplied by {describe(right)}; is .* meant?")
        check_size(left.shape[0], right.shape[1])
        return left @ right
    if (operator == "/" and right.size != 1) or (operator == "^" and left.size * right.size != 1):
        raise ValueError(f"{operator} of matrices is not supported; is .{operator} meant?")
    if any(a != b and 1 not in (a, b) for a, b in zip(left.shape, right.shape, strict=True)):
        raise ValueError(f"{describe(left)} and {describe(right)} do not fit together under {operator}")
    check_size(*np.broadcast_shapes(left.shape, right.shape))
    if operator.endswith("^") and ((left < 0) & (right % 1 > 0)).any():
        raise ValueError("a fractional power of a negative number is not real")
    return _ELEMENTWISE["." + operator if operator in ("*", "/", "^") else operator](left, right)


def colon(first: float, step: float, last: float) -> np.ndarray:
    steps = (last - first) / step if step else -1.0
    check_size(steps)
    # Rounding must not lose the last point of a range such as 0:0.1:0.3.
    count = math.floor(max(steps, -1.0) + 1e-10) + 1
    return (first + step * np.arange(count, dtype=float)).reshape(1, -1)


def concatenate(parts: list[np.ndarray], axis: int) -> np.ndarray:
    parts = [part for part in parts if part.size]
    if not parts:
        return np.empty((0, 0))
    for part in parts:
        if part.shape[1 - axis] != parts[0].shape[1 - axis]:
            raise ValueError(f"{describe(part)} cannot be joined to {describe(parts[0])}")
    check_size(sum(part.size for part in parts))
    return np.concatenate(parts, axis=axis)


def take(array: np.ndarray, indices: list[Index]) -> np.ndarray:
    positions = _positions(array, indices)
    if len(positions) == 2:
        return array[np.ix_(*positions)]
    values, index = array.T.flat[positions[0]], indices[0]
    if index is None:
        return values.reshape(-1, 1)
    if array.size > 1 and 1 in array.shape and 1 in index.shape:
        return values.reshape((1, -1) if array.shape[0] == 1 else (-1, 1))
    if index.dtype == bool:
        return values.reshape((1, -1) if index.shape[0] == 1 else (-1, 1))
    return values.reshape(index.shape, order="F")


def put(array: np.ndarray, indices: list[Index], value: np.ndarray) -> np.ndarray:
    """A copy of `array` after `array(indices) = value`. It grows with zeros, as in MATLAB."""
    if not array.size and len(indices) == 2 and array.shape == (0, 0):
        rows, columns = indices
        if rows is None or columns is None:
            length = value.size
            array = np.zeros((length, 0) if rows is None else (0, length))
    positions = _positions(array, indices, may_grow=True)
    reach = [int(axis.max(initial=-1)) + 1 for axis in positions]
    if len(reach) == 1:
        if reach[0] > array.size and min(array.shape) > 1:
            raise ValueError(f"index {reach[0]} lies outside {describe(array)}")
        reach = [0, 0] if reach[0] <= array.size else [1, reach[0]] if array.shape[0] < 2 else [reach[0], 1]
    shape = np.maximum(array.shape, reach).tolist()
    check_size(*shape)
    result = np.zeros(shape, dtype=bool if array.dtype == value.dtype == bool else float, order="F")
    result[: array.shape[0], : array.shape[1]] = array
    target = [len(axis) for axis in positions]
    fits = value.size == target[0] if len(target) == 1 else _squeezed(target) == _squeezed(list(value.shape))
    if value.size != 1 and not fits:
        raise ValueError(f"{describe(value)} does not fit the {math.prod(target)} places it is assigned to")
    if len(positions) == 1:
        result.reshape(-1, order="F")[positions[0]] = value.ravel(order="F")
    else:
        result[np.ix_(*positions)] = value if value.size == 1 else value.reshape(target)
    return result


def delete(array: np.ndarray, indices: list[Index]) -> np.ndarray:
    positions = _positions(array, indices)
    if len(indices) == 1 and 1 in array.shape and indices[0] is not None:
        return np.delete(array, positions[0], axis=1 if array.shape[0] == 1 else 0)
    if len(indices) == 2 and (indices[0] is None) != (indices[1] is None):
        axis = 1 if indices[0] is None else 0
        return np.delete(array, positions[axis], axis=axis)
    raise ValueError("only whole rows, whole columns or elements of a vector can be deleted")


def _squeezed(shape: list[int]) -> list[int]:
    return [size for size in shape if size != 1]


def _positions(array: np.ndarray, indices: list[Index], *, may_grow: bool = False) -> list[np.ndarray]:
    if len(indices) not in (1, 2):
        raise ValueError("an array takes one or two indices")
    result = []
    for index, size in zip(indices, array.shape if len(indices) == 2 else [array.size], strict=True):
        if index is None:
            result.append(np.arange(size))
            continue
        flat = index.ravel(order="F")
        flat = np.flatnonzero(flat) + 1 if flat.dtype == bool else flat
        wrong = flat[(flat % 1 != 0) | (flat < 1) | (flat > (limits.CELLS if may_grow else size))]
        if wrong.size:
            raise ValueError(f"index {wrong[0]:g} lies outside {describe(array)}")
        result.append(flat.astype(int) - 1)
    check_size(*map(len, result))
    return result
