"""MATLAB functions that Dynare calls at each set of parameters, turned into formulas of them.

These are NAME_steadystate.m, functions in steady_state_model, and each external_function.
"""

import math
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field, replace

import numpy as np

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.expr import Call, Expr, Name, Number, fold
from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.formulas.rewrite import Substitution, names_in
from pymc_dsge.formulas.scalars import values_of
from pymc_dsge.matlab import values as matlab
from pymc_dsge.matlab.arithmetic import elementwise, tidy, truth
from pymc_dsge.matlab.arrays import put
from pymc_dsge.matlab.evaluator import Scope
from pymc_dsge.matlab.faults import Stopped, UnknownValueError
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.library.strings import field_of
from pymc_dsge.matlab.tracing import READINGS, Scalar, Traced, Tracer
from pymc_dsge.modfile import fields
from pymc_dsge.modfile.expressions import called
from pymc_dsge.modfile.spec import Assignment, Equation
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.stored import Value


def _column(items: list[Scalar]) -> np.ndarray:
    return tidy(np.array(items, dtype=object).reshape(-1, 1))


class _Reading(Interpreter):
    """Its M_.params are traced. Every reading starts from the workspace that the model file has left."""

    tracer: Tracer

    def __init__(self, state: State, where: Location, moving: Set[str], label: str, readings: int) -> None:
        super().__init__(state.script.folder, where)
        self.tracer, self.catchers = Tracer(moving, lambda: self.where, label, readings), 1
        self._state, self._names = state, state.symbols.names("parameter")
        self.commands |= {"get_param_by_name": _Reading._get, "set_param_value": _Reading._set}

    def merged(self, values: Mapping[str, float], read: Callable[[], list[Scalar]]) -> list[Expr]:
        script, where = self._state.script, self.where
        start = {name: fields.structure(name, None, self._state) for name in ("M_", "oo_", "options_")}
        start["M_"]["params"] = _column([self.tracer.input(name, values[name]) for name in self._names])

        def afresh() -> list[Scalar]:
            self.base = self.scope = Scope(dict(script.base.variables), globals={*script.base.globals, *start})
            self.globals, self.doubt = script.globals | start, None
            with self.located(where):
                found = read()
                if any(isinstance(x, complex) for x in found):
                    raise ValueError("the function gives a complex number")
                return found

        if (found := self.tracer.merged(afresh)) is None:
            raise UnknownValueError(self.tracer.failures[0].cause)
        return [self.tracer.expr(x) for x in found]

    def _place(self, name: matlab.Value) -> int:
        if matlab.text(name) not in self._names:
            raise ValueError(f"there is no parameter '{matlab.text(name)}'")
        return self._names.index(matlab.text(name))

    def _get(self, args: list[matlab.Value], count: int) -> list[matlab.Value]:
        [name] = args
        return [_column([field_of(self.globals["M_"], "params").flat[self._place(name)]])]

    def _set(self, args: list[matlab.Value], count: int) -> list[matlab.Value]:
        (name, value), model = args, self.globals["M_"]
        index = matlab.number(self._place(name) + 1)
        new = put(field_of(model, "params"), [index], matlab.numeric(self.doubt or value))
        self.globals["M_"] = matlab.Struct.partial(model.lacking, {**model, "params": new})
        return []

    def steady_state(self) -> list[Scalar]:
        """The variables and then the parameters, by either of Dynare's signatures."""
        state, unit = self._state, self._state.steady_file
        assert unit is not None
        if unit.main is None or len(unit.main.outputs) not in (2, 3):
            raise ValueError("a steady state file must be a function that gives [ys, params, check] or [ys, check]")
        variables, initval = state.structure.declared_variables(), state.calibration.initval
        starts = (
            _column([initval.get(name, 0.0) for name in names]) for names in (variables, state.symbols.names("shock"))
        )
        args = [*starts, self.globals["M_"], self.globals["options_"]][: len(unit.main.inputs)]
        ys, *parameters, check = self.call_function(unit.main, args, len(unit.main.outputs))
        if isinstance(has_failed := truth(elementwise("!=", check, matlab.number(0))), Traced):
            has_failed = bool(has_failed)
            self.tracer.steered()
        if has_failed:
            raise Stopped(f"{self.where}: the function reports that there is no steady state.")
        ys, params = (
            matlab.numeric(x).ravel() for x in (ys, *(parameters or [field_of(self.globals["M_"], "params")]))
        )
        if ys.size < len(variables) or params.size != len(self._names):
            raise ValueError(
                f"the function gives {ys.size} variables and {params.size} parameters, but the model has "
                f"{len(variables)} and {len(self._names)}"
            )
        return [*ys[: len(variables)].tolist(), *params.tolist()]


