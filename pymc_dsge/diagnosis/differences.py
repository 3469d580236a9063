"""A model whose observables are differenced until they are stationary."""

import math
from dataclasses import replace

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.likelihood import typical_solution
from pymc_dsge.core.observability import observed_orders
from pymc_dsge.formulas.expr import Call, Expr, Name, Number
from pymc_dsge.formulas.rewrite import Substitution
from pymc_dsge.kernels.moments.drift import NEVER
from pymc_dsge.modfile.equations import substitute
from pymc_dsge.modfile.spec import Assignment, Equation, Spec, Symbol


def differences_needed(compiled: Compiled, free: list[str]) -> dict[str, int]:
    """By observable with a unit root that the free parameters do not remove. No differences cure a seasonal one."""
    near = compiled.starting_points(free)
    if (solved := typical_solution(compiled.program(free, near), near)) is None:
        return {}
    orders = observed_orders(compiled, solved)
    return {name: int(n) for name, n in zip(compiled.spec.observables, orders, strict=True) if 0 < n < NEVER}


def differenced(spec: Spec, orders: dict[str, int]) -> Spec:
    """A measurement error is differenced too, so it becomes a shock, under the name that its size already has."""
    noisy = [name for name in spec.observables if f"stderr_{name}" in spec.calibration]
    new = {name: f"{name} itself" for name in noisy}
    rename = Substitution(lambda node: Name(new[node.name], node.shift) if node.name in new else node)
    seen = {name: f"{name} as observed" for name in spec.observables}
    where, logs = spec.model_block, spec.options.loglinear
    equations, resting = [], {}
    for name, observed in seen.items():
        order, own = orders.get(name, 0), new.get(name, name)
        total: Expr = Number(0.0)
        for lag in range(order + 1):
            term: Expr = Call("log", (Name(own, -lag),)) if logs else Name(own, -lag)
            term = Call("+", (term, Name(name, -lag))) if name in noisy else term
            total = Call("+", (total, Call("*", (Number((-1.0) ** lag * math.comb(order, lag)), term))))
        equations.append(Equation(Name(observed), Call("exp", (total,)) if logs else total, where, {}))
        resting[observed] = (Number(float(logs)), float(logs)) if order else (Name(own), spec.initval.get(name, 0.0))
    lines = spec.steady_state_model and (
        *(
            replace(line, target=new.get(line.target, line.target), value=rename(line.value))
            for line in spec.steady_state_model
        ),
        *(Assignment(name, value, where) for name, (value, _) in resting.items()),
    )
    dynamic = (*substitute(spec.equations, rename), *equations)
    static = (
        dynamic if spec.static_equations is spec.equations else (*substitute(spec.static_equations, rename), *equations)
    )
    return replace(
        spec,
        variables=(
            *(replace(symbol, name=new.get(symbol.name, symbol.name)) for symbol in spec.variables),
            *(Symbol(name, where) for name in seen.values()),
        ),
        shocks=(*spec.shocks, *(Symbol(name, where) for name in noisy)),
        equations=dynamic,
        static_equations=static,
        steady_state_model=lines,
        initval={new.get(name, name): x for name, x in spec.initval.items()} | {k: x for k, (_, x) in resting.items()},
        observables=tuple(seen.values()),
        # After one difference a slope is a mean, which counts among the moments just as a slope does.
        observation_trends={seen[name]: x for name, x in spec.observation_trends.items() if orders.get(name, 0) < 2},
        initial_state={},
        linear=spec.linear and not logs,
    )
