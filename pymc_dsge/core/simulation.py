"""Samples of the observables at many parameter vectors."""

import numpy as np

from pymc_dsge.core.compiled import Program
from pymc_dsge.kernels.moments.simulation import simulate_observables
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section


def simulate_samples(program: Program, thetas: Floats, periods: int, rng: np.random.Generator) -> Floats:
    """(theta, period, observable), with measurement error; NaN where there is no unique stable solution.

    `program` is a likelihood's, which knows where the trends start.
    """
    compiled = program.compiled
    states, p = compiled.system.sections[Section.STATES].size, len(compiled.spec.observables)
    samples = np.full((len(thetas), periods, p), np.nan)
    for sample, theta in zip(samples, thetas, strict=True):
        status, solved = program.solve(theta)
        if status == Status.OK:
            normals = rng.standard_normal((1, states)), rng.standard_normal((periods, len(compiled.shocks) + p))
            sample[:] = simulate_observables(program.code, solved, *normals)
    return samples
