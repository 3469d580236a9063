"""irf_calibration and moment_calibration: bounds on responses and moments, outside which the prior is zero."""

import math
import re
from dataclasses import replace

from lark import Token

from pymc_dsge.formulas.places import excerpt, fault
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Restriction
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.syntax import parse

_LONGEST = 10_000
_NAME, _PERIODS = r"\s*([A-Za-z_]\w*)\s*", r"(?:\(([-+\d\s:()]+)\))?\s*"
_BOUNDS = r",\s*(?:([-+])|\[(.*)\])\s*"
_LINES = {
    "irf_calibration": (re.compile(rf"{_NAME}{_PERIODS},{_NAME}{_BOUNDS}", re.DOTALL), "y(1:4), e, [0, 1];"),
    "moment_calibration": (re.compile(rf"{_NAME},{_NAME}{_PERIODS}{_BOUNDS}", re.DOTALL), "y, x(-1), [0, 1];"),
}


def read_restriction(keyword: str, entry: Chunk, state: State) -> Restriction:
    (pattern, example), is_response = _LINES[keyword], keyword == "irf_calibration"
    if not (match := pattern.fullmatch(entry.text)):
        raise fault(entry.where, f"syntax error in `{excerpt(entry.text)}`: write `{example}`, or + or - for bounds.")
    first, other, periods = match.group(1, 3, 2) if is_response else match.group(1, 2, 3)
    names = (
        state.symbols.expect(Token("NAME", first), entry, keyword, "variable"),
        state.symbols.expect(Token("NAME", other), entry, keyword, "shock" if is_response else "variable"),
    )
    span = _periods(periods or str(int(is_response)), entry)
    if is_response and span[0] < 1:
        raise fault(entry.where, "the periods of a response count from 1, which is the impact.")
    bounds = {"+": (0.0, math.inf), "-": (-math.inf, 0.0)}.get(match[4]) or _bounds(match[5], entry, state)
    return Restriction("response" if is_response else "moment", *names, *span, *bounds, entry.where)


def _periods(text: str, entry: Chunk) -> tuple[int, int]:
    text = re.sub(r"\s", "", text)
    negated = re.fullmatch(r"-\((.*)\)", text)
    match = re.fullmatch(r"([-+]?\d{1,9})(?::([-+]?\d{1,9}))?", negated[1] if negated else text)
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
    if not -_LONGEST <= first <= last <= _LONGEST:
        raise fault(entry.where, f"'{text}' is not a period, or a rising range of them such as 1:4, up to {_LONGEST}.")
    return (-last, -first) if negated else (first, last)


def _bounds(text: str, entry: Chunk, state: State) -> tuple[float, float]:
    # As the arguments of a call, the two are parted at the right comma.
    pair = replace(entry, text=f"bounds({text})")
    trees = parse("dynare", "equation", pair).children[1].children[1:]
    if len(trees) != 2:
        raise fault(entry.where, "syntax error: bounds are written [lower, upper].")
    lower, upper = (state.scalar(tree, pair).number for tree in trees)
    if not lower < upper:
        raise fault(entry.where, f"nothing lies between the bounds {lower:g} and {upper:g}.")
    return lower, upper
