"""The MATLAB in a model file, and the expressions outside its model block, which Dynare hands to MATLAB."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from pymc_dsge.errors import ModelFileError, did_you_mean
from pymc_dsge.formulas.places import Budget, Location
from pymc_dsge.matlab import commands, limits
from pymc_dsge.matlab import values as matlab
from pymc_dsge.matlab.blocks import Function, Item
from pymc_dsge.matlab.evaluator import Step
from pymc_dsge.matlab.faults import Raised, UnknownValueError
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.parser import Node
from pymc_dsge.modfile import fields
from pymc_dsge.modfile.expressions import CONSTANTS, FUNCTIONS
from pymc_dsge.modfile.keywords import KEYWORDS
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.stored import Stored, Value
from pymc_dsge.modfile.syntax import Syntax, fold_tree, number

if TYPE_CHECKING:
    from pymc_dsge.modfile.state import State


class Driver(Protocol):
    """Carries out Dynare's own statements, and decides which faults stop the reading."""

    def takes(self, item: Item) -> bool: ...

    def attempt(self, action: Callable[[], None]) -> None: ...


class ModelScript(Interpreter):
    """A parameter's name in the workspace is a copy, which the model never reads."""

    def __init__(self, state: "State", folder: Folder, where: Location) -> None:
        super().__init__(folder, where)
        self.state = state
        self.driver: Driver | None = None
        self.commands |= {**fields.COMMANDS, "clear": _clear, "clearvars": _clear}
        # The parameters behind each variable, and behind all that the present statement has read.
        self.sources: dict[str, frozenset[str]] = {}
        self.consulted: set[str] = set()
        self._of_functions = Budget(limits.STEPS, "the functions that the file calls")

    def attempt(self, action: Callable[[], None]) -> None:
        if self.driver and self.scope is self.base:
            self.driver.attempt(action)
        else:
            action()

    def execute(self, item: Item) -> None:
        if self.scope is self.base:
            self.consulted = set()
            if self.driver and self.driver.takes(item):
                return
        super().execute(item)

    def note(self, what: str) -> None:
        if self.scope is self.base:
            self.state.skipped.setdefault(what, self.where)

    def refusal(self, name: str, statement: Native, cause: str) -> ModelFileError:
        hint = did_you_mean(name, KEYWORDS) if len(name) > 3 and not self.can_call(name) else ""
        if name.lower() in KEYWORDS:
            hint = " Dynare takes it for MATLAB because MATLAB comes before it on the line; start a new line."
        return super().refusal(name, statement, hint or cause)

    def names_in_reach(self) -> list[str]:
        return [*self.scope.variables, *self.state.symbols.kinds]

    def _is_dynares(self, name: str) -> bool:
        return name in fields.STRUCTURES and (self.scope is self.base or name in self.scope.globals)

    def read(self, name: str, field: str | None = None) -> matlab.Value | None:
        if self._is_dynares(name):
            return fields.structure(name, field, self.state)
        if self.scope is self.base or name in self.scope.globals:
            self.consulted.update(self.sources.get(name, ()))
        return super().read(name)

    def write(self, name: str, value: matlab.Value) -> None:
        if self._is_dynares(name):
            fields.assign_field(name, [], value, f"{name} = ...", self)
            return
        super().write(name, value)
        if self.scope is self.base or name in self.scope.globals:
            self.sources[name] = frozenset(self.consulted)
            self.budget.spend(self.where, len(self.consulted))
        if self.scope is self.base and self.state.symbols.kinds.get(name) == "parameter":
            self.state.only_in_workspace[name] = self.where

    def copy_parameter(self, name: str, value: Stored) -> None:
        holder = self.globals if name in self.base.globals else self.base.variables
        holder[name] = matlab.number(value.number) if isinstance(value, Value) else value
        self.sources[name] = value.sources if isinstance(value, Value) else frozenset()

    def assign(self, name: str, steps: list[Step], value: matlab.Value, statement: Native) -> None:
        if self._is_dynares(name):
            fields.assign_field(name, steps, self.doubt or value, statement.text, self)
        else:
            super().assign(name, steps, value, statement)

    def call_function(self, function: Function, args: list[matlab.Value], count: int) -> list[matlab.Value]:
        """A function that cannot be read to its end, or takes too long, harms only what needs its result."""
        outer, self.budget = self.budget, self._of_functions
        try:
            return super().call_function(function, args, count)
        except Raised:
            raise
        except ModelFileError as error:
            raise UnknownValueError(str(error)) from None
        finally:
            self.budget = outer

    def stored(self, value: matlab.Value, what: str) -> Stored:
        if isinstance(value, UnknownValueError):
            return value
        if not isinstance(value, np.ndarray) or value.size != 1 or value.dtype == object:
            return UnknownValueError(f"{self.where}: {what} must be one number.")
        return Value(float(value.item()), frozenset(self.consulted))

    def of_dynare(self, tree: Syntax, chunk: Chunk) -> matlab.Value:
        """The value of an expression in a Dynare statement, where a declared name means the model's own."""
        self.where, self.consulted, called = chunk.where, set(), []

        def visit(tree: Syntax, children: list[Any]) -> Node:
            match tree.data, children:
                case "number", [token]:
                    return "value", matlab.number(number(token))
                case "string", [token]:
                    return "value", token[1:-1]
                case "name", [token]:
                    return self._named(str(token))
                case "call", [token, *args]:
                    called.append(name := token.lower() if token.lower() in FUNCTIONS else str(token))
                    base = self._named(name)
                    return (
                        ("index", base[1], [*base[2], ("(", args)])
                        if base[0] == "index"
                        else ("index", base, [("(", args)])
                    )
                case "binary", [("chain", first, links), operator, right]:
                    links.append((str(operator), right))
                    return "chain", first, links
                case "binary", [left, operator, right]:
                    return "chain", left, [(str(operator), right)]
                case "unary", [operator, x]:
                    return "unary", str(operator), x
                case "lags", _:
                    return "value", np.array([[number(token) for token in children]])
            return "value", UnknownValueError(f"{chunk.where}: this syntax belongs in the model block.")

        node = fold_tree(tree, visit)
        found = self.guarded(Native(tuple(called), chunk.text, chunk.where, True, {}), lambda: [self.value(node)])
        return found[0] if isinstance(found, list) else found

    def _named(self, name: str) -> Node:
        if (stored := self.state.declared_value(name)) is not None:
            self.consulted.update(stored.sources if isinstance(stored, Value) else ())
            return "value", matlab.number(stored.number) if isinstance(stored, Value) else stored
        if name.lower() in CONSTANTS:
            return "value", matlab.number(CONSTANTS[name.lower()])
        root, *parts = name.split(".")
        return ("index", ("name", root), [(".", ("value", part)) for part in parts]) if parts else ("name", name)


def _clear(script: ModelScript, args: list[matlab.Value], count: int) -> list[matlab.Value]:
    """Dynare cannot go on once everything is cleared, so a file that it runs does not mean that."""
    if script.scope is script.base and all(isinstance(arg, str) and arg in ("all", "-all") for arg in args):
        script.note("clear")
        return []
    return commands.clear(script, args, count)
