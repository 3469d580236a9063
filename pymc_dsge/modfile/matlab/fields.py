"""Assignments to the structures in which Dynare keeps a model: M_, options_, oo_ and the rest."""

import re

from pymc_dsge.modfile.matlab import arrays
from pymc_dsge.modfile.matlab.evaluate import Stored, UnknownValueError, Value, known
from pymc_dsge.modfile.matlab.lexer import Native
from pymc_dsge.modfile.options import Option
from pymc_dsge.modfile.source import excerpt, fault
from pymc_dsge.modfile.state import State

_HARMLESS = re.compile(
    r"M_\.(dname|\w+_names_(tex|long)|det_shocks|endo_histval|sigma_e_is_diagonal)"
    r"|oo_\.(?!(steady_state|exo_steady_state|exo_det_steady_state|dr)\b).*"
)
_OF_ESTIMATION = re.compile(r"M_\.(H|Correlation_matrix(_ME)?)|(estim_params_|bayestopt_)\b.*")


def assign_field(name: str, indices: list[Stored], value: Stored, statement: Native, state: State) -> None:
    """Carry out `name(indices) = value`."""
    where = statement.where
    refusal = f"`{excerpt(statement.text)}` changes {name} in a way that is not supported"
    if name.startswith("options_."):
        data = value.data if isinstance(value, Value) and not indices else None
        option = Option(None if isinstance(data, arrays.Array) else data, where)
        state.options.set(name.removeprefix("options_.").lower(), option, "options_")
    elif _HARMLESS.fullmatch(name):
        state.skipped.setdefault(name, where)
    elif _OF_ESTIMATION.fullmatch(name):
        state.refusals.append(fault(where, f"{refusal}."))
    elif name in ("M_.params", "M_.Sigma_e"):
        try:
            places = [known(index).data for index in indices]
            (_set_parameters if name == "M_.params" else _set_covariance)(places, value, statement, state)
        except (ValueError, UnknownValueError) as error:
            raise fault(where, f"{refusal}: {str(error).rstrip('.')}.") from None
    else:
        raise fault(where, f"{refusal}.")


def _set_parameters(places: list[arrays.Data], value: Stored, statement: Native, state: State) -> None:
    names = state.symbols.names("parameter")
    state.budget.spend(statement.where, len(names) // 20)
    if places:
        name = names[arrays.position(arrays.Array(tuple(names), len(names)), places)]
        state.set_parameter(name, known(value), statement.where, copy=False)
        return
    whole = known(value)
    items = arrays.as_array(whole.data).items
    if len(items) != len(names):
        raise ValueError(f"there are {len(names)} parameters")
    for name, item in zip(names, items, strict=True):
        state.set_parameter(name, Value(item, whole.sources), statement.where, copy=False)


def _set_covariance(places: list[arrays.Data], value: Stored, statement: Native, state: State) -> None:
    names, covariance, new = state.symbols.names("shock"), state.calibration.covariance, known(value)
    if places:
        if len(places) == 1 and len(names) == 1:
            places = places * 2
        if len(places) != 2:
            raise ValueError("it needs a row and a column")
        row, column = (names[arrays.position(arrays.Array(tuple(names)), [place])] for place in places)
        covariance.set_entry(row, column, Value(new.number, new.sources), statement.where)
        return
    matrix = arrays.as_array(new.data)
    entries = [Value(arrays.scalar(item), new.sources) for item in matrix.items]
    covariance.set_matrix(names, [entries[row :: matrix.rows] for row in range(matrix.rows)], statement.where)
