"""The structures in which Dynare keeps a model, M_, options_, oo_ and the rest, and its functions that change them."""

import math
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.places import excerpt, fault, words
from pymc_dsge.matlab import arrays, limits
from pymc_dsge.matlab import values as matlab
from pymc_dsge.matlab.commands import Command
from pymc_dsge.matlab.evaluator import Step
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.values import Cell, Struct, known
from pymc_dsge.modfile.options import Option
from pymc_dsge.modfile.stored import Stored, Value
from pymc_dsge.modfile.symbols import Kind

if TYPE_CHECKING:
    from pymc_dsge.modfile.script import ModelScript
    from pymc_dsge.modfile.state import State

STRUCTURES = words("M_ oo_ options_ estim_params_ bayestopt_")
_HARMLESS = re.compile(
    r"M_\.(dname|\w+_names_(tex|long)|det_shocks|endo_histval|sigma_e_is_diagonal)"
    r"|oo_\.(?!(steady_state|exo_steady_state|exo_det_steady_state|dr)\b).*"
)
_OF_ESTIMATION = re.compile(r"M_\.(H|Correlation_matrix(_ME)?)|(estim_params_|bayestopt_)\b.*")


def _column(state: "State", names: list[str]) -> matlab.Value:
    stored = [state.declared_value(name) for name in names]
    unknown = next((value for value in stored if isinstance(value, UnknownValueError)), None)
    return unknown or np.array([value.number for value in stored if isinstance(value, Value)]).reshape(-1, 1)


def _covariance(state: "State") -> matlab.Value:
    shocks, covariance = state.symbols.names("shock"), state.calibration.covariance
    if len(shocks) ** 2 > limits.CELLS // 20:
        return UnknownValueError(f"{state.script.where}: M_.Sigma_e is too large.")
    return np.array([[covariance.entry(a, b) for b in shocks] for a in shocks]).reshape(len(shocks), len(shocks))


def _names(state: "State", kind: Kind) -> list[str]:
    return state.structure.declared_variables() if kind == "variable" else state.symbols.names(kind)


_KINDS: dict[str, Kind] = {"param": "parameter", "exo": "shock", "endo": "variable", "orig_endo": "variable"}
_FIELDS: dict[str, dict[str, Callable[..., matlab.Value]]] = {
    "M_": {
        **{f"{s}_names": lambda state, k=k: Cell.of(_names(state, k), kind="names") for s, k in _KINDS.items()},
        **{f"{s}_nbr": lambda state, k=k: matlab.number(len(_names(state, k))) for s, k in _KINDS.items()},
        **dict.fromkeys(("fname", "dname"), lambda state: PurePath(state.file).stem),
        "params": lambda state: _column(state, state.symbols.names("parameter")),
        "Sigma_e": _covariance,
    },
    "oo_": {
        "steady_state": lambda state: _column(state, _names(state, "variable")),
        "exo_steady_state": lambda state: _column(state, state.symbols.names("shock")),
    },
}


def structure(name: str, field: str | None, state: "State") -> Struct:
    """As it stands, with every field that is known or with only the one."""
    made = {key: make(state) for key, make in _FIELDS.get(name, {}).items() if field in (None, key)}
    state.script.budget.spend(state.script.where, len(made) * len(state.symbols.kinds))
    return Struct.partial(f"{name}{f'.{field}' if field else ' has a field that'} is known only to Dynare", made)


