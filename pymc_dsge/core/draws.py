"""A model solved at one parameter vector or at many, a bounded number at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.drawn_scales import Scaling
from pymc_dsge.core.drift import unrest
from pymc_dsge.core.explain import explain_solution
from pymc_dsge.core.memory import blanks
from pymc_dsge.core.offsets import Offsets
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.progress import slow_work
from pymc_dsge.errors import DSGEError, SolutionError, warn
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.kernels.solve.stack import Stack

# Solutions that fit in this many bytes are kept; more are solved afresh, this many at a time.
CHUNK_BYTES = 2**25


class Draws:
    """`table` holds the parameters that differ from the calibration; its other dimensions are the draws'.

    `offset` has those, time and observable, and `scales` are from `packed_scales`.
    """

    def __init__(
        self,
        compiled: Compiled,
        source: Any = None,
        offset: xr.DataArray | None = None,
        scales: xr.Dataset | None = None,
    ) -> None:
        self.compiled, self.table = compiled, parameter_table(source, compiled.spec.calibration)
        self.offsets = None if offset is None else Offsets.of(offset, self.table.dims[:-1], compiled.spec.observables)
        self.scaling = Scaling.of(scales, self.table.dims[:-1], compiled.spec)
        names = [str(name) for name in self.table[DIMENSION].values]
        compiled.check_free(names)
        count = int(np.prod(self.table.shape[:-1]))
        if count == 0:
            raise DSGEError("There are no draws to solve the model at.")
        self.thetas = np.array(self.table.values.reshape(count, len(names)), order="C")
        self.program = self._program(names)
        sections = compiled.system.sections
        self.states: Ints = sections[Section.STATES]
        self.forward: Ints = sections[Section.FORWARD]
        self.observed: Ints = sections[Section.OBSERVED]

        n, k = sections[Section.SHAPE]
        size = 8 * (n * (self.states.size + k + self.forward.size) + (k + self.observed.size) ** 2)
        self._length = max(1, int(CHUNK_BYTES // max(size, 1)))
        statuses = []
        with slow_work(f"Solving at {count:,} draws") as show:
            for rows in self._batches(np.arange(count)):
                status, stack = self.program.solve_all(self.thetas[rows])
                statuses.append(status)
                show((rows[-1] + 1) / count)
        self.solved = np.flatnonzero(np.concatenate(statuses) == Status.OK)
        self._kept = stack if self.solved.size == count <= self._length else None
        if self.solved.size == 0:
            raise SolutionError(explain_solution(self.program, self.thetas[0]))
        if sections[Section.AT_REST].size:
            self._warn_of_unrest(self.thetas[self.solved[0]])
        columns = zip(names, self.thetas[self.solved].T, strict=True)
        self.compiled = compiled.holding({name: each[0] for name, each in columns if (each == each[0]).all()})
        if self.solved.size < count:
            warn(f"{count - self.solved.size} of {count} draws have no unique stable solution; their results are NaN.")

    def _warn_of_unrest(self, theta: Floats) -> None:
        if reason := unrest(self.compiled, self.program.solve(theta)[1].slots):
            warn(f"{self.compiled.spec.model_block}: the model {reason} Until then it cannot be set against data.")

    def _program(self, names: Sequence[str]) -> Program:
        program = self.compiled.program(names, near=self.thetas[:1])
        if len(self.thetas) == 1 and program.solve(self.thetas[0])[0] == Status.NO_STEADY_STATE:
            # The steady state could not be followed from the calibration, but may be found from initval.
            start = self.compiled.search_at(dict(zip(names, self.thetas[0], strict=True)))
            return program if start is None else Program(self.compiled, program.free, program.code, start)
        return program

    def _batches(self, rows: Ints) -> Iterator[Ints]:
        return (rows[first : first + self._length] for first in range(0, rows.size, self._length))

    def chunks(self) -> Iterator[tuple[Ints, Stack]]:
        """The draws that have a solution: their rows in `thetas`, and the solutions."""
        for rows in self._batches(self.solved):
            yield rows, self._kept or self.program.solve_all(self.thetas[rows])[1]

    def pieces(self, length: int) -> Iterator[tuple[Ints, Stack]]:
        """As `chunks`, but at most `length` draws at a time, and with a sign of progress if the work is long."""
        with slow_work(f"Working through {self.solved.size:,} draws") as show:
            done = 0
            for rows, stack in self.chunks():
                for first in range(0, rows.size, length):
                    yield rows[first : first + length], Stack(*(part[first : first + length] for part in stack))
                    show((done := done + len(rows[first : first + length])) / self.solved.size)

    def blank(self, *shapes: tuple[int, ...], cure: str = "variables=") -> list[Floats]:
        """Room for results of these shapes at every draw. `cure` names the arguments that shrink them."""
        return blanks(len(self.thetas), list(shapes), cure)

    def collect(self, compute: Callable[[Stack], Floats], **coords: Any) -> xr.DataArray:
        """`compute` on every chunk, labelled by the draws' dimensions and then by `coords`, in order."""
        [values] = self.blank(tuple(map(len, coords.values())), cure="a smaller model")
        for rows, stack in self.pieces(self._length):
            values[rows] = compute(stack)
        return self.label(values, **coords)

    def label(self, values: Floats, **coords: Any) -> xr.DataArray:
        """Unfold the first axis of `values` into the draws' dimensions, and name the others."""
        dimensions = self.table.dims[:-1]
        own: dict = {name: labels for name, labels in self.table.coords.items() if DIMENSION not in labels.dims}
        spec = self.compiled.spec
        symbols = {symbol.name: symbol for symbol in (*spec.variables, *spec.shocks)}
        for dimension in coords.keys() & {"variable", "observable", "shock"}:
            named = [(name, symbols.get(name)) for name in coords[dimension]]
            own[f"{dimension}_long_name"] = dimension, [(s and s.long_name) or name for name, s in named]
            own[f"{dimension}_tex"] = dimension, [(s and s.tex) or "" for _, s in named]
        shape = self.table.shape[:-1] + values.shape[1:]
        logs = {"loglinear": 1} if spec.options.loglinear and coords.keys() & {"variable", "observable"} else {}
        return xr.DataArray(values.reshape(shape), {**own, **coords}, (*dimensions, *coords), attrs=logs)
