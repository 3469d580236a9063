"""Why the Blanchard-Kahn conditions fail, and what is likely to blame."""

import numpy as np

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.phrases import cite, counted, listing
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.kernels.solve.qz import ordered_qz
from pymc_dsge.kernels.solve.solved import balance, jacobian
from pymc_dsge.symbolic.structure import triangular_blocks

_FACTORS = (1.01, 1.1, 1.3, 1.6, 2.2, 3.5)
_MOST_VARIABLES_TO_PROBE = 120


class Dynamics:
    """A y(-1) + B y + C y(+1) with square matrices, at the given slots."""

    def __init__(self, program: Program, slots: Floats) -> None:
        self.compiled, self.slots = program.compiled, slots
        sections = self.compiled.system.sections
        self.states, self.forward = sections[Section.STATES], sections[Section.FORWARD]
        self.criterion = slots[sections[Section.LIMITS][0]]
        J = jacobian(program.code, slots)
        balance(program.code, slots, J)
        n = len(J)
        self.A, self.B, self.C = np.zeros((n, n)), J[:, :n], np.zeros((n, n))
        self.A[:, self.states] = J[:, n : n + self.states.size]
        self.C[:, self.forward] = J[:, J.shape[1] - self.forward.size :]

    def roots(self) -> Floats:
        """Moduli in ascending order: one for each state and one for each forward-looking variable."""
        J = np.hstack([self.B, self.A[:, self.states], self.C[:, self.forward]])
        return np.sort(ordered_qz(np.ascontiguousarray(J), self.states, self.forward, self.criterion)[2][0])

    def count(self) -> str:
        """The two numbers that must be equal."""
        outside, system = int((self.roots() >= self.criterion).sum()), self.compiled.system
        names = f" ({listing(system.origin[j] for j in self.forward)})" if self.forward.size else ""
        return (
            f"{counted(outside, 'root lies', 'roots lie')} outside the unit circle, "
            f"{'and' if outside == self.forward.size else 'but'} "
            f"{counted(self.forward.size, 'variable looks', 'variables look')} forward{names}"
        )

    def first_faulty_block(self) -> tuple[Ints, Ints]:
        """The first self-contained group of equations and variables that has no unique stable solution."""
        rows, columns = np.nonzero(abs(self.A) + abs(self.B) + abs(self.C))
        for equations, variables in triangular_blocks(rows, columns, len(self.B)):
            A, B, C = (matrix[np.ix_(equations, variables)] for matrix in (self.A, self.B, self.C))
            states, forward = (np.flatnonzero(matrix.any(axis=0)) for matrix in (A, C))
            J = np.ascontiguousarray(np.hstack([B, A[:, states], C[:, forward]]))
            if ordered_qz(J, states.copy(), forward.copy(), self.criterion)[0] != Status.OK:
                return equations, variables
        return np.arange(len(self.B)), np.arange(len(self.B))

    def lines(self, rows: Ints) -> str:
        spec = self.compiled.spec
        return listing((cite(spec.equations[i], spec.file) for i in rows if i < len(spec.equations)), most=6)

    def names(self, columns: Ints) -> str:
        return listing(self.compiled.system.origin[j] for j in columns)


def explain_roots(dynamics: Dynamics, status: Status) -> str:
    equations, variables = dynamics.first_faulty_block()
    text = f"has no unique stable solution at these parameters: {dynamics.count()}."
    if status == Status.RANK_CONDITION:
        text += " The counts agree, yet the unstable roots do not belong to the forward-looking variables."
    text += f" The fault lies in the equations for {dynamics.names(variables)}: {dynamics.lines(equations)}."
    stocks = _misdated_stocks(dynamics, equations, variables) if status != Status.EXPLOSIVE else []
    if stocks:
        return f"{text} If {stocks[0]} is a stock, date it {stocks[0]}(-1) where it is used."
    if status == Status.INDETERMINATE and np.any(abs(dynamics.roots() - 1) < 1e-6):
        text += " A root of one counts as stable; the option qz_criterium=0.999999 would count it as unstable."
    return text + _remedies(dynamics.compiled, dynamics.slots)


def _misdated_stocks(dynamics: Dynamics, equations: Ints, variables: Ints) -> list[str]:
    """Variables k, never lagged, with an equation k(+1) = a k + ... that has 0 < a <= 1 and no other lead."""
    found = []
    for i in equations:
        leads = np.flatnonzero(dynamics.C[i])
        if leads.size == 1 and (j := leads[0]) in variables and j not in dynamics.states:
            persistence = -dynamics.B[i, j] / dynamics.C[i, j]
            if 0 < persistence < 1 - 1e-9:
                found.append(dynamics.compiled.system.origin[j])
    return found


def _remedies(compiled: Compiled, slots: Floats) -> str:
    """The single parameters that the smallest tried change would cure it with."""
    system = compiled.system
    if len(system.variables) > _MOST_VARIABLES_TO_PROBE:
        return ""
    names = [
        symbol.name for symbol in compiled.spec.parameters if symbol.name in system.used - compiled.spec.pinned.keys()
    ]
    values = slots[[system.inputs[name] for name in names]]
    program = compiled.program(names)
    for factor in _FACTORS:
        cures = []
        for i, name in enumerate(names):
            for value in (values[i] * factor, values[i] / factor):
                if program.solve(np.where(np.arange(values.size) == i, value, values))[0] == Status.OK:
                    cures.append(f"{name} = {value:.3g} (now {values[i]:.3g})")
        if cures:
            return f" There is one with {', or with '.join(cures[:3])}."
    return ""


def explain_redundancy(dynamics: Dynamics) -> str:
    """Dependent equations are dependent at every frequency, so any one that is not a root shows them."""
    z = 0.83 * np.exp(0.7j)
    left, values, right = np.linalg.svd(dynamics.A / z + dynamics.B + dynamics.C * z)
    null = values <= max(1e-10 * values[0], values[-1])
    equations = np.flatnonzero(abs(left[:, null]).max(axis=1) > 1e-7)
    variables = np.flatnonzero(abs(right[null]).max(axis=0) > 1e-7)
    fault = "says nothing about the variables" if equations.size == 1 else "follows from the others"
    return (
        f"has a redundant equation at these parameters, which leaves {dynamics.names(variables)} undetermined. "
        f"{'This one' if equations.size == 1 else 'One of these'} {fault}: {dynamics.lines(equations)}."
    )