def assign_field(name: str, steps: list[Step], value: matlab.Value, text: str, script: "ModelScript") -> None:
    """Carry out `name STEPS = value`."""
    state, where = script.state, script.where
    while steps and steps[0][0] == "." and steps[0][1][0] == "value":
        name, steps = f"{name}.{steps[0][1][1]}", steps[1:]
    refusal = f"`{excerpt(text)}` changes {name} in a way that is not supported"
    if name.startswith("options_."):
        stored = script.stored(value, "an option")
        given = value if isinstance(value, str) else stored.number if isinstance(stored, Value) else None
        state.options.set(name.removeprefix("options_.").lower(), Option(None if steps else given, where), "options_")
    elif _HARMLESS.fullmatch(name):
        state.skipped.setdefault(name, where)
    elif _OF_ESTIMATION.fullmatch(name):
        state.refusals.append(fault(where, f"{refusal}."))
    elif name in ("M_.params", "M_.Sigma_e") and [kind for kind, _ in steps] in ([], ["("]):
        try:
            _set_numbers(name, steps, known(value), script)
        except (ValueError, UnknownValueError) as error:
            raise fault(where, f"{refusal}: {str(error).rstrip('.')}.") from None
    else:
        raise fault(where, f"{refusal}.")


def _set_numbers(name: str, steps: list[Step], value: matlab.Value, script: "ModelScript") -> None:
    state, is_vector = script.state, name == "M_.params"
    names = state.symbols.names("parameter" if is_vector else "shock")
    shape = len(names), 1 if is_vector else len(names)
    script.budget.spend(script.where, math.prod(shape))
    indices = script.indices(shape, steps[0][1] if steps else [("colon",)] * (1 if is_vector else 2))
    given = matlab.numeric(value).astype(float)
    new, is_set = (arrays.put(np.zeros(shape), indices, x) for x in (given, matlab.number(1)))
    if new.shape != shape or not (steps or given.size == new.size):
        raise ValueError(f"there are {len(names)} {'parameters' if is_vector else 'shocks'}")
    covariance = state.calibration.covariance
    for i, j in np.argwhere(is_set):
        entry = Value(float(new[i, j]), frozenset(script.consulted))
        if is_vector:
            state.set_parameter(names[i], entry, script.where, copy=False)
        elif i == j or entry.number or (names[i], names[j]) in covariance.cov:
            covariance.set_entry(names[i], names[j], entry, script.where)


def _subject(script: "ModelScript", function: str, args: list[matlab.Value], count: int, kind: Kind) -> str:
    if len(args) != count or not isinstance(name := args[0], str):
        raise fault(script.where, f"it cannot be told which {kind} {function} is given.")
    if script.state.symbols.kinds.get(name) != kind:
        hint = did_you_mean(name, script.state.symbols.names(kind))
        raise fault(script.where, f"unknown {kind} '{excerpt(name)}' in {function}.{hint}")
    return name


def _set_parameter(script: "ModelScript", args: list[matlab.Value], count: int) -> list[matlab.Value]:
    if script.doubt and args and args[0] is script.doubt:
        raise fault(script.where, f"it cannot be told which parameter is set: {script.doubt}")
    name = _subject(script, "set_param_value", args, 2, "parameter")
    script.state.set_parameter(name, script.doubt or script.stored(args[1], f"the parameter '{name}'"), script.where)
    return []


def _set_stderr(script: "ModelScript", args: list[matlab.Value], count: int) -> list[matlab.Value]:
    name = _subject(script, "set_shock_stderr_value", args, 2, "shock")
    size = known(script.doubt or script.stored(args[1], "a standard deviation"))
    script.state.calibration.covariance.set_stderr(name, size, script.where)
    return []


def _parameter(script: "ModelScript", args: list[matlab.Value], count: int) -> list[matlab.Value]:
    stored: Stored | None = script.state.declared_value(_subject(script, "get_param_by_name", args, 1, "parameter"))
    script.consulted.update(known(stored).sources)
    return [matlab.number(known(stored).number)]


def _stderr(script: "ModelScript", args: list[matlab.Value], count: int) -> list[matlab.Value]:
    name = _subject(script, "get_shock_stderr_by_name", args, 1, "shock")
    return [matlab.number(script.state.calibration.covariance.size(name))]


COMMANDS: dict[str, Command] = {
    "set_param_value": _set_parameter,
    "set_shock_stderr_value": _set_stderr,
    "get_param_by_name": _parameter,
    "get_shock_stderr_by_name": _stderr,
}
