"""A solution's draws set against one sample: the filter and the smoother, a bounded number of draws at a time."""

from collections.abc import Iterator, Sized
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.core.drawn_scales import at_rows
from pymc_dsge.core.draws import CHUNK_BYTES, Draws
from pymc_dsge.core.likelihood import Likelihood, likelihood_program
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample
from pymc_dsge.core.scales import idle_first
from pymc_dsge.core.schedule import future_index
from pymc_dsge.core.threads import across_cores
from pymc_dsge.errors import SolutionError, warn
from pymc_dsge.kernels.moments.paths import paths
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.smoothers.smoothing import Filtered, Smoothed, filter_stack, smooth_stack
from pymc_dsge.kernels.solve.stack import Stack

Arrays = TypeVar("Arrays", Stack, Filtered, Smoothed)


def subset(arrays: Arrays, draws: slice | np.ndarray) -> Arrays:
    return type(arrays)(*(array[draws] for array in arrays))


class Inference:
    """`asked` are the positions of the variables to report, and `names` their names."""

    def __init__(self, draws: Draws, data: Data | None, options: SampleOptions, variables: Names) -> None:
        compiled = draws.compiled
        none = isinstance(variables, Sized) and not isinstance(variables, str) and len(variables) == 0
        self.asked: Ints = np.array([] if none else select(variables, compiled.variables, "variable"), dtype=np.int64)
        self.names = [compiled.variables[i] for i in self.asked]
        self.draws, self.sample = draws, prepare_sample(compiled.spec, data, options)
        self.time: pd.Index = self.sample.frame.index
        self.offsets, self._cells = draws.offsets, draws.scaling.cells(self.sample)
        if notice := idle_first(self.sample.scales, compiled.spec, self.time, self.sample.first_obs):
            warn(notice)
        self.observables = list(compiled.spec.observables)
        self._code = likelihood_program(compiled, self.sample, draws.program.free).code
        self._values, self._relied_on = self.sample.values, self.asked

    def rely_on(self, variables: Ints) -> None:
        """Warn of an arbitrary level in these variables too, and not only in those asked for."""
        self._relied_on = np.union1d(self._relied_on, variables)

    @property
    def data(self) -> Floats:
        """(period, observable), with any means that the prefilter took put back."""
        return self._values if self.sample.removed_means is None else self._values + self.sample.removed_means

    def cells(self, rows: Ints) -> Floats:
        """(draw, period, shock), as in kernels/filters/sizes.py; without periods if nothing is scaled."""
        return np.empty((rows.size, 0, 0)) if self._cells is None else at_rows(self._cells, rows)

    def baseline(self, rows: Ints | None, stack: Stack, variables: Ints, periods: Ints | None = None) -> Floats:
        """(draw, period, variable): the steady state and drift, or an observable's trend and prefiltered mean.

        `periods` count from 0 at the start of the sample, and by default cover it. The offsets of the draws `rows`
        are added.
        """
        sample, count = self.sample, len(self.time)
        periods = np.arange(count) if periods is None else periods
        clock = periods + (sample.first_obs if sample.removed_means is None else -0.5 * (count - 1))
        is_observable = (self.draws.observed[:, None] == variables).astype(float)
        levels = stack.steady[:, variables]
        if sample.removed_means is not None:
            levels = levels + sample.removed_means @ is_observable
        slopes = stack.trends @ is_observable + stack.drifts[:, variables] * ~is_observable.any(axis=0)
        means = levels[:, None] + clock[:, None] * slopes[:, None]
        if self.offsets and rows is not None:
            time = self.time.append(future_index(self.time, max(int(periods.max()) + 1 - count, 0)))[periods]
            for name, offset in self.offsets.at(rows).over(time).items():
                means += offset[..., None] * is_observable[self.observables.index(name)]
        return means

    def _from_initial(self, stack: Stack, variables: Ints) -> Floats:
        """(draw, period, variable): what the states' mean before the first period adds."""
        if not stack.initial.any():
            return np.zeros((1, 1, 1))
        shocks = np.zeros((len(stack.G), len(self.time) - 1, stack.R.shape[2], 1))
        return self.propagate(stack, variables, stack.G @ stack.initial, shocks)[..., 0]

    def deviations(self, stack: Stack, smoothed: Smoothed, variables: Ints) -> Floats:
        """(draw, period, variable, replication): the smoothed variables less their baseline."""
        n, k = stack.R.shape[1:]
        return self.propagate(stack, variables, smoothed.first[:, :n], smoothed.shocks[:, 1:, :k])

    def propagate(self, stack: Stack, variables: Ints, first: Floats, shocks: Floats) -> Floats:
        """(draw, period, variable, path), from all variables in the first period and the shocks of the later ones."""
        first, shocks = np.ascontiguousarray(first), np.ascontiguousarray(shocks)
        return paths(stack.G, stack.R, self.draws.states, variables, first, shocks)

    def filtered(self) -> Iterator[tuple[Ints, Stack, Filtered]]:
        """The draws that have a filter: their rows, solutions and results."""
        self.rely_on(self.draws.observed)
        size = len(self.time) * (4 * len(self.observables) + self.asked.size)

        def run(stack: Stack, Y: Floats, cells: Floats) -> Filtered:
            found = across_cores(
                lambda at: filter_stack(self._code, subset(stack, at), Y[at], cells[at], self.asked), len(Y)
            )
            found.variables[:] += self._from_initial(stack, self.asked)
            found.predicted[:] += self._from_initial(stack, self.draws.observed)
            return found

        return self._checked((rows, stack, run(stack, Y, self.cells(rows))) for rows, stack, Y in self._batches(size))

    def smoothed(
        self, size: int = 0, replications: int = 0, rng: np.random.Generator | None = None
    ) -> Iterator[tuple[Ints, Stack, Smoothed]]:
        """As `filtered`; with replications, random draws. `size` is how many numbers the caller holds per draw."""
        n, periods = len(self.draws.compiled.system.variables), len(self.time)
        q = len(self.draws.compiled.shocks) + len(self.observables)
        size += periods * (3 * q + 2 * self.asked.size) * max(replications, 1) + self.draws.states.size**2

        def smooth(stack: Stack, Y: Floats, cells: Floats) -> Smoothed:
            shape = (len(Y), n + q + periods * q, replications)
            normals = np.empty(shape) if rng is None else rng.standard_normal(shape)
            starts, later = normals[:, : n + q], normals[:, n + q :].reshape(len(Y), periods, q, replications)
            found = across_cores(
                lambda at: smooth_stack(
                    self._code, subset(stack, at), Y[at], cells[at], starts[at].copy(), later[at].copy()
                ),
                len(Y),
            )
            found.first[:, :n] += stack.G @ stack.initial
            found.first[:, n + q :] += stack.initial
            found.state[:] += self._from_initial(stack, self.draws.states)[:, -1, :, None]
            return found

        return self._checked(
            (rows, stack, smooth(stack, Y, self.cells(rows))) for rows, stack, Y in self._batches(size)
        )

    def _batches(self, size: int) -> Iterator[tuple[Ints, Stack, Floats]]:
        length, data = max(1, CHUNK_BYTES // (8 * size)), self.data
        for rows, stack in self.draws.pieces(length):
            means = self.baseline(rows, stack, self.draws.observed) + self._from_initial(stack, self.draws.observed)
            yield rows, stack, np.ascontiguousarray(data - means)

    def _checked(self, results: Iterator[tuple[Ints, Stack, Arrays]]) -> Iterator[tuple[Ints, Stack, Arrays]]:
        failed: list[int] = []
        unseen = np.zeros(self._relied_on.size, dtype=bool)
        for rows, stack, result in results:
            assert not isinstance(result, Stack)
            ok = result.ok[:, 0] > 0
            failed += rows[~ok].tolist()
            unseen |= result.unseen[ok][:, self._relied_on].any(axis=0)
            if ok.all():
                yield rows, stack, result
            elif ok.any():
                yield rows[ok], subset(stack, ok), subset(result, ok)
        if failed:
            compiled, thetas = self.draws.compiled, self.draws.thetas
            sample = replace(self.sample, cells=None if self._cells is None else self.cells(np.array(failed[:1]))[0])
            reason = Likelihood(compiled, sample, self.draws.program.free).explain(thetas[failed[0]])
            reason = reason or f"{compiled.spec.file}: at these parameters the filter is too close to singular."
            if len(failed) == self.draws.solved.size:
                raise SolutionError(reason)
            warn(f"The filter fails at {len(failed)} of {len(thetas)} draws; their results are NaN. {reason}")
        if unseen.any():
            names = listing(self.draws.compiled.variables[i] for i in self._relied_on[unseen])
            warn(
                f"A unit root that the data do not reveal moves {names}. "
                f"The level is arbitrary: as in Dynare, that root starts from zero at {self.time[0]}."
            )
