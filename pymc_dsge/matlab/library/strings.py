"""Functions of text, cell arrays and structures."""

import math
import posixpath
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from pymc_dsge.matlab.arithmetic import elementwise, truth
from pymc_dsge.matlab.arrays import check_size, joined
from pymc_dsge.matlab.library.numbers import shape_from
from pymc_dsge.matlab.values import EMPTY, Cell, Struct, Value, known, number, numeric, shape_of, text, texts, whole

_CONVERSION = re.compile(r"(%[-+ 0#]*\d{0,3}(?:\.\d{1,2})?[diufeEgGs])")


def _each(function: Callable[..., str], value: Value, *more: Value) -> Value:
    if isinstance(value, Cell):
        return Cell.of((function(item, *map(text, more)) for item in texts(value)), value.items.shape, value.kind)
    return function(text(value), *map(text, more))


def _replaced(whole_text: str, old: str, new: str) -> str:
    check_size(len(whole_text) + whole_text.count(old) * len(new))
    return whole_text.replace(old, new) if old else whole_text


def _compare(same: Callable[[str, str], bool], a: Value, b: Value) -> np.ndarray:
    left, right = (x.items if isinstance(known(x), Cell) else Cell.of([x]).items for x in (a, b))
    if 1 not in (left.size, right.size) and left.shape != right.shape:
        return number(False)
    test = np.frompyfunc(lambda x, y: isinstance(known(x), str) and isinstance(known(y), str) and same(x, y), 2, 1)
    return test(left, right).astype(bool)


def _strmatch(start: Value, names: Value, exact: Value = None) -> np.ndarray:
    wanted = text(start).rstrip()
    found = [name.rstrip() == wanted if exact else name.startswith(text(start)) for name in texts(names)]
    return (np.flatnonzero(found) + 1.0).reshape(-1, 1)


def _rows(*values: Value) -> Value:
    rows = [row for value in values for row in texts(value)]
    return rows[0] if len(rows) == 1 else Cell.of(rows, kind="characters") if rows else ""


def _strcat(*parts: Value) -> Value:
    if not (cells := [part for part in parts if isinstance(part, Cell)]):
        return joined([text(part).rstrip() for part in parts] or [""], 1)
    shape = max((cell.items.shape for cell in cells), key=math.prod)
    columns = [texts(part) * (math.prod(shape) if len(texts(part)) == 1 else 1) for part in parts]
    return Cell.of((joined(list(row), 1) for row in zip(*columns, strict=True)), shape)


def _plain(value: Value) -> list[float]:
    if (array := numeric(value)).dtype == object:
        raise ValueError("a number that follows the parameters cannot be made into text")
    return array.ravel(order="F").astype(float).tolist()


def _sprintf(template: Value, *values: Value) -> str:
    args = [x for value in values for x in ([value] if isinstance(value, str) else _plain(value))]
    pieces, out = _CONVERSION.split(text(template).replace("%%", "\0")), []
    if "%" in "".join(pieces[::2]):
        raise ValueError("this format is not supported")
    check_size(len(args) * (len(text(template)) + 10))
    args.reverse()
    while True:
        for i, piece in enumerate(pieces):
            if i % 2 == 0:
                out.append(piece.replace("\\n", "\n").replace("\\t", "\t").replace("\0", "%"))
            elif args:
                out.append(_formatted(piece, args.pop()))
            elif values:
                return "".join(out)
        if not args or len(pieces) == 1:
            return "".join(out)


def _formatted(conversion: str, x: float | str) -> str:
    if isinstance(x, str) != (conversion[-1] == "s"):
        raise ValueError(f"{conversion} is not given what it formats")
    if not isinstance(x, str) and not (math.isfinite(x) and (conversion[-1] not in "diu" or x.is_integer())):
        raise ValueError(f"{x:g} is not formatted by {conversion}")
    return conversion % x


def _num2str(value: Value, precision: Value = None) -> str:
    if isinstance(value, str) or isinstance(precision, str):
        return value if isinstance(value, str) else _sprintf(precision, value).strip()
    if len(found := _plain(value)) != 1 or not math.isfinite(x := found[0]):
        raise ValueError("only one finite number is made into text")
    if precision is None and x.is_integer():
        return f"{x:.0f}"
    digits = min(max(math.floor(math.log10(abs(x))) + 5, 5), 16) if precision is None else whole(precision, 1, 99)
    return f"{x:.{digits}g}"


def _str2double(value: Value) -> np.ndarray:
    if not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", text(value), re.ASCII):
        raise ValueError(f"'{text(value)[:40]}' is not a plain number")
    return number(float(text(value)))


