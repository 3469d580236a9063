"""Ranges, concatenation and indexing, on two-dimensional arrays of anything."""

import math
from typing import Any

import numpy as np

from pymc_dsge.matlab import limits
from pymc_dsge.matlab.faults import Mistake
from pymc_dsge.matlab.values import Cell, Value, describe, known, numeric, text

# An index is an array of positions from 1, a mask, or None for a bare colon.
Index = np.ndarray | None


def check_size(*shape: float) -> None:
    if not math.prod(max(size, 1) for size in shape) <= limits.CELLS:
        raise ValueError(f"an array would be larger than the limit of {limits.CELLS:,} numbers")


def colon(first: float, step: float, last: float) -> np.ndarray:
    steps = (last - first) / step if step else -1.0
    check_size(steps)
    # Rounding must not lose the last point of a range such as 0:0.1:0.3.
    count = math.floor(max(steps, -1.0) + 1e-10) + 1
    return (first + step * np.arange(count, dtype=float)).reshape(1, -1)


def concatenate(parts: list[np.ndarray], axis: int) -> np.ndarray:
    if not any(part.size for part in parts):
        return np.empty((0, 0), dtype=parts[0].dtype if parts else float)
    parts = [part for part in parts if part.size]
    for part in parts:
        if part.shape[1 - axis] != parts[0].shape[1 - axis]:
            raise Mistake(f"{describe(part)} cannot be joined to {describe(parts[0])}")
    check_size(sum(part.size for part in parts))
    return np.concatenate(parts, axis=axis)


def joined(parts: list[Value], axis: int) -> Value:
    """[a, b] along axis 1, or [a; b] along axis 0, of any values."""
    if len(parts) == 1:
        return known(parts[0])
    if any(isinstance(known(part), Cell) and part.kind != "characters" for part in parts):
        kept = [part for part in parts if not (isinstance(part, np.ndarray) and not part.size)]
        return Cell(concatenate([(p if isinstance(p, Cell) else Cell.of([p])).items for p in kept], axis))
    if not any(isinstance(part, str | Cell) for part in parts):
        return concatenate([numeric(part) for part in parts], axis)
    if axis == 1:
        pieces = [text(part) for part in parts]
        check_size(sum(map(len, pieces)))
        return "".join(pieces)
    rows = [row for part in parts for row in (part.flat if isinstance(part, Cell) else [text(part)]) if row]
    check_size(len(rows))
    return Cell.of(rows, kind="characters") if len(rows) > 1 else "".join(rows)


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


def put(array: np.ndarray, indices: list[Index], value: np.ndarray, blank: Any = 0.0) -> np.ndarray:
    """A copy of `array` after `array(indices) = value`. It grows with `blank`."""
    if not array.size and len(indices) == 2 and array.shape == (0, 0):
        rows, columns = indices
        if rows is None or columns is None:
            sizes = value.shape if min(value.shape) > 1 or rows is columns else (value.size, value.size)
            array = np.zeros((sizes[0] * (rows is None), sizes[1] * (columns is None)), array.dtype)
    positions = _positions(array, indices, may_grow=True)
    reach = [int(axis.max(initial=-1)) + 1 for axis in positions]
    if len(reach) == 1:
        if reach[0] > array.size and min(array.shape) > 1:
            raise Mistake(f"index {reach[0]} lies outside {describe(array)}")
        reach = [0, 0] if reach[0] <= array.size else [1, reach[0]] if array.shape[0] < 2 else [reach[0], 1]
    shape = np.maximum(array.shape, reach).tolist()
    check_size(*shape)
    result = np.empty(shape, np.result_type(array, value) if array.size else value.dtype, order="F")
    result.fill(blank)
    result[: array.shape[0], : array.shape[1]] = array
    target = [len(axis) for axis in positions]
    fits = value.size == target[0] if len(target) == 1 else _squeezed(target) == _squeezed(list(value.shape))
    if value.size != 1 and not fits:
        raise Mistake(f"{describe(value)} does not fit the {math.prod(target)} places it is assigned to")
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
        if index.size == 1 and index.dtype != bool and 1 <= (at := index.item()) <= size and at.is_integer():
            result.append(np.array([int(at) - 1]))
            continue
        flat = index.ravel(order="F")
        flat = np.flatnonzero(flat) + 1 if flat.dtype == bool else flat
        wrong = flat[(flat % 1 != 0) | (flat < 1) | (flat > (limits.CELLS if may_grow else size))]
        if wrong.size:
            raise Mistake(f"index {wrong[0]:g} lies outside {describe(array)}")
        result.append(flat.astype(int) - 1)
    check_size(*map(len, result))
    return result
