"""What a conditional forecast is asked to meet, and by which shocks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from pymc_dsge.analysis.inference import subset
from pymc_dsge.analysis.names import Names, select
from pymc_dsge.analysis.projection import Projection
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.phrases import counted, listing
from pymc_dsge.core.schedule import Schedule, positions, read_schedule
from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.symbolic.expansion import Expansion

Method: TypeAlias = Literal["shocks", "filter", "smoother"]
Shocks: TypeAlias = Names | Mapping[str, Any]


@dataclass(frozen=True)
class Conditions:
    """Each condition's period (from 0), variable, value and standard deviation, earliest first.

    `moves` is (period, shock), up to the last period that matters: whether that shock may be used.
    """

    periods: Ints
    variables: Ints
    values: Floats
    sd: Floats
    moves: np.ndarray
    anticipated: bool
    method: Method

    @property
    def determined(self) -> bool:
        """Whether there are just as many shocks to choose as hard conditions."""
        return self.method == "shocks" and not self.sd.any() and self.moves.sum() == self.values.size

    def explain(self, unmet: int, compiled: Compiled, time: pd.Index) -> str:
        """Why the condition at this position cannot be met."""
        name, period = compiled.variables[self.variables[unmet]], self.periods[unmet]
        used = [shock for shock, moves in zip(compiled.shocks, self.moves.any(axis=0), strict=True) if moves]
        every = self.moves.all()
        chosen, hard = int(self.moves.sum()), int((self.sd == 0).sum())
        if self.method == "shocks" and chosen < hard:
            cause = (
                f"there are {hard} hard conditions but only {counted(chosen, 'value', 'values')} of shocks to choose"
            )
        else:
            subject = "no shock" if every else f"no use of {listing(used)}"
            cause = f"{subject} moves {name} by then" + (" without upsetting an earlier condition" if unmet else "")
        cure = "Drop" if every else "Choose other shocks, drop"
        cure += " that condition or soften it with conditions_sd."
        if every and self.method == "shocks":
            cure += " With method='smoother', measurement errors and today's state may give way too."
        return f"The condition on {name} at {time[period]} cannot be met: {cause}. {cure}"


def prepare_conditions(
    draws: Draws,
    time: pd.Index,
    conditions: Schedule | None,
    sd: float | Schedule,
    shocks: Shocks,
    anticipated: bool,
    method: Method,
) -> Conditions | None:
    """Check the arguments of `forecast`; None if it is unconditional."""
    compiled = draws.compiled
    if method not in get_args(Method):
        raise DSGEError(f"method must be 'shocks', 'filter' or 'smoother'; got {method!r}.")
    if not isinstance(anticipated, bool | np.bool_):
        raise DSGEError(f"anticipated must be True or False; got {anticipated!r}.")
    if conditions is None:
        if shocks is not None or anticipated or method != "shocks" or not (isinstance(sd, Real) and sd == 0):
            raise DSGEError(
                "shocks, anticipated, method and conditions_sd say how to meet conditions; none were given."
            )
        return None
    if method != "shocks" and (shocks is not None or anticipated):
        raise DSGEError(f"method='{method}' uses every shock, as a surprise. Drop it, or drop shocks and anticipated.")
    frame = read_schedule(conditions, time, "conditions", compiled.variables)
    if frame.isna().all(axis=None):
        raise DataError("The conditions hold no value. For a forecast without any, pass conditions=None.")
    variables = np.array(select(list(frame.columns), compiled.variables, "variable"))
    given = frame.notna().to_numpy()
    periods, columns = np.nonzero(given)
    values = frame.to_numpy()[given]
    if compiled.spec.options.loglinear and not compiled.spec.options.logdata:
        for i in np.flatnonzero(values <= 0):
            raise DataError(
                f"Under the option loglinear conditions are levels, as the data are, and are logged; "
                f"but {frame.columns[columns[i]]} is {values[i]:g} at {time[periods[i]]}."
            )
        values = np.log(values)
    moves = _moves(shocks, compiled.shocks, given, time)
    if shocks is not None and not isinstance(shocks, Mapping):
        moves = _ahead_of_delays(moves, draws, variables[columns], bool(anticipated))
    if anticipated:
        _refuse_leads(compiled, [name for name, used in zip(compiled.shocks, moves.any(axis=0), strict=True) if used])
    return Conditions(periods, variables[columns], values, _sd(sd, frame)[given], moves, bool(anticipated), method)


def _sd(sd: Any, frame: pd.DataFrame) -> Floats:
    if isinstance(sd, Real):
        sd = dict.fromkeys(frame.columns, sd)
    # One number holds for every period, also beside another variable's path.
    numbers = {name: value for name, value in sd.items() if isinstance(value, Real)} if isinstance(sd, Mapping) else {}
    paths = {name: value for name, value in sd.items() if name not in numbers} if numbers else sd
    table = read_schedule(paths, frame.index, "conditions_sd", list(frame.columns)).fillna(0.0)
    table = table.join(pd.DataFrame(numbers, index=frame.index, dtype=float))
    if len(table.columns):
        select(list(table.columns), list(frame.columns), "conditioned variable")
    values = table.reindex(columns=frame.columns, fill_value=0.0).to_numpy(dtype=float)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise DSGEError("conditions_sd must be finite and not negative; 0 makes a condition hard.")
    return values


def _moves(shocks: Shocks, known: list[str], given: np.ndarray, time: pd.Index) -> np.ndarray:
    chosen, last = select(shocks, known, "shock"), np.flatnonzero(given.any(axis=1))[-1]
    moves = np.zeros((len(time), len(known)), dtype=bool)
    paired = {given.shape[1]: given, int(given.any(axis=0).sum()): given[:, given.any(axis=0)]}.get(len(chosen))
    if isinstance(shocks, Mapping):
        for shock, labels in zip(chosen, shocks.values(), strict=True):
            several = isinstance(labels, Iterable) and not isinstance(labels, str)
            moves[positions(labels if several else [labels], time, f"The periods of {known[shock]}"), shock] = True
    elif shocks is not None and paired is not None:
        if isinstance(shocks, set | frozenset) and (paired != paired[:, :1]).any():
            raise DSGEError("The shocks are paired in order with the conditions, and a set has no order. Give a list.")
        moves[:, chosen] = paired
    else:
        moves[: last + 1, chosen] = True
    return moves[: np.flatnonzero(moves.any(axis=1)).max(initial=last) + 1]


def _ahead_of_delays(moves: np.ndarray, draws: Draws, variables: Ints, anticipated: bool) -> np.ndarray:
    """A shock that takes some periods to reach any of these variables, as news does, moves that many earlier."""
    stack = subset(next(draws.chunks())[1], slice(0, 20))
    future = Projection(draws, stack, np.arange(stack.G.shape[1]), len(moves))
    # An announcement may act at once, and the shock then keeps its date.
    effects = [future.surprise[:, lag] for lag in range(len(moves))]
    if anticipated:
        effects[0] = abs(effects[0]) + abs(future.news(len(moves))[-1][:, -1])
    sizes = np.array([abs(effect) / stack.units[..., None] for effect in effects]).max(axis=1)
    delays = (sizes[:, variables].max(axis=1) > 1e-12 * sizes.max(axis=(0, 1))).argmax(axis=0)
    moved = moves.copy()
    for shock in np.flatnonzero(delays):
        if not moves[: delays[shock], shock].any():
            moved[:, shock] = np.roll(moves[:, shock], -delays[shock])
    return moved


def _refuse_leads(compiled: Compiled, shocks: list[str]) -> None:
    """The solution drops a shock that appears with a lead, whose expectation is zero unless it is announced."""
    expansion = Expansion(compiled.spec)
    rows = [expansion.residual(equation).slopes for equation in compiled.spec.equations]
    terms = {term for row in [*rows, *expansion.expectations.values()] for term in row}
    if led := sorted({name for name, shift in terms if name in shocks and shift is not None and shift > 0}):
        raise DSGEError(
            f"{compiled.spec.file} uses {listing(led)} with a lead, so it cannot be announced. Choose other shocks, "
            f"or add a variable that equals {led[0]} and give the lead to that."
        )