def _is_equal(a: Value, b: Value) -> np.ndarray:
    if isinstance(a, Cell) or isinstance(b, Cell):
        return number(type(a) is type(b) and shape_of(a) == shape_of(b) and texts(a) == texts(b))
    return number(shape_of(a) == shape_of(b) and (0 in shape_of(a) or truth(elementwise("==", a, b))))


def _is_member(count: int, a: Value, b: Value) -> list[Value]:
    if isinstance(b, Cell):
        wanted, among, shape = texts(a), texts(b), a.items.shape if isinstance(a, Cell) else (1, 1)
    else:
        wanted, among = (numeric(x).astype(float).ravel(order="F").tolist() for x in (a, b))
        shape = numeric(a).shape
    first = {item: place for place, item in reversed(list(enumerate(among, 1)))}
    places = np.array([first.get(item, 0) for item in wanted], dtype=float).reshape(shape, order="F")
    return [places > 0, places]


def _struct(*pairs: Value) -> Struct:
    if len(pairs) % 2 or any(isinstance(value, Cell) for value in pairs):
        raise ValueError("arrays of structures are not supported")
    return Struct(zip(map(text, pairs[::2]), pairs[1::2], strict=True))


def _fields(value: Value, name: str | None = None) -> Struct:
    if not isinstance(known(value), Struct):
        raise ValueError("a structure is needed here")
    if value.lacking and name not in value:
        raise ValueError(value.lacking)
    return value


def field_of(value: Value, name: str) -> Value:
    if name not in _fields(value, name):
        raise ValueError(f"the structure has no field '{name}'")
    return known(value[name])


def _cell2mat(value: Value) -> Value:
    if not isinstance(value, Cell):
        return text(value)
    return joined([joined(list(row), 1) for row in value.items] or [EMPTY], 0)


def _file_parts(count: int, path: Value) -> list[Value]:
    folder, name = posixpath.split(text(path).replace("\\", "/"))
    return [folder, *posixpath.splitext(name)]


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "deblank": partial(_each, lambda x: x.rstrip()),
    "strtrim": partial(_each, lambda x: x.strip()),
    "lower": partial(_each, lambda x: x.lower()),
    "upper": partial(_each, lambda x: x.upper()),
    "strrep": partial(_each, _replaced),
    "strcmp": partial(_compare, lambda a, b: a == b),
    "strcmpi": partial(_compare, lambda a, b: a.lower() == b.lower()),
    "strncmp": lambda a, b, n: _compare(lambda x, y: len(x) >= whole(n) and x[: whole(n)] == y[: whole(n)], a, b),
    "startsWith": partial(_compare, lambda a, b: a.startswith(b)),
    "endsWith": partial(_compare, lambda a, b: a.endswith(b)),
    "contains": partial(_compare, lambda a, b: b in a),
    "strmatch": _strmatch,
    "strcat": _strcat,
    "char": _rows,
    "strvcat": _rows,
    "cellstr": lambda x: Cell.of((row.rstrip() for row in texts(x)), x.items.shape if isinstance(x, Cell) else None),
    "sprintf": _sprintf,
    "num2str": _num2str,
    "int2str": lambda x: _num2str(elementwise("round", np.array([_plain(x)]))),
    "str2double": _str2double,
    "fullfile": lambda *parts: "/".join(filter(None, map(text, parts))),
    "filesep": lambda: "/",
    "isequal": _is_equal,
    "ischar": lambda x: number(isinstance(known(x), str) or (isinstance(x, Cell) and x.kind == "characters")),
    "iscell": lambda x: number(isinstance(known(x), Cell) and x.kind != "characters"),
    "isstruct": lambda x: number(isinstance(known(x), Struct)),
    "isnumeric": lambda x: number(isinstance(known(x), np.ndarray) and x.dtype != bool),
    "cell": lambda *sizes: Cell.of([EMPTY] * math.prod(shape := shape_from(*sizes)), shape),
    "num2cell": lambda x: Cell.of(map(number, numeric(x).ravel(order="F")), numeric(x).shape),
    "cell2mat": _cell2mat,
    "struct": _struct,
    "fieldnames": lambda x: Cell.of(_fields(x)),
    "isfield": lambda x, name: number(isinstance(known(x), Struct) and text(name) in _fields(x, text(name))),
    "getfield": lambda x, name: field_of(x, text(name)),
    # As in a recent MATLAB with its toolboxes. The solvers' options change nothing here.
    "isoctave": lambda: number(False),
    "matlab_ver_less_than": lambda version: number(False),
    "user_has_matlab_license": lambda toolbox: number(True),
    **dict.fromkeys(("optimset", "optimoptions"), lambda *options: Struct.partial("options are not kept", {})),
}
OF_SEVERAL: dict[str, Callable[..., list[Value]]] = {"ismember": _is_member, "fileparts": _file_parts}
