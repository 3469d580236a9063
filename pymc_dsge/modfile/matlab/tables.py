"""MATLAB's `load` of a text file of numbers, which makes a matrix named after the file."""

import re

from pymc_dsge.modfile.matlab import arrays
from pymc_dsge.modfile.matlab.evaluate import Value
from pymc_dsge.modfile.matlab.lexer import Native
from pymc_dsge.modfile.source import is_file, read_text
from pymc_dsge.modfile.state import State

_LOAD = re.compile(r"""load[ ('"]+(?P<file>(?P<name>[A-Za-z]\w*)\.(txt|dat|csv))[ )'"]*""", re.ASCII)


def load_table(statement: Native, state: State) -> tuple[str, Value] | None:
    """The matrix's name and value; None for any other use of `load`."""
    match = _LOAD.fullmatch(statement.text)
    if not match:
        return None
    if state.folder and is_file(path := state.folder / match["file"]):
        state.loaded[match["file"]] = read_text(path)
    if (text := state.loaded.get(match["file"])) is None:
        return None
    state.budget.spend(statement.where, len(text) // 20)
    rows = [line.partition("%")[0].replace(",", " ").split() for line in text.splitlines()]
    try:
        data = arrays.concatenate([[float(field) for field in row] for row in rows], is_cell=False)
    except ValueError:
        return None
    return match["name"], Value(data)
