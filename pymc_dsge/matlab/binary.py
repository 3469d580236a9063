"""Binary .mat files."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.hdf5 import read_hdf5
from pymc_dsge.matlab.values import EMPTY, Cell, Struct, Value

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_TEXT_TYPES = {1, 2, 4, 16, 17, 18}
_CELL_CLASS, _STRUCT_CLASS, _CHAR_CLASS, _NUMBER_CLASSES = 1, 2, 4, range(6, 16)
_COMPLEX_FLAG = 0x800
_DEEPEST = 8
# The text that takes the place of a member that is cut out.
_CUT = "\1unread\1"


def read_mat(content: bytes, source: str) -> dict[str, Value]:
    from scipy.io import loadmat

    if content.startswith((b"\x89HDF", b"Octave-1-", b"\x1f\x8b")):
        raise DataError(
            f"{source} is in a binary format of Octave's own. "
            f"Load it there and write it again with save('{source}', '-v7')."
        )
    try:
        if content.startswith(b"MATLAB 7.3") or content[512:516] == b"\x89HDF":
            return read_hdf5(content, source, unread(source))
        others: list[str] = []
        if 0 not in content[:4]:  # Version 4 begins with a small integer, and has no nesting.
            content, others = _plain_variables(content, source)
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            # Without mat_dtype, a logical array could not be told from small integers.
            loaded = loadmat(io.BytesIO(content), mat_dtype=True)
        values = {name: _value(value, source) for name, value in loaded.items() if not name.startswith("__")}
    except DataError:
        raise
    except Exception as error:  # On a damaged file the libraries raise almost anything.
        raise DataError(
            f"{source} cannot be read as a MATLAB file ({error}). Write it again with save(..., '-v7')."
        ) from error
    return dict.fromkeys(others, unread(source)) | values


def _plain_variables(content: bytes, source: str) -> tuple[bytes, list[str]]:
    """The file unpacked and cut down to numbers, text, cells and structures, and the names of the variables cut.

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
            if unpacked > limits.UNPACKED_BYTES:
                limit = limits.UNPACKED_BYTES // limits.MB
                raise DataError(
                    f"{source}, once unpacked, is larger than the limit of {limit} MB. Keep only what you need."
                )
            kind, body = next(_elements(body, order))
        if kind != _MATRIX:
            raise ValueError("it holds something that is not a variable")
        if plain := _plain(body, order, 0):
            kept.append(_element(_MATRIX, plain, order))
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


def _element(kind: int, body: bytes, order: str) -> bytes:
    return struct.pack(f"{order}II", kind, len(body)) + body + bytes(-len(body) % 8)


def _plain(body: bytes, order: str, depth: int) -> bytes | None:
    """The variable without the members that are of other kinds; None if it is of another kind itself."""
    parts = list(_elements(body, order))
    if depth > _DEEPEST or len(parts) < 3 or [(kind, len(part)) for kind, part in parts[:2]] != [(6, 8), (5, 8)]:
        return None
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    shape = struct.unpack(f"{order}ii", parts[1][1])
    array_class, data = flags & 0xFF, parts[3:]
    if flags & _COMPLEX_FLAG or min(shape) < 0 or max(shape) > len(body):
        return None
    if array_class == _CELL_CLASS:
        first, count = 3, math.prod(shape)
    elif array_class == _STRUCT_CLASS and shape == (1, 1) and [kind for kind, _ in data[:2]] == [5, 1]:
        (width,) = struct.unpack(f"{order}i", data[0][1])
        names = [data[1][1][at : at + width] for at in range(0, len(data[1][1]), width)] if width > 0 else [b""]
        if not all(len(name) == width and name.endswith(b"\0") for name in names):
            return None
        first, count = 5, len(names)
    else:
        types = _TEXT_TYPES if array_class == _CHAR_CLASS else _NUMBER_TYPES if array_class in _NUMBER_CLASSES else ()
        return body if len(data) == 1 and data[0][0] in types and math.prod(shape) <= len(data[0][1]) else None
    if len(parts) != first + count or any(kind != _MATRIX for kind, _ in parts[first:]):
        return None
    cut = [(6, struct.pack(f"{order}II", _CHAR_CLASS, 0)), (5, struct.pack(f"{order}ii", 1, len(_CUT)))]
    mark = b"".join(_element(*part, order) for part in [*cut, (1, b""), (16, _CUT.encode())])
    members = [(_MATRIX, member and (_plain(member, order, depth + 1) or mark)) for _, member in parts[first:]]
    return b"".join(_element(*part, order) for part in [*parts[:first], *members])


def unread(source: str) -> UnknownValueError:
    return UnknownValueError(f"{source} holds this in a form that is not read, such as an object or a sparse matrix.")


def _value(value: Any, source: str) -> Value:
    if not isinstance(value, np.ndarray):
        return unread(source)
    if value.dtype.names:
        return Struct({name: _value(value[name].item(), source) for name in value.dtype.names})
    if value.dtype.kind in "fiub" and value.ndim == 2:
        return value if value.dtype == bool else value.astype(float)
    if value.dtype.kind == "U":
        lines = [line.strip() for line in value.ravel().tolist()]
        if lines == [_CUT]:
            return unread(source)
        return Cell.of(lines, kind="characters") if len(lines) > 1 else "".join(lines)
    if value.dtype.kind == "O" and value.ndim == 2:
        return Cell.of((_value(cell, source) for cell in value.ravel(order="F")), value.shape)
    return unread(source) if value.size else EMPTY
