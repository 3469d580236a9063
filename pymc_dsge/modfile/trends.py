"""Detrending of models that declare trend_var and deflators."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pymc_dsge.formulas.expr import Expr, Name, Number
from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.formulas.rewrite import Substitution, names_in
from pymc_dsge.formulas.scalars import value_of
from pymc_dsge.modfile.expressions import Translator, call
from pymc_dsge.modfile.spec import Equation


@dataclass(frozen=True)
class Trend:
    """A trend's growth factor or a variable's deflator. It is added if `in_logs`, and otherwise multiplies."""

    factor: Expr
    in_logs: bool
    where: Location


def detrend(
    equations: Sequence[Equation],
    trends: Mapping[str, Trend],
    deflators: Mapping[str, Trend],
    calibration: Mapping[str, float],
    translator: Translator,
) -> list[Equation]:
    """Write each variable as its stationary part times its deflator, with today's trends normalised to 1."""

    def change(node: Name) -> Expr:
        if trend := deflators.get(node.name):
            return call("+" if trend.in_logs else "*", node, dated(trend, node.shift))
        if not (trend := trends.get(node.name)):
            return node
        level: Expr = Name(node.name)
        for date in range(1, node.shift + 1):
            level = call("+" if trend.in_logs else "*", level, dated(trend, date))
        for date in range(0, node.shift, -1):
            level = call("-" if trend.in_logs else "/", level, dated(trend, date))
        return level

    def dated(trend: Trend, date: int) -> Expr:
        return stationary(translator.shifted(trend.factor, date, trend.where))

    def normalise(node: Name) -> Expr:
        return Number(float(not trends[node.name].in_logs)) if node.name in trends else node

    for trend in trends.values():
        if any(node.name in trends or node.name in deflators for node in names_in([trend.factor])):
            raise fault(trend.where, "a growth factor must be stationary, but this one has a trend itself.")
    stationary, normalised = Substitution(change), Substitution(normalise)
    result = []
    for equation in equations:
        left, right = stationary(equation.left), stationary(equation.right)
        if not _is_balanced(call("-", left, right), trends, calibration):
            message = "the trends do not cancel from this equation. Check the deflators of its variables."
            raise fault(equation.where, message)
        result.append(replace(equation, left=normalised(left), right=normalised(right)))
    return result


def _is_balanced(residual: Expr, trends: Mapping[str, Trend], calibration: Mapping[str, float]) -> bool:
    """On a balanced growth path, the trends' level scales a residual alike at any values of the variables."""
    keys = sorted({(node.name, node.shift) for node in names_in([residual])})
    draw = random.Random(0)
    levels = {key: draw.uniform(1.2, 1.8) for key in keys if key[0] in trends}
    ratios = []
    for _ in range(2):
        values = {key: calibration.get(key[0], draw.uniform(0.3, 0.6)) for key in keys}
        values |= dict.fromkeys(levels, 1.0)
        try:
            ratios.append(value_of(residual, values | levels) / value_of(residual, values))
        except (ValueError, ZeroDivisionError):
            return True
    return not all(map(math.isfinite, ratios)) or math.isclose(ratios[0], ratios[1], rel_tol=1e-6)
