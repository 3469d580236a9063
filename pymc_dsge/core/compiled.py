"""A model ready for the kernels."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.steady_state import find_steady_state, loose_variables
from pymc_dsge.core.threads import across_cores
from pymc_dsge.errors import DSGEError, ModelFileError, did_you_mean, warn
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, pack
from pymc_dsge.kernels.solve.solved import Solved, solve_model
from pymc_dsge.kernels.solve.stack import Stack, solve_stack
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.symbolic.structure import moves_jacobian
from pymc_dsge.symbolic.system import System, build_system


@dataclass(frozen=True)
class Program:
    """The kernels' first two arguments, for a theta that holds the parameters `free`."""

    compiled: "Compiled"
    free: tuple[str, ...]
    code: Ints
    start: Floats

    def solve(self, theta: ArrayLike) -> tuple[Status, Solved]:
        return solve_model(self.code, self.start, np.array(theta, dtype=np.float64))

    def solve_all(self, thetas: Floats) -> tuple[Ints, Stack]:
        """A status and a solution for each row."""
        return across_cores(lambda rows: solve_stack(self.code, self.start, thetas[rows]), len(thetas))


class Compiled:
    def __init__(self, spec: Spec) -> None:
        self.spec: Spec = spec
        self.system: System = build_system(spec)
        self.variables = [symbol.name for symbol in spec.variables]
        self.shocks = [symbol.name for symbol in spec.shocks]
        self.held: Mapping[str, float] = {}

    def program(
        self,
        free: Sequence[str],
        near: Sequence[Floats] | Floats = (),
        sections: Mapping[Section, ArrayLike] | None = None,
    ) -> Program:
        """A numerical steady state is followed from the calibration's, or else from that of a theta in `near`."""
        slots = [self.system.inputs[name] for name in free]
        start = self._calibrated_start
        for theta in near if start is None else ():
            start = self.search_at(dict(zip(free, theta, strict=True)))
            if start is not None:
                break
        start = self.system.start if start is None else start
        sections = {**self.system.sections, Section.FREE: slots, **(sections or {})}
        if not moves_jacobian(self.system.sections, start.size, slots):
            status, solved = solve_model(pack(sections), start, np.array(near[0]) if len(near) else start[slots])
            if status == Status.OK:
                sections[Section.POLICY] = np.hstack([solved.policy, solved.units]).view(np.int64)
        return Program(self, tuple(free), pack(sections), start)

    @cached_property
    def _calibrated_start(self) -> Floats | None:
        start, spec = self.search_at({}), self.spec
        if (
            spec.steady_state_model is None
            and self.system.sections[Section.UNKNOWNS].size
            and start is not None
            and (loose := loose_variables(self.system, start)).size
        ):
            warn(
                f"{spec.model_block}: the equations do not pin down the steady state of "
                f"{listing(self.variables[i] for i in loose)}, so the values found depend on the search and may "
                "differ from Dynare's. Give them exactly in initval or in a steady_state_model."
            )
        return start

    def search_at(self, values: Mapping[str, float]) -> Floats | None:
        """Starting slots that hold these parameters and their steady state, if one is found from initval."""
        start = self.system.start.copy()
        start[[self.system.inputs[name] for name in values]] = list(values.values())
        return find_steady_state(self.system, start, self.spec.linear and self.spec.steady_state_model is None)

    def recalibrated(self, values: Mapping[str, float]) -> "Compiled":
        """The same model with these parameters set, and no longer estimated."""
        if not values:
            return self
        self._refuse_pinned([name for name, value in values.items() if value != self.spec.calibration.get(name)])
        estimated = tuple(entry for entry in self.spec.estimated if entry.name not in values)
        return Compiled(replace(self.spec, calibration={**self.spec.calibration, **values}, estimated=estimated))

    def holding(self, values: Mapping[str, float]) -> "Compiled":
        """The same system, for thetas that all have these values. A unit root that they give is then structure."""
        same = copy.copy(self)
        same.held = values
        return same

    def starting_points(self, names: Sequence[str]) -> list[Floats]:
        """The calibration of these parameters, then the file's initial values if they differ."""
        initial = {**self.spec.calibration, **{entry.name: entry.initial for entry in self.spec.estimated}}
        first, second = (np.array([values[name] for name in names]) for values in (self.spec.calibration, initial))
        return [first] if np.array_equal(first, second, equal_nan=True) else [first, second]

    def check_free(self, names: Sequence[str]) -> None:
        """Refuse to vary what is not a parameter or what the file overwrites, and to leave any without a value."""
        spec, system = self.spec, self.system
        for name in names:
            if name not in spec.calibration:
                hint = f" A shock's size is 'stderr_{name}'." if name in self.shocks else ""
                raise DSGEError(
                    f"{spec.file} has no parameter '{name}'.{hint or did_you_mean(str(name), spec.calibration)}"
                )
            if names.count(name) > 1:
                raise DSGEError(f"The parameter '{name}' is listed twice.")
            if name not in system.used and system.inputs[name] != system.outputs[name]:
                where = next(line.where for line in spec.steady_state_model or () if line.target == name)
                raise DSGEError(f"{where}: {self.steady_source} sets '{name}', so it cannot be given or estimated.")
        self._refuse_pinned(names)
        unset = [s for s in spec.parameters if s.name in system.used and s.name not in names]
        unset = [symbol for symbol in unset if math.isnan(spec.calibration[symbol.name])]
        if unset:
            listed = ", ".join(symbol.name for symbol in unset)
            raise ModelFileError(f"{unset[0].where}: the model uses parameters that have no value: {listed}.")
        self._warn_of_stale_values(names)

    @property
    def steady_source(self) -> str:
        """What the steady state's formulas come from."""
        files = (line.where.file for line in self.spec.steady_state_model or () if line.kind == "value")
        return next((file for file in files if file.endswith("_steadystate.m")), "steady_state_model")

    def _refuse_pinned(self, names: Sequence[str]) -> None:
        for name in (name for name in names if name in self.spec.pinned):
            raise DSGEError(
                f"{self.spec.pinned[name]}: what this line does depends on '{name}' in a way that no formula follows, "
                "as with a switch, rounding or a loop that runs until it converges. So that parameter cannot be given "
                "or estimated. Set it in the model file, or have fzero or fsolve do the search."
            )

    def _warn_of_stale_values(self, names: Sequence[str]) -> None:
        stale = [
            f"{name} (from {', '.join(sorted(sources.intersection(names)))})"
            for name, sources in self.spec.computed_from.items()
            if name in self.system.used and name not in names and not sources.isdisjoint(names)
        ]
        if stale:
            warn(
                f"{self.spec.file} computes these once, on reading, so as in Dynare they keep their calibrated "
                f"values: {'; '.join(stale)}. To have them follow, define them with # in the model block."
            )
