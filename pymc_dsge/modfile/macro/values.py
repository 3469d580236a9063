"""Values of the macro language and the operations on them. A misuse raises ValueError with the reason."""

import itertools
import math
import operator
from collections.abc import Hashable
from typing import Any

from pymc_dsge.formulas import scalars
from pymc_dsge.formulas.places import words
from pymc_dsge.modfile import limits

# A boolean, a real, a string, a tuple or an array.
MacroValue = bool | float | str | tuple[Any, ...] | list[Any]

_TYPES: dict[str, type] = {"boolean": bool, "real": float, "string": str, "tuple": tuple, "array": list}
_MATHEMATICS = words(
    """max min mod exp log ln log10 sin cos tan asin acos atan sqrt cbrt sign floor ceil trunc erf erfc gamma
    lgamma round normpdf normcdf"""
)
FUNCTIONS = _MATHEMATICS | words("length empty isempty sum") | {f"is{name}" for name in _TYPES}
_ORDER = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def type_name(value: MacroValue) -> str:
    return next(name for name, kind in _TYPES.items() if type(value) is kind)


def show(value: MacroValue) -> str:
    match value:
        case bool():
            return str(value).lower()
        case str():
            return value
        case list():
            return f"[{', '.join(map(show, value))}]"
        case tuple():
            return f"({', '.join(map(show, value))})"
    return f"{value:.15g}"


def weight(value: MacroValue) -> int:
    """The size of a value with all that is nested in it, which must be within the limits."""
    total, depth, level = 0, 0, [value]
    while level:
        depth += 1
        nested = [item for item in level if isinstance(item, list | tuple)]
        total += sum(map(len, nested)) + sum(len(item) // 50 for item in level if isinstance(item, str))
        _fit(total, limits.ARRAY_ITEMS, "an array's size")
        _fit(depth, limits.BLOCK_DEPTH, "the nesting of arrays")
        level = [item for each in nested for item in each]
    if isinstance(value, str):
        _fit(len(value), limits.STRING_CHARACTERS, "a string's length")
    return total


def _fit(size: float, limit: int, what: str) -> None:
    if not size <= limit:
        raise ValueError(f"{what} is over the limit of {limit:,}")


def key(value: MacroValue) -> Hashable:
    """Equal for equal values. Unlike Python, the macro language tells true from 1."""
    return type(value).__name__, tuple(map(key, value)) if isinstance(value, list | tuple) else value


def truth(value: MacroValue) -> bool:
    if not isinstance(value, bool | float):
        raise ValueError(f"a condition must be a boolean or a real, not this {type_name(value)}")
    return bool(value)


def real(value: MacroValue) -> float:
    if not isinstance(value, float):
        raise ValueError(f"a real is needed, not this {type_name(value)}")
    return value


def sequence(first: float, step: float, last: float) -> list[float]:
    _fit((last - first) / step if step else math.inf, limits.ARRAY_ITEMS, "an array's size")
    items: list[float] = []
    # Adding up the steps gives the same last element as Dynare when the step is a fraction.
    while (first <= last if step > 0 else first >= last) and len(items) <= limits.ARRAY_ITEMS:
        items.append(first)
        first += step
    return items


def _product(a: list[Any], b: list[Any]) -> list[Any]:
    _fit(len(a) * len(b), limits.ARRAY_ITEMS, "an array's size")
    left, right = ([item if isinstance(item, tuple) else (item,) for item in each] for each in (a, b))
    _fit(len(b) * sum(map(len, left)) + len(a) * sum(map(len, right)), limits.ARRAY_ITEMS, "an array's size")
    return [x + y for x, y in itertools.product(left, right)]


def binary(op: str, a: MacroValue, b: MacroValue) -> MacroValue:
    match op, a, b:
        case "==" | "!=", _, _:
            return (key(a) == key(b)) == (op == "==")
        case _, float(), float() if op in "+-*/^":
            return scalars.apply(op, real(a), real(b))
        case (_, float(), float()) | (_, str(), str()) if op in _ORDER:
            return _ORDER[op](a, b)
        case "+", str(x), str(y):
            return x + y
        case "+", list(x), list(y):
            return x + y
        case "*", list(x), list(y):
            return _product(x, y)
        case "^", list(x), float(times) if times.is_integer() and 1 <= times <= limits.BLOCK_DEPTH:
            result = x
            for _ in range(int(times) - 1):
                result = _product(result, x)
            return result
        case "-", list(x), list(y):
            removed = set(map(key, y))
            return [item for item in x if key(item) not in removed]
        case "&", list(x), list(y):
            kept = set(map(key, x))
            return [item for item in y if key(item) in kept]
        case "|", list(x), list(y):
            present = set(map(key, x))
            return x + list({key(item): item for item in y if key(item) not in present}.values())
    raise ValueError(f"'{op}' does not apply to this {type_name(a)} and this {type_name(b)}")


def index(value: MacroValue, indices: list[MacroValue]) -> MacroValue:
    if not isinstance(value, list | tuple | str):
        raise ValueError(f"this {type_name(value)} cannot be indexed")
    _fit(sum(len(each) for each in indices if isinstance(each, list)), limits.ARRAY_ITEMS, "an array's size")
    places = [real(place) for each in indices for place in (each if isinstance(each, list) else [each])]
    for place in places:
        if not (place.is_integer() and 1 <= place <= len(value)):
            raise ValueError(f"the index {place:g} is not a whole number from 1 to {len(value)}")
    items = [value[int(place) - 1] for place in places]
    if isinstance(value, str):
        return "".join(items)
    return items[0] if len(items) == 1 else items


def cast(kind: str, value: MacroValue) -> MacroValue:
    if kind == "string":
        return show(value)
    if kind in ("array", "tuple"):
        items = value if isinstance(value, list | tuple) else [value]
        return list(items) if kind == "array" else tuple(items)
    if isinstance(value, list | tuple) and len(value) == 1:
        return cast(kind, value[0])
    if kind == "bool" and isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if isinstance(value, list | tuple):
        raise ValueError(f"this {type_name(value)} cannot be cast to a {kind}")
    return bool(float(value)) if kind == "bool" else float(value)


def function(name: str, args: list[MacroValue]) -> MacroValue:
    match name, args:
        case "length", [list(x) | tuple(x) | str(x)]:
            return float(len(x))
        case "empty" | "isempty", [list(x) | tuple(x) | str(x)]:
            return not x
        case "sum", [list(x)]:
            return float(sum(map(real, x)))
        case _, [value] if name[2:] in _TYPES:
            return type_name(value) == name[2:]
        case "mod", [float(a), float(b)]:
            return scalars.apply("rem", a, b)
    if name not in _MATHEMATICS:
        raise ValueError(f"{name} does not apply to these arguments")
    return scalars.apply(name, *map(real, args))
