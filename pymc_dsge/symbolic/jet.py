"""First-order expansions around the steady state, with the rules of differentiation."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pymc_dsge.kernels.solve.tape import Op
from pymc_dsge.symbolic.graph import Graph

# A variable and its lead or lag. None marks a dependence on the steady state alone.
Term = tuple[str, int | None]


@dataclass(frozen=True, slots=True)
class Jet:
    """The nodes of a value and of its non-zero derivatives; `linear` if no derivative moves over time."""

    graph: Graph
    value: int
    slopes: Mapping[Term, int]
    linear: bool = True

    @property
    def moves(self) -> bool:
        return not self.linear or any(shift is not None for _, shift in self.slopes)

    @property
    def level(self) -> "Jet":
        """The value alone."""
        return Jet(self.graph, self.value, {})

    def lift(self, other: "Jet | float") -> "Jet":
        return other if isinstance(other, Jet) else Jet(self.graph, self.graph.constant(other), {})

    def apply(self, op: Op, other: "Jet | float" = 0.0) -> "Jet":
        graph, other = self.graph, self.lift(other)
        result = Jet(graph, graph.apply(op, self.value, other.value), {})
        if not (self.slopes or other.slopes) and self.linear and other.linear:
            return result
        slopes: dict[Term, int] = {}
        if op == Op.KEEP:
            # As a product, a NaN in the branch that is not taken would spread.
            slopes = {term: graph.apply(op, self.value, slope) for term, slope in other.slopes.items()}
        for argument, rule in zip((self, other), _RULES[op], strict=False):
            if argument.slopes:
                partial = self.lift(rule(self.level, other.level, result)).value
                for term, slope in argument.slopes.items():
                    slopes[term] = graph.apply(
                        Op.ADD, slopes.get(term, graph.zero), graph.apply(Op.MUL, partial, slope)
                    )
        return Jet(
            graph,
            result.value,
            {term: slope for term, slope in slopes.items() if slope != graph.zero},
            self.linear and other.linear and _keeps_linear(op, self, other),
        )

    def __add__(self, other: "Jet | float") -> "Jet":
        return self.apply(Op.ADD, other)

    def __sub__(self, other: "Jet | float") -> "Jet":
        return self.apply(Op.SUB, other)

    def __mul__(self, other: "Jet | float") -> "Jet":
        return self.apply(Op.MUL, other)

    def __truediv__(self, other: "Jet | float") -> "Jet":
        return self.apply(Op.DIV, other)

    def __pow__(self, other: "Jet | float") -> "Jet":
        return self.apply(Op.POW, other)

    def __rsub__(self, other: float) -> "Jet":
        return self.lift(other) - self

    def __rtruediv__(self, other: float) -> "Jet":
        return self.lift(other) / self


def _keeps_linear(op: Op, a: Jet, b: Jet) -> bool:
    if op in (Op.ADD, Op.SUB) or (op, b.value) == (Op.POW, b.graph.one):
        return True
    if op == Op.KEEP:
        return not a.moves
    if op == Op.MUL:
        return not (a.moves and b.moves)
    return not b.moves and (op == Op.DIV or not a.moves)


def _exp(x: Jet) -> Jet:
    return x.apply(Op.EXP)


def _log(x: Jet) -> Jet:
    return x.apply(Op.LOG)


def _sqrt(x: Jet) -> Jet:
    return x.apply(Op.SQRT)


def _less(a: Jet, b: Jet | float) -> Jet:
    return a.apply(Op.LESS, b)


def _sign(x: Jet) -> Jet:
    return _less(x.lift(0.0), x) - _less(x, 0.0)


def _choose(first: Jet, a: Jet, b: Jet) -> Jet:
    return first * a + (1 - first) * b


# The partial derivatives in each argument, given the arguments a and b and the result r.
_RULES: dict[Op, tuple[Callable[[Jet, Jet, Jet], Jet | float], ...]] = {
    Op.ADD: (lambda a, b, r: 1.0, lambda a, b, r: 1.0),
    Op.SUB: (lambda a, b, r: 1.0, lambda a, b, r: -1.0),
    Op.MUL: (lambda a, b, r: b, lambda a, b, r: a),
    Op.DIV: (lambda a, b, r: 1 / b, lambda a, b, r: 0 - r / b),
    Op.POW: (lambda a, b, r: b * a ** (b - 1), lambda a, b, r: r * _log(a)),
    Op.LESS: (),
    Op.KEEP: (),
    Op.ISNAN: (),
    Op.LGAMMA: (lambda a, b, r: a.apply(Op.DIGAMMA),),
    Op.NORMINV: (lambda a, b, r: _exp(r * r * 0.5) * math.sqrt(math.tau),),
    Op.EXP: (lambda a, b, r: r,),
    Op.LOG: (lambda a, b, r: 1 / a,),
    Op.SQRT: (lambda a, b, r: 0.5 / r,),
    Op.CBRT: (lambda a, b, r: 1 / (r * r * 3),),
    Op.ERFC: (lambda a, b, r: _exp(0 - a * a) * (-2 / math.sqrt(math.pi)),),
    Op.SIN: (lambda a, b, r: a.apply(Op.COS),),
    Op.COS: (lambda a, b, r: 0 - a.apply(Op.SIN),),
    Op.ASIN: (lambda a, b, r: 1 / _sqrt(1 - a * a),),
    Op.ATAN: (lambda a, b, r: 1 / (a * a + 1),),
    Op.TANH: (lambda a, b, r: 1 - r * r,),
    Op.ASINH: (lambda a, b, r: 1 / _sqrt(a * a + 1),),
}

# The language's operators and functions. At a tie, min and max follow their second argument, as in Dynare.
FUNCTIONS: dict[str, Callable[..., Jet]] = {
    "+": Jet.__add__,
    "-": Jet.__sub__,
    "*": Jet.__mul__,
    "/": Jet.__truediv__,
    "^": Jet.__pow__,
    "<": _less,
    ">": lambda a, b: _less(b, a),
    "<=": lambda a, b: 1 - _less(b, a),
    ">=": lambda a, b: 1 - _less(a, b),
    "!=": lambda a, b: _less(a, b) + _less(b, a),
    "==": lambda a, b: 1 - _less(a, b) - _less(b, a),
    "min": lambda a, b: _choose(_less(a, b), a, b),
    "max": lambda a, b: _choose(_less(b, a), a, b),
    "keep": lambda test, x: test.apply(Op.KEEP, x),
    "isnan": lambda x: x.apply(Op.ISNAN),
    "lgamma": lambda x: x.apply(Op.LGAMMA),
    "norminv": lambda x: x.apply(Op.NORMINV),
    "neg": lambda x: 0 - x,
    "sign": _sign,
    "abs": lambda x: x * _sign(x),
    "exp": _exp,
    "log": _log,
    "sqrt": _sqrt,
    "cbrt": lambda x: x.apply(Op.CBRT),
    "erf": lambda x: 1 - x.apply(Op.ERFC),
    "normcdf": lambda x: (x * -math.sqrt(0.5)).apply(Op.ERFC) * 0.5,
    "normpdf": lambda x: _exp(x * x * -0.5) / math.sqrt(2 * math.pi),
    "sin": lambda x: x.apply(Op.SIN),
    "cos": lambda x: x.apply(Op.COS),
    "tan": lambda x: x.apply(Op.SIN) / x.apply(Op.COS),
    "asin": lambda x: x.apply(Op.ASIN),
    "acos": lambda x: math.pi / 2 - x.apply(Op.ASIN),
    "atan": lambda x: x.apply(Op.ATAN),
    "sinh": lambda x: (_exp(x) - _exp(0 - x)) * 0.5,
    "cosh": lambda x: (_exp(x) + _exp(0 - x)) * 0.5,
    "tanh": lambda x: x.apply(Op.TANH),
    "asinh": lambda x: x.apply(Op.ASINH),
    "acosh": lambda x: _log(x + _sqrt(x - 1) * _sqrt(x + 1)),
    "atanh": lambda x: _log((x + 1) / (1 - x)) * 0.5,
}
