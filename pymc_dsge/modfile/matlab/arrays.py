"""MATLAB's strings, small matrices and cell arrays. What is not certain raises ValueError with the reason."""

from collections.abc import Sequence
from dataclasses import dataclass

from pymc_dsge.modfile import limits, scalars
from pymc_dsge.modfile.keywords import words


@dataclass(frozen=True)
class Array:
    """A matrix or a cell array, column by column."""

    items: tuple["Data", ...]
    rows: int = 1
    is_cell: bool = False

    @property
    def columns(self) -> int:
        return len(self.items) // self.rows if self.rows else 0


Data = float | str | Array
# The colon of `A(i, :)`. No string that a file can write is equal to it.
ALL = "\n"
FUNCTIONS = scalars.FUNCTIONS | words(
    "length numel size isempty sum prod mean zeros ones eye diag strcmp strcmpi isequal strmatch deblank char inv"
)


def scalar(data: Data) -> float:
    if not isinstance(data, float):
        raise ValueError("one number is needed here")
    return data


def _numbers(data: Data) -> list[float]:
    if isinstance(data, str) or (isinstance(data, Array) and data.is_cell):
        raise ValueError("numbers are needed here")
    return [scalar(item) for item in as_array(data).items]


def as_array(data: Data) -> Array:
    if isinstance(data, str):
        raise ValueError("a string cannot be taken apart")
    return data if isinstance(data, Array) else Array((data,))


def _matrix(items: Sequence[Data], rows: int) -> Data:
    return items[0] if len(items) == 1 else Array(tuple(items), rows if items else 0)


def _size(count: float) -> int:
    if not 0 <= count <= limits.ARRAY_ITEMS:
        raise ValueError(f"an array's size must be from 0 to the limit of {limits.ARRAY_ITEMS:,}")
    return int(count)


def sequence(first: float, step: float, last: float) -> Data:
    count = _size(max((last - first) / step + 1 + 1e-10, 0) if step else 0)
    return _matrix([first + i * step for i in range(count)], 1)


def transpose(data: Data) -> Data:
    array = as_array(data)
    items = [item for row in range(array.rows) for item in array.items[row :: array.rows]]
    return Array(tuple(items), array.columns, True) if array.is_cell else _matrix(items, array.columns)


def concatenate(rows: list[list[Data]], is_cell: bool) -> Data:
    rows = [row for row in rows if row]
    if not is_cell and len(rows) == 1 and all(isinstance(part, str) for part in rows[0]):
        _size(sum(len(str(part)) for part in rows[0]))
        return "".join(map(str, rows[0]))
    if any(isinstance(part, Array) and (is_cell or part.rows > 1) for row in rows for part in row):
        raise ValueError("block matrices and nested cell arrays are not evaluated")
    _size(sum(len(part.items) if isinstance(part, Array) else 1 for row in rows for part in row))
    joined = (row if is_cell else [x for part in row for x in _numbers(part)] for row in rows)
    flat: list[Sequence[Data]] = [row for row in joined if row]
    if len({len(row) for row in flat}) > 1:
        raise ValueError("the rows differ in length")
    items = [item for column in zip(*flat, strict=True) for item in column]
    return Array(tuple(items), len(flat), True) if is_cell else _matrix(items, len(flat))


def position(array: Array, indices: Sequence[Data]) -> int:
    """Where the element at one or two scalar indices is among the items."""
    sizes = [len(array.items)] if len(indices) == 1 else [array.rows, array.columns]
    places = [scalar(index) for index in indices]
    if len(places) != len(sizes) or not all(p.is_integer() and 0 < p <= n for p, n in zip(places, sizes, strict=True)):
        raise ValueError("an index is out of range")
    return int(places[0] - 1 + (places[1] - 1) * array.rows) if len(places) == 2 else int(places[0] - 1)


