"""The functions that need the workspace, the folder or other functions. Each takes the interpreter, its arguments,
and the number of results that are asked for."""

import posixpath
import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from typing import TYPE_CHECKING, Any

from pymc_dsge.matlab import solvers
from pymc_dsge.matlab.blocks import nest
from pymc_dsge.matlab.evaluator import Scope
from pymc_dsge.matlab.faults import Mistake, Stopped, UnknownValueError
from pymc_dsge.matlab.lexer import Lexer
from pymc_dsge.matlab.library.strings import field_of
from pymc_dsge.matlab.values import Handle, Struct, Value, known, number, text

if TYPE_CHECKING:
    from pymc_dsge.matlab.interpreter import Interpreter

Command = Callable[[Any, list[Value], int], list[Value]]
# How many arguments each takes before those that it passes on.
SOLVERS = {"fzero": 3, "fsolve": 3, "csolve": 5, "fcsolve": 3}


def _exactly(args: list[Value], count: int) -> list[Value]:
    if len(args) != count:
        raise ValueError(f"this is supported only with {count} argument{'s' * (count != 1)}")
    return args


def _eval(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    code, position = text(*_exactly(args, 1)), 0
    if (statements := interpreter.evaluated.get((code, interpreter.where))) is None:
        interpreter.budget.spend(interpreter.where, 5 * len(code))
        lexer = Lexer(code)
        while position < len(code):
            position = lexer.read_line(position, interpreter.where)
        statements = interpreter.evaluated[code, interpreter.where] = list(lexer.statements())
    with interpreter.deeper(interpreter.where, "the nesting of eval"):
        if count:
            return interpreter.values(interpreter.parsed(*_exactly(statements, 1)), count)
        interpreter.run(nest(statements))
    return []


def _scope(interpreter: "Interpreter", which: Value) -> Scope:
    if text(which) not in ("base", "caller"):
        raise Mistake("the workspace must be 'base' or 'caller'")
    return interpreter.base if which == "base" else interpreter.scope.caller or interpreter.base


def _evalin(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    which, code = _exactly(args, 2)
    with interpreter.inside(_scope(interpreter, which)):
        return _eval(interpreter, [code], count)


def _assignin(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    which, name, value = _exactly(args, 3)
    with interpreter.inside(_scope(interpreter, which)):
        interpreter.write(text(name), value)
    return []


def _function(interpreter: "Interpreter", value: Value) -> Handle:
    if isinstance(known(value), Handle):
        return value
    if text(value).isidentifier():
        return Handle(interpreter.scope.home, text(value))
    if not text(value).startswith("@"):
        raise ValueError("a function is needed here")
    with interpreter.inside(Scope(home=interpreter.scope.home)):
        return _eval(interpreter, [value], 1)[0]


def _feval(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    return interpreter.call(_function(interpreter, *_exactly(args[:1], 1)), args[1:], count)


def _solve(name: str, interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    given, start = _exactly(args[:2], 2)
    function, more = _function(interpreter, given), args[SOLVERS[name] :]

    def residuals(x: Value) -> Value:
        return known(*_exactly(interpreter.call(function, [x, *more], 1)[:1], 1))

    return solvers.solve(name, residuals, known(start), interpreter)


def _run(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    folder, name = interpreter.folder, text(*_exactly(args, 1)).removesuffix(".m")
    if (unit := folder.unit(name)) is None:
        raise Mistake(f"there is no script '{name}'")
    outer, folder.here = folder.here, posixpath.dirname(unit.name)
    try:
        interpreter.call_function(unit.main, [], 0) if unit.main else interpreter.run_script(unit)
    finally:
        folder.here = outer
    return []


def _load(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    given = [word for word in map(text, args) if word.lower() not in ("-ascii", "-mat")]
    if not given or any(word.startswith("-") for word in given):
        raise ValueError("load takes the name of a file, and then those of variables")
    found = interpreter.folder.load(given[0])
    if not isinstance(found, dict):
        if count:
            return [interpreter.charged(found)]
        stem = posixpath.splitext(posixpath.basename(given[0].replace("\\", "/")))[0]
        found = {re.sub(r"\W", "_", stem if stem[:1].isalpha() else f"X{stem}"): found}
    for name in (name for name in given[1:] if "*" not in name and name not in found):
        raise ValueError(f"{given[0]} has no variable '{name}'")
    chosen = {name: interpreter.charged(x) for name, x in found.items() if _is_among(name, given[1:] or ["*"])}
    for name, value in () if count else chosen.items():
        interpreter.write(name, value)
    return [Struct(chosen)] if count else []


def _table(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    """csvread and dlmread, of a file that holds only numbers."""
    if isinstance(found := interpreter.folder.load(text(*_exactly(args, 1))), dict):
        raise ValueError("a file of text is needed here")
    return [interpreter.charged(found)]


def _save(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    """The file has been marked as written. If it is known what goes into it, a later `load` gets that."""
    interpreter.note("save")
    if interpreter.doubt or not all(isinstance(arg, str) for arg in args):
        return []
    given = [word for word in args if not re.fullmatch(r"-(v[\d.]+|mat|binary|mat-binary)", word)]
    if not given or any(word.startswith("-") for word in given):
        return []
    file = given[0] if posixpath.splitext(given[0])[1] else f"{given[0]}.mat"
    names = [*interpreter.scope.variables, *interpreter.scope.globals]
    saved = {name: interpreter.read(name) for name in names if _is_among(name, given[1:] or ["*"])}
    for name in (name for name in given[1:] if name.isidentifier() and name not in saved):
        saved[name] = UnknownValueError(f"{interpreter.where}: '{name}' is saved, but its value is not known.")
    interpreter.folder.saved[interpreter.folder.named(file)] = saved
    return []


def _is_among(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def clear(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    interpreter.note("clear")
    given, scope = [text(arg) for arg in args], interpreter.scope
    split = given.index("-except") if "-except" in given else len(given)
    cleared, kept = [word for word in given[:split] if word not in ("all", "-all", "variables")], given[split + 1 :]
    interpreter.budget.spend(interpreter.where, len(scope.variables) * (1 + len(given)))
    # Of variables that may have been cleared, nothing is known.
    unsure = UnknownValueError(f"{interpreter.where}: this may have been cleared.") if "-regexp" in given else None
    for name in list(scope.variables):
        if unsure or (_is_among(name, cleared or ["*"]) and not _is_among(name, kept)):
            if doubt := interpreter.doubt or unsure:
                scope.variables[name] = doubt
            else:
                del scope.variables[name]
    return []


def _exist(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    name, *kind = map(text, args or [""])
    if kind in ([], ["var"]) and (held := interpreter.read(name, "")) is not None:
        known(held)
        return [number(1)]
    # A function's workspace is its own, but the user's may hold anything.
    if name == "OCTAVE_VERSION" or (kind == ["var"] and interpreter.scope is not interpreter.base):
        return [number(0)]
    raise ValueError(f"it cannot be told whether '{name}' exists")


def _addpath(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    folder = interpreter.folder
    interpreter.note("addpath")
    named = [folder.named(arg) for arg in args if isinstance(arg, str) and not arg.startswith("-")]
    folder.search[1:] = list(dict.fromkeys([*named, *folder.search[1:]]))[:20]
    return []


def _cd(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    if interpreter.doubt:
        raise interpreter.doubt
    interpreter.folder.here = interpreter.folder.named(text(*_exactly(args, 1)))
    return []


def _rethrow(interpreter: "Interpreter", args: list[Value], count: int) -> list[Value]:
    raise interpreter.doubt or Stopped(text(field_of(_exactly(args, 1)[0], "message")))


COMMANDS: dict[str, Command] = {
    **{name: partial(_solve, name) for name in SOLVERS},
    "eval": _eval,
    "evalin": _evalin,
    "assignin": _assignin,
    "feval": _feval,
    "str2func": lambda interpreter, args, count: [_function(interpreter, *_exactly(args, 1))],
    "run": _run,
    "load": _load,
    **dict.fromkeys(("csvread", "dlmread"), _table),
    "save": _save,
    "clear": clear,
    "clearvars": clear,
    "exist": _exist,
    "addpath": _addpath,
    "cd": _cd,
    "rethrow": _rethrow,
}
