"""The future paths that a shocks block gives to deterministic exogenous variables."""

import re

import numpy as np

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import check, fault
from pymc_dsge.matlab.values import known
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.syntax import parse, subtrees

_ENTRY = re.compile(r"\s*(var|periods|values)\b(.*)", re.IGNORECASE | re.DOTALL)


def read_paths(statement: Statement, state: State, *, reached: bool = True) -> None:
    """A path that cannot be read harms only a forecast, so its fault takes its place."""
    if re.search(r"\boverwrite\b", statement.head.text):
        state.known_paths.clear()
    name, periods = "", ""
    for entry in statement.entries:
        word, rest = match.groups() if (match := _ENTRY.match(entry.text)) else ("", "")
        if word.lower() == "var":
            name = rest.strip()
        elif word.lower() == "periods":
            periods = rest
        elif word and state.symbols.kinds.get(name) == "deterministic shock":
            try:
                earlier, path = state.known_paths.get(name, {}), read_path(periods, rest, entry, state, reached)
                state.known_paths[name] = earlier if isinstance(earlier, str) else {**earlier, **path}
            except ModelFileError as error:
                state.known_paths[name] = str(error)


def read_path(
    periods: str, values: str, entry: Chunk, state: State, reached: bool = True, last_period: int = limits.LEAD
) -> dict[int, float]:
    ranges = [word.split(":") for word in re.sub(r"\s*:\s*", ":", periods).replace(",", " ").split()]
    cells = parse("dynare", "row", Chunk(values, entry.origins, entry.line)).children
    if len(cells) != len(ranges) or not all(len(ends) < 3 and all(map(str.isdecimal, ends)) for ends in ranges):
        raise fault(entry.where, "periods must be whole numbers or ranges, with one of values for each.")
    path: dict[int, float] = {}
    for ends, cell in zip(ranges, cells, strict=True):
        first, last = float(ends[0]), float(ends[-1])
        check(last, last_period, "the last period of a path", entry.where)
        if not reached and any(node.data in ("name", "call") for node in subtrees(cell)):
            raise fault(entry.where, "after the estimation, a path is read only if its values are plain numbers.")
        given = known(state.script.of_dynare(cell, entry))
        dates = range(int(first), int(last) + 1)
        if not (isinstance(given, np.ndarray) and given.size in (1, len(dates)) and first >= 1):
            raise fault(entry.where, f"periods {':'.join(ends)} need one number, or one for each, and start from 1.")
        if given.dtype == object or not np.isfinite(given).all():
            raise fault(entry.where, "the values of a path must be finite.")
        path |= dict(zip(dates, np.broadcast_to(given.ravel(), len(dates)).astype(float).tolist(), strict=True))
    return path
