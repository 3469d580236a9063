"""The value of an expression outside the model block, whether Dynare or MATLAB is the one to read it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile.expressions import FUNCTIONS as DYNARE_FUNCTIONS
from pymc_dsge.modfile.limits import Budget
from pymc_dsge.modfile.matlab import arrays
from pymc_dsge.modfile.matlab.arrays import Array, Data
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.syntax import Syntax, fold_tree, number

_CONSTANTS = {
    "pi": math.pi,
    "eps": math.ulp(1.0),
    "true": 1.0,
    "false": 0.0,
    **dict.fromkeys(("Inf", "inf", "INF"), math.inf),
    **dict.fromkeys(("NaN", "nan", "NAN", "Nan"), math.nan),
}


class UnknownValueError(ModelFileError):
    """Why a value cannot be known. It is stored in place of the value, and raised once that is needed."""


@dataclass(frozen=True)
class Value:
    """`sources` names the parameters that the data were computed from."""

    data: Data
    sources: frozenset[str] = frozenset()

    @property
    def number(self) -> float:
        return arrays.scalar(self.data)


Stored = Value | UnknownValueError


def known(stored: Stored) -> Value:
    if isinstance(stored, UnknownValueError):
        raise stored.with_traceback(None)
    return stored


def evaluate(
    root: Syntax,
    chunk: Chunk,
    look_up: Callable[[str], Stored | None],
    hint: Callable[[str], str],
    budget: Budget,
) -> Value:
    """`look_up` gives None for a name that it does not know, and `hint` then suggests another."""
    sources: set[str] = set()

    def named(token: Any, args: list[Data] | None) -> Data:
        name = str(token)
        if (stored := look_up(name)) is not None:
            value = known(stored)
            sources.update(value.sources)
            budget.spend(chunk.where, len(value.sources) // 20)
            return value.data if args is None else arrays.index(value.data, args)
        if not args and name in _CONSTANTS:
            return _CONSTANTS[name]
        if args is None:
            raise UnknownValueError(f"{chunk.at(token)}: unknown name '{name}'.{hint(name)}")
        name = name.lower() if name.lower() in DYNARE_FUNCTIONS else name
        if name not in arrays.FUNCTIONS:
            raise UnknownValueError(
                f"{chunk.at(token)}: '{name}' is neither a known name nor a function that can be evaluated "
                f"without MATLAB. Put its value in the file.{hint(name)}"
            )
        return arrays.function(name, args)

    def visit(tree: Syntax, children: list[Any]) -> Any:
        sizes = sum(len(child.items) for child in children if isinstance(child, Array))
        result = _operate(str(tree.data), children, named)
        if isinstance(result, Array) and tree.data != "name":
            sizes += len(result.items)
        budget.spend(chunk.where, 1 + sizes // 4)
        return result

    try:
        return Value(fold_tree(root, visit), frozenset(sources))
    except ValueError as error:
        raise UnknownValueError(f"{chunk.where}: this cannot be evaluated: {error}.") from None


def _operate(kind: str, children: list[Any], named: Callable[[Any, list[Data] | None], Data]) -> Any:
    match kind, children:
        case "number", [token]:
            return number(token)
        case "string", [token]:
            return token[1:-1].replace("''", "'") if token[0] == "'" else token[1:-1]
        case "name", [token]:
            return named(token, None)
        case "call", [token, *args]:
            return named(token, args)
        case "content", [token, place]:
            if not (cell := arrays.as_array(named(token, None))).is_cell:
                raise ValueError(f"{token} is not a cell array")
            return cell.items[arrays.position(cell, [place])]
        case "binary", [a, op, b]:
            return arrays.binary(str(op), a, b)
        case "unary", [op, x]:
            if op in ("~", "!"):
                return arrays.binary("==", x, 0.0)
            return arrays.elementwise("neg" if op == "-" else "real", x)
        case "range", [first, *step, last]:
            return arrays.sequence(*map(arrays.scalar, (first, *(step or [1.0]), last)))
        case "transpose", [x]:
            return arrays.transpose(x)
        case "colon", _:
            return arrays.ALL
        case "row", _:
            return children
        case "matrix" | "cell", _:
            return arrays.concatenate(children, is_cell=kind == "cell")
    raise ValueError("this syntax belongs in the model block")
