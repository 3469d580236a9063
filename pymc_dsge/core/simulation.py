"""Samples of the observables at many parameter vectors."""

import numpy as np

from pymc_dsge.core.compiled import Program
from pymc_dsge.core.memory import blanks
from pymc_dsge.core.progress import slow_work
from pymc_dsge.core.restrictions import broken
from pymc_dsge.kernels.moments.simulation import simulate_observables
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section


def simulate_samples(
    program: Program, thetas: Floats, periods: int, rng: np.random.Generator, cells: Floats | None = None
) -> Floats:
    """(theta, period, observable), with measurement error; NaN where there is no unique stable solution, or the
    file's restrictions do not hold.

    `program` is a likelihood's, which knows where the trends start. Any `cells` are the same for all, or by theta.
    """
    compiled = program.compiled
    states, p = compiled.system.sections[Section.STATES].size, len(compiled.spec.observables)
    [samples] = blanks(1, [(len(thetas), periods, p)], "draws=")[0]
    cells = np.empty((0, 0)) if cells is None else cells
    with slow_work(f"Simulating at {len(thetas):,} draws") as show:
        for i, theta in enumerate(thetas):
            status, solved = program.solve(theta)
            if status == Status.OK and not broken(program, solved):
                normals = rng.standard_normal((1, states)), rng.standard_normal((periods, len(compiled.shocks) + p))
                samples[i] = simulate_observables(
                    program.code, solved, *normals, np.array(cells[i] if cells.ndim == 3 else cells, order="C")
                )
            show((i + 1) / len(thetas))
    return samples
