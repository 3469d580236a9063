"""The constants that an unchecked steady state leaves in the equations, as a drift of the levels with unit roots.

With the residuals r, the variables follow the path  steady state + a + b t,  where
    sum over k of J(k) b = 0    and    sum over k of J(k) (a + k b) + r = 0,
and J(k) are the derivatives at the lead k. These are solved on the tape, with the pivots that suit the calibration.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pymc_dsge.kernels.solve.tape import Op
from pymc_dsge.symbolic.expansion import Expansion
from pymc_dsge.symbolic.graph import Graph
from pymc_dsge.symbolic.jet import Jet

# A node with its value at the calibration, and a linear form of them: by unknown, and under ONE its constant.
Entry = tuple[int, float]
Row = dict[tuple[str, str], Entry]
ONE = ("", "")


@dataclass
class Path:
    """The nodes of a and b by variable. `left_over` are (equation, node): unless all vanish, the path is not one."""

    levels: dict[str, int] = field(default_factory=dict)
    slopes: dict[str, int] = field(default_factory=dict)
    left_over: list[tuple[int, int]] = field(default_factory=list)


class _Elimination:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._solved: dict[tuple[str, str], Row] = {}

    def add(self, row: Row, key: tuple[str, str], a: Entry, b: Entry) -> None:
        """row[key] += a b."""
        (old, before), product = row.get(key, (self._graph.zero, 0.0)), a[1] * b[1]
        node = self._graph.apply(Op.NET, old, self._graph.apply(Op.MUL, a[0], b[0]))
        row[key] = node, 0.0 if abs(before + product) <= 1e-10 * abs(product) else before + product
        if node == self._graph.zero:
            del row[key]

    def reduced(self, row: Row) -> Row:
        """In the unknowns that are still free."""
        row = dict(row)
        for key, solution in self._solved.items():
            if factor := row.pop(key, None):
                for other, entry in solution.items():
                    self.add(row, other, factor, entry)
        return row

    def solve(self, rows: Sequence[Row], kind: str) -> None:
        """Each row settles an unknown of this kind, if it still holds one."""
        for row in map(self.reduced, sorted(rows, key=len)):
            if pivots := [key for key, (_, value) in row.items() if key[0] == kind and value]:
                node, value = row.pop(pivot := max(pivots, key=lambda key: abs(row[key][1])))
                factor = self._graph.apply(Op.DIV, self._graph.constant(-1.0), node), -1 / value
                self._solved[pivot] = {}
                for key, entry in row.items():
                    self.add(self._solved[pivot], key, factor, entry)

    def constant(self, row: Row) -> int:
        """With the free unknowns at zero."""
        return self.reduced(row).get(ONE, (self._graph.zero, 0.0))[0]


def growth_path(expansion: Expansion, open_rows: Sequence[int], *, at_any_level: bool) -> Path:
    """`open_rows` are the equations that the steady state need not meet. Unless `at_any_level`, a residual is carried
    only if its equation holds a variable that can drift."""
    spec, graph = expansion.spec, expansion.graph
    jets = [expansion.residual(equation) for equation in spec.equations]
    nodes = [node for jet in jets for node in (jet.value, *jet.slopes.values())]
    values, nudged = graph.values(nodes, {}), graph.values(nodes, nudges(expansion))
    open_rows = [i for i in open_rows if not max(abs(values[jets[i].value]), abs(nudged[jets[i].value])) < 1e-14]
    carried = [i for i in open_rows if jets[i].linear and not spec.options.loglinear]
    path, one = Path(left_over=[(i, jets[i].value) for i in open_rows]), (graph.one, 1.0)
    if not carried or not np.isfinite(list(values.values())).all():
        return path

    system = _Elimination(graph)
    at_rest, in_time = zip(*(_rows(system, jet, expansion, values) for jet in jets), strict=True)
    system.solve(in_time, "slope")
    drifting = {
        name for name in expansion.guesses if any(x for _, x in system.reduced({("slope", name): one}).values())
    }
    carried = [i for i in carried if at_any_level or any(name in drifting for name, _ in jets[i].slopes)]
    if not (drifting and carried):
        return path
    for i in carried:
        at_rest[i][ONE] = jets[i].value, values[jets[i].value]
    system.solve(at_rest, "level")
    system.solve(at_rest, "slope")
    path.levels, path.slopes = (
        {name: system.constant({(kind, name): one}) for name in expansion.guesses} for kind in ("level", "slope")
    )
    path.left_over = [(i, node) for i, node in path.left_over if i not in carried]
    for i, jet in enumerate(jets):
        path.left_over += [(i, _residual(graph, row[i], path)) for row in (at_rest, in_time)]
        # The path is exact only where the equations are linear, and STEADY_STATE of a drifting level means nothing.
        for name, shift in (term for term in jet.slopes if term[0] in expansion.guesses):
            path.left_over += [(i, path.slopes[name])] * (shift is None or not jet.linear)
            path.left_over += [(i, path.levels[name])] * (not jet.linear)
    path.left_over = [pair for pair in dict.fromkeys(path.left_over) if pair[1] != graph.zero]
    return path


def nudges(expansion: Expansion) -> dict[int, float]:
    """Parameters away from the calibration, at which a residual that happens to be zero there shows itself."""
    rng, calibration = np.random.default_rng(0), expansion.spec.calibration
    return {node: (calibration[name] or 1.0) * rng.uniform(0.99, 0.999) for name, node in expansion.parameters.items()}


def _rows(system: _Elimination, jet: Jet, expansion: Expansion, values: Mapping[int, float]) -> tuple[Row, Row]:
    graph, at_rest, in_time = expansion.graph, Row(), Row()
    for (name, shift), node in jet.slopes.items():
        if name in expansion.guesses:
            system.add(at_rest, ("level", name), (node, values[node]), (graph.one, 1.0))
            system.add(in_time, ("slope", name), (node, values[node]), (graph.one, 1.0))
            if shift:
                system.add(at_rest, ("slope", name), (node, values[node]), (graph.constant(float(shift)), shift))
    return at_rest, in_time


def _residual(graph: Graph, row: Row, path: Path) -> int:
    total = graph.zero
    for (kind, name), (node, _) in row.items():
        unknown = (path.levels if kind == "level" else path.slopes)[name] if name else graph.one
        total = graph.apply(Op.NET, total, graph.apply(Op.MUL, node, unknown))
    return total