@dataclass
class Helpers:
    """Gathers the steady state's `lines`, in which calls have become formulas, and the `values` that they give.

    `pinned` are the parameters that must keep their values, each with the line that cannot be followed as it changes.
    With no `readings`, only the calibration's own way through a function is followed.
    """

    state: State
    values: dict[str, float]
    moving: Set[str] = frozenset()
    readings: int = READINGS
    lines: list[Assignment] = field(default_factory=list)
    pinned: dict[str, Location] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._behind: dict[str, frozenset[str]] = {name: frozenset([name]) for name in self.values}
        self._results: dict[tuple, list[Expr]] = {}
        initval, others = self.state.calibration.initval, self.state.symbols.kinds.keys() - self.values.keys()
        self.values = {name: initval.get(name, 0.0) for name in others} | self.values

    def steady_state(self) -> "Helpers":
        structure, unit = self.state.structure, self.state.steady_file
        if unit:
            reading = self._reading(where := Location(unit.name, 1), self.moving)
            outputs = self._taken_in(reading, reading.merged(self.values, reading.steady_state), lambda x: x)
            targets = [*structure.declared_variables(), *self.state.symbols.names("parameter")]
            changed = {t: x for t, x in zip(targets, outputs, strict=True) if not (isinstance(x, Name) and x.name == t)}
            # Each is a formula in the parameters as they were, so none is set until all are computed.
            self._add([Assignment(f"new {name}", x, where) for name, x in changed.items()])
            self._add([Assignment(name, Name(f"new {name}"), where) for name in changed])
        for line in () if unit else structure.steady_state_model:
            self._add([replace(line, value=self._inlined(line.value, line.where, {}, False))])
        if unit or structure.steady_block:
            logs = structure.logged.items()
            self._add(
                [Assignment(log, Call("log", (Name(name),)), self.state.symbols[log].where) for name, log in logs]
            )
        return self

    def equations(self, equations: list[Equation]) -> list[Equation]:
        if not self.state.structure.translator.external:
            return equations
        seen: dict[Expr, Expr] = {}
        return [
            replace(
                e, left=self._inlined(e.left, e.where, seen, True), right=self._inlined(e.right, e.where, seen, True)
            )
            for e in equations
        ]

    def _add(self, lines: list[Assignment]) -> None:
        self.state.budget.spend(self.state.script.where, len(lines))
        numbers = values_of([line.value for line in lines], self.values)
        self.values |= {line.target: x for line, x in zip(lines, numbers, strict=True)}
        seen: dict[Expr, frozenset[str]] = {}
        self._behind |= {line.target: self._parameters_in(line.value, seen) for line in lines if self.readings}
        self.lines += lines

    def _parameters_in(self, root: Expr, seen: dict[Expr, frozenset[str]]) -> frozenset[str]:
        def visit(node: Expr, args: list[frozenset[str]]) -> frozenset[str]:
            return self._behind.get(node.name, frozenset()) if isinstance(node, Name) else frozenset().union(*args)

        return fold(root, visit, seen)

    def _reading(self, where: Location, moving: Set[str]) -> _Reading:
        return _Reading(self.state, where, moving, f"root {len(self._results)}", self.readings)

    def _inlined(self, root: Expr, where: Location, seen: dict[Expr, Expr], in_model: bool) -> Expr:
        def visit(node: Expr, args: list[Expr]) -> Expr:
            if not isinstance(node, Call):
                return node
            if not (call := called(node)):
                return node if tuple(args) == node.args else Call(node.op, tuple(args))
            name, result, count = call
            if (key := (name, *node.args)) not in self._results:
                self._results[key] = self._call(name, args, count, where, in_model)
            return self._results[key][result]

        return fold(root, visit, seen)

    def _call(self, name: str, args: list[Expr], count: int, where: Location, in_model: bool) -> list[Expr]:
        given, kinds = {f"argument {i}": arg for i, arg in enumerate(args)}, self.state.symbols.kinds
        still = {
            k
            for k, x in given.items()
            if all(kinds.get(n.name) == "parameter" and n.name not in self.moving for n in names_in([x]))
        }
        reading = self._reading(where, self.moving | (given.keys() - still))
        with reading.located(where):
            if not reading.can_call(name):
                raise fault(where, self.state.structure.translator.missing[name])
        numbers = zip(given.items(), values_of(args, self.values), strict=True)
        inputs = [reading.tracer.input(key, x) if names_in([arg]) else x for (key, arg), x in numbers]

        def read() -> list[Scalar]:
            found = [matlab.numeric(x) for x in reading.call(name, [matlab.number(x) for x in inputs], count)[:count]]
            if [x.size for x in found] != [1] * count:
                raise ValueError(f"{name} must give {count} single number{'s' * (count > 1)}")
            return [x.item() for x in found]

        outputs, tracer = reading.merged(self.values, read), reading.tracer
        put_back = Substitution(lambda node: given.get(node.name, node))
        if in_model:
            for root in tracer.needed_roots(outputs):
                raise fault(root.where, f"an equation cannot search for a root, as {name} does at {where}. {_CURE}")
            for test, line in tracer.pinned.items():
                if any(kinds[node.name] != "parameter" for node in names_in([put_back(test)])):
                    raise fault(line, f"this cannot be differentiated in the variables of {where}. {_CURE}")
            for failure in tracer.failures:
                outputs = [Call("+", (outputs[0], Call("keep", (failure.test, Number(math.nan)))))]
            tracer.failures.clear()
        return self._taken_in(reading, outputs, put_back)

    def _taken_in(self, reading: _Reading, outputs: list[Expr], put_back: Callable[[Expr], Expr]) -> list[Expr]:
        """Add the lines for the roots and the tests that these outputs need."""
        tracer = reading.tracer
        if not self.readings and tracer.missed:
            raise UnknownValueError(f"{tracer.missed}: no root is found from this guess.")
        roots = tracer.needed_roots([*outputs, *(failure.test for failure in tracer.failures)])
        for root in tracer.roots.values():
            self.values |= dict(zip(root.names, root.values, strict=True))
        for root in tracer.roots.values() if tracer.pinned or roots else ():
            equations = [f for each in tracer.needed_roots([Name(root.names[0])]) for f in each.residuals]
            behind = frozenset().union(*(self._parameters_in(put_back(f), {}) for f in equations))
            self._behind |= dict.fromkeys(root.names, behind)
        for root in roots:
            each = zip(root.names, root.residuals, root.values, strict=True)
            self.lines += [Assignment(name, put_back(f), root.where, "root", x) for name, f, x in each]
        self.lines += [Assignment("", put_back(each.test), each.where, "failure") for each in tracer.failures]
        seen: dict[Expr, frozenset[str]] = {}
        for test, where in tracer.pinned.items():
            self.pinned = dict.fromkeys(sorted(self._parameters_in(put_back(test), seen)), where) | self.pinned
        return [put_back(x) for x in outputs]


_CURE = "Give the quantity a variable and an equation of its own."


def settle(state: State, where: Location, *, variables: bool = True) -> None:
    """Do what computing the steady state does: its formulas set their parameters and variables."""
    kinds, names = state.symbols.kinds, state.symbols.names("parameter")
    state.budget.spend(where, len(kinds) // 10)
    try:
        if not (state.structure.steady_block or state.steady_file):
            message = f"{where}: the steady state is used after this line, but it is only found on solving."
            raise UnknownValueError(f"{message} Compute what depends on it in a steady_state_model block.")
        found = Helpers(state, {name: state.calibration.number(name) for name in names}, readings=0).steady_state()
    except ModelFileError as error:
        if variables:
            state.steady_state = dict.fromkeys(state.symbols.names("variable"), UnknownValueError(str(error)))
        return
    for line in found.lines:
        value = Value(found.values.get(line.target, math.nan))
        if kinds.get(line.target) == "parameter" and math.isfinite(value.number):
            state.set_parameter(line.target, value, line.where, copy=False)
        elif kinds.get(line.target) == "variable" and variables:
            state.steady_state[line.target] = value
