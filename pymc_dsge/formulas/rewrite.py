"""Questions about the names in expressions, and changes to them."""

from collections.abc import Callable, Iterable

from pymc_dsge.formulas.expr import Call, Expr, Name, fold


def nodes_of(roots: Iterable[Expr]) -> list[Expr]:
    """Every node once, arguments first."""
    seen: dict[Expr, None] = {}
    for root in roots:
        fold(root, lambda node, args: None, seen)
    return list(seen)


def names_in(roots: Iterable[Expr]) -> list[Name]:
    return [node for node in nodes_of(roots) if isinstance(node, Name)]


class Substitution:
    """Puts `change(name)` for each name. Nodes that several expressions share stay shared.

    With `dating`, the change is one of dates, and so passes steady states by.
    """

    def __init__(self, change: Callable[[Name], Expr], *, dating: bool = False) -> None:
        self._change = change
        self._dating = dating
        self.seen: dict[Expr, Expr] = {}

    def __call__(self, root: Expr) -> Expr:
        return fold(root, self._visit, self.seen)

    def _visit(self, node: Expr, args: list[Expr]) -> Expr:
        if isinstance(node, Name):
            return self._change(node)
        if not isinstance(node, Call) or (self._dating and node.op == "steady_state"):
            return node
        return node if tuple(args) == node.args else Call(node.op, tuple(args))
