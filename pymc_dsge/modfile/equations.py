"""The equations as written, checked and made into the dynamic and the static system."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pymc_dsge.formulas.expr import Call, Expr, Name
from pymc_dsge.formulas.places import Location, check, excerpt, fault
from pymc_dsge.formulas.rewrite import Substitution, names_in
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.spec import Equation
from pymc_dsge.modfile.structure import Structure
from pymc_dsge.modfile.trends import detrend


def sides(equations: Iterable[Equation]) -> list[Expr]:
    return [side for equation in equations for side in (equation.left, equation.right)]


def substitute(equations: Iterable[Equation], change: Substitution) -> tuple[Equation, ...]:
    return tuple(replace(each, left=change(each.left), right=change(each.right)) for each in equations)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def check_equations(structure: Structure, where: Location) -> None:
    static = [equation for equation in structure.equations if "static" in equation.tags]
    dynamic = [equation for equation in structure.equations if "static" not in equation.tags]
    tagged_dynamic = sum("dynamic" in equation.tags for equation in dynamic)
    if len(static) != tagged_dynamic:
        counts = f"{_count(len(static), 'equation')} tagged [static] but {tagged_dynamic} tagged [dynamic]"
        raise fault(where, f"the model has {counts}. They must come in pairs.")
    for equation in static:
        if any(node.shift for node in names_in(sides([equation]))):
            raise fault(equation.where, "an equation tagged [static] cannot have leads or lags.")
        if structure.trends or structure.deflators:
            raise fault(equation.where, "[static] equations are not supported in a model with trend_var.")
    variables = structure.declared_variables()
    names = names_in(sides(dynamic))
    used = {node.name for node in names}
    unused = excerpt(", ".join(name for name in variables if name not in used), 200)
    if len(dynamic) != len(variables):
        counts = f"{_count(len(dynamic), 'equation')} but {_count(len(variables), 'variable')}"
        hint = f" No equation uses {unused}." if unused else ""
        raise fault(where, f"the model has {counts}; the two must be equal.{hint}")
    if unused or not variables:
        raise fault(where, f"no equation uses {unused}." if unused else "the model block is empty.")
    leads, lags = dict.fromkeys(used, 1), dict.fromkeys(used, 1)
    for node in names:
        leads[node.name] = max(leads[node.name], node.shift)
        lags[node.name] = max(lags[node.name], -node.shift)
    size = len(variables) + len(structure.logged) + sum(leads.values()) + sum(lags.values()) - 2 * len(used)
    check(size, limits.VARIABLES, "the number of variables, with one for each long lead or lag,", where)


def systems(
    structure: Structure, written: Sequence[Equation], calibration: Mapping[str, float]
) -> tuple[tuple[Equation, ...], tuple[Equation, ...]]:
    """The dynamic and the static equations, stationary and with stocks dated at the end of the period."""

    def redate(node: Name) -> Expr:
        return Name(node.name, node.shift - 1) if node.name in structure.predetermined else node

    def in_logs(node: Name) -> Expr:
        return Call("exp", (Name(structure.logged[node.name], node.shift),)) if node.name in structure.logged else node

    tagged: Sequence[Equation] = [equation for equation in written if "static" in equation.tags]
    dynamic: Sequence[Equation] = [equation for equation in written if "static" not in equation.tags]
    if structure.predetermined:
        dynamic = substitute(dynamic, Substitution(redate, dating=True))
    if structure.trends or structure.deflators:
        dynamic = detrend(dynamic, structure.trends, structure.deflators, calibration, structure.translator)
    if structure.logged:
        levels = [Equation(Name(x), in_logs(Name(x)), structure.symbols[x].where, {}) for x in structure.logged]
        dynamic, tagged = (
            [*substitute(dynamic, Substitution(in_logs)), *levels],
            substitute(tagged, Substitution(in_logs)),
        )
    static_only = iter(tagged)
    return tuple(dynamic), tuple(next(static_only) if "dynamic" in each.tags else each for each in dynamic)
