"""Macro expressions."""

from collections import ChainMap
from collections.abc import Iterator, Mapping

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.places import Budget, Location, check, fault
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.macro import values
from pymc_dsge.modfile.macro.values import MacroValue
from pymc_dsge.modfile.syntax import Syntax, number


class Environment:
    """Macro variables and functions. `consulted` gathers the names whose values were asked for."""

    def __init__(self, variables: Mapping[str, MacroValue], notices: list[str]) -> None:
        self.variables = ChainMap(dict(variables))
        self.functions: dict[str, tuple[list[str], Syntax]] = {}
        self.consulted: set[str] = set()
        self.budget = Budget(limits.MACRO_STEPS, "macro expansion")
        self._notices = notices

    def is_defined(self, name: str) -> bool:
        self.consulted.add(name)
        return name in self.variables or name in self.functions

    def value(self, tree: Syntax, where: Location, depth: int = 0) -> MacroValue:
        check(depth, limits.MACRO_DEPTH, "the depth of macro expressions and function calls", where)
        try:
            # A long sum leans to the left, so it is walked without recursion.
            chain = []
            while tree.data == "binary":
                chain.append(tree.children[1:])
                tree = tree.children[0]
            result = self._counted(self._operand(tree, where, depth + 1), where)
            for op, right in reversed(chain):
                if op in ("&&", "||"):
                    settled = values.truth(result) == (op == "||")
                    result = values.truth(result if settled else self.value(right, where, depth + 1))
                    continue
                other = self.value(right, where, depth + 1)
                if op in ("==", "!=") and {type(result), type(other)} == {bool, float}:
                    self._notices.append(f"{where}: as in Dynare, true and false never equal a number.")
                result = self._counted(values.binary(str(op), result, other), where)
        except ValueError as error:
            raise fault(where, f"in a macro expression, {error}.") from None
        return result

    def holds(self, tree: Syntax, where: Location, depth: int = 0) -> bool:
        try:
            return values.truth(self.value(tree, where, depth))
        except ValueError as error:
            raise fault(where, f"in a macro expression, {error}.") from None

    def turns(self, head: Syntax, when: Syntax | None, where: Location, depth: int = 0) -> Iterator[MacroValue]:
        """Bind the names of `names in array` to each element that passes `when`, and yield the element."""
        target = head.children[0] if head.data == "membership" else head
        parts = target.children if target.data == "tuple" else [target]
        if head.data != "membership" or any(part.data != "name" for part in parts):
            raise fault(where, "syntax error: a loop needs `name in array` or `(name, name) in array`.")
        items = self.value(head.children[1], where, depth)
        if not isinstance(items, list):
            raise fault(where, f"a loop runs over an array, not this {values.type_name(items)}.")
        for item in items:
            self.budget.spend(where, len(parts) + 1)
            bound = item if target.data == "tuple" else (item,)
            if not isinstance(bound, tuple) or len(bound) != len(parts):
                raise fault(where, f"each element of this loop's array must be a tuple of {len(parts)}.")
            self.variables.update(zip((str(part.children[0]) for part in parts), bound, strict=True))
            if when is None or self.holds(when, where, depth):
                yield item

    def _counted(self, value: MacroValue, where: Location) -> MacroValue:
        self.budget.spend(where, 1 if isinstance(value, bool | float) else 2 + values.weight(value) // 8)
        return value

    def _operand(self, tree: Syntax, where: Location, depth: int) -> MacroValue:
        match tree.data, tree.children:
            case "number", [token]:
                return number(token)
            case "string", [token]:
                return str(token[1:-1])
            case "name", [token]:
                return self._variable(str(token), where)
            case "call", [token, *args]:
                return self._call(str(token), args, where, depth)
            case "unary", [op, operand]:
                x = self.value(operand, where, depth)
                return not values.truth(x) if op == "!" else values.real(x) * (-1 if op == "-" else 1)
            case "cast", [kind, operand]:
                return values.cast(kind[1:-1].strip().lower(), self.value(operand, where, depth))
            case "selection", [head, when]:
                return list(self.turns(head, when, where, depth + 1))
            case "comprehension", [element, head, when]:
                return [self.value(element, where, depth + 1) for _ in self.turns(head, when, where, depth + 1)]
        parts = [self.value(child, where, depth) for child in tree.children]
        match tree.data, parts:
            case "range", [first, *step, last]:
                return values.sequence(*map(values.real, (first, *(step or [1.0]), last)))
            case "index", [value, *indices]:
                return values.index(value, indices)
            case "membership", [item, list(items) | tuple(items)]:
                return values.key(item) in map(values.key, items)
            case "membership", _:
                raise ValueError("'in' needs an array or a tuple on its right")
        return tuple(parts) if tree.data == "tuple" else parts

    def _variable(self, name: str, where: Location) -> MacroValue:
        self.consulted.add(name)
        if name in self.variables:
            return self.variables[name]
        if name.lower() in ("true", "false"):
            return name.lower() == "true"
        if name.lower() in ("inf", "nan"):
            return float(name)
        cure = did_you_mean(name, self.variables) or " Set it with @#define, defines= or -D."
        raise fault(where, f"unknown macro variable '{name}'.{cure}")

    def _call(self, name: str, args: list[Syntax], where: Location, depth: int) -> MacroValue:
        if name.lower() == "defined" and len(args) == 1 and args[0].data == "name":
            return self.is_defined(str(args[0].children[0]))
        given = [self.value(arg, where, depth) for arg in args]
        if name not in self.functions:
            if name.lower() in values.FUNCTIONS:
                return values.function(name.lower(), given)
            hint = did_you_mean(name, [*self.functions, *values.FUNCTIONS])
            raise fault(where, f"unknown macro function '{name}'.{hint}")
        names, body = self.functions[name]
        if len(given) != len(names):
            raise fault(where, f"the macro function '{name}' takes {len(names)} arguments, not {len(given)}.")
        outer = self.variables
        self.variables = outer.new_child(dict(zip(names, given, strict=True)))
        self.budget.spend(where, len(outer.maps))
        try:
            return self.value(body, where, depth)
        finally:
            self.variables = outer
