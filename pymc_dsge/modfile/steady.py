"""initval and its kin, which give the values that the steady state starts from."""

import math

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import read_text
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.stored import Value
from pymc_dsge.modfile.syntax import parse


def read_initval(statement: Statement, state: State) -> None:
    """Read initval or endval. Either one replaces the values that the steady state starts from."""
    for entry in statement.entries:
        state.budget.spend(entry.where, 5)
        tree = parse("dynare", "assignment", entry)
        if tree.data != "assignment":
            raise fault(entry.where, f"syntax error: {statement.keyword} takes only `name = value;`.")
        token, expression = tree.children
        if token in state.symbols.removed:
            continue
        name = state.symbols.expect(token, entry, statement.keyword, "variable", "shock", "deterministic shock")
        value = state.scalar(expression, entry).number
        if math.isfinite(value):
            state.calibration.initval[name] = value
            state.steady_state.pop(name, None)
        elif state.symbols.kinds[name] == "variable":
            state.notices.append(f"{entry.where}: the guess for '{name}' is {value}, and is not used.")
        else:
            raise fault(entry.where, f"the value of '{name}' is {value}. Does every parameter in it have one?")


def load_values(file: str, where: Location, state: State) -> None:
    """load_params_and_steady_state, whose file holds pairs of a name and a number."""
    what = f"load_params_and_steady_state({file})"
    folder = state.script.folder
    if folder.path is None and file not in folder.kept:
        raise fault(where, f"{what} needs the folder of the model file.")
    try:
        if folder.path is not None:
            folder.kept[file] = read_text(folder.path / folder.named(file))
        fields = folder.kept[file].split()
        pairs = [(name, float(text)) for name, text in zip(fields[::2], fields[1::2], strict=True)]
    except ValueError:
        raise fault(where, f"{what}: the file must hold pairs of a name and a number.") from None
    except ModelFileError as error:
        raise fault(where, f"{what} failed: {error}") from None
    state.budget.spend(where, len(pairs))
    for name, value in pairs:
        if state.symbols.kinds.get(name) == "parameter":
            state.set_parameter(name, Value(value), where, copy=False)
        elif state.symbols.kinds.get(name) in ("variable", "shock", "deterministic shock"):
            state.calibration.initval[name] = value
            state.steady_state.pop(name, None)
