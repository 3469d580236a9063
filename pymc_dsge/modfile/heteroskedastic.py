"""heteroskedastic_shocks: shocks' standard deviations, multiplied or replaced in some rows of the data."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from lark import Token

from pymc_dsge.formulas.places import Location, excerpt, fault
from pymc_dsge.modfile.known_paths import read_path
from pymc_dsge.modfile.options import read_command
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.state import State

_ENTRY = re.compile(r"\s*(var|periods|scales|values)\b(.*)", re.IGNORECASE | re.DOTALL)
_LAST_ROW = 100_000


@dataclass
class Heteroskedasticity:
    """`given` is by "scales" or "values", shock and row. `names` are the words in their expressions."""

    state: State
    given: dict[str, dict[str, dict[int, float]]] = field(default_factory=dict)
    names: dict[str, Location] = field(default_factory=dict)
    where: Location | None = None

    def read(self, statement: Statement) -> None:
        options, _ = read_command(statement.head)
        if unknown := [name for name in options if name != "overwrite"]:
            raise fault(statement.where, f"heteroskedastic_shocks({unknown[0]}) is not supported.")
        if options:
            self.given, self.names = {}, {}
        self.where, shock, periods = statement.where, "", ""
        expected: tuple[str, ...] = ("var",)
        for entry in statement.entries:
            word, rest = (match[1].lower(), match[2]) if (match := _ENTRY.match(entry.text)) else ("", "")
            if word not in expected:
                example = "var e; periods 5, 6:8; scales 10, 2;"
                raise fault(entry.where, f"syntax error in `{excerpt(entry.text)}`: write `{example}`, or values.")
            if word == "var":
                shock = self.state.symbols.expect(Token("NAME", rest.strip()), entry, statement.keyword, "shock")
                expected = ("periods",)
            elif word == "periods":
                periods, expected = rest, ("scales", "values")
            else:
                path, expected = read_path(periods, rest, entry, self.state, last_period=_LAST_ROW), ("var",)
                self.state.budget.spend(entry.where, 5 + len(path) // 10)
                self.given.setdefault(word, {}).setdefault(shock, {}).update(path)
                self.names |= dict.fromkeys(re.findall(r"[A-Za-z_]\w*", rest), entry.where)
        if expected != ("var",):
            raise fault(statement.where, f"syntax error: `var {shock};` needs its periods, and scales or values.")

    def cells(self, is_asked: bool, estimated: Collection[str]) -> dict[str, dict[int, float]]:
        """As `Spec.scales`. Adds a notice for each of Dynare's rules that may not be what was meant."""
        state, found = self.state, dict[str, dict[int, float]]()
        if not self.given or self.where is None:
            return found
        if not is_asked:
            state.notices.append(
                f"{self.where}: as in Dynare, heteroskedastic_shocks is ignored, since the estimation lacks the option "
                "heteroskedastic_filter."
            )
            return found
        for kind, paths in self.given.items():
            for shock, path in paths.items():
                if both := found.setdefault(shock, {}).keys() & path.keys():
                    state.refusals.append(fault(self.where, f"{shock} has a scale and a value in period {min(both)}."))
                found[shock] |= {row: abs(x) if kind == "scales" else -abs(x) for row, x in path.items()}
        for name in (name for name in estimated if name in self.names):
            state.notices.append(
                f"{self.names[name]}: as in Dynare, this is evaluated once, and does not follow '{name}' as that is "
                "estimated. To estimate a scale, use pandemic=, or give dsge.DSGE a tensor in scales=."
            )
        if len(state.symbols.names("shock")) == 1:
            state.notices.append(f"{self.where}: Dynare before 6.1 mishandles this block in a model with one shock.")
        return found
