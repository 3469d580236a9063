"""The covariance of shocks and of measurement errors, kept as Dynare keeps it."""

import math
from collections.abc import Container
from dataclasses import dataclass, field

from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.modfile.stored import Value

Pair = tuple[str, str]
_ZERO = Value(0.0)


@dataclass
class Covariance:
    """Dynare turns a correlation into a covariance on the spot, and keeps both. So they can come to differ.

    Pairs are held in both orders, since MATLAB may assign to one half of the matrix alone.
    """

    stderr: dict[str, Value] = field(default_factory=dict)
    cov: dict[Pair, Value] = field(default_factory=dict)
    corr: dict[Pair, Value] = field(default_factory=dict)
    where: dict[str | Pair, Location] = field(default_factory=dict)

    def size(self, name: str) -> float:
        return self.stderr.get(name, _ZERO).number

    def entry(self, a: str, b: str) -> float:
        return self.size(a) * self.size(a) if a == b else self.cov.get((a, b), _ZERO).number

    def set_stderr(self, name: str, value: Value, where: Location) -> None:
        self.stderr[name] = Value(abs(value.number), value.sources)
        self.where[name] = where

    def set_entry(self, a: str, b: str, value: Value, where: Location) -> None:
        if a != b:
            self.cov[a, b] = value
            self.where[a, b] = where
        elif value.number < 0:
            raise fault(where, f"the variance of '{a}' is negative ({value.number:g}).")
        else:
            self.set_stderr(a, Value(math.sqrt(value.number), value.sources), where)

    def set_corr(self, a: str, b: str, value: Value, where: Location) -> None:
        if abs(value.number) > 1:
            raise fault(where, f"the correlation of '{a}' and '{b}' is {value.number:g}, outside -1 to 1.")
        for pair in ((a, b), (b, a)):
            self.corr[pair] = value
            self.set_entry(*pair, Value(value.number * self.size(a) * self.size(b), value.sources), where)

    def set_matrix(self, names: list[str], rows: list[list[Value]], where: Location) -> None:
        if len(rows) != len(names) or any(len(row) != len(names) for row in rows):
            raise fault(where, f"Sigma_e must be {len(names)} by {len(names)}, to match the shocks.")
        for a, row in zip(names, rows, strict=True):
            for b, value in zip(names, row, strict=True):
                if a == b or value.number or (a, b) in self.cov:
                    self.set_entry(a, b, value, where)

    def check_symmetric(self) -> None:
        for a, b in self.cov:
            if not same(self.entry(a, b), self.entry(b, a)):
                raise fault(self.where[a, b], f"Sigma_e is not symmetric in '{a}' and '{b}'.")

    def corr_holds(self, pair: Pair) -> bool:
        """Whether a correlation was given and still describes the covariance."""
        scale = self.size(pair[0]) * self.size(pair[1])
        return pair in self.corr and same(self.corr[pair].number * scale, self.entry(*pair))

    def update(self, other: "Covariance", names: Container[str], *, replace: bool) -> None:
        """Take what `other` says of `names`. With `replace`, also drop what it does not say of them."""

        def concerned(key: str | Pair) -> bool:
            return (key if isinstance(key, str) else key[0]) in names

        for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True):
            for key in [key for key in mine if replace and concerned(key)]:
                del mine[key]
            mine.update({key: value for key, value in theirs.items() if concerned(key)})

    def copy(self) -> "Covariance":
        return Covariance(dict(self.stderr), dict(self.cov), dict(self.corr), dict(self.where))


def same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-13) or (math.isnan(a) and math.isnan(b))
