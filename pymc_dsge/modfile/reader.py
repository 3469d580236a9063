"""From the text of a model file to its Spec."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from itertools import zip_longest
from pathlib import Path

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import LimitError, Location, excerpt, fault
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.modfile import keywords
from pymc_dsge.modfile.assemble import assemble
from pymc_dsge.modfile.equations import check_equations
from pymc_dsge.modfile.macro.directives import expand
from pymc_dsge.modfile.run import Run, unsupported
from pymc_dsge.modfile.scanner import Scanner, Statement
from pymc_dsge.modfile.source import read_text
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.structure import Structure
from pymc_dsge.modfile.versions import CHOOSE, checked_version, needs_six


def read_model(path: str | Path, defines: Mapping[str, object] | None = None, dynare: int | None = None) -> Spec:
    """Read a Dynare model file. `defines` sets macro variables beforehand, like Dynare's -D."""
    path = Path(path)
    return parse_model(read_text(path), name=path.name, folder=path.absolute().parent, defines=defines, dynare=dynare)


def parse_model(
    text: str,
    *,
    name: str = "model.mod",
    folder: Path | None = None,
    defines: Mapping[str, object] | None = None,
    loaded: Mapping[str, str] | None = None,
    dynare: int | None = None,
) -> Spec:
    """Read the text of a model file. Other files are looked for among those `loaded`, and from `folder`."""
    try:
        return _parse(text, name, Folder(folder, dict(loaded or {})), defines or {}, checked_version(dynare))
    except RecursionError:
        raise fault(name, "the file nests macros, includes or deflators too deeply.") from None
    except ModelFileError as error:
        # The reader's subclasses and its own frames mean nothing to the caller.
        raise ModelFileError(str(error)[:2000]) from None


def _parse(text: str, name: str, folder: Folder, defines: Mapping[str, object], dynare: int | None) -> Spec:
    notices: list[str] = []
    lines, origins = expand(text, name, folder.path, defines, notices, True if dynare == 6 else 1.0)
    structure = Structure()
    statements = _read_structure(Scanner(lines, origins, structure.symbols.kinds), structure, notices)
    if dynare is None:
        if needs_six(statements, structure.symbols.kinds):
            return _parse(text, name, folder, defines, 6)
        if "@#" in text or "@{" in text:
            notices += _macro_readings(lambda: expand(text, name, folder.path, defines, [], True), lines, origins)
    state = State(structure, name, folder, notices, dynare)
    if structure.model_block:
        _find_companions(Path(name).stem, structure.model_block, state)
    run = Run(state)
    solved = run.carry_out(statements, origins[-1] if origins else Location(name, 1))
    if structure.model_block is None:
        raise fault(Location(name, 1), "the file has no model block (`model; ... end;`).")
    check_equations(structure, structure.model_block)
    _notice_block_comments(lines, origins, statements, notices)
    return assemble("\n".join(lines), structure.model_block, run, solved)


def _macro_readings(
    in_six: Callable[[], tuple[list[str], list[Location]]], lines: list[str], origins: list[Location]
) -> list[str]:
    """The first place at which the expanded text differs between the versions, if there is one."""
    try:
        other, others = in_six()
    except ModelFileError:
        return []
    for (five, where), (six, _) in zip_longest(
        zip(lines, origins, strict=True), zip(other, others, strict=True), fillvalue=("", None)
    ):
        if five != six:
            return [
                f"{where or others[-1]}: a macro variable that is defined without a value is 1 in Dynare 5, which "
                f"reads `{excerpt(five)}` here, and true in Dynare 6, which reads `{excerpt(six)}`. {CHOOSE}"
            ]
    return []


def _read_structure(scanner: Scanner, structure: Structure, notices: list[str]) -> list[Statement | Native]:
    statements: list[Statement | Native] = []
    first_error = None
    solved = False
    for statement in scanner:
        statements.append(statement)
        if isinstance(statement, Native):
            continue
        keyword = statement.keyword
        # This explains more than any fault before it, such as a steady state that leaves out the instrument.
        if keyword in keywords.REFUSED_ANYWHERE:
            raise unsupported(statement, keywords.REFUSED_ANYWHERE[keyword])
        first_error = first_error or (None if solved else statement.error)
        solved |= keyword in keywords.SOLVING
        if keyword in keywords.STRUCTURE and not first_error:
            try:
                structure.read(statement)
            except ModelFileError as error:
                # After the model is solved, `var(x)` or `model(1).name = ...` is more likely MATLAB.
                if solved and statement.head.text.startswith("(") and not isinstance(error, LimitError):
                    notices.append(f"{error} The statement is taken for MATLAB, and skipped.")
                else:
                    first_error = error
    if first_error:
        raise _missed_declaration(statements) or first_error
    structure.finish()
    return statements


def _missed_declaration(statements: list[Statement | Native]) -> ModelFileError | None:
    """A misspelt `parameters a b;` passes for MATLAB, and would otherwise show only as unknown names."""
    for statement in statements[:1000]:
        if isinstance(statement, Statement) and statement.keyword in keywords.SOLVING:
            break
        if isinstance(statement, Native) and (words := re.match(r"(\w+)\s+[A-Za-z_]", statement.text)):
            for meant in get_close_matches(words[1].lower(), keywords.DECLARATIONS, cutoff=0.75):
                what = f"`{excerpt(statement.text)}` is taken for MATLAB, and declares nothing."
                why = "Start a new line for it." if meant == words[1].lower() else f"Did you mean '{meant}'?"
                return fault(statement.where, f"{what} {why}")
    return None


def _find_companions(stem: str, where: Location, state: State) -> None:
    """Dynare calls these MATLAB files, if they exist, without a word about them in the model file."""
    folder, block = state.script.folder, state.structure.steady_block
    with state.script.located(where):
        steady = folder.unit(f"{stem}_steadystate")
    # Dynare 4 wrote such a file itself, from the steady_state_model block.
    if steady and block and "generated by Dynare" in folder.kept[steady.name]:
        del folder.kept[steady.name]
    elif steady:
        state.steady_file = steady
        if block:
            state.notices.append(f"{block}: as in Dynare, the steady state is that of {steady.name}, and not this one.")
    if folder.has(restrictions := f"{stem}_prior_restrictions.m"):
        state.refusals.append(fault(where, f"{restrictions} restricts the prior, which is not supported."))


def _notice_block_comments(
    lines: list[str], origins: list[Location], statements: list[Statement | Native], notices: list[str]
) -> None:
    live = {statement.where for statement in statements if isinstance(statement, Statement)}
    live |= {entry.where for each in statements if isinstance(each, Statement) for entry in each.entries}
    opened = None
    for line, where in zip(lines, origins, strict=True):
        if mark := re.fullmatch(r"\s*%([{}])\s*", line):
            opened = where if mark[1] == "{" else None
        elif opened and where in live:
            notices.append(f"{opened}: as in Dynare, %{{ and %}} do not comment out the lines between. Use /* */.")
            return
