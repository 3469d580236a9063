"""The exact derivatives of the observables' first two moments, in units of their standard deviations."""

from collections.abc import Iterator

import numpy as np

from pymc_dsge.core.compiled import Program
from pymc_dsge.core.explain import explain_solution
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.stationary import refuse_unit_roots
from pymc_dsge.errors import SolutionError
from pymc_dsge.kernels.moments.observables import observed_moments, observed_moments_adjoint
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.solved import solve_model_adjoint

PURPOSE = "Identification by moments"


def moment_jacobian(program: Program, theta: Floats, lags: int) -> Floats:
    """(moment, parameter): the means, any trends' slopes, the distinct covariances, then the autocovariances."""
    spec, (status, solved) = program.compiled.spec, program.solve(theta)
    if status != Status.OK:
        raise SolutionError(explain_solution(program, theta))
    status, moments = observed_moments(program.code, solved, lags)
    if status != Status.OK:
        refuse_unit_roots(program.compiled, solved, PURPOSE)
        raise SolutionError(f"{spec.file}: at these parameters the observables' moments are too large to compute with.")
    variances = moments.autocovariances.diagonal()
    if still := [name for name, variance in zip(spec.observables, variances, strict=True) if not variance > 0]:
        raise SolutionError(f"{spec.file}: at these parameters no shock moves {listing(still)}. Give the shocks sizes.")
    rows = []
    for means_bar, autocovariances_bar in _seeds(np.sqrt(variances), lags, bool(spec.observation_trends)):
        rows.append(np.zeros(theta.size))
        adjoints = observed_moments_adjoint(program.code, solved, moments, means_bar, autocovariances_bar)
        solve_model_adjoint(program.code, solved, *adjoints, rows[-1])
    return np.array(rows)


def _seeds(sizes: Floats, lags: int, trends: bool) -> Iterator[tuple[Floats, Floats]]:
    p = sizes.size
    for by_period in [(1.0, 0.0), (-1.0, 1.0)][: 1 + trends]:
        for row in np.diag(1 / sizes):
            yield np.outer(by_period, row), np.zeros((p, p))
    for lag, i, j in np.ndindex(lags + 1, p, p):
        if lag or j <= i:
            seed = np.zeros(((lag + 1) * p, p))
            seed[lag * p + i, j] = 1 / (sizes[i] * sizes[j])
            yield np.zeros((2, p)), seed
