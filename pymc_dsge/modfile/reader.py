"""From the text of a model file to its Spec."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import keywords
from pymc_dsge.modfile.assemble import assemble
from pymc_dsge.modfile.equations import check_equations
from pymc_dsge.modfile.limits import LimitError
from pymc_dsge.modfile.macro.directives import expand
from pymc_dsge.modfile.matlab.lexer import Native
from pymc_dsge.modfile.matlab.statements import refusal
from pymc_dsge.modfile.run import Run, unsupported
from pymc_dsge.modfile.scanner import Scanner, Statement
from pymc_dsge.modfile.source import fault, is_file, read_text
from pymc_dsge.modfile.spec import Location, Spec
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.structure import Structure


def read_model(path: str | Path, defines: Mapping[str, object] | None = None) -> Spec:
    """Read a Dynare model file. `defines` sets macro variables beforehand, like Dynare's -D."""
    path = Path(path)
    return parse_model(read_text(path), name=path.name, folder=path.absolute().parent, defines=defines)


def parse_model(
    text: str,
    *,
    name: str = "model.mod",
    folder: Path | None = None,
    defines: Mapping[str, object] | None = None,
    loaded: Mapping[str, str] | None = None,
) -> Spec:
    """Read the text of a model file. Included files and the datafile are looked for from `folder`."""
    try:
        return _parse(text, name, folder, defines or {}, loaded or {})
    except RecursionError:
        raise fault(name, "the file nests macros, includes or deflators too deeply.") from None
    except ModelFileError as error:
        # The reader's subclasses and its own frames mean nothing to the caller.
        raise ModelFileError(str(error)[:2000]) from None


def _parse(text: str, name: str, folder: Path | None, defines: Mapping[str, object], loaded: Mapping[str, str]) -> Spec:
    notices: list[str] = []
    lines, origins = expand(text, name, folder, defines, notices)
    structure = Structure()
    statements = _read_structure(Scanner(lines, origins, structure.symbols.kinds), structure, notices)
    state = State(structure, folder, notices)
    state.loaded.update(loaded)
    if folder and structure.model_block:
        _check_companions(folder, Path(name).stem, structure.model_block, state)
    run = Run(state)
    solved = run.carry_out(statements, origins[-1] if origins else Location(name, 1))
    if structure.model_block is None:
        raise fault(Location(name, 1), "the file has no model block (`model; ... end;`).")
    check_equations(structure, structure.model_block)
    _notice_block_comments(lines, origins, statements, notices)
    return assemble(name, "\n".join(lines), structure.model_block, run, solved)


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
    return statements


def _missed_declaration(statements: list[Statement | Native]) -> ModelFileError | None:
    """A misspelt `parameters a b;` passes for MATLAB, and would otherwise show only as unknown names."""
    for statement in statements[:1000]:
        if isinstance(statement, Statement) and statement.keyword in keywords.SOLVING:
            break
        if isinstance(statement, Native) and len(statement.tokens) > 1:
            first, second = statement.tokens[:2]
            if second.isidentifier() and get_close_matches(first.lower(), keywords.DECLARATIONS, cutoff=0.75):
                return refusal(first, statement.text, statement.where)
    return None


def _check_companions(folder: Path, stem: str, where: Location, state: State) -> None:
    """Dynare calls these MATLAB files, if they exist, without a word about them in the model file."""
    steady = folder / f"{stem}_steadystate.m"
    # Dynare 4 wrote such a file itself, from the steady_state_model block.
    if is_file(steady) and not (state.structure.steady_block and "generated by Dynare" in read_text(steady)):
        raise fault(
            where,
            f"Dynare would take this model's steady state from {steady.name}, and a steady state in a .m file is not "
            "supported. Write it as a steady_state_model block or give initval, and remove that file.",
        )
    if is_file(restrictions := folder / f"{stem}_prior_restrictions.m"):
        state.refusals.append(fault(where, f"{restrictions.name} restricts the prior, which is not supported."))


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
