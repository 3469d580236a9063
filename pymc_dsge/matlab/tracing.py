"""Numbers that remember their formula, so that a function of the parameters can go onto the tape.

A function is read at the calibration. Where it branches on a traced number it is read again along the other branch,
and the results are joined in one formula. What cannot be followed like that is pinned: its parameters must not move.
"""

import math
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas import scalars
from pymc_dsge.formulas.expr import ARITY, Call, Expr, Name, Number
from pymc_dsge.formulas.places import Location, check
from pymc_dsge.formulas.rewrite import names_in
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.faults import Raised, Stopped

COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")
# How often a function is read again: in all, for what lies behind one branch, and for the tests on one line.
READINGS, READINGS_OF_BRANCH, READINGS_OF_LINE = 150, 30, 12
# While a solver tries points, what is not real is NaN, and no fault.
SEARCHING = ContextVar("searching", default=False)


class Traced:
    """Taking it for a truth value records a branch, and taking it for a float pins it."""

    __slots__ = ("expr", "logical", "tracer", "value")

    def __init__(self, tracer: "Tracer", value: float, expr: Expr, logical: bool = False) -> None:
        self.tracer, self.value, self.expr, self.logical = tracer, value, expr, logical

    def __bool__(self) -> bool:
        return self.tracer.decide(self)

    def __float__(self) -> float:
        self.tracer.pin(self.expr, self.tracer.where())
        return self.value

    def __add__(self, other: "Scalar") -> "Scalar":
        return apply("+", self, other)

    def __sub__(self, other: "Scalar") -> "Scalar":
        return apply("-", self, other)

    def __mul__(self, other: "Scalar") -> "Scalar":
        return apply("*", self, other)

    def __truediv__(self, other: "Scalar") -> "Scalar":
        return apply("/", self, other)

    def __rsub__(self, other: "Scalar") -> "Scalar":
        return apply("-", other, self)

    def __rtruediv__(self, other: "Scalar") -> "Scalar":
        return apply("/", other, self)

    def __neg__(self) -> "Scalar":
        return apply("neg", self)

    __radd__, __rmul__ = __add__, __mul__


Scalar: TypeAlias = Any


def value_of(x: Scalar) -> float:
    return x.value if isinstance(x, Traced) else x


def apply(name: str, *args: Scalar) -> Scalar:
    for arg in args:
        if isinstance(arg, Traced) and not arg.tracer.is_paused:
            return arg.tracer.apply(name, args)
    try:
        result = scalars.apply(name, *map(float, args))
    except ValueError:
        if not SEARCHING.get():
            raise
        result = math.nan
    return bool(result) if name in COMPARISONS or name == "isnan" else result


def select(test: Scalar, first: Scalar, second: Scalar) -> Scalar:
    """Unlike a weighted sum, it is not harmed by a NaN in the one that is not chosen."""
    if isinstance(first, Traced) and isinstance(second, Traced) and first.expr is second.expr:
        return first
    if not isinstance(test, Traced) or test.tracer.is_paused or (type(first) is float and first == second):
        return first if value_of(test) else second
    return apply("keep", test, first) + apply("keep", 1.0 - test, second)


@dataclass(frozen=True)
class Root:
    """Each of `names` is such that the `residuals` vanish, which they do at `values`."""

    names: list[str]
    values: list[float]
    residuals: list[Expr]
    where: Location


@dataclass(frozen=True)
class Failure:
    """Where `test` is 1, the branch at `where` leads to an error."""

    test: Expr
    where: Location
    cause: str


@dataclass
class _Route:
    """One reading. `taken` is 1 wherever the parameters would lead the function the way that it has gone so far."""

    forced: dict[Expr, bool] = field(default_factory=dict)
    met: dict[Expr, bool] = field(default_factory=dict)
    new: list[tuple[Traced, bool, Location]] = field(default_factory=list)
    taken: Scalar = 1.0
    searches: Counter = field(default_factory=Counter)
    last_branch: Location | None = None
    # How many of `new` were met before the last `if` or `while` had been settled.
    steering: int = 0


class _CannotFollow(Exception):
    pass


