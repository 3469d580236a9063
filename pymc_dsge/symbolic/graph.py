"""Scalar operations, shared and simplified as they are recorded, then laid out as a tape."""

import operator
from collections.abc import Iterable, Mapping

import numpy as np

from pymc_dsge.kernels.solve.tape import CANCELLED, Op, forward

_FOLDED = {Op.ADD: operator.add, Op.SUB: operator.sub, Op.MUL: operator.mul, Op.DIV: operator.truediv}
_FOLDED[Op.NET] = lambda a, b: 0.0 if abs(a + b) < CANCELLED * abs(a) else a + b


class Graph:
    """Nodes are integers, numbered so that each comes after its arguments."""

    def __init__(self) -> None:
        self._nodes: list[tuple[Op, int, int] | float] = []
        self._known: dict[tuple[Op, int, int] | str, int] = {}
        self._constants: dict[int, float] = {}
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def input(self, value: float) -> int:
        """A slot whose starting value can be replaced."""
        self._nodes.append(float(value))
        return len(self._nodes) - 1

    def constant(self, value: float) -> int:
        key = (value + 0.0).hex()
        if key not in self._known:
            self._known[key] = self.input(value)
            self._constants[self._known[key]] = value
        return self._known[key]

    def apply(self, op: Op, a: int, b: int | None = None) -> int:
        b = self.zero if b is None else b
        if op in (Op.ADD, Op.MUL, Op.NET) and a > b:
            a, b = b, a
        simpler = self._simplify(op, a, b)
        if simpler is not None:
            return simpler
        if (op, a, b) not in self._known:
            self._known[op, a, b] = len(self._nodes)
            self._nodes.append((op, a, b))
        return self._known[op, a, b]

    def _simplify(self, op: Op, a: int, b: int) -> int | None:
        zero, one = self.zero, self.one
        if op in _FOLDED and a in self._constants and b in self._constants and (op, b) != (Op.DIV, zero):
            return self.constant(_FOLDED[op](self._constants[a], self._constants[b]))
        if (op, a) in ((Op.ADD, zero), (Op.NET, zero), (Op.MUL, one), (Op.KEEP, one)):
            return b
        if (op, b) in ((Op.SUB, zero), (Op.DIV, one), (Op.POW, one)):
            return a
        if op == Op.KEEP and zero in (a, b):
            return zero
        if (op, a) == (Op.MUL, zero) or ((op, a) == (Op.DIV, zero) and b != zero):
            return zero
        return one if (op, b) == (Op.POW, zero) else None

    def ancestors(self, outputs: Iterable[int]) -> set[int]:
        """The outputs and every node that they need."""
        needed, stack = set(), list(outputs)
        while stack:
            node = stack.pop()
            if node not in needed:
                needed.add(node)
                step = self._nodes[node]
                if isinstance(step, tuple):
                    stack.extend(step[1:])
        return needed

    def values(self, outputs: list[int], inputs: Mapping[int, float]) -> dict[int, float]:
        """With these in place of some inputs' starting values."""
        slot, start, tape, _ = self.lay_out(set(), self.ancestors(outputs))
        slots = np.array([*start, *[0.0] * len(tape)])
        slots[[slot[node] for node in inputs]] = list(inputs.values())
        forward(np.array(tape, dtype=np.int64).ravel(), slots, 0, len(tape))
        return {node: float(slots[slot[node]]) for node in outputs}

    def lay_out(self, first: set[int], rest: set[int]) -> tuple[dict[int, int], list[float], list[list[int]], int]:
        """Each node's slot, the starting values, the tape, and how many of its steps compute `first`."""
        leaves = {i: node for i, node in enumerate(self._nodes) if isinstance(node, float)}
        steps = {i: node for i in [*sorted(first), *sorted(rest)] if isinstance(node := self._nodes[i], tuple)}
        slot = {node: position for position, node in enumerate([*leaves, *steps])}
        tape = [[op, slot[a], slot[b]] for op, a, b in steps.values()]
        return slot, list(leaves.values()), tape, len(first & steps.keys())
