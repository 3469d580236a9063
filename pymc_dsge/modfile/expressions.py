"""Parsed expressions as `Expr`, with Dynare's functions and operators rewritten to those of `ARITY`."""

import math
from functools import partial, reduce
from typing import Any

from lark import Token

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.expr import ARITY, Call, Expr, Name, Number
from pymc_dsge.formulas.places import Budget, Location, check, fault, words
from pymc_dsge.formulas.rewrite import Substitution, nodes_of
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Symbol
from pymc_dsge.modfile.symbols import Symbols
from pymc_dsge.modfile.syntax import Syntax, fold_tree, number

MOVING = ("variable", "shock", "deterministic shock", "trend")
CONSTANTS = {"inf": math.inf, "nan": math.nan}
_OVER_TIME = words("steady_state expectation diff adl")
_NOT_DYNARES = words("neg keep isnan lgamma norminv")
FUNCTIONS = {name for name in ARITY if name.isalnum()} - _NOT_DYNARES - _OVER_TIME | {"ln", "log10", "erfc"}


def call(op: str, *args: Expr) -> Call:
    return Call(op, args)


def matlab_call(name: str, args: tuple[Expr, ...], result: int = 0, count: int = 1) -> Call:
    """Stands for one of the results of a MATLAB function, until that has been read."""
    return Call(f"{name} {result} {count}", args)


def called(node: Expr) -> tuple[str, int, int] | None:
    """The reverse of `matlab_call`."""
    if not isinstance(node, Call) or " " not in node.op:
        return None
    name, result, count = node.op.split()
    return name, int(result), int(count)


def _function(name: str, args: list[Expr]) -> Expr | None:
    """A function of `FUNCTIONS`, or None if it does not take so many arguments."""
    match name, args:
        case "ln", [x]:
            return call("log", x)
        case "log10", [x]:
            return call("/", call("log", x), Number(math.log(10)))
        case "erfc", [x]:
            return call("*", Number(2.0), call("normcdf", call("*", Number(-math.sqrt(2)), x)))
        case "normcdf" | "normpdf", [x, mean, sd]:
            standard = call(name, call("/", call("-", x, mean), sd))
            return standard if name == "normcdf" else call("/", standard, sd)
    return call(name, *args) if ARITY.get(name) == len(args) else None


def _whole(value: object, where: Location) -> int | None:
    if not isinstance(value, Number):
        return None
    check(abs(value.value), limits.LEAD, "the length of a lead or lag", where)
    return int(value.value) if value.value.is_integer() else None


