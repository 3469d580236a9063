"""Work that the model's structure saves, and batches on several threads, change no result."""

import threading
import time

import numba
import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities, quantiles
from pymc_dsge.kernels.filters.kalman import kalman
from pymc_dsge.kernels.filters.state_space import filtered_states, state_space
from pymc_dsge.kernels.linalg.stein import MOST_ROUNDS, stein
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from tests.dynare.cases import CASES


@pytest.mark.parametrize("case", ["smets_wouters", "growth", "timing"])
def test_solving_once_for_shock_sizes_gives_the_same_value_and_gradient(case):
    model, whole = CASES[case].model(), CASES[case].likelihood()
    sizes = np.array([name.startswith(("stderr_", "corr_")) for name in whole.names])
    part = dsge.Likelihood(model._compiled, whole._sample, list(np.array(whole.names)[sizes]))
    assert section(part._program.code, Section.POLICY).size > 0 == section(whole._program.code, Section.POLICY).size
    theta = whole.calibrated * np.where(sizes, 0.9, 1.0)
    (value, gradient), (expected, slopes) = part.value_and_grad(theta[sizes]), whole.value_and_grad(theta)
    assert value == pytest.approx(expected, rel=1e-12)
    np.testing.assert_allclose(gradient, slopes[sizes], rtol=1e-9)


def test_a_parameter_that_reaches_the_jacobian_only_through_a_numerical_steady_state_is_followed(tmp_path):
    (tmp_path / "m.mod").write_text(
        "var x y; varexo e; parameters level; level = 1;"
        "model; x = level + e; y = x^2; end; initval; x = 1; y = 1; end; shocks; var e; stderr 1; end;"
    )
    solution = dsge.load(tmp_path / "m.mod").solve(pd.DataFrame({"level": [1.0, 3.0]}).to_xarray())
    np.testing.assert_allclose(solution.irf(1).sel(variable="y").values.ravel(), [2, 6])


def test_threads_change_nothing(monkeypatch):
    model, data, likelihood = (
        part() for part in (CASES["growth"].model, CASES["growth"].data, CASES["growth"].likelihood)
    )
    noise = np.random.default_rng(0).uniform(0.95, 1, (50, len(likelihood.names)))
    thetas = pd.DataFrame(noise * likelihood.calibrated, columns=likelihood.names)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        solution, sample = model.solve(thetas.to_xarray()), {"data": data, "first_obs": 1, "nobs": None}
        results.append((solution.smooth(**sample), solution.filter(**sample)))
        assert likelihood.at_each(thetas.iloc[:, ::-1]).tolist() == [likelihood(theta) for theta in thetas.to_numpy()]
    assert all(one.identical(several) for one, several in zip(*results, strict=True))


def test_python_runs_on_while_the_likelihood_does():
    case = CASES["smets_wouters, missing"]
    likelihood = case.model().likelihood(pd.concat([case.data()] * 200, ignore_index=True))
    likelihood(likelihood.calibrated)
    worker, turns = threading.Thread(target=likelihood, args=[likelihood.calibrated]), 0
    worker.start()
    while worker.is_alive():
        turns += 1
        time.sleep(0)
    assert turns > 20


def fast_against_plain(model, data, draws, seed=0):
    """Relative gaps to the plain filter at draws from the prior, where one root in twenty is put very near one."""
    likelihood, rng = model.likelihood(data), np.random.default_rng(seed)
    priors, program = file_densities(model._compiled.spec), likelihood._program
    thetas = quantiles([priors[name] for name in likelihood.names], rng.random((draws, len(likelihood.names))))
    near = np.char.startswith(likelihood.names, "rho") & (rng.random(thetas.shape) < 0.05)
    thetas[near] = 1 - 10 ** rng.uniform(-5, -2, near.sum())
    for theta in thetas:
        status, solved = program.solve(theta)
        if status == Status.OK and (value := likelihood(theta)) > -np.inf:
            system = state_space(program.code, solved, filtered_states(program.code, solved.policy), likelihood._values)
            n = len(system.P0)
            system.P0[:] = stein(system.Phi[:n], system.Omega[:n, :n].copy(), system.Phi[:n], MOST_ROUNDS)[0]
            yield abs(value / kalman(system, np.zeros((n, 1)), len(data), 0.0, system)[0] - 1)


def with_gaps(data):
    """Complete, with a ragged edge, with 10% of values missing, and with a series that starts halfway."""
    row, column = np.indices(data.shape)
    return {
        "complete": data,
        "ragged edge": data.mask(row >= len(data) - column % 3),
        "10% missing": data.mask(np.random.default_rng(0).random(data.shape) < 0.1),
        "late start": data.mask((row < len(data) // 2) & (column == 1)),
    }


@pytest.mark.parametrize("pattern", ["complete", "ragged edge", "10% missing", "late start"])
@pytest.mark.parametrize("case", ["smets_wouters", "sarb_dsge, simulated"])
def test_fast_filters_agree_with_the_plain_one_over_the_prior(case, pattern):
    gaps = list(fast_against_plain(CASES[case].model(), with_gaps(CASES[case].data())[pattern], 500))
    assert len(gaps) > 400 and max(gaps) < 1e-8
