"""The log-likelihood of one data set as a function of the free parameters."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.drift import drift_notice, unrest
from pymc_dsge.core.explain import explain_solution
from pymc_dsge.core.observability import dependent_observables, needed_states, unit_root_loadings
from pymc_dsge.core.phrases import counted, listing
from pymc_dsge.core.restrictions import broken, restriction_lines
from pymc_dsge.core.sample import Sample
from pymc_dsge.core.threads import across_cores
from pymc_dsge.errors import DSGEError, ModelFileError, warn
from pymc_dsge.kernels.filters.likelihood import GRADIENT, SINGULAR_PERIOD, STATUS, VALUE, link, log_likelihood
from pymc_dsge.kernels.filters.state_space import state_space
from pymc_dsge.kernels.linalg.dense import add_block
from pymc_dsge.kernels.linalg.stein import stein
from pymc_dsge.kernels.moments import general_likelihood
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, Start
from pymc_dsge.kernels.solve.solved import Solved

Theta = ArrayLike | Mapping[str, float]


def likelihood_program(compiled: Compiled, sample: Sample, names: Sequence[str]) -> Program:
    """Choose the start, and the states to filter, from the solution at a typical theta."""
    spec, sections = compiled.spec, compiled.system.sections
    compiled.check_free(names)
    near = compiled.starting_points(names)
    start, kept = sample.start, np.arange(sections[Section.STATES].size)
    solved = typical_solution(compiled.program(names, near), near)
    if solved is not None:
        if reason := unrest(compiled, solved.slots):
            raise ModelFileError(f"{spec.model_block}: the model {reason}")
        if notice := drift_notice(compiled, solved.slots):
            warn(notice)
        drifting = [name for name in unit_root_loadings(compiled, solved)[1] if name in spec.observables]
        if drifting and start is None:
            start = Start.DIFFUSE
            warn(f"A unit root moves {listing(drifting)}, so the filter starts diffuse (as with diffuse_filter).")
        rows = sections[Section.OBSERVED]
        if start == Start.DIFFUSE and drifting:
            # Dynare scales the diffuse variance over all states, and the value depends on that scale.
            rows = np.concatenate([rows, sections[Section.STATES]])
        kept = needed_states(compiled, solved, rows)
        levels = solved.slots[sections[Section.STEADY_STATE][sections[Section.OBSERVED]]]
        if sample.removed_means is not None and abs(levels).max() > 1e-9:
            raise DSGEError(
                f"The option prefilter removes the data's means, but in {spec.file} the steady state of "
                f"{listing(np.array(spec.observables)[abs(levels) > 1e-9])} is not zero. Drop one or the other."
            )
    settings = sample.settings(Start.STATIONARY if start is None else start)
    lines = restriction_lines(compiled)
    return compiled.program(
        names, near, {Section.FILTERED: kept, Section.SAMPLE: settings, Section.RESTRICTIONS: lines}
    )


def typical_solution(program: Program, near: Sequence[Floats]) -> Solved | None:
    """A solution slightly off the given points, so that an exact 0 or 1 there is not taken for structure.

    Held parameters stay exactly at their values, unless that leaves no solution.
    """
    rng, held = np.random.default_rng(0), program.compiled.held
    for exact, point in product([held, {}] if held else [{}], near):
        theta = np.array([exact.get(name, value) for name, value in zip(program.free, point, strict=True)])
        moves = np.array([name not in exact for name in program.free])
        for _ in range(4 if np.isfinite(theta).all() else 0):
            nudge = rng.uniform(1e-4, 1e-3, theta.size) * np.where(theta == 0, 1.0, -theta)
            status, solved = program.solve(theta + moves * nudge)
            if status == Status.OK:
                return solved
    return None


class Likelihood:
    """log p(data | theta), where theta holds the parameters `names` and the rest keep their calibration.

    It is made by `Model.likelihood`. The value is -inf, and the gradient zero, wherever `explain` has something to
    say. See docs/likelihood.md.

    Attributes
    ----------
    names : list of str
    calibrated : ndarray
    data : pandas.DataFrame

    Examples
    --------
    >>> lik = model.likelihood(data, free=["kappa", "phi_pi"])
    >>> lik.calibrated
    array([0.1, 1.5])
    >>> lik(lik.calibrated)
    """

    def __init__(self, compiled: Compiled, sample: Sample, names: Sequence[str]) -> None:
        self._program = likelihood_program(compiled, sample, names)
        self._sample, self._values, self._table = sample, sample.values, sample.table

    @property
    def names(self) -> list[str]:
        """The free parameters, in the order of theta."""
        return list(self._program.free)

    @property
    def calibrated(self) -> Floats:
        """The model file's values of `names`, as a vector."""
        return np.array([self._program.compiled.spec.calibration[name] for name in self._program.free])

    @property
    def data(self) -> pd.DataFrame:
        """The sample's observations, as the filter reads them."""
        return self._sample.frame.copy()

    def __call__(self, theta: Theta) -> float:
        """log p(data | theta).

        Parameters
        ----------
        theta : array_like, mapping or Series
            A vector in the order of `names`, or exactly those parameters by name.

        Returns
        -------
        float
            The value, or -inf.

        Examples
        --------
        >>> lik = model.likelihood(data, free=["kappa", "phi_pi"])
        >>> lik([0.1, 1.5]) == lik({"phi_pi": 1.5, "kappa": 0.1})
        True
        """
        return float(self._evaluate(theta, False)[VALUE])

    def value_and_grad(self, theta: Theta) -> tuple[float, Floats]:
        """log p(data | theta) and its gradient in theta.

        Parameters
        ----------
        theta : array_like, mapping or Series
            A vector in the order of `names`, or exactly those parameters by name.

        Returns
        -------
        value : float
            The value, or -inf.
        gradient : ndarray
            In the order of `names`; zero where the value is -inf.

        Examples
        --------
        >>> lik = model.likelihood(data)
        >>> value, gradient = lik.value_and_grad(lik.calibrated)
        >>> dict(zip(lik.names, gradient))
        """
        out = self._evaluate(theta, True)
        return float(out[VALUE]), out[GRADIENT:]

    def at_each(self, thetas: ArrayLike | pd.DataFrame) -> Floats:
        """log p(data | theta) at many points, on all cores.

        Parameters
        ----------
        thetas : array_like or DataFrame
            A row for each point: an array in the order of `names`, or a DataFrame with the columns `names`.

        Returns
        -------
        ndarray
            The value, or -inf, for each row.

        Examples
        --------
        >>> lik = model.likelihood(data, free="kappa")
        >>> lik.at_each(np.linspace(0.01, 0.3, 30)[:, None]).shape
        (30,)
        """
        rows = [row for _, row in thetas.iterrows()] if isinstance(thetas, pd.DataFrame) else np.atleast_1d(thetas)
        self._kernel()
        return across_cores(lambda at: np.array([self(theta) for theta in rows[at]]), len(rows))

    def explain(self, theta: Theta) -> str | None:
        """Say why the value is -inf at theta.

        Parameters
        ----------
        theta : array_like, mapping or Series
            A vector in the order of `names`, or exactly those parameters by name.

        Returns
        -------
        str or None
            The reason; None where the value is finite.

        Examples
        --------
        >>> print(model.likelihood(data, free="phi_pi").explain([0.5]))
        nk.mod, line 18: the model has no unique stable solution at these parameters: ...
        """
        theta, compiled = self._vector(theta), self._program.compiled
        out, spec = self._evaluate(theta, False), compiled.spec
        if out[STATUS] == Status.OK:
            return None
        status, solved = self._program.solve(theta)
        if status != Status.OK:
            return explain_solution(self._program, theta)
        if out[STATUS] == Status.RESTRICTED:
            return broken(self._program, solved)
        if out[STATUS] == Status.NOT_STATIONARY:
            drifting = [name for name in unit_root_loadings(compiled, solved)[1] if name in spec.observables]
            return (
                f"{spec.file}: at these parameters a unit root moves {listing(drifting)}, so the filter has no "
                "stationary start. Use the option diffuse_filter, or initial_state='diffuse'."
            )
        if out[STATUS] == Status.SINGULAR_FILTER and out[SINGULAR_PERIOD] >= 0:
            period = int(out[SINGULAR_PERIOD])
            return self._explain_scales(theta, period) or self._explain_singularity(solved, period)
        return f"{spec.file}: at these parameters the filter's variances or errors are too large to compute with."

    def _explain_scales(self, theta: Floats, period: int) -> str | None:
        """If the filter gets further without them."""
        program, cells = self._program, self._sample.cells
        if (
            cells is None
            or 0 <= self._kernel()(program.code, program.start, theta, self._values, 0)[SINGULAR_PERIOD] <= period
        ):
            return None
        small = np.array(program.compiled.shocks)[(abs(cells[1 : period + 1]) < 1e-4).any(axis=0)]
        why = (
            f"a scale of zero, or nearly, switches off {listing(small)}"
            if small.size
            else "the scales are too far apart"
        )
        return (
            f"{program.compiled.spec.file} is stochastically singular at {self._sample.frame.index[period]}, since "
            f"{why}: it predicts some of the data without error. Change the scales, or leave an observation out."
        )

    def _explain_singularity(self, solved: Solved, period: int) -> str:
        compiled = self._program.compiled
        n = compiled.system.sections[Section.STATES].size
        system = state_space(self._program.code, solved, np.arange(n), self._values)
        if self._sample.start != Start.WIDE:
            # Exact relations do not depend on how far the variance has built up, so unit roots do no harm.
            T = system.Phi[:n]
            add_block(system.P0, 0, 0, 1.0, stein(T, system.Omega[:n, :n].copy(), T, 10)[0])
        tied = dependent_observables(system, period, compiled.spec.observables)
        seen, sources = (
            int((~np.isnan(self._values[period])).sum()),
            int((solved.covariance.diagonal() > 0).sum()),
        )
        what = tied[0] if len(tied) == 1 else f"a combination of {listing(tied)}"
        return (
            f"{compiled.spec.file} is stochastically singular at {self._sample.frame.index[period]}: it predicts "
            f"{what} without error. That period has {counted(seen, 'observation', 'observations')}, and the model "
            f"{counted(sources, 'shock or measurement error', 'shocks and measurement errors')}. "
            "Drop an observable, or add a shock or a measurement error."
        )

    def _evaluate(self, theta: Theta, gradient: bool) -> Floats:
        return self._kernel()(self._program.code, self._program.start, self._vector(theta), self._table, int(gradient))

    def _kernel(self) -> Callable[..., Floats]:
        if self._program.compiled.spec.restrictions or self._sample.cells is not None:
            general_likelihood.link()
            return general_likelihood.general_likelihood
        link()
        return log_likelihood

    def _vector(self, theta: Theta) -> Floats:
        names = self._program.free
        if not isinstance(theta, np.ndarray) and isinstance(theta, Mapping | pd.Series):
            if odd := set(theta.keys()).symmetric_difference(names):
                raise DSGEError(
                    f"theta must give exactly the free parameters; it differs in {listing(sorted(map(str, odd)))}."
                )
            theta = [theta[name] for name in names]
        try:
            vector = np.array(theta, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise DSGEError(f"theta must hold numbers: {error}") from None
        if vector.shape != (len(names),):
            raise DSGEError(
                f"theta must be a vector of {len(names)} values ({listing(names)}); got shape {vector.shape}."
            )
        return vector

    def __repr__(self) -> str:
        periods, observables = self._values.shape
        return (
            f"<Likelihood of {self._program.compiled.spec.file}: {len(self.names)} free parameters, "
            f"{observables} observables, {periods} periods>"
        )