class Translator:
    """Translates the expressions of one file. `external` holds the names given to external_function.

    `missing` has the message for each MATLAB function that is called, in case it is not found.
    """

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.external: dict[str, Location] = {}
        self.missing: dict[str, str] = {}
        self.budget = Budget(limits.REWRITING_STEPS, "diff, adl, STEADY_STATE and detrending")

    def translate(
        self, root: Syntax, chunk: Chunk, context: str, local: dict[str, Expr], *, dated: bool = False
    ) -> Expr:
        """`local` gives further names. Only a `dated` expression may have leads, lags and operators on them."""

        def visit(tree: Syntax, children: list[Any]) -> Any:
            match tree.data:
                case "number":
                    return Number(number(children[0]))
                case "name" | "typed_name":
                    return self._name(children[0], chunk, context, local)
                case "binary":
                    return call(str(children[1]), expr(children[0]), expr(children[2]))
                case "unary":
                    sign, x = children[0], expr(children[1])
                    if sign == "+":
                        return x
                    return Number(-x.value) if isinstance(x, Number) else call("neg", x)
                case "string":
                    return children[0][1:-1]
                case "lags":
                    return [Number(number(token)) for token in children]
            token, *args = children
            name, where = str(token), chunk.at(token)
            known = name in local or name in self.symbols.kinds
            if name.lower() in FUNCTIONS and not known and tree.data == "call":
                if result := _function(name.lower(), [expr(arg) for arg in args]):
                    return result
                raise fault(where, f"{name} does not take {len(args)} argument{'s' * (len(args) > 1)}.")
            if not known and name.lower() not in _OVER_TIME:
                is_allowed = context == "steady_state_model" or (context == "the model block" and name in self.external)
                if name not in self.missing:
                    self.missing[name] = self._unknown_function(name, context, local)
                if not is_allowed or tree.data != "call":
                    raise fault(where, self._unknown_function(name, context, local))
                return matlab_call(name, tuple(expr(arg) for arg in args))
            if not dated:
                raise fault(where, f"`{name}(...)` is not allowed in {context}, which has no leads or lags.")
            if not known:
                return self._over_time(name.lower(), tree.data == "operator", args, where)
            return self._dated_name(name, args, where, local)

        def expr(value: Any) -> Expr:
            if isinstance(value, str | list):
                raise fault(chunk.where, f"strings and lists are not allowed in {context}.")
            return value

        return expr(fold_tree(root, visit))

    def shifted(self, root: Expr, periods: int, where: Location) -> Expr:
        def change(node: Name) -> Expr:
            if self.symbols.kinds.get(node.name) not in MOVING:
                return node
            check(abs(node.shift + periods), limits.LEAD, "the length of a lead or lag", where)
            return Name(node.name, node.shift + periods)

        substitution = Substitution(change, dating=True)
        result = substitution(root)
        self.budget.spend(where, len(substitution.seen))
        if any(isinstance(node, Call) and node.op == "expectation" for node in substitution.seen):
            raise fault(where, "EXPECTATION cannot be lagged. Give it a variable of its own.")
        return result

    def _name(self, token: Token, chunk: Chunk, context: str, local: dict[str, Expr]) -> Expr:
        name = str(token)
        if name in local:
            return local[name]
        kind = self.symbols.kinds.get(name)
        if kind == "model-local variable":
            raise fault(chunk.at(token), f"'{name}' is used before its definition, `# {name} = ...;`.")
        if kind:
            return Name(name)
        if name.lower() in CONSTANTS:
            return Number(CONSTANTS[name.lower()])
        hint = did_you_mean(name, [*self.symbols.kinds, *local])
        cure = hint or " Declare it with var, varexo or parameters."
        raise fault(chunk.at(token), f"unknown name '{name}' in {context}.{cure}")

    def _unknown_function(self, name: str, context: str, local: dict[str, Expr]) -> str:
        if name in self.external:
            return f"'{name}' is an external_function ({self.external[name]}), but no {name}.m is found for {context}."
        hint = did_you_mean(name, [*self.symbols.kinds, *local, *FUNCTIONS, *_OVER_TIME])
        if context == "the model block":
            return f"unknown name '{name}' in {context}.{hint or ' A MATLAB function needs external_function first.'}"
        return f"unknown name '{name}' in {context}.{hint or f' No {name}.m is found for it.'}"

    def _dated_name(self, name: str, args: list[Any], where: Location, local: dict[str, Expr]) -> Expr:
        shift = _whole(args[0], where) if len(args) == 1 else None
        if shift is None:
            raise fault(where, f"the lead or lag in `{name}(...)` must be a whole number. Is a '*' missing?")
        if name in local and shift == 0:
            return local[name]
        if name in local or self.symbols.kinds[name] == "model-local variable":
            raise fault(where, f"the model-local variable '{name}' cannot have a lead or a lag.")
        return Name(name, shift if self.symbols.kinds[name] in MOVING else 0)

    def _over_time(self, name: str, twice_bracketed: bool, args: list[Any], where: Location) -> Expr:
        match name, twice_bracketed, args:
            case "steady_state", False, [Number() | Name() | Call() as x]:
                self.budget.spend(where, len(nodes_of([x])))
                return call("steady_state", Substitution(lambda node: Name(node.name))(x))
            case "diff", False, [Number() | Name() | Call() as x]:
                return call("-", x, self.shifted(x, -1, where))
            case "expectation", True, [date, Number() | Name() | Call() as x]:
                if (periods := _whole(date, where)) is not None:
                    # Every equation holds in today's expectation, so later information adds nothing.
                    return x if periods >= 0 else call("expectation", Number(float(periods)), x)
            case "adl", False, [Number() | Name() | Call() as x, str(stem), given] if stem.isidentifier():
                lags = [_whole(lag, where) or 0 for lag in (given if isinstance(given, list) else [given])]
                if min(lags) > 0:
                    lags = lags if isinstance(given, list) else list(range(1, lags[0] + 1))
                    return reduce(partial(call, "+"), (self._adl_term(x, stem, lag, where) for lag in lags))
        forms = {
            "steady_state": "STEADY_STATE(x)",
            "diff": "diff(x)",
            "expectation": "EXPECTATION(-1)(x)",
            "adl": "adl(x, 'name', 4) or adl(x, 'name', [1 4])",
        }
        raise fault(where, f"syntax error: write {forms[name]}.")

    def _adl_term(self, x: Expr, stem: str, lag: int, where: Location) -> Expr:
        weight = f"{stem}_lag_{lag}"
        self.symbols.add(Symbol(weight, where), "parameter")
        return call("*", Name(weight), self.shifted(x, -lag, where))
