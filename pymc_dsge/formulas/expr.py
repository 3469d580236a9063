"""Expression trees.

Nodes compare by identity and may be shared (a model-local variable is one node wherever it is used),
so walk them with `fold`, which visits each once and does not recurse.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True, eq=False, slots=True)
class Number:
    value: float


@dataclass(frozen=True, eq=False, slots=True)
class Name:
    """A variable, shock or parameter; `shift` is its lead (positive) or lag (negative)."""

    name: str
    shift: int = 0


@dataclass(frozen=True, eq=False, slots=True)
class Call:
    """An operator or function of `ARITY` applied to its arguments."""

    op: str
    args: tuple["Expr", ...]


Expr = Number | Name | Call

# The reader rewrites everything else in terms of these: ln, log10, normcdf(x, mu, sigma), diff, ...
# "expectation" takes (Number(-k), x) for the expectation of x formed k >= 1 periods ago.
# "keep" is its second argument where the first is not 0, and else 0. It and the three before it come from MATLAB.
ARITY = {
    **dict.fromkeys(("neg", "exp", "log", "sqrt", "cbrt", "abs", "sign", "erf", "normcdf", "normpdf"), 1),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan"), 1),
    **dict.fromkeys(("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"), 1),
    **dict.fromkeys(("+", "-", "*", "/", "^", "min", "max", "<", ">", "<=", ">=", "==", "!="), 2),
    **dict.fromkeys(("isnan", "lgamma", "norminv"), 1),
    "keep": 2,
    "steady_state": 1,
    "expectation": 2,
}


def fold(root: Expr, visit: Callable[[Expr, list[T]], T], seen: dict[Expr, T] | None = None) -> T:
    """Return `visit(node, results of its arguments)` at the root. Pass `seen` to share work among roots."""
    results: dict[Expr, T] = {} if seen is None else seen
    stack = [root]
    while stack:
        node = stack[-1]
        args = node.args if isinstance(node, Call) else ()
        pending = [arg for arg in args if arg not in results]
        if pending:
            stack.extend(reversed(pending))
            continue
        if node not in results:
            results[node] = visit(node, [results[arg] for arg in args])
        stack.pop()
    return results[root]
