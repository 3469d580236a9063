"""What a future that everyone knows adds to a forecast: the paths of deterministic exogenous variables."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.schedule import Schedule, read_schedule
from pymc_dsge.errors import DSGEError, ModelFileError
from pymc_dsge.formulas.expr import Call, Name, Number
from pymc_dsge.formulas.rewrite import Substitution
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.modfile.equations import substitute
from pymc_dsge.modfile.spec import Assignment, Equation, Spec, Symbol


def split_conditions(spec: Spec, conditions: Schedule | None, time: pd.Index) -> tuple[Schedule | None, Floats]:
    """The conditions on variables, and the paths (period, name) less their steady state.

    A path among the conditions takes the place of the file's, and is at its steady state where it has no value.
    """
    given: dict[str, dict[int, float]] = {}
    if conditions is not None and spec.constants:
        frame = read_schedule(
            conditions, time, "conditions", [*(symbol.name for symbol in spec.variables), *spec.constants]
        )
        if names := [name for name in frame.columns if name in spec.constants]:
            given = {name: {t: x for t, x in enumerate(frame[name], 1) if not np.isnan(x)} for name in names}
            conditions = {name: frame[name].tolist() for name in frame.columns if name not in names} or None
    paths: dict[str, Mapping[int, float]] = {}
    for name, path in {**spec.known_paths, **given}.items():
        if isinstance(path, str):
            raise ModelFileError(f"{path} A forecast needs this path; it can be given among the conditions instead.")
        paths[name] = path
    out = np.zeros((max((t for path in paths.values() for t in path), default=0), len(spec.constants)))
    for j, (name, steady) in enumerate(spec.constants.items()):
        for t, value in paths.get(name, {}).items():
            out[t - 1, j] = value - steady
    return conditions, out


class Announced:
    """The responses, in the model that has each deterministic variable as a variable with a shock of its own."""

    def __init__(self, draws: Draws, paths: Floats) -> None:
        self._paths, self._thetas = paths, draws.thetas
        self._program = Compiled(_with_shocks(draws.compiled.spec)).program(draws.program.free, draws.thetas[:1])

    def responses(self, at: Ints, variables: Ints, horizon: int) -> Floats:
        """(draw, period, variable)."""
        (status, stack), sections = self._program.solve_all(self._thetas[at]), self._program.compiled.system.sections
        if status.any():
            raise DSGEError("The model cannot be solved with its deterministic variables as known paths.")
        pushes = np.zeros((max(horizon, len(self._paths)) + 1, *stack.R.shape[:2], 1))
        for t in reversed(range(len(self._paths))):
            now = stack.R[:, :, -self._paths.shape[1] :] @ self._paths[t, :, None]
            pushes[t] = now + stack.H @ pushes[t + 1][:, sections[Section.FORWARD]]
        for t in range(1, horizon):
            pushes[t] += stack.G @ pushes[t - 1][:, sections[Section.STATES]]
        return pushes[:horizon, :, variables, 0].swapaxes(0, 1)


def _with_shocks(spec: Spec) -> Spec:
    where, logs = spec.model_block, spec.options.loglinear
    own = {name: f"{name} as announced" for name in spec.constants}
    # Under loglinear a variable must be positive, so each is held as the exponential of its distance from rest.
    held = {name: Call("log", (Name(name),)) if logs else Name(name) for name in own}
    levels = Substitution(lambda node: _level(node, spec) if node.name in own else node)
    equations = [Equation(held[name], Name(shock), where, {}) for name, shock in own.items()]
    resting = Substitution(lambda node: Number(spec.constants[node.name]) if node.name in own else node)
    lines = spec.steady_state_model
    if lines is not None:
        lines = (
            *(replace(line, value=resting(line.value)) for line in lines),
            *(Assignment(name, Number(float(logs)), where) for name in own),
        )
    dynamic = (*substitute(spec.equations, levels), *equations)
    is_same = spec.static_equations is spec.equations
    return replace(
        spec,
        variables=(*spec.variables, *(Symbol(name, where) for name in own)),
        shocks=(*spec.shocks, *(Symbol(shock, where) for shock in own.values())),
        equations=dynamic,
        static_equations=dynamic if is_same else (*substitute(spec.static_equations, levels), *equations),
        steady_state_model=lines,
        initval={**spec.initval, **dict.fromkeys(own, float(logs))},
        constants={},
        initial_state={},
        linear=spec.linear and not logs,
    )


def _level(node: Name, spec: Spec) -> Call:
    return Call("+", (Number(spec.constants[node.name]), Call("log", (node,)) if spec.options.loglinear else node))
