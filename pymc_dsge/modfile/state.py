"""What a file's statements change as they are carried out."""

import math
from dataclasses import dataclass, field

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Budget, Location
from pymc_dsge.matlab.blocks import Unit
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.values import known
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.covariance import Covariance
from pymc_dsge.modfile.options import OptionState
from pymc_dsge.modfile.script import ModelScript
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.stored import Stored, Value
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
    """`script` holds MATLAB's variables. `dynare` is None where the version was not chosen, and 5 is taken."""

    def __init__(self, structure: Structure, file: str, folder: Folder, notices: list[str], dynare: int | None) -> None:
        self.structure, self.symbols = structure, structure.symbols
        self.file, self.notices, self.dynare = file, notices, dynare
        self.calibration = Calibration()
        self.script = ModelScript(self, folder, Location(file, 1))
        self.steady_file: Unit | None = None
        self.steady_state: dict[str, Stored] = {}
        self.known_paths: dict[str, dict[int, float] | str] = {}
        self.options = OptionState(folder.path, notices)
        self.refusals: list[ModelFileError] = []
        self.skipped: dict[str, Location] = {}
        self.only_in_workspace: dict[str, Location] = {}
        self.in_shocks_block: dict[str, Location] = {}
        self.budget = Budget(limits.STATEMENT_STEPS, "Dynare's statements")

    def set_parameter(self, name: str, value: Stored, where: Location, *, copy: bool = True) -> None:
        self.calibration.parameters[name] = value
        self.calibration.where[name] = where
        self.only_in_workspace.pop(name, None)
        if copy:
            self.script.copy_parameter(name, self._parameter(name))

    def evaluate(self, tree: Syntax, chunk: Chunk, what: str = "this") -> Stored:
        return self.script.stored(self.script.of_dynare(tree, chunk), what)

    def scalar(self, tree: Syntax, chunk: Chunk) -> Value:
        """The value of an expression in a Dynare statement, which is needed now and must be one number."""
        return known(self.evaluate(tree, chunk))

    def declared_value(self, name: str) -> Stored | None:
        """What the name means in a Dynare statement, if it is declared."""
        kind = self.symbols.kinds.get(name)
        if kind in ("variable", "shock", "deterministic shock"):
            return self.steady_state.get(name, Value(self.calibration.initval.get(name, 0.0)))
        return self._parameter(name) if kind == "parameter" else None

    def _parameter(self, name: str) -> Stored:
        stored = self.calibration.parameters.get(name, _UNSET)
        return Value(stored.number, stored.sources | {name}) if isinstance(stored, Value) else stored
