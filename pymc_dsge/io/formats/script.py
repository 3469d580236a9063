"""A .m data script. It is parsed and never run, and whatever cannot be evaluated is refused by line."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from pymc_dsge.errors import DataError, ModelFileError
from pymc_dsge.formulas.places import Location, fault, words
from pymc_dsge.io import files
from pymc_dsge.io.formats.xlsread import xlsread
from pymc_dsge.matlab import effects
from pymc_dsge.matlab.blocks import Item, Unit
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.octave_text import is_octave_text
from pymc_dsge.matlab.values import Value

# Dynare's labels, which hold no data.
_LABELS = words("TEX__ OPS__ TAGS__")


class _Script(Interpreter):
    runs_code = effects.RUNS_CODE | words("load clear clearvars cellfun arrayfun str2func str2num")

    def execute(self, item: Item) -> None:
        if item.tokens[0].partition(".")[0] in _LABELS:
            self.skip(item)
        else:
            super().execute(item)

    def doubted(self, doubt: UnknownValueError) -> UnknownValueError:
        raise ModelFileError(str(doubt))

    def refusal(self, name: str, statement: Native, cause: str) -> ModelFileError:
        return fault(statement.where, cause.removeprefix(" The reason: ") or f"'{name}' could change a series.")


def read_script(text: str, path: Path, written: Mapping[str, str] | None = None) -> dict[str, Value]:
    """Its variables. `written` are files that a model file would have written first, with the statements that do."""
    folder = Folder(path.parent)
    folder.written.update(written or {})
    script, unit = _Script(folder, Location(path.name, 1)), Unit(path.name, text)
    script.commands["xlsread"] = xlsread
    try:
        if unit.main:
            raise fault(script.where, "this is a function, and a data file must be a script.")
        script.run_script(unit)
    except ModelFileError as error:
        raise DataError(
            f"{error} A .m data file is read and never run; if it needs more than docs/matlab.md lists, run it in "
            "MATLAB or Octave and save the series to a .mat file."
        ) from None
    return script.base.variables | {name: script.globals[name] for name in script.base.globals}


def refuse_stale_inputs(datafile: Path, written: Mapping[str, str]) -> None:
    """If the datafile is a script, it must not read what the model file would have written."""
    if (path := files.locate(datafile)).suffix.lower() == ".m" and not is_octave_text(raw := files.read_bytes(path)):
        names = {
            f"*{PurePosixPath(pattern).name}" if "/" in pattern else pattern: by for pattern, by in written.items()
        }
        read_script(files.decode(raw, path.name, None, quiet=True), path, names)
