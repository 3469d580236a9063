"""Expand a Spec's equations to first order around the steady state."""

from collections.abc import Mapping

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.expr import Call, Expr, Name, Number, fold
from pymc_dsge.kernels.solve.tape import Op
from pymc_dsge.modfile.spec import Assignment, Equation, Spec
from pymc_dsge.symbolic.graph import Graph
from pymc_dsge.symbolic.jet import FUNCTIONS, Jet, Term


class Expansion:
    """Turns expressions into jets. `values` holds the node of each parameter and of each steady state."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.graph = spec, Graph()
        graph = self.graph
        self.parameters = {name: graph.input(value) for name, value in spec.calibration.items()}
        self.guesses = {symbol.name: graph.input(spec.initval.get(symbol.name, 0.0)) for symbol in spec.variables}
        shocks = {symbol.name: graph.constant(spec.initval.get(symbol.name, 0.0)) for symbol in spec.shocks}
        constants = {name: graph.constant(value) for name, value in spec.constants.items()}
        self.values = {**self.parameters, **self.guesses, **shocks, **constants}
        # Each lagged expectation becomes a variable; these are the slopes of the equation that defines it.
        self.expectations: dict[str, dict[Term, int]] = {}
        self._moving: set[str] = set()
        # The roots that the steady state's formulas search for, their equations, and the tests that can fail.
        lines = spec.steady_state_model or ()
        self.roots = {line.target: graph.input(line.guess) for line in lines if line.kind == "root"}
        self.root_equations: list[Jet] = []
        self.failures: list[int] = []
        self._assigned = {name: Jet(graph, node, {(name, 0): graph.one}) for name, node in self.roots.items()}
        self._seen: dict[Expr, Jet] = {}
        self._read: set[str] = set()
        for line in lines:
            self._carry_out(line)
        self._seen, self._assigned, self._moving = {}, {}, {*self.guesses, *shocks}

    def _carry_out(self, line: Assignment) -> None:
        jet = self.expand(line.value)
        if line.kind == "root":
            self.root_equations.append(jet)
        elif line.kind == "failure":
            self.failures.append(jet.value)
        else:
            self._assigned[line.target], self.values[line.target] = jet, jet.value
            if line.target in self._read:
                self._seen, self._read = {}, set()

    def expand(self, expression: Expr) -> Jet:
        return fold(expression, self._visit, self._seen)

    def residual(self, equation: Equation) -> Jet:
        jet = self.expand(equation.left) - self.expand(equation.right)
        if self.spec.linear and not jet.linear:
            raise ModelFileError(
                f"{equation.where}: this equation is not linear in the variables, but the block is declared "
                "model(linear). Correct the equation, or drop the option to have it linearised."
            )
        return jet

    def held_steady(self, slopes: Mapping[Term, int]) -> dict[Term, int]:
        """The derivatives in the variables' steady state: the sums over all leads and lags."""
        sums: dict[Term, int] = {}
        for (name, _), slope in slopes.items():
            if name in self.guesses:
                sums[name, None] = self.graph.apply(Op.NET, sums.get((name, None), self.graph.zero), slope)
        return sums

    def _visit(self, node: Expr, arguments: list[Jet]) -> Jet:
        graph = self.graph
        if isinstance(node, Number):
            return Jet(graph, graph.constant(node.value), {})
        if isinstance(node, Name):
            self._read.add(node.name)
            if node.name in self._assigned:
                return self._assigned[node.name]
            slopes: dict[Term, int] = {(node.name, node.shift): graph.one} if node.name in self._moving else {}
            return Jet(graph, self.values[node.name], slopes)
        if node.op == "steady_state":
            return Jet(graph, arguments[0].value, self.held_steady(arguments[0].slopes))
        if node.op == "expectation":
            return self._expectation(node, arguments[1])
        return FUNCTIONS[node.op](*arguments)

    def _expectation(self, node: Call, inner: Jet) -> Jet:
        """E(t-k) x(t) is z(t-k), where z(t) = E(t) x(t+k)."""
        assert isinstance(node.args[0], Number)
        lag, name = int(node.args[0].value), f"expectation {len(self.expectations) + 1}"
        self.expectations[name] = {
            **{(other, shift - lag): slope for (other, shift), slope in inner.slopes.items() if shift is not None},
            (name, 0): self.graph.constant(-1.0),
        }
        slopes = {**self.held_steady(inner.slopes), (name, lag): self.graph.one}
        return Jet(self.graph, inner.value, slopes, inner.linear)
