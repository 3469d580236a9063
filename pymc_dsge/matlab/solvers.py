"""fzero, fsolve, csolve and roots. A root is found to full precision, whatever tolerance is asked for.

While tracing it becomes an unknown with its defining equation, which the kernels solve at each set of parameters.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from pymc_dsge.formulas.rewrite import nodes_of
from pymc_dsge.formulas.scalars import values_of
from pymc_dsge.matlab.arithmetic import tidy
from pymc_dsge.matlab.faults import Raised, UnknownValueError
from pymc_dsge.matlab.flow import Flow
from pymc_dsge.matlab.library.numbers import polynomial
from pymc_dsge.matlab.tracing import SEARCHING, Scalar, Traced, Tracer, value_of
from pymc_dsge.matlab.values import Struct, Value, number, numeric

Plain = Callable[[np.ndarray], np.ndarray]
# What a solver is shown where the function has no real value, so that it steps back.
_OFF_LIMITS = 1e30


def _is_root(f: Plain, x: np.ndarray) -> bool:
    """Whether the residuals are small beside what a slight move would make of them."""
    moves = np.diag(1e-6 * np.maximum(abs(x), 1e-6))
    residuals = f(x)
    sizes = np.nan_to_num([abs(f(x + move) - residuals) for move in moves]).max(axis=0)
    return bool((abs(residuals) <= 1e-2 * sizes + 1e-15).all())


def _bracketing(f: Plain, guess: np.ndarray) -> np.ndarray | None:
    """The nearest change of sign that is no pole."""
    from scipy import optimize

    def at(x: float) -> float:
        return float(f(np.array([x]))[0])

    def between(a: float, b: float) -> np.ndarray | None:
        with suppress(ValueError, RuntimeError):
            x = np.array([optimize.brentq(at, a, b, xtol=1e-300, rtol=1e-15, maxiter=200)])
            if abs(at(x[0])) <= min(abs(at(a)), abs(at(b))) and _is_root(f, x):
                return x
        return None

    if guess.size == 2:
        return between(*guess)
    start = float(guess[0])
    ends, step = [(start, at(start))] * 2, abs(start) / 50 or 0.02
    for _ in range(80):
        step *= math.sqrt(2)
        for side, x in enumerate((start - step, start + step)):
            (last, before), ends[side] = ends[side], (x, at(x))
            if before * ends[side][1] <= 0 and (found := between(last, x)) is not None:
                return found
    return None


def _trust_region(f: Plain, guess: np.ndarray) -> np.ndarray | None:
    from scipy import optimize

    def bounded(x: np.ndarray) -> np.ndarray:
        return np.where(np.isfinite(residuals := f(x)), residuals, _OFF_LIMITS)

    for method, factor in (("hybr", 0.1), ("lm", 0.1), ("hybr", 100.0)):
        x = optimize.root(bounded, guess, method=method, options={"xtol": 1e-14, "factor": factor}).x
        if _is_root(f, x):
            return x
    return _bracketing(f, guess) if guess.size == 1 else None


def _through_formula(
    function: Callable[[list[Scalar]], list[Scalar]], guess: np.ndarray, flow: Flow
) -> np.ndarray | None:
    """The root of the formula that the function has at the guess, which is far quicker to evaluate than to read.

    Searches within the function become more unknowns. The result is a candidate, since the formula may not hold there.
    """
    outer, tracer = flow.tracer, Tracer((), lambda: flow.where, "inner", 0)
    values = {f"unknown {i}": x for i, x in enumerate(guess.tolist())}
    flow.tracer = tracer
    try:
        residuals = [tracer.expr(f) for f in function([tracer.input(name, x) for name, x in values.items()])]
    except (UnknownValueError, ValueError):
        return None
    finally:
        flow.tracer, tracer.is_paused = outer, True
    for root in tracer.needed_roots(residuals):
        values, residuals = values | dict(zip(root.names, root.values, strict=True)), [*residuals, *root.residuals]
    size = len(nodes_of(residuals))

    def formula(x: np.ndarray) -> np.ndarray:
        flow.budget.spend(flow.where, 2 * size)
        return np.array(values_of(residuals, dict(zip(values, x.tolist(), strict=True))))

    found = _trust_region(formula, np.array(list(values.values()))) if len(residuals) == len(values) else None
    return None if found is None else found[: guess.size]


def solve(name: str, function: Callable[[Value], Value], start: Value, flow: Flow) -> list[Value]:
    """The results of the solver `name`."""
    tracer = flow.tracer
    guess = np.array([float(value_of(x)) for x in numeric(start).ravel(order="F")])
    if not guess.size or guess.size > (2 if name == "fzero" else 200) or not np.isfinite(guess).all():
        raise ValueError(f"{name} cannot start from this guess")
    shape, faults = (1, 1) if name == "fzero" else numeric(start).shape, []

    def residuals(x: Sequence[Scalar]) -> list[Scalar]:
        found = numeric(function(tidy(np.array(x, dtype=object).reshape(shape, order="F"))))
        return list(found.ravel(order="F"))

    def plain(x: np.ndarray) -> np.ndarray:
        token = SEARCHING.set(True)
        try:
            found = np.array([value_of(each) for each in residuals(x.tolist())], dtype=float)
        except Raised as error:
            faults.append(error)
            return np.full(x.size, np.nan)
        finally:
            SEARCHING.reset(token)
        if found.size != x.size:
            raise ValueError(f"{found.size} equations cannot define {x.size} unknowns")
        return found

    def search() -> Sequence[float]:
        found = None if name == "fzero" else _through_formula(residuals, guess, flow)
        if found is not None and (np.abs(plain(found)).max() < 1e-13 or _is_root(plain, found)):
            return found.tolist()
        if (found := (_bracketing if name == "fzero" else _trust_region)(plain, guess)) is not None:
            return found.tolist()
        if not (tracer and tracing):
            raise faults[0] if faults else ValueError(f"{name} finds no root from this guess")
        # There may be one at other parameters.
        tracer.missed = tracer.where()
        return [guess.mean()] if name == "fzero" else guess.tolist()

    tracing = tracer is not None and not tracer.is_paused
    earlier = flow.last_unknown
    x, values = tracer.root(residuals, search) if tracer and tracing else (at := search(), residuals(at))
    flow.last_unknown = earlier
    root = tidy(np.array(x, dtype=object).reshape(shape, order="F"))
    if name.endswith("csolve"):
        return [root, number(0)]
    unkept = UnknownValueError(f"{name}'s report and Jacobian are not kept.")
    return [root, tidy(np.array(values, dtype=object)[:, None]), number(1), Struct.partial(str(unkept), {}), unkept]


def roots(value: Value) -> np.ndarray:
    """Those that are real at the calibration follow the parameters. The others are taken to stay complex."""
    coefficients = numeric(value).ravel()
    if coefficients.size > 100:
        raise ValueError("the polynomial is too long")
    found = np.roots([float(value_of(x)) for x in coefficients])
    tracer = next((x.tracer for x in coefficients if isinstance(x, Traced) and not x.tracer.is_paused), None)

    def followed(x: float) -> Scalar:
        if tracer is None:
            return x
        return tracer.root(lambda at: [polynomial(value, number(at[0])).item()], lambda: [x])[0][0]

    items = [complex(z) if z.imag else followed(float(z.real)) for z in found]
    return tidy(np.array(items, dtype=object).reshape(-1, 1))
