"""What a file's statements change as they are carried out."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from pymc_dsge.errors import ModelFileError, did_you_mean
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.covariance import Covariance
from pymc_dsge.modfile.matlab.arrays import Array
from pymc_dsge.modfile.matlab.evaluate import Stored, UnknownValueError, Value, evaluate, known
from pymc_dsge.modfile.options import OptionState
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Location
from pymc_dsge.modfile.structure import Structure
from pymc_dsge.modfile.syntax import Syntax

_UNSET = Value(math.nan)


@dataclass
class Calibration:
    """Dynare's M_.params, M_.Sigma_e, M_.H and initval, with the line that last set each parameter."""

    parameters: dict[str, Stored] = field(default_factory=dict)
    where: dict[str, Location] = field(default_factory=dict)
    covariance: Covariance = field(default_factory=Covariance)
    initval: dict[str, float] = field(default_factory=dict)

    def number(self, name: str) -> float:
        """A parameter's value; NaN if it has none or it cannot be known."""
        stored = self.parameters.get(name, _UNSET)
        return stored.number if isinstance(stored, Value) else math.nan

    def copy(self) -> "Calibration":
        return Calibration(dict(self.parameters), dict(self.where), self.covariance.copy(), dict(self.initval))


class State:
    """`workspace` holds MATLAB's variables. A parameter's name there is a copy, which the model never reads."""

    def __init__(self, structure: Structure, folder: Path | None, notices: list[str]) -> None:
        self.structure = structure
        self.symbols = structure.symbols
        self.folder = folder
        self.loaded: dict[str, str] = {}
        self.notices = notices
        self.calibration = Calibration()
        self.workspace: dict[str, Stored] = {}
        self.steady_state: dict[str, Stored] = {}
        self.options = OptionState(folder, notices)
        self.refusals: list[ModelFileError] = []
        self.skipped: dict[str, Location] = {}
        self.only_in_workspace: dict[str, Location] = {}
        self.in_shocks_block: dict[str, Location] = {}
        self.budget = limits.Budget(limits.MATLAB_STEPS, "assignments and loops")
        self._hints = 0

    def set_parameter(self, name: str, value: Stored, where: Location, *, copy: bool = True) -> None:
        if isinstance(value, Value) and not isinstance(value.data, float):
            value = UnknownValueError(f"{where}: the parameter '{name}' must be one number.")
        self.calibration.parameters[name] = value
        self.calibration.where[name] = where
        self.only_in_workspace.pop(name, None)
        if copy:
            self.workspace[name] = self._parameter(name)

    def evaluate(self, tree: Syntax, chunk: Chunk, *, in_matlab: bool = False) -> Stored:
        try:
            look_up = self._in_matlab if in_matlab else self._in_dynare
            return evaluate(tree, chunk, look_up, self._hint, self.budget)
        except UnknownValueError as error:
            return error

    def scalar(self, tree: Syntax, chunk: Chunk) -> Value:
        """The value of an expression in a Dynare statement, which is needed now and must be one number."""
        value = known(self.evaluate(tree, chunk))
        if not isinstance(value.data, float):
            raise UnknownValueError(f"{chunk.where}: one number is needed here.")
        return value

    def _hint(self, name: str) -> str:
        # The search is slow, and a loop may meet unknown names without end.
        self._hints += 1
        return did_you_mean(name, [*self.workspace, *self.symbols.kinds]) if self._hints < 50 else ""

    def _parameter(self, name: str) -> Stored:
        stored = self.calibration.parameters.get(name, _UNSET)
        return Value(stored.data, stored.sources | {name}) if isinstance(stored, Value) else stored

    def _in_dynare(self, name: str) -> Stored | None:
        kind = self.symbols.kinds.get(name)
        if kind == "parameter":
            return self._parameter(name)
        if kind in ("variable", "shock", "deterministic shock"):
            return self.steady_state.get(name, Value(self.calibration.initval.get(name, 0.0)))
        return self._in_matlab(name)

    def _in_matlab(self, name: str) -> Stored | None:
        if name in self.workspace:
            return self.workspace[name]
        if name.startswith(("M_.", "oo_.")):
            return self._field(name)
        while "." in name:
            name = name.rpartition(".")[0]
            if isinstance(stored := self.workspace.get(name), UnknownValueError):
                return stored
        return None

    def _field(self, name: str) -> Stored | None:
        kinds = {"M_.param": "parameter", "M_.exo": "shock", "M_.orig_endo": "variable"}
        stem, _, suffix = name.rpartition("_")
        if stem in kinds and suffix in ("names", "nbr"):
            names = [symbol for symbol, kind in self.symbols.kinds.items() if kind == kinds[stem]]
            return Value(Array(tuple(names), len(names), True) if suffix == "names" else float(len(names)))
        if name == "M_.Sigma_e" and len(shocks := self.symbols.names("shock")) ** 2 <= limits.ARRAY_ITEMS:
            entries = [self.calibration.covariance.entry(a, b) for b in shocks for a in shocks]
            return Value(Array(tuple(entries), len(shocks)) if len(entries) != 1 else entries[0])
        if name != "M_.params":
            return None
        stored = [self._parameter(parameter) for parameter in self.symbols.names("parameter")]
        values = [value for value in stored if isinstance(value, Value)]
        if len(values) < len(stored):
            return next(value for value in stored if not isinstance(value, Value))
        return values[0] if len(values) == 1 else Value(Array(tuple(v.data for v in values), len(values)))
