"""A Spec as a program for the kernels, with the names that belong to its indices."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import fault
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.kernels.solve.steady import RESIDUAL_TOLERANCE
from pymc_dsge.kernels.solve.tape import Op
from pymc_dsge.modfile.limits import VARIABLES
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.symbolic.auxiliary import FirstOrder, reduce_order
from pymc_dsge.symbolic.drift import Path, growth_path, nudges
from pymc_dsge.symbolic.expansion import Expansion
from pymc_dsge.symbolic.jet import FUNCTIONS, Jet
from pymc_dsge.symbolic.structure import elimination_order

# Dynare's default, so that the same files pass and fail.
STABLE_BELOW = 1.0 + 1e-6

Entry = tuple[int, int, int]


@dataclass(frozen=True)
class System:
    """
    variables, origin
        The declared variables and then the auxiliary ones, and the name that each stands for.
    start
        The starting values of the tape's slots: the calibration, the guess at the steady state, constants.
    inputs, outputs
        Each parameter's slot as given, and as the equations see it; steady_state_model may set it.
    used
        The parameters whose given value matters.
    """

    variables: tuple[str, ...]
    origin: tuple[str, ...]
    sections: Mapping[Section, Ints]
    start: Floats
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    used: frozenset[str]

    def names(self, key: Section) -> list[str]:
        return [self.variables[i] for i in self.sections[key]]


def build_system(spec: Spec) -> System:
    expansion = Expansion(spec)
    graph, declared = expansion.graph, list(expansion.guesses)
    steady = {name: expansion.values[name] for name in declared}
    system = _first_order(expansion)
    jacobian, states, forward = _jacobian(spec, system)
    path, numerical = _path(expansion)
    steady = {name: graph.apply(Op.ADD, node, path.levels.get(name, graph.zero)) for name, node in steady.items()}
    if spec.options.loglinear:
        steady = {name: graph.apply(Op.LOG, node) for name, node in steady.items()}

    static = [expansion.residual(equation) for equation in spec.static_equations]
    unknowns, defining = (expansion.guesses, static) if numerical else (expansion.roots, expansion.root_equations)
    column = {name: i for i, name in enumerate(unknowns)}
    position = {name: i for i, name in enumerate(declared)}
    static_jacobian = [
        (row, column[name], slope)
        for row, jet in enumerate(defining)
        for (name, _), slope in (expansion.held_steady(jet.slopes) if numerical else jet.slopes).items()
    ]
    criterion = spec.options.qz_criterium or STABLE_BELOW
    unchecked = spec.options.steady_nocheck and not numerical
    # An observation trend is how a file gives Dynare a drift, so it takes the place of one.
    trends = path.slopes | {name: expansion.expand(slope).value for name, slope in spec.observation_trends.items()}
    nodes = {
        Section.LIMITS: [graph.input(criterion), graph.input(np.inf if unchecked else RESIDUAL_TOLERANCE)],
        Section.UNKNOWNS: list(unknowns.values()),
        Section.DEFINING: [jet.value for jet in defining],
        Section.FAILURES: expansion.failures,
        Section.DRIFTS: list(path.slopes.values()),
        Section.RESIDUALS: [jet.value for jet in static],
        Section.STEADY_STATE: list(steady.values()),
        Section.TRENDS: [trends.get(name, graph.zero) for name in spec.observables],
    }
    entries = {
        Section.STATIC_JACOBIAN: static_jacobian,
        Section.JACOBIAN: jacobian,
        Section.AT_REST: [(row, 0, node) for row, node in path.left_over],
        Section.INITIAL: _initial_state(expansion, steady, [system.variables[i] for i in states], path),
        Section.COVARIANCE: _covariance(expansion),
    }

    first = graph.ancestors([*nodes[Section.DEFINING], *(node for _, _, node in static_jacobian)])
    needed = graph.ancestors(
        [
            *(n for group in nodes.values() for n in group),
            *(n for group in entries.values() for _, _, n in group),
        ]
    )
    outputs = {name: expansion.values[name] for name in spec.calibration}
    slot, start, tape, static_steps = graph.lay_out(first, needed | graph.ancestors(outputs.values()))
    sections: dict[Section, list] = {
        **{key: [slot[node] for node in group] for key, group in nodes.items()},
        **{key: [(i, j, slot[node]) for i, j, node in group] for key, group in entries.items()},
        Section.TAPE: tape,
        Section.STATIC_STEPS: [static_steps],
        Section.SHAPE: [len(system.variables), len(spec.shocks)],
        Section.STATES: states,
        Section.FORWARD: forward,
        Section.ORDER: _order(system),
        Section.OBSERVED: [position[name] for name in spec.observables],
    }
    return System(
        variables=tuple(system.variables),
        origin=tuple(system.origin.values()),
        sections={key: np.array(values, dtype=np.int64).ravel() for key, values in sections.items()},
        start=np.array(start),
        inputs={name: slot[node] for name, node in expansion.parameters.items()},
        outputs={name: slot[node] for name, node in outputs.items()},
        used=frozenset(name for name, node in expansion.parameters.items() if node in needed),
    )


def _path(expansion: Expansion) -> tuple[Path, bool]:
    """Any drift, and whether the steady state is still to be found numerically."""
    spec, numerical = expansion.spec, expansion.spec.steady_state_model is None
    everything, tagged = range(len(spec.equations)), [i for i, e in enumerate(spec.equations) if "dynamic" in e.tags]
    if not spec.drifts:
        return Path(), numerical
    if spec.options.steady_nocheck and not numerical:
        return growth_path(expansion, everything, at_any_level=False), False
    if spec.options.steady_nocheck and spec.linear and not tagged:
        path = growth_path(expansion, everything, at_any_level=True)
        if any(abs(x) > 1e-12 for x in expansion.graph.values(list(path.slopes.values()), nudges(expansion)).values()):
            return path, False
    return growth_path(expansion, tagged, at_any_level=False) if tagged else Path(), numerical


def _initial_state(expansion: Expansion, steady: Mapping[str, int], states: list[str], path: Path) -> list[Entry]:
    spec, graph, entries = expansion.spec, expansion.graph, []
    for (name, lag), line in spec.initial_state.items():
        held = f"LOG_{name}" if f"LOG_{name}" in steady and name not in states else name
        if (state := f"{held}({lag:+d})" if lag else held) not in states:
            raise fault(line.where, f"{name}({lag}) is no part of the state: no equation has {name}({lag - 1}).")
        if name in path.slopes and graph.values([path.slopes[name]], {})[path.slopes[name]]:
            raise fault(line.where, f"{name} drifts, so its level starts diffuse and has no mean to set.")
        value = expansion.expand(line.value).value
        for _ in range((held != name) + spec.options.loglinear):
            value = graph.apply(Op.LOG, value)
        entries.append((states.index(state), 0, graph.apply(Op.SUB, value, steady[held])))
    return entries


def _first_order(expansion: Expansion) -> FirstOrder:
    spec, graph = expansion.spec, expansion.graph
    rows = [expansion.residual(equation).slopes for equation in spec.equations]
    rows += expansion.expectations.values()
    if spec.options.loglinear:
        level = {name: expansion.values[name] for name in expansion.guesses}
        rows = [
            {term: graph.apply(Op.MUL, slope, level.get(term[0], graph.one)) for term, slope in row.items()}
            for row in rows
        ]
    shocks = [symbol.name for symbol in spec.shocks]
    system = reduce_order(graph, [*expansion.guesses, *expansion.expectations], shocks, rows)
    if len(system.variables) > VARIABLES:
        raise ModelFileError(
            f"{spec.model_block}: with its long leads and lags written out the model has "
            f"{len(system.variables):,} variables; the limit is {VARIABLES:,}."
        )
    return system


def _jacobian(spec: Spec, system: FirstOrder) -> tuple[list[Entry], list[int], list[int]]:
    """The entries of [B A D C], and the positions of the states and of the forward-looking variables."""
    present = {term for row in system.rows for term in row}
    states = [i for i, name in enumerate(system.variables) if (name, -1) in present]
    forward = [i for i, name in enumerate(system.variables) if (name, 1) in present]
    terms = [
        *((name, 0) for name in system.variables),
        *((system.variables[i], -1) for i in states),
        *((symbol.name, 0) for symbol in spec.shocks),
        *((system.variables[i], 1) for i in forward),
    ]
    column = {term: j for j, term in enumerate(terms)}
    entries = [(i, column[term], node) for i, row in enumerate(system.rows) for term, node in row.items()]
    return entries, states, forward


def _order(system: FirstOrder) -> list[int]:
    position = {name: j for j, name in enumerate(system.variables)}
    terms = [(i, position[name], shift) for i, row in enumerate(system.rows) for name, shift in row if name in position]
    return elimination_order(len(position), terms).tolist()


def _covariance(expansion: Expansion) -> list[Entry]:
    spec, graph = expansion.spec, expansion.graph
    position = {name: i for i, name in enumerate([*(symbol.name for symbol in spec.shocks), *spec.observables])}

    def parameter(name: str) -> Jet:
        return Jet(graph, expansion.parameters.get(name, graph.zero), {})

    sizes = {name: parameter(f"stderr_{name}") for name in position}
    entries = [(position[name], position[name], (size * size).value) for name, size in sizes.items()]
    for pair in spec.comovements:
        if pair.first in position and pair.second in position:
            value = parameter(pair.parameter)
            if pair.kind == "corr":
                value *= FUNCTIONS["abs"](sizes[pair.first] * sizes[pair.second])
            i, j = position[pair.first], position[pair.second]
            entries += [(i, j, value.value), (j, i, value.value)]
    return entries