class Tracer:
    """`moving` are the names that may well change. A branch on any other whole number is a switch, and is pinned."""

    def __init__(self, moving: Container[str], where: Callable[[], Location], label: str, readings: int) -> None:
        self.where, self._moving, self._label = where, moving, label
        # A search that found no root at the calibration.
        self.missed: Location | None = None
        self.roots: dict[tuple, Root] = {}
        self.pinned: dict[Expr, Location] = {}
        self.failures: list[Failure] = []
        self.is_paused = False
        self._nodes: dict[tuple, Expr] = {}
        self._values: dict[str, float] = {}
        self._route, self._readings, self._allowed, self._detours = _Route(), 0, readings, 0

    def input(self, name: str, value: float) -> Traced:
        self._values[name] = value
        return Traced(self, value, self._nodes.setdefault((name,), Name(name)))

    def expr(self, x: Scalar) -> Expr:
        if isinstance(x, Traced) and x.tracer is self:
            return x.expr
        return self._nodes.setdefault(("", float(x).hex()), Number(float(x)))

    def apply(self, name: str, args: Sequence[Scalar]) -> Scalar:
        args = [float(arg) if isinstance(arg, Traced) and arg.tracer is not self else arg for arg in args]
        if ARITY.get(name) != len(args):
            return apply(name, *map(float, args))
        try:
            value = scalars.apply(name, *(float(value_of(arg)) for arg in args))
        except ValueError:
            value = math.nan
        plain = [None if isinstance(arg, Traced) else arg for arg in args]
        if name in ("+", "*") and (name == "*") in plain:
            other = args[plain.index(None)]
            return Traced(self, other.value, other.expr)
        if name == "*" and 0 in plain:
            return 0.0
        operands = [self.expr(arg) for arg in args]
        if name not in COMPARISONS:
            return Traced(self, value, self._call(name, *operands), name == "isnan")
        # On the tape a comparison with NaN is NaN, and in MATLAB it is false.
        one, raw = self.expr(1.0), self._call("==" if name == "!=" else name, *operands)
        holds = self._call("keep", self._call("-", one, self._call("isnan", raw)), raw)
        return Traced(self, value, self._call("-", one, holds) if name == "!=" else holds, True)

    def _call(self, op: str, *args: Expr) -> Expr:
        if (key := (op, *args)) not in self._nodes:
            check(len(self._nodes), limits.FORMULA_NODES, "the size of the formula in the parameters", self.where())
            self._nodes[key] = Call(op, args)
        return self._nodes[key]

    @contextmanager
    def paused(self) -> Iterator[None]:
        was, self.is_paused = self.is_paused, True
        try:
            yield
        finally:
            self.is_paused = was

    def decide(self, x: Traced) -> bool:
        if self.is_paused:
            return x.value != 0
        test, route = x if x.logical else apply("!=", x, 0.0), self._route
        if test.expr not in route.met:
            taken = route.met[test.expr] = route.forced.get(test.expr, test.value != 0)
            if self._is_switch(test.expr):
                self.pinned.setdefault(test.expr, self.where())
                return taken
            route.taken, route.last_branch = route.taken * (test if taken else 1.0 - test), self.where()
            if test.expr not in route.forced:
                route.new.append((test, taken, self.where()))
        return route.met[test.expr]

    def steered(self) -> None:
        """A test has just chosen which statements follow."""
        self._route.steering = len(self._route.new)

    def _is_switch(self, expr: Expr) -> bool:
        names = [node.name for node in names_in([expr])]
        return all(name not in self._moving and float(self._values[name]).is_integer() for name in names)

    def pin(self, expr: Expr, where: Location) -> None:
        if self.is_paused or expr in self.pinned:
            return
        if self._detours and not self._is_switch(expr):
            raise _CannotFollow
        self.pinned[expr] = where

    def merged(self, read: Callable[[], list[Scalar]], forced: dict[Expr, bool] | None = None) -> list[Scalar] | None:
        """What `read` gives along all its branches; None if each of them ends in an error."""
        outer, forced, values = self._route, forced or {}, None
        route = self._route = _Route(outer.forced | forced, dict(outer.met), [], outer.taken, Counter(outer.searches))
        try:
            values = read()
        except Raised as error:
            self.failures.append(Failure(self.expr(route.taken), route.last_branch or self.where(), str(error)))
            # On the way to a failure that is reported, it no longer matters what else is computed.
            route.new = route.new[: route.steering] if isinstance(error, Stopped) else route.new
        finally:
            self._route = outer
        others, lines = [], Counter(where for _, _, where in route.new)
        for i, (test, taken, where) in enumerate(route.new):
            turned = forced | {each.expr: way for each, way, _ in route.new[:i]} | {test.expr: not taken}
            try:
                if lines[where] > READINGS_OF_LINE:
                    raise _CannotFollow
                others.append((test if taken else 1.0 - test, self._detour(read, turned, values)))
            except _CannotFollow:
                self.pin(test.expr, where)
        for test, other in reversed(others):
            if values is None or other is None:
                values = other if values is None else values
            else:
                values = [select(test, a, b) for a, b in zip(values, other, strict=True)]
        return values

    def _detour(
        self, read: Callable[[], list[Scalar]], forced: dict[Expr, bool], usual: list[Scalar] | None
    ) -> list[Scalar] | None:
        if self._readings >= self._allowed:
            raise _CannotFollow
        allowed, failures, pinned = self._allowed, len(self.failures), dict(self.pinned)
        self._readings, self._detours = self._readings + 1, self._detours + 1
        self._allowed = min(allowed, self._readings + READINGS_OF_BRANCH)
        try:
            values = self.merged(read, forced)
            if values and usual and (len(values) != len(usual) or self._unset(values) - self._unset(usual)):
                raise _CannotFollow
        except (_CannotFollow, ModelFileError, ValueError):
            self.failures, self.pinned = self.failures[:failures], pinned
            raise _CannotFollow from None
        finally:
            self._allowed, self._detours = allowed, self._detours - 1
        return values

    def _unset(self, values: list[Scalar]) -> set[str]:
        return {node.name for node in names_in(map(self.expr, values)) if math.isnan(self._values[node.name])}

    def root(
        self, function: Callable[[list[Scalar]], list[Scalar]], search: Callable[[], Sequence[float]]
    ) -> tuple[list[Scalar], list[Scalar]]:
        """Unknowns that the function defines by vanishing, and its values. `search` finds them at the calibration."""
        route, where = self._route, self.where()
        place = self.expr(route.taken), where
        route.searches[place] += 1
        if (key := (*place, route.searches[place])) not in self.roots:
            with self.paused():
                values = [float(x) for x in search()]
            names = [f"{self._label} {len(self._values) + i}" for i in range(len(values))]
            unknowns = [self.input(name, x) for name, x in zip(names, values, strict=True)]
            residuals = self.merged(lambda: function(unknowns)) or [math.nan] * len(values)
            if len(residuals) != len(values):
                raise ValueError(f"{len(residuals)} equations cannot define {len(values)} unknowns")
            # Where the function does not come this way, the unknowns are left as they are.
            residuals = [select(route.taken, f, x - x.value) for f, x in zip(residuals, unknowns, strict=True)]
            self.roots[key] = Root(names, values, [self.expr(f) for f in residuals], where)
        root = self.roots[key]
        unknowns = [self.input(name, x) for name, x in zip(root.names, root.values, strict=True)]
        # Once more, for whatever it leaves in global variables. Its branches have been followed already.
        self._route = _Route(route.forced, dict(route.met), [], route.taken, Counter(route.searches))
        try:
            function(unknowns)
        finally:
            self._route = route
        return unknowns, [0.0] * len(unknowns)

    def needed_roots(self, outputs: list[Expr]) -> list[Root]:
        owners = {name: root for root in self.roots.values() for name in root.names}
        found: dict[str, Root] = {}
        while outputs:
            more = {owners[n.name].names[0]: owners[n.name] for n in names_in(outputs) if n.name in owners}
            outputs = [f for first, root in more.items() if first not in found for f in root.residuals]
            found |= more
        return list(found.values())