def index(data: Data, indices: Sequence[Data]) -> Data:
    array = as_array(data)
    if len(indices) == 2 and indices[1] == ALL:
        items, rows = array.items[position(array, [indices[0], 1.0]) :: array.rows], 1
    elif len(indices) == 2 and indices[0] == ALL:
        start = position(array, [1.0, indices[1]])
        items, rows = array.items[start : start + array.rows], array.rows
    else:
        items, rows = (array.items[position(array, indices)],), 1
    return Array(items, rows, True) if array.is_cell else _matrix(items, rows)


def elementwise(name: str, *args: Data) -> Data:
    arrays = [arg for arg in args if isinstance(arg, Array)]
    if not arrays:
        return scalars.apply(name, *map(scalar, args))
    if len({(array.rows, array.columns) for array in arrays}) > 1:
        raise ValueError("the sizes of the arrays differ")
    columns = [_numbers(arg) * (1 if isinstance(arg, Array) else len(arrays[0].items)) for arg in args]
    return _matrix([scalars.apply(name, *each) for each in zip(*columns, strict=True)], arrays[0].rows)


def binary(op: str, a: Data, b: Data) -> Data:
    if op in ("&&", "&"):
        return float(bool(scalar(a)) & bool(scalar(b)))
    if op in ("||", "|"):
        return float(bool(scalar(a)) | bool(scalar(b)))
    left, right = isinstance(a, Array), isinstance(b, Array)
    if (op == "*" and left and right) or (op == "/" and right) or (op == "^" and (left or right)):
        raise ValueError("matrix algebra is not evaluated")
    return elementwise("!=" if op == "~=" else op.removeprefix("."), a, b)


def function(name: str, args: list[Data]) -> Data:
    match name, args:
        case "strcmp" | "isequal", [str() | float() as a, str() | float() as b] if type(a) is type(b):
            return float(a == b and (name == "isequal" or isinstance(a, str)))
        case "strcmpi", [str(a), str(b)]:
            return float(a.lower() == b.lower())
        case "strmatch", [str(a), Array(is_cell=True) as names, "exact"] if names.items.count(a) == 1:
            return names.items.index(a) + 1.0
        case "inv", [float(a)]:
            return scalars.apply("/", 1.0, a)
        case "deblank", [str(a)]:
            return a.rstrip()
        case "char", [str(a) | Array(items=(str(a),))]:
            return a
        case "length" | "numel" | "isempty", [x]:
            rows, columns = (1, len(x)) if isinstance(x, str) else (as_array(x).rows, as_array(x).columns)
            count = rows * columns
            return float({"length": count and max(rows, columns), "numel": count, "isempty": not count}[name])
        case "size", [x, 1.0 | 2.0 as axis]:
            return float(as_array(x).rows if axis == 1 else as_array(x).columns)
        case "zeros" | "ones" | "eye", [float(), float()] | [float()]:
            rows, columns = _size(scalar(args[0])), _size(scalar(args[-1]))
            places = (divmod(k, rows) for k in range(_size(rows * columns)))
            return _matrix([float(name == "ones" or (name == "eye" and i == j)) for j, i in places], rows)
        case "sum" | "prod" | "mean" | "min" | "max" | "diag", [x] if 1 in (
            as_array(x).rows,
            as_array(x).columns,
        ):
            return _of_vector(name, _numbers(x))
    if name not in scalars.FUNCTIONS:
        raise ValueError(f"this use of {name} is not evaluated")
    return elementwise(name, *args)


def _of_vector(name: str, items: list[float]) -> Data:
    if name == "diag":
        places = (divmod(k, len(items)) for k in range(_size(len(items) ** 2)))
        return _matrix([items[i] if i == j else 0.0 for j, i in places], len(items))
    result = items[0]
    for item in items[1:]:
        result = scalars.apply({"sum": "+", "mean": "+", "prod": "*"}.get(name, name), result, item)
    return result / len(items) if name == "mean" else result
