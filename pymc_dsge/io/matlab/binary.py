"""Binary .mat files, up to version 7."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.matlab.workspace import Value, Workspace

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_TEXT_TYPES = {1, 2, 4, 16, 17, 18}
_CELL_CLASS, _CHAR_CLASS, _NUMBER_CLASSES = 1, 4, range(6, 16)
_COMPLEX_FLAG = 0x800


def read_mat(content: bytes, source: str) -> Workspace:
    from scipy.io import loadmat

    if content.startswith((b"MATLAB 7.3", b"\x89HDF", b"Octave-1-", b"\x1f\x8b")):
        raise DataError(
            f"{source} is in MATLAB's v7.3 format or a binary format of Octave's own. "
            f"Load it there and write it again with save('{source}', '-v7')."
        )
    try:
        others: list[str] = []
        if 0 not in content[:4]:  # Version 4 begins with a small integer, and has no nesting.
            content, others = _plain_variables(content, source)
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            # Without mat_dtype, a logical array could not be told from small integers.
            loaded = loadmat(io.BytesIO(content), mat_dtype=True)
        values = {name: _value(value) for name, value in loaded.items() if not name.startswith("__")}
    except DataError:
        raise
    except Exception as error:  # On a damaged file SciPy raises almost anything.
        raise DataError(
            f"{source} cannot be read as a MATLAB file ({error}). Write it again with save(..., '-v7')."
        ) from error
    return dict.fromkeys(others) | values


def _plain_variables(content: bytes, source: str) -> tuple[bytes, list[str]]:
    """The file unpacked and cut down to numbers and text, and the names of the variables cut.

    SciPy's compiled reader trusts a file's type codes and sizes, and a wrong one can crash the process.
    """
    order = {b"IM": "<", b"MI": ">"}.get(content[_HEADER - 2 : _HEADER])
    if order is None:
        raise ValueError("it has no MATLAB header")
    kept, others, unpacked = [content[:_HEADER]], [], 0
    for kind, body in _elements(content[_HEADER:], order):
        if kind == _COMPRESSED:
            body = zlib.decompressobj().decompress(body, limits.UNPACKED_BYTES - unpacked + 1)
            unpacked += len(body)
            limits.check_bytes(unpacked, limits.UNPACKED_BYTES, f"{source}, once unpacked,")
            kind, body = next(_elements(body, order))
        if kind != _MATRIX:
            raise ValueError("it holds something that is not a variable")
        if _is_plain(body, order, nested=False):
            kept.append(struct.pack(f"{order}II", _MATRIX, len(body)) + body)
        else:
            names = [part for kind, part in _elements(body, order) if kind == 1]
            others += [name.decode("latin-1") for name in names[:1] if name]
    return b"".join(kept), others


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # Up to four bytes share the space of their tag.
            kind, size, begin, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            begin, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if begin + size > min(end, len(data)):
            raise ValueError("it is cut short")
        yield kind, data[begin : begin + size]
        at = end


def _is_plain(body: bytes, order: str, *, nested: bool) -> bool:
    parts = list(_elements(body, order))
    if len(parts) < 3 or [(kind, len(part)) for kind, part in parts[:2]] != [(6, 8), (5, 8)]:
        return False
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    shape = struct.unpack(f"{order}ii", parts[1][1])
    array_class, data = flags & 0xFF, parts[3:]
    if flags & _COMPLEX_FLAG or min(shape) < 0 or max(shape) > len(body):
        return False
    if array_class == _CELL_CLASS and not nested:
        cells = (kind == _MATRIX and _is_plain(cell, order, nested=True) for kind, cell in data)
        return len(data) == math.prod(shape) and all(cells)
    types = _TEXT_TYPES if array_class == _CHAR_CLASS else _NUMBER_TYPES if array_class in _NUMBER_CLASSES else ()
    return len(data) == 1 and data[0][0] in types and math.prod(shape) <= len(data[0][1])


def _value(value: Any) -> Value:
    if not isinstance(value, np.ndarray):
        return None
    if value.dtype.kind in "fiub" and value.ndim == 2:
        return value
    if value.dtype.kind == "U":
        lines = [line.strip() for line in value.ravel().tolist()]
        return lines[0] if len(lines) == 1 else lines
    if value.dtype.kind == "O":
        cells = [_value(cell) for cell in value.ravel()]
        if all(isinstance(cell, str) for cell in cells):
            return [str(cell) for cell in cells]
    return None
