"""What a statement that is not evaluated might have done: to the model, or to files."""

import glob
import posixpath
from contextlib import suppress
from typing import TYPE_CHECKING

from pymc_dsge.formulas.places import excerpt, words
from pymc_dsge.matlab.blocks import Unit
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.parser import Node, equals_signs, is_name

if TYPE_CHECKING:
    from pymc_dsge.matlab.interpreter import Interpreter

# Each one's argument that names the file, and the ending that the file gets if it has none.
WRITERS = {
    **dict.fromkeys(("csvwrite", "dlmwrite", "delete", "fopen"), (0, "")),
    **dict.fromkeys(("copyfile", "movefile"), (1, "")),
    **dict.fromkeys(("writetable", "writematrix", "writecell", "writetimetable"), (1, ".txt")),
    "save": (0, ".mat"),
    "xlswrite": (0, ".xls*"),
    "datatomfile": (0, ".m"),
}
OUTPUT = (WRITERS.keys() - {"save"}) | words(
    """annotation area assert axes axis bar beep box clc clf close collapse_figures_in_tabgroup colorbar colormap
    contour datestr dbstop diary disp display display_parameter_values dplot drawnow dyn_latex_table dynare_version
    dyntable echo fclose fdisp fflush figure fill format fprintf generate_trace_plots grid hist histogram hold lasterr
    legend
    line mesh mkdir more num2str orient path pause pkg plot plot3 print printf puts randn rand rmpath rng saveas
    savefig scatter search send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace
    send_irfs_to_workspace set set_dynare_seed set_dynare_threads sgtitle skipline sprintf subplot suptitle surf
    text tic title toc trace_plot warning who whos xlabel xlim xticks ylabel ylim yticks zlabel"""
)
RUNS_CODE = words("eval evalc evalin assignin feval run source set_param_value set_shock_stderr_value")
_SHELLS = words("system unix dos")
_REACHES_OUT = words("assignin evalin set_param_value set_shock_stderr_value")


def left_undone(interpreter: "Interpreter", statement: Native, done: tuple[str, ...]) -> str | None:
    """The name of a function in the statement that could have changed the model. What else it could have changed is
    marked as unknown: global variables, and the files that it may name. The functions `done` were followed."""
    equals = equals_signs(statement.tokens)
    for name in dict.fromkeys(filter(is_name, statement.tokens[equals[0] if equals else 0 :])):
        if name in done or interpreter.read(name.partition(".")[0], "") is not None:
            continue
        if name in interpreter.runs_code:
            return name
        units, by = _reached(interpreter, name), _described(statement)
        used, shared = (set().union(*(getattr(unit, part) for unit in units)) for part in ("words", "globals"))
        if used & _REACHES_OUT or shared & {"M_", "options_"}:
            return name
        for each in shared & interpreter.globals.keys():
            interpreter.globals[each] = UnknownValueError(f"{statement.where}: '{each}' may be changed by {name}.")
        if name in _SHELLS:
            interpreter.folder.written["*"] = by
        elif used & (WRITERS.keys() | _SHELLS):
            held = [value for value in interpreter.scope.variables.values() if isinstance(value, str)]
            for word in [*held, *(word for word in (*used, *statement.tokens) if word[:1] in ("'", '"'))]:
                if stem := posixpath.splitext(word.strip("'\""))[0]:
                    interpreter.folder.written[f"{glob.escape(interpreter.folder.named(stem))}.*"] = by
    return None


def _reached(interpreter: "Interpreter", name: str) -> list[Unit]:
    home = interpreter.scope.home
    found, pending = [home] if home and name in home.functions else [], {name} - OUTPUT
    seen = set(pending)
    while pending:
        with suppress(ValueError):
            if unit := interpreter.folder.unit(pending.pop()):
                found.append(unit)
                pending |= (more := set(filter(is_name, unit.words)) - seen - OUTPUT)
                seen |= more
    return found


def _described(statement: Native) -> str:
    return f"`{excerpt(statement.text)}` at {statement.where}"


def note_writes(interpreter: "Interpreter", statement: Native) -> None:
    """Record the file that the statement would write, if it would. Parts of its name that are not known match all."""
    tokens, folder = statement.tokens, interpreter.folder
    for at, token in enumerate(tokens[:-1] if len(tokens) < 2000 else ()):
        owner, _, name = token.rpartition(".")
        if name not in WRITERS or tokens[at + 1] != "(" or (not owner and interpreter.read(name, "") is not None):
            continue
        try:
            depths = (tokens[at:i].count("(") - tokens[at:i].count(")") for i in range(at + 2, len(tokens) + 1))
            stop = at + 2 + next(i for i, depth in enumerate(depths) if not depth)
            given = [_pattern(interpreter, node) for node in interpreter.parsed(statement, at, stop)[2][-1][1]]
        except (ValueError, StopIteration):
            given = ["*", "*"]
        if name == "fopen" and not set("".join(given[1:2])) & set("wa+*"):
            continue
        position, ending = WRITERS[name]
        given = [word for word in given if not word.startswith("-")]
        # A dseries is saved by save(series, 'name', 'format'), or by its method.
        is_series = name == "save" and (owner or (given[:1] == ["*"] and _is_series(interpreter, tokens[at + 2])))
        for file in given[0 if owner else 1 :][:1] if is_series else given[position : position + 1]:
            file = folder.named(file) + ("" if posixpath.splitext(file)[1] else ".*" if is_series else ending)
            folder.written[file] = _described(statement)
            folder.saved.pop(file, None)


def _is_series(interpreter: "Interpreter", name: str) -> bool:
    return "'dseries'" in str(interpreter.read(name))


def _pattern(interpreter: "Interpreter", node: Node) -> str:
    if node[0] == "[" and len(node[1]) == 1:
        return "".join(_pattern(interpreter, part) for part in node[1][0][0])
    if node[0] == "index" and node[1] == ("name", "fullfile"):
        return "/".join(_pattern(interpreter, part) for part in node[2][0][1])
    with suppress(ValueError, UnknownValueError):
        if isinstance(value := interpreter.value(node), str):
            return value
    return "*"
