"""What holds for a whole file: its declarations, equations, steady_state_model and observables."""

from dataclasses import dataclass, field

from lark import Token

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.expr import Call, Expr, Name, Number
from pymc_dsge.formulas.places import Location, fault, words
from pymc_dsge.formulas.rewrite import names_in
from pymc_dsge.modfile import editing
from pymc_dsge.modfile.expressions import Translator, called, matlab_call
from pymc_dsge.modfile.keywords import DECLARATIONS
from pymc_dsge.modfile.options import read_command
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Assignment, Equation, Symbol
from pymc_dsge.modfile.symbols import KINDS, Kind, Symbols, read_tags
from pymc_dsge.modfile.syntax import Syntax, first_token, parse, subtrees
from pymc_dsge.modfile.trends import Trend

_MODEL_OPTIONS = words(
    """linear use_dll block bytecode cutoff mfs static_mfs no_static differentiate_forward_vars
    parallel_local_files balanced_growth_test_tol"""
)
_QUALIFIERS = {
    "var": ("deflator", "log_deflator"),
    "trend_var": ("growth_factor",),
    "log_trend_var": ("log_growth_factor",),
}
_KIND_OF_SUFFIX: dict[str, Kind] = {"e": "variable", "x": "shock", "p": "parameter"}
_KIND_OF_TAG: dict[str, Kind] = {"endogenous": "variable", "exogenous": "shock", "parameter": "parameter"}


