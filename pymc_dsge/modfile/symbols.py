"""The names that a file declares."""

from collections import Counter
from typing import Literal

from lark import Token

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.places import Location, check, fault, words
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.keywords import DECLARATIONS
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Symbol
from pymc_dsge.modfile.syntax import Syntax

Kind = Literal["variable", "shock", "deterministic shock", "parameter", "trend", "model-local variable"]

KINDS: dict[str, Kind] = {
    "var": "variable",
    "varexo": "shock",
    "varexo_det": "deterministic shock",
    "parameters": "parameter",
    "trend_var": "trend",
    "log_trend_var": "trend",
    "model_local_variable": "model-local variable",
}
_MOST = {"variable": limits.VARIABLES, "shock": limits.SHOCKS}
_RESERVED = DECLARATIONS | words("model end varobs predetermined_variables initval shocks")


def read_tags(tags: list[Syntax]) -> dict[str, str]:
    """The pairs of `[name='value', ...]` or `(name='value', ...)`. A name alone has an empty value."""
    return {str(key).lower(): value[1:-1] if value else "" for key, value in (tag.children for tag in tags)}


class Symbols:
    def __init__(self) -> None:
        self.kinds: dict[str, Kind] = {}
        self._symbols: dict[str, Symbol] = {}
        self._counts: Counter[Kind] = Counter()
        self.removed: set[str] = set()

    def __getitem__(self, name: str) -> Symbol:
        return self._symbols[name]

    def names(self, *kinds: Kind) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def add(self, symbol: Symbol, kind: Kind) -> None:
        """Declare a name. As in Dynare, saying the same again does no harm."""
        name, where = symbol.name, symbol.where
        if name in _RESERVED:
            raise fault(where, f"'{name}' is a keyword and cannot be declared. Is a ';' missing before it?")
        if "." in name:
            raise fault(where, f"'{name}' cannot be declared: a name holds only letters, digits and _.")
        if name not in self.kinds:
            self._symbols[name] = symbol
            self.removed.discard(name)
            self.set_kind(name, kind, where)
        elif self.kinds[name] != kind:
            earlier = f"a {self.kinds[name]} at {self[name].where}"
            raise fault(where, f"'{name}' is declared here as a {kind}, but already as {earlier}.")

    def add_written(self, tree: Syntax, chunk: Chunk, kind: Kind) -> str:
        """Declare `name $tex$ (long_name='...')`, and return the name."""
        name, tex, *tags = tree.children
        long_name = read_tags(tags).get("long_name")
        self.add(Symbol(str(name), chunk.at(name), tex[1:-1] if tex else None, long_name), kind)
        return str(name)

    def set_kind(self, name: str, kind: Kind, where: Location) -> None:
        self.kinds[name] = kind
        self._counts[kind] += 1
        check(self._counts[kind], _MOST.get(kind, limits.PARAMETERS), f"the number of {kind}s", where)

    def remove(self, name: str) -> None:
        del self.kinds[name]
        self.removed.add(name)

    def expect(self, token: Token, chunk: Chunk, context: str, *kinds: Kind) -> str:
        """The name, which must have been declared as one of `kinds`."""
        name = str(token)
        if name not in self.kinds:
            hint = did_you_mean(name, self.names(*kinds))
            raise fault(chunk.at(token), f"unknown name '{name}' in {context}.{hint}")
        if self.kinds[name] not in kinds:
            wanted = " or a ".join(kinds)
            raise fault(chunk.at(token), f"'{name}' is a {self.kinds[name]}, but {context} needs a {wanted}.")
        return name
