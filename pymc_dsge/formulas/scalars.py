"""Arithmetic on one number at a time, as MATLAB does it. A result that is not real raises ValueError."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from statistics import NormalDist

from pymc_dsge.formulas.expr import Expr, Name, Number, fold


def _divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _power(a: float, b: float) -> float:
    return math.inf if a == 0 and b < 0 else math.pow(a, b)


def _logarithm(log: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: log(x) if x else -math.inf


def _rounding(whole: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: whole(x) if math.isfinite(x) else x


def _skipping_nan(pick: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: b if math.isnan(a) else a if math.isnan(b) else pick(a, b)


def _modulus(a: float, b: float) -> float:
    if not b or not math.isfinite(a / b):
        return a if not b else math.nan
    # MATLAB forgives rounding error when the divisor is a fraction: mod(0.3, 0.1) is 0.
    return 0.0 if b % 1 and math.isclose(a / b, round(a / b), rel_tol=math.ulp(1.0)) else a % b


def _normcdf(x: float, mean: float = 0.0, sd: float = 1.0) -> float:
    return 0.5 * math.erfc(-_divide(x - mean, sd) / math.sqrt(2))


def _normpdf(x: float, mean: float = 0.0, sd: float = 1.0) -> float:
    z = _divide(x - mean, sd)
    return _divide(math.exp(-0.5 * z * z), sd * math.sqrt(math.tau))


def _norminv(p: float, mean: float = 0.0, sd: float = 1.0) -> float:
    return mean + sd * (NormalDist().inv_cdf(p) if 0 < p < 1 else {0.0: -math.inf, 1.0: math.inf}.get(p, math.nan))


_FROM_MATH = "exp sqrt cbrt erf erfc gamma lgamma expm1 log1p sin cos tan asin acos atan"
_ONE: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in f"{_FROM_MATH} sinh cosh tanh asinh acosh atanh".split()},
    **{name: _logarithm(getattr(math, name)) for name in ("log", "log2", "log10")},
    **{name: _rounding(getattr(math, name)) for name in ("floor", "ceil", "trunc")},
    "ln": _logarithm(math.log),
    "fix": _rounding(math.trunc),
    "round": _rounding(lambda x: math.trunc(x) + math.trunc(2 * math.fmod(x, 1))),
    "gammaln": math.lgamma,
    "neg": operator.neg,
    "abs": abs,
    "real": float,
    "double": float,
    "sign": lambda x: x if math.isnan(x) else (x > 0) - (x < 0),
    "isnan": math.isnan,
    "isinf": math.isinf,
}
_TWO: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "min": _skipping_nan(min),
    "max": _skipping_nan(max),
    "power": _power,
    "keep": lambda test, x: x if test else 0.0,
    "mod": _modulus,
    "rem": math.fmod,
    "atan2": math.atan2,
    "hypot": math.hypot,
}
_NORMAL: dict[str, Callable[..., float]] = {"normcdf": _normcdf, "normpdf": _normpdf, "norminv": _norminv}
_BY_COUNT = {1: _ONE | _NORMAL, 2: _TWO, 3: _NORMAL}
_OF_TIME = ("steady_state", "expectation")
FUNCTIONS = frozenset(name for table in _BY_COUNT.values() for name in table if name.isalnum()) - {"neg"}


def apply(name: str, *args: float) -> float:
    function = _BY_COUNT.get(len(args), {}).get(name)
    if function is None:
        raise ValueError(f"{name} does not take {len(args)} argument{'s' * (len(args) != 1)}")
    try:
        return float(function(*args))
    except OverflowError:
        negative = args[0] < 0 and (name == "sinh" or (len(args) == 2 and args[1] % 2 == 1))
        return -math.inf if negative else math.inf
    except ValueError:
        shown = [f"{arg:g}" for arg in args]
        call = f"({shown[0]})^({shown[1]})" if name == "^" else f"{name}({', '.join(shown)})"
        raise ValueError(f"{call} is not a real number") from None


def value_of(root: Expr, values: Mapping[tuple[str, int], float]) -> float:
    """The value of an expression, given the value of each name at each of its shifts."""

    def visit(node: Expr, args: list[float]) -> float:
        if isinstance(node, Number):
            return node.value
        if isinstance(node, Name):
            return values[node.name, node.shift]
        return args[-1] if node.op in _OF_TIME else apply(node.op, *args)

    return fold(root, visit)


def values_of(roots: Iterable[Expr], values: Mapping[str, float]) -> list[float]:
    """In the steady state, with NaN for what is not a real number."""

    def visit(node: Expr, args: list[float]) -> float:
        if isinstance(node, Name):
            return values[node.name]
        try:
            return (
                node.value if isinstance(node, Number) else args[-1] if node.op in _OF_TIME else apply(node.op, *args)
            )
        except ValueError:
            return math.nan

    seen: dict[Expr, float] = {}
    return [fold(root, visit, seen) for root in roots]