@dataclass
class Structure:
    symbols: Symbols = field(default_factory=Symbols)
    model_block: Location | None = None
    linear: bool = False
    equations: list[Equation] = field(default_factory=list)
    predetermined: set[str] = field(default_factory=set)
    trends: dict[str, Trend] = field(default_factory=dict)
    deflators: dict[str, Trend] = field(default_factory=dict)
    steady_block: Location | None = None
    steady_state_model: list[Assignment] = field(default_factory=list)
    observables: dict[str, Location] = field(default_factory=dict)
    # Each variable declared with var(log), and the name of its logarithm.
    logged: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.translator = Translator(self.symbols)
        self._locals: dict[str, Expr] = {}
        self._assigned: dict[str, Expr] = {}

    def read(self, statement: Statement) -> None:
        keyword, head = statement.keyword, statement.head
        if statement.error:
            raise statement.error
        if keyword in DECLARATIONS:
            self._declare(keyword, head)
            return
        if keyword in ("model_remove", "var_remove"):
            (editing.remove_equations if keyword == "model_remove" else editing.remove_names)(self, head)
            return
        if keyword == "model_replace":
            editing.take_out(self, head)
            self._read_model(statement.entries)
            return
        options, names = read_command(head)
        if names and keyword not in ("predetermined_variables", "varobs", "change_type"):
            raise fault(head.at(names[0]), f"syntax error: a ';' is missing after {keyword}.")
        match keyword:
            case "predetermined_variables":
                self.predetermined |= {self.symbols.expect(name, head, keyword, "variable") for name in names}
            case "varobs":
                self._observe(names, head)
            case "change_type":
                self._change_type(list(options), names, head)
            case "external_function" if "name" in options:
                self.translator.external[str(options["name"].value)] = statement.where
            case "model" | "model_options":
                for name, option in options.items():
                    if name not in _MODEL_OPTIONS:
                        hint = did_you_mean(name, _MODEL_OPTIONS)
                        raise fault(option.where, f"the model option '{name}' is not supported.{hint}")
                self.linear |= "linear" in options
                if keyword == "model":
                    self.model_block = self.model_block or statement.where
                    self._read_model(statement.entries)
            case "steady_state_model":
                self.steady_block = self.steady_block or statement.where
                for entry in statement.entries:
                    self._read_steady_state(entry)

    def finish(self) -> None:
        """Once every statement has been read."""
        for name, log in self.logged.items():
            if log in self.symbols.kinds:
                raise fault(self.symbols[log].where, f"var(log) needs the name '{log}' for the logarithm of {name}.")
            self.symbols.add(Symbol(log, self.symbols[name].where), "variable")
        for line in self.steady_state_model:
            if self.symbols.kinds.get(line.target) == "shock":
                raise fault(line.where, f"steady_state_model cannot set the shock '{line.target}'.")

    def declared_variables(self) -> list[str]:
        return [name for name in self.symbols.names("variable") if name not in self.logged.values()]

    def _declare(self, keyword: str, chunk: Chunk) -> None:
        qualifiers, *symbols = parse("dynare", "declaration", chunk).children
        trend, in_logs = None, False
        for name, value in (item.children for item in qualifiers.children) if qualifiers else ():
            if name.lower() in _QUALIFIERS.get(keyword, ()) and value:
                factor = self.translator.translate(value, chunk, name, {}, dated=True)
                trend = Trend(factor, name.lower().startswith("log"), chunk.at(name))
            elif (keyword, name.lower(), value) == ("var", "log", None):
                in_logs = True
            else:
                raise fault(chunk.at(name), f"{keyword}({name}) is not supported.")
        if KINDS[keyword] == "trend" and not trend:
            raise fault(chunk.where, f"{keyword} needs ({_QUALIFIERS[keyword][0]} = ...).")
        for symbol in symbols:
            if trend and symbol.children[0] in self.symbols.kinds:
                raise fault(chunk.where, f"'{symbol.children[0]}' is declared twice.")
            name = self.symbols.add_written(symbol, chunk, KINDS[keyword])
            if in_logs:
                self.logged[name] = f"LOG_{name}"
            if trend:
                (self.deflators if keyword == "var" else self.trends)[name] = trend

    def _observe(self, names: list[Token], chunk: Chunk) -> None:
        if self.observables:
            first = next(iter(self.observables.values()))
            raise fault(chunk.where, f"a file may have only one varobs, and there is one at {first}.")
        for token in names:
            name = self.symbols.expect(token, chunk, "varobs", "variable")
            if name in self.observables:
                raise fault(chunk.at(token), f"'{name}' is listed twice in varobs.")
            self.observables[name] = chunk.at(token)

    def _change_type(self, target: list[str], names: list[Token], chunk: Chunk) -> None:
        keywords = ("var", "varexo", "varexo_det", "parameters")
        if len(target) != 1 or target[0] not in keywords:
            raise fault(chunk.where, f"change_type takes one of {', '.join(keywords)} in parentheses.")
        if self.equations or self.steady_state_model or self.observables:
            raise fault(chunk.where, "change_type must come before the model, its steady state and varobs.")
        for token in names:
            name = self.symbols.expect(token, chunk, "change_type", *(KINDS[word] for word in keywords))
            if name in self.predetermined or name in self.deflators:
                raise fault(chunk.at(token), f"'{name}' is predetermined or deflated, so it must stay a variable.")
            self.symbols.set_kind(name, KINDS[target[0]], chunk.at(token))

    def _read_model(self, entries: tuple[Chunk, ...]) -> None:
        trees = [parse("dynare", "equation", entry) for entry in entries]
        for tree, entry in zip(trees, entries, strict=True):
            self._declare_in_passing(tree, entry)
        for tree, entry in zip(trees, entries, strict=True):
            if tree.data == "local":
                token, value = tree.children
                name = str(token)
                if name in self._locals:
                    raise fault(entry.where, f"the model-local variable '{name}' is defined twice.")
                if (kind := self.symbols.kinds.get(name, "model-local variable")) != "model-local variable":
                    raise fault(entry.where, f"'{name}' is a {kind}, so it cannot be defined with #.")
                self._locals[name] = self._translate(value, entry)
                continue
            written, left, right = tree.children
            tags = read_tags(written.children)
            if refused := [tag for tag in ("mcp", "bind", "relax") if tag in tags]:
                message = f"the {refused[0]} tag is not supported (occasionally binding constraints)."
                raise fault(entry.where, message)
            if "static" in tags and "dynamic" in tags:
                raise fault(entry.where, "an equation cannot be tagged both static and dynamic.")
            sides = self._translate(left, entry), self._translate(right, entry) if right else Number(0.0)
            self.equations.append(Equation(*sides, entry.at(first_token(left)), tags))

    def _declare_in_passing(self, tree: Syntax, entry: Chunk) -> None:
        """Take in `c|e`, `e|x`, `alpha|p` and tags such as `[endogenous='c']`."""
        if tree.data == "equation":
            for tag, name in read_tags(tree.children[0].children).items():
                if tag in _KIND_OF_TAG and name.isidentifier():
                    self.symbols.add(Symbol(name, entry.where), _KIND_OF_TAG[tag])
        typed = [node.children for node in subtrees(tree) if node.data == "typed_name"]
        for name, suffix in reversed(typed):
            if suffix not in _KIND_OF_SUFFIX:
                raise fault(entry.at(suffix), f"syntax error: '|' must be followed by e, x or p, not {suffix}.")
            self.symbols.add(Symbol(str(name), entry.at(name)), _KIND_OF_SUFFIX[suffix])

    def _translate(self, tree: Syntax, entry: Chunk) -> Expr:
        return self.translator.translate(tree, entry, "the model block", self._locals, dated=True)

    def _read_steady_state(self, entry: Chunk) -> None:
        *tokens, tree = parse("dynare", "assignment", entry).children
        targets, kinds = [str(token) for token in tokens], self.symbols.kinds
        for target in (name for name in targets if kinds.get(name) in ("shock", "deterministic shock", "trend")):
            raise fault(entry.where, f"steady_state_model cannot set the {kinds[target]} '{target}'.")
        value = self.translator.translate(tree, entry, "steady_state_model", self._assigned)
        for node in names_in([value]):
            if kinds.get(node.name) in ("variable", "trend") and node.name not in self._assigned:
                raise fault(entry.where, f"'{node.name}' is used before steady_state_model gives it a value.")
        lines = [(targets[0], value)]
        if len(targets) > 1:
            if not (isinstance(value, Call) and (function := called(value))):
                raise fault(entry.where, "only a MATLAB function can give several results.")
            # The arguments may be among the targets, so none is set until all are computed.
            lines = [(f"new {t}", matlab_call(function[0], value.args, i, len(targets))) for i, t in enumerate(targets)]
            lines += [(target, Name(f"new {target}")) for target in targets]
        self._assigned |= {target: Name(target) for target in targets}
        self.steady_state_model += [Assignment(target, value, entry.where) for target, value in lines]
