"""initval, and the values that `steady` leaves for the statements after it."""

import math

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile.matlab.evaluate import UnknownValueError, Value
from pymc_dsge.modfile.rewrite import names_in
from pymc_dsge.modfile.scalars import value_of
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import fault, read_text
from pymc_dsge.modfile.spec import Location
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.syntax import parse


def read_initval(statement: Statement, state: State) -> None:
    """Read initval or endval. Either one replaces the values that the steady state starts from."""
    for entry in statement.entries:
        state.budget.spend(entry.where, 5)
        tree = parse("dynare", "assignment", entry)
        if tree.data != "assignment":
            raise fault(entry.where, f"syntax error: {statement.keyword} takes only `name = value;`.")
        token, expression = tree.children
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
    if state.folder is None and file not in state.loaded:
        raise fault(where, f"{what} needs the folder of the model file.")
    try:
        if state.folder is not None:
            state.loaded[file] = read_text(state.folder / file)
        fields = state.loaded[file].split()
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


def settle(state: State, where: Location, *, variables: bool = True) -> None:
    """Do what computing the steady state does: steady_state_model sets its parameters and variables."""
    structure, kinds = state.structure, state.symbols.kinds
    state.budget.spend(where, len(kinds) // 10)
    if structure.steady_block is None:
        if variables:
            message = f"{where}: the steady state is used after this line, but it is only found on solving."
            error = UnknownValueError(f"{message} Compute what depends on it in a steady_state_model block.")
            state.steady_state = dict.fromkeys(state.symbols.names("variable"), error)
        return
    values: dict[tuple[str, int], float] = {}
    for line in structure.steady_state_model:
        names = names_in([line.value])
        state.budget.spend(where, 2 + len(names))
        for node in names:
            is_parameter = kinds.get(node.name) == "parameter"
            start = state.calibration.number(node.name) if is_parameter else state.calibration.initval.get(node.name)
            values.setdefault((node.name, 0), start or 0.0)
        try:
            values[line.target, 0] = value_of(line.value, values)
        except ValueError:
            values[line.target, 0] = math.nan
    for line in structure.steady_state_model:
        value = values[line.target, 0]
        if kinds.get(line.target) == "parameter" and math.isfinite(value):
            state.set_parameter(line.target, Value(value), line.where, copy=False)
        elif kinds.get(line.target) == "variable" and variables:
            state.steady_state[line.target] = Value(value)
