"""Rewrite linear equations with leads and lags of any length as a system with at most one of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pymc_dsge.symbolic.graph import Graph
from pymc_dsge.symbolic.jet import Term


@dataclass(frozen=True)
class FirstOrder:
    """Rows map (variable or shock, shift in -1..1) to a node. `origin` names what each variable stands for."""

    variables: list[str]
    origin: dict[str, str]
    rows: list[dict[tuple[str, int], int]]


def reduce_order(
    graph: Graph, variables: Sequence[str], shocks: Sequence[str], equations: Sequence[Mapping[Term, int]]
) -> FirstOrder:
    """Append a variable named "x(k)", with its equation, for each value of x that lies too far from today."""
    origin, exogenous = {name: name for name in variables}, set(shocks)
    identities: list[dict[tuple[str, int], int]] = []

    def within_reach(name: str, shift: int) -> tuple[str, int]:
        if shift == 0:
            return name, 0
        step, carrier = 1 if shift > 0 else -1, name
        # A shock cannot be lagged itself, so its chain starts with a copy of today's value.
        for held in range(0 if name in exogenous else step, shift, step):
            previous, carrier = (carrier, step if held else 0), f"{name}({held:+d})"
            if carrier not in origin:
                origin[carrier] = name
                identities.append({(carrier, 0): graph.one, previous: graph.constant(-1.0)})
        return carrier, step

    # A future shock is expected to be zero.
    rows = [
        {
            within_reach(name, shift): slope
            for (name, shift), slope in equation.items()
            if shift is not None and not (shift > 0 and name in exogenous)
        }
        for equation in equations
    ]
    return FirstOrder(list(origin), origin, rows + identities)
