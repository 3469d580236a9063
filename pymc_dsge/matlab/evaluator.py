"""The values of expressions, and assignment to parts of variables."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pymc_dsge.formulas.places import Budget, Location
from pymc_dsge.matlab import arrays, limits
from pymc_dsge.matlab.arithmetic import as_index, elementwise, of_scalars, operate, tidy, truth
from pymc_dsge.matlab.blocks import Unit
from pymc_dsge.matlab.faults import Mistake, Raised, UnknownValueError
from pymc_dsge.matlab.library.strings import field_of
from pymc_dsge.matlab.parser import Node
from pymc_dsge.matlab.tracing import Traced
from pymc_dsge.matlab.values import EMPTY, Cell, Handle, Struct, Value, known, number, numeric, scalar, shape_of, text

Step = tuple[str, Any]


@dataclass
class Scope:
    """A workspace. `home` is the file whose local functions are in reach."""

    variables: dict[str, Value] = field(default_factory=dict)
    home: Unit | None = None
    globals: set[str] = field(default_factory=set)
    caller: "Scope | None" = None


class Evaluator:
    """What it does not understand raises ValueError, to which a statement adds its line."""

    def __init__(self, where: Location) -> None:
        self.where = where
        self.budget = Budget(limits.STEPS, "assignments and loops")
        self.base = self.scope = Scope()
        self.globals: dict[str, Value] = {}
        # Why an argument in the present statement was left unevaluated, if one was.
        self.dropped: UnknownValueError | None = None
        self._ends: list[int] = []

    def call(self, function: str | Handle, args: list[Value], count: int) -> list[Value]:
        """At least `count` results, unless the function has fewer."""
        raise NotImplementedError

    def holder(self, name: str) -> dict[str, Value]:
        return self.globals if name in self.scope.globals else self.scope.variables

    def read(self, name: str, field: str | None = None) -> Value | None:
        """A variable. If only one `field` of it is wanted, the others may be left out."""
        return self.holder(name).get(name)

    def value(self, node: Node) -> Value:
        found = self.values(node)
        if not found:
            raise ValueError("this gives no value")
        return known(found[0])

    def deferred(self, node: Node) -> list[Value]:
        """An argument's values, or why they cannot be known."""
        try:
            return self._spread(node)
        except (Raised, Mistake):
            raise
        except (UnknownValueError, ValueError) as error:
            self.dropped = error if isinstance(error, UnknownValueError) else UnknownValueError(self.sentence(error))
            return [self.dropped]

    def sentence(self, cause: object) -> str:
        return f"{self.where}: {cause}{'' if str(cause).endswith(('.', '?')) else '.'}"

    def _spread(self, node: Node) -> list[Value]:
        is_list = node[0] == "index" and node[2][-1][0] == "{"
        return self.values(node) if is_list else [self.value(node)]

    def values(self, node: Node, count: int = 1) -> list[Value]:
        kind = node[0]
        if kind == "value":
            return [node[1]]
        self.budget.spend(self.where, limits.OPERATION)
        if kind == "name":
            return self._indexed(node, [], count)
        if kind == "index":
            return self._indexed(node[1], node[2], count)
        return [self.charged(self._computed(node))]

    def charged(self, value: Value) -> Value:
        items = value.items if isinstance(value, Cell) else value
        if isinstance(items, np.ndarray):
            self.budget.spend(self.where, items.size * (limits.OPERATION if items.dtype == object else 1))
        elif isinstance(items, str):
            self.budget.spend(self.where, len(items))
        return value

    def _computed(self, node: Node) -> Value:
        match node:
            case "chain", first, links:
                result = self.value(first)
                for i, (operator, operand) in enumerate(links):
                    if operator in ("&&", "||"):
                        result = self._short_circuit(operator, result, operand)
                    else:
                        result = operate(operator, self.charged(result) if i else result, self.value(operand))
                    self.budget.spend(self.where, limits.OPERATION)
                return result
            case "unary", operator, x:
                return elementwise({"-": "neg", "+": "double"}.get(operator, "not"), self.value(x))
            case "transpose", x:
                value = self.value(x)
                if isinstance(value, str) and len(value) > 1:
                    raise ValueError("text is not transposed")
                return Cell(value.items.T) if isinstance(value, Cell) else numeric(value).T
            case "range", *bounds:
                return arrays.colon(*(scalar(self.value(bound)) for bound in bounds))
            case ("[" | "{") as bracket, rows:
                return self._matrix(rows, bracket == "{")
            case "handle", name:
                return Handle(self.scope.home, name)
            case "lambda", parameters, body, used:
                captured = {name: value for name in used if (value := self.read(name)) is not None}
                return Handle(self.scope.home, "", parameters, body, captured)
            case ("end",) if self._ends:
                return number(self._ends[-1])
            case ("colon",):
                return ":"
        raise ValueError("'end' is not understood here")

    def _short_circuit(self, operator: str, left: Value, operand: Node) -> np.ndarray:
        first = truth(left)
        if not isinstance(first, Traced) and first == (operator == "||"):
            return number(first)
        return number(of_scalars(operator[0], first, truth(self.value(operand))))

    def _matrix(self, rows: list[tuple[list[Node], Location | None]], is_cell: bool) -> Value:
        found: list[Value] = []
        for elements, line in rows:
            parts = [value for element in elements for value in self._spread(element)]
            row: Value = Cell.of(parts, (1, len(parts))) if is_cell else arrays.joined(parts or [EMPTY], 1)
            if isinstance(row, np.ndarray) and not row.size:
                continue
            if found and all(isinstance(x, np.ndarray) for x in (row, found[0])) and row.shape[1] != found[0].shape[1]:
                self.where = line or self.where
                raise ValueError(f"this row has {row.shape[1]} numbers, but those above have {found[0].shape[1]}")
            found.append(row)
        return arrays.joined(found, 0) if found else Cell(EMPTY.astype(object)) if is_cell else EMPTY

    def arguments(self, nodes: list[Node]) -> list[Value]:
        return [value for node in nodes for value in self.deferred(node)]

    def _indexed(self, base: Node, steps: list[Step], count: int) -> list[Value]:
        if base[0] != "name":
            found = [self.value(base)]
        elif (held := self.read(base[1], _field_name(steps))) is not None:
            found = [known(held)]
        else:
            given = bool(steps) and steps[0][0] == "("
            args, steps = self.arguments(steps[0][1]) if given else [], steps[given:]
            found = self.call(base[1], args, 1 if steps else count)
        for i, (kind, detail) in enumerate(steps):
            if len(found) != 1:
                raise ValueError("one value is needed here")
            value = known(found[0])
            if kind == ".":
                found = [field_of(value, text(self.value(detail)))]
            elif isinstance(value, Handle):
                found = self.call(value, self.arguments(detail), count if i == len(steps) - 1 else 1)
            else:
                found = _part(value, kind, self.indices(shape_of(value), detail))
                self.charged(found[0] if found else None)
        return found

    def indices(self, shape: tuple[int, ...], nodes: list[Node]) -> list[arrays.Index]:
        found: list[arrays.Index] = []
        for i, node in enumerate(nodes):
            self._ends.append(shape[0] * shape[1] if len(nodes) == 1 else (*shape, 1)[min(i, 2)])
            try:
                found.append(None if node == ("colon",) else as_index(self.value(node)))
            finally:
                self._ends.pop()
        return found

    def changed(self, old: Value | None, steps: list[Step], value: Value) -> Value:
        """`old` after `old STEPS = value`. Parts that cannot be known stay apart from the rest where they can."""
        if not steps:
            return value
        (kind, detail), rest = steps[0], steps[1:]
        is_new = old is None or (isinstance(old, np.ndarray) and not old.size)
        if kind == ".":
            if isinstance(old, UnknownValueError):
                old = Struct.partial(str(old).rstrip("."), {})
            if not (is_new or isinstance(old, Struct)):
                raise ValueError("only a structure has fields")
            fields, name = Struct() if is_new else old, text(self.value(detail))
            assert isinstance(fields, Struct)
            inner = fields.get(name, UnknownValueError(fields.lacking) if fields.lacking else None)
            self.budget.spend(self.where, len(fields))
            return Struct.partial(fields.lacking, {**fields, name: self.changed(inner, rest, value)})
        if is_new:
            old = (
                Cell(EMPTY.astype(object)) if kind == "{" or isinstance(value, Cell) else EMPTY if old is None else old
            )
        indices = self.indices(shape_of(old), detail)
        if kind == "{":
            if not isinstance(old, Cell):
                raise ValueError("only a cell array has contents")
            inner = _part(old, "{", indices)[0] if rest else None
            value = Cell.of([self.changed(inner, rest, value)])
        elif rest:
            raise ValueError("arrays of structures are not supported")
        is_cell = isinstance(old, Cell) and old.kind != "characters"
        if isinstance(old, str) or (isinstance(known(value), Cell) != is_cell and value is not EMPTY):
            raise ValueError("this cannot be assigned to a part of that")
        items = old.items if isinstance(old, Cell) and is_cell else numeric(old)
        if value is EMPTY:
            items = arrays.delete(items, indices)
        else:
            items = arrays.put(items, indices, *((value.items, EMPTY) if is_cell else (numeric(value),)))
        self.budget.spend(self.where, items.size // 20)
        return Cell(items) if is_cell else tidy(items)


def _field_name(steps: list[Step]) -> str | None:
    return steps[0][1][1] if steps and steps[0][0] == "." and steps[0][1][0] == "value" else None


def _part(value: Value, kind: str, indices: list[arrays.Index]) -> list[Value]:
    if not indices:
        return [value]
    if isinstance(value, Cell):
        items = arrays.take(value.items, indices)
        is_row = len(indices) == 2 and indices[1] is None and value.kind != "cell"
        if value.kind == "characters" and not (is_row and kind == "("):
            raise ValueError("a matrix of characters is read only by whole rows")
        if kind == "{" or (is_row and items.size == 1):
            return list(items.ravel(order="F"))
        return [Cell(items, value.kind)]
    if kind == "{":
        raise ValueError("only a cell array has contents")
    if isinstance(value, Struct):
        return [value] * arrays.take(number(0), indices).size
    part = arrays.take(numeric(value), indices)
    return ["".join(chr(int(code)) for code in part.flat) if isinstance(value, str) else tidy(part)]
