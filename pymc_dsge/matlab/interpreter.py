"""Statements and calls. Each statement is evaluated, known to change nothing that matters, or refused."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np

from pymc_dsge.errors import ModelFileError, did_you_mean
from pymc_dsge.formulas.places import Location, excerpt, fault
from pymc_dsge.matlab import effects, limits, solvers
from pymc_dsge.matlab.arithmetic import tidy
from pymc_dsge.matlab.blocks import Function, Item, Unit
from pymc_dsge.matlab.commands import COMMANDS, SOLVERS
from pymc_dsge.matlab.evaluator import Scope, Step
from pymc_dsge.matlab.faults import Mistake, Raised, Stopped, UnknownValueError
from pymc_dsge.matlab.flow import Flow
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.library import numbers, strings
from pymc_dsge.matlab.parser import Node, equals_signs, expression, is_name, targets
from pymc_dsge.matlab.values import EMPTY, Cell, Handle, Value, known, number

_PURE = numbers.FUNCTIONS | strings.FUNCTIONS | {"roots": solvers.roots}
_OF_SEVERAL = numbers.OF_SEVERAL | strings.OF_SEVERAL
LIBRARY = _PURE.keys() | _OF_SEVERAL.keys()


class Interpreter(Flow):
    """A value that cannot be known is stored as the reason why, and is a fault only once it is needed."""

    runs_code = effects.RUNS_CODE

    def __init__(self, folder: Folder, where: Location) -> None:
        super().__init__(where)
        self.folder, self.commands = folder, dict(COMMANDS)
        self._trees: dict[tuple[Native, int, int | None], Any] = {}
        self._hints = 0
        # The statements of strings that have been evaluated.
        self.evaluated: dict[tuple[str, Location], list[Native]] = {}

    def note(self, what: str) -> None:
        """Something was skipped."""

    def refusal(self, name: str, statement: Native, cause: str) -> ModelFileError:
        return fault(
            statement.where,
            f"'{excerpt(name)}' in `{excerpt(statement.text)}` is MATLAB that could change the model, and it cannot "
            f"be followed.{cause} Remove it, or write the values that it sets into the file.",
        )

    @contextmanager
    def located(self, where: Location) -> Iterator[None]:
        """Gives the library's errors their line."""
        outer, self.where = self.where, where
        try:
            with np.errstate(all="ignore"):
                yield
        except (ValueError, ArithmeticError, RecursionError) as error:
            cause = "it nests too deeply" if isinstance(error, RecursionError) else str(error)
            kind = Raised if isinstance(error, Mistake) else UnknownValueError
            raise kind(self.sentence(cause)) from None
        finally:
            self.where = outer

    def guarded(self, statement: Native, action: Callable[[], list[Value]]) -> list[Value] | UnknownValueError:
        """What the action gives, or why it cannot be known. It is refused if what was left undone could matter."""
        outer, self.dropped = self.dropped, None
        try:
            with self.located(statement.where):
                found = action()
            if self.dropped:
                self.skip(statement, self.dropped, statement.tokens[:1])
            return found
        except UnknownValueError as error:
            if isinstance(error, Stopped) or (isinstance(error, Raised) and self.catchers):
                raise
            self.skip(statement, error)
            self.last_unknown = error
            return self.doubted(error)
        finally:
            self.dropped = outer

    def skip(self, statement: Native, error: UnknownValueError | None = None, done: tuple[str, ...] = ()) -> None:
        if name := effects.left_undone(self, statement, done):
            raise self.refusal(name, statement, _cause(error, statement))

    def parsed(self, statement: Native, start: int = 0, stop: int | None = None) -> Node:
        if (key := (statement, start, stop)) not in self._trees:
            self._trees[key] = expression(statement, start, stop)
        return self._trees[key]

    def heading_value(self, heading: Native, start: int, stop: int | None = None) -> Value:
        self.where = heading.where
        return known(self.guarded(heading, lambda: [self.value(self.parsed(heading, start, stop))]))[0]

    def execute(self, item: Item) -> None:
        tokens, self.where = item.tokens, item.where
        self.budget.spend(item.where, limits.OPERATION + len(tokens))
        equals = equals_signs(tokens)
        if not item.balanced or len(equals) > 1 or equals == [0]:
            raise fault(item.where, f"syntax error in `{excerpt(item.text)}`.")
        effects.note_writes(self, item)
        if tokens[0] in ("global", "persistent"):
            self._declare(tokens[0], filter(is_name, tokens[1:]))
        elif equals:
            self._assignment(item, equals[0])
        else:
            self._bare(item)

    def _declare(self, keyword: str, names: Iterable[str]) -> None:
        for name in names:
            if keyword == "persistent":
                self.write(name, UnknownValueError(f"{self.where}: persistent variables are not supported."))
            else:
                self.globals.setdefault(name, self.scope.variables.pop(name, EMPTY))
                self.scope.globals.add(name)

    def _assignment(self, statement: Native, equals: int) -> None:
        try:
            if (key := (statement, -1, equals)) not in self._trees:
                self._trees[key] = targets(statement, equals)
            wanted = self._trees[key]
        except ValueError as error:
            unknown = self.doubted(UnknownValueError(f"{statement.where}: {error}."))
            if not (statement.tokens[0] == "[" or (is_name(statement.tokens[0]) and statement.tokens[1] in "({.+-*/")):
                raise self.refusal(statement.tokens[0], statement, "") from None
            self.skip(statement, unknown)
            for name in filter(is_name, statement.tokens[: equals if statement.tokens[0] == "[" else 1]):
                self.assign(name.partition(".")[0], [], unknown, statement)
            return

        def results() -> list[Value]:
            found = self.values(self.parsed(statement, equals + 1), len(wanted))
            if len(found) < len(wanted):
                raise ValueError(f"this gives {len(found)} of the {len(wanted)} values that are needed")
            return found

        found = self.guarded(statement, results)
        if isinstance(found, UnknownValueError) and not self.doubt:
            self.note(f"{excerpt(''.join(statement.tokens[:equals]), 20)} = ...")
        for i, target in enumerate(wanted):
            if target is not None:
                name, steps = (target[1], []) if target[0] == "name" else (target[1][1], target[2])
                self.assign(name, steps, found[i] if isinstance(found, list) else found, statement)

    def assign(self, name: str, steps: list[Step], value: Value, statement: Native) -> None:
        if not steps:
            # Only a literal [] deletes.
            self.write(name, EMPTY.copy() if value is EMPTY else value)
            return
        doubt, old = self.doubt, self.read(name)
        changed = self.guarded(statement, lambda: [self.changed(old, steps, doubt or value)])
        if isinstance(changed, UnknownValueError):
            fields = list(takewhile(lambda step: step[0] == "." and step[1][0] == "value", steps))
            changed = self.guarded(statement, partial(lambda error: [self.changed(old, fields, error)], changed))
        # The doubt has gone into the part that was assigned.
        self.doubt = None
        try:
            self.write(name, changed[0] if isinstance(changed, list) else changed)
        finally:
            self.doubt = doubt

    def _bare(self, statement: Native) -> None:
        """A statement that assigns nothing: it shows a value, or is there for its effect."""
        tokens = statement.tokens
        first = (tokens[1] if tokens[0] in ("+", "-") and len(tokens) > 1 else tokens[0]).partition(".")[0]
        held = self.read(first, "") if is_name(first) else None
        is_value = held is not None or first in LIBRARY or first[:1] in "0123456789(['\""
        if held is None and first in effects.OUTPUT:
            self.skip(statement)
            self.note(first)
        elif is_value and not isinstance(held, Handle) and tokens[-1] not in "+-":
            self.skip(statement)
            self.note("display")
        else:
            if first == "error":
                self._stop(statement)
                return
            found = self.guarded(statement, lambda: self.values(self.parsed(statement), 0))
            if isinstance(found, UnknownValueError):
                self._unfinished(first, statement, found)

    def _unfinished(self, name: str, statement: Native, error: UnknownValueError) -> None:
        unit = self.folder.unit(name) if is_name(name) and name not in self.commands else None
        if (unit and unit.main) or (self.scope.home and name in self.scope.home.functions) or name in SOLVERS:
            self.note(name)
        elif self.scope is not self.base:
            raise error
        else:
            raise self.refusal(name, statement, _cause(error, statement))

    def _stop(self, statement: Native) -> None:
        if self.doubt and self.scope is not self.base:
            raise self.doubt
        if not self.doubt:
            error = Stopped(f"{statement.where}: the file stops itself with `{excerpt(statement.text, 200)}`.")
            label = statement.tokens[2].strip("'") if statement.tokens[3:4] == (",",) else ""
            error.identifier = label if ":" in label and " " not in label else ""
            raise error

    def can_call(self, name: str) -> bool:
        return name in LIBRARY or name in self.commands or self.folder.unit(name) is not None

    def call(self, function: str | Handle, args: list[Value], count: int) -> list[Value]:
        home = function.home if isinstance(function, Handle) else self.scope.home
        if isinstance(function, Handle) and not function.name:
            if len(args) > len(function.parameters):
                raise Mistake("the function is given too many arguments")
            variables = function.captured | dict(zip(function.parameters, args, strict=False))
            with (
                self.inside(Scope(variables, home, caller=self.scope)),
                self.deeper(self.where, "the nesting of calls"),
            ):
                return self.values(function.body, count)
        name = function.name if isinstance(function, Handle) else function
        if home and name in home.functions:
            return self.call_function(home.functions[name], args, count)
        # A project's own copy of a solver gives way to ours, which can follow the parameters.
        if name not in SOLVERS and (unit := self.folder.unit(name)):
            if unit.main:
                return self.call_function(unit.main, args, count)
            if args or count:
                raise ValueError(f"{unit.name} is a script, which takes and gives no values")
            self.run_script(unit)
            return []
        if name in self.commands:
            return self.commands[name](self, args, count)
        if name not in LIBRARY:
            raise ValueError(self.unknown_name(name, bool(args)))
        try:
            args = [known(arg) for arg in args] if not name.startswith("optim") else []
            found = _OF_SEVERAL[name](count, *args) if name in _OF_SEVERAL else [_PURE[name](*args)]
        except (TypeError, IndexError, AttributeError):
            raise ValueError(f"{name} is not supported with these {len(args)} arguments") from None
        for arg in args:
            self.charged(arg)
        return [self.charged(tidy(x) if isinstance(x, np.ndarray) else x) for x in found]

    def names_in_reach(self) -> list[str]:
        return list(self.scope.variables)

    def unknown_name(self, name: str, is_called: bool) -> str:
        # The search is slow, and a loop may meet unknown names without end.
        self._hints += 1
        hint = did_you_mean(name, self.names_in_reach()) if self._hints < 50 else ""
        if not is_called:
            return f"unknown name '{name}'.{hint}"
        return f"'{name}' is neither a variable, a file beside this one, nor a function that is known here.{hint}"

    @contextmanager
    def inside(self, scope: Scope) -> Iterator[None]:
        outer, ends, where = self.scope, self._ends, self.where
        self.scope, self._ends = scope, []
        try:
            yield
        finally:
            self.scope, self._ends, self.where = outer, ends, where

    def run_script(self, unit: Unit) -> None:
        scope = self.scope
        outer, scope.home = scope.home, unit
        try:
            self.run_to_return(unit.body)
        finally:
            scope.home = outer

    def call_function(self, function: Function, args: list[Value], count: int) -> list[Value]:
        inputs, outputs, around = function.inputs, function.outputs, self.scope
        variables: dict[str, Value] = {"nargin": number(len(args)), "nargout": number(count)}
        if inputs[-1:] == ["varargin"]:
            inputs, more = inputs[:-1], args[len(inputs) - 1 :]
            variables["varargin"] = Cell.of(more, (1, len(more)))
        elif len(args) > len(inputs):
            raise Mistake("the function is given too many arguments")
        # An anonymous function in between has no variables of the function's.
        while function.is_nested and "nargin" not in around.variables and around.caller:
            around = around.caller
        own = {*variables, *inputs, *outputs}
        shared = {name: x for name, x in around.variables.items() if name not in own} if function.is_nested else {}
        scope = Scope(shared | variables | dict(zip(inputs, args, strict=False)), function.home, caller=self.scope)
        with self.inside(scope):
            self.run_to_return(function.body)
            found = [self.read(name) for name in outputs[: max(count, 1)]]
        around.variables.update({name: scope.variables[name] for name in shared if name in scope.variables})
        if "varargout" in outputs[: len(found)] and isinstance(found[-1], Cell):
            found[-1:] = found[-1].flat
        for name in (name for name, value in zip(outputs[:count], found, strict=False) if value is None):
            raise Mistake(f"{function.home.name} does not set its result '{name}'")
        return [value for value in found if value is not None]


def _cause(error: UnknownValueError | None, statement: Native) -> str:
    if error is None:
        return ""
    cause = str(error).removeprefix(f"{statement.where}: ")
    return f" The reason: {cause}"
