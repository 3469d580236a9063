""".mat files of version 7.3, which are HDF5 with every array transposed and its class in an attribute."""

import io
from typing import Any

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.values import EMPTY, Cell, Struct, Value

_NUMBERS = {"double", "single", "logical", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))}
_DEEPEST, _BYTES_AN_ITEM = 8, 2000


def read_hdf5(content: bytes, source: str, unread: UnknownValueError) -> dict[str, Value]:
    """`unread` stands for a variable of another kind than numbers, text, cells and single structures."""
    import h5py

    unpacked = 0

    def members(group: Any, depth: int) -> dict[str, Value]:
        # Any other link could lead out of the file.
        names = [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]
        return {name: value(group[name], depth) for name in names if not name.startswith("#")}

    def value(item: Any, depth: int) -> Value:
        nonlocal unpacked
        is_group, kind = isinstance(item, h5py.Group), item.attrs.get("MATLAB_class", "")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        unpacked += _BYTES_AN_ITEM + (0 if is_group else item.size * max(item.dtype.itemsize, 8))
        if unpacked > limits.UNPACKED_BYTES:
            limit = limits.UNPACKED_BYTES // limits.MB
            raise DataError(f"{source}, once unpacked, is larger than the limit of {limit} MB.")
        if depth > _DEEPEST or is_group:
            return Struct(members(item, depth + 1)) if kind == "struct" and depth <= _DEEPEST else unread
        if item.attrs.get("MATLAB_empty"):
            return "" if kind == "char" else EMPTY
        if item.ndim != 2 or item.external or item.is_virtual or item.dtype.names:
            return unread
        if kind in _NUMBERS:
            return np.ascontiguousarray(item[()].T, dtype=bool if kind == "logical" else float)
        if kind == "char":
            lines = [row.astype("<u2").tobytes().decode("utf-16-le").strip() for row in item[()].T]
            return Cell.of(lines, kind="characters") if len(lines) > 1 else "".join(lines)
        if kind == "cell":
            return Cell.of((value(item.file[each], depth + 1) for each in item[()].flat), item.shape[::-1])
        return unread

    with h5py.File(io.BytesIO(content), "r") as file:
        return members(file, 0)
