"""The smoothed shocks fed through the model again: in another economy, or in another order."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.inference import Inference, subset
from pymc_dsge.analysis.names import Names, select
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.schedule import periods_after
from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.stack import Stack


def counterfactual(run: Inference, parameters: Mapping[str, float] | None, without: Names, start: Any) -> xr.DataArray:
    draws, asked, periods = run.draws, run.asked, len(run.time)
    kept = np.ones((len(draws.compiled.shocks), 1))
    if without is not None:
        kept[select(without, draws.compiled.shocks, "shock")] = 0.0
    first = 0 if start is None else periods_after(start, run.time, "start")
    if not 0 <= first < periods:
        raise DataError(f"start={start!r} lies outside the sample ({run.time[0]} to {run.time[-1]}).")
    other = _changed(draws, parameters)

    [values] = draws.blank((periods, asked.size))
    for rows, stack, smoothed in run.smoothed(periods * draws.states.size):
        status, new = other.program.solve_all(other.thetas[rows])
        ok, (n, k) = status == Status.OK, stack.R.shape[1:]
        rows, stack, new, smoothed = rows[ok], subset(stack, ok), subset(new, ok), subset(smoothed, ok)
        shocks = smoothed.shocks[:, first:, :k]
        if first:
            state, unexplained = run.deviations(stack, smoothed, draws.states)[:, first - 1], np.zeros(1)
        else:
            # Under the wide start no earlier state explains the first period.
            state = smoothed.first[:, n + stack.covariance.shape[1] :]
            unexplained = smoothed.first[:, :n] - stack.G @ state - stack.R @ shocks[:, 0]
        begin = new.G @ (state + _steady_gaps(draws, stack, new)) + new.R @ (kept * shocks[:, 0]) + unexplained
        replayed = run.propagate(new, asked, begin, kept * shocks[:, 1:])[..., 0]

        # A trend with another slope sets off from where the old one had come to.
        before = np.array([first - 1])
        unbent = new._replace(trends=stack.trends, drifts=stack.drifts)
        bend = run.baseline(None, unbent, asked, before) - run.baseline(None, new, asked, before)
        values[rows] = run.deviations(stack, smoothed, asked)[..., 0] + run.baseline(rows, stack, asked)
        values[rows, first:] = replayed + run.baseline(rows, new, asked)[:, first:] + bend
    return draws.label(values, time=run.time, variable=run.names)


def _changed(draws: Draws, parameters: Mapping[str, float] | None) -> Draws:
    """The same draws, with these parameters set in each."""
    if parameters is None:
        return draws
    if not isinstance(parameters, Mapping | pd.Series):
        raise DSGEError(f"parameters must map each name to its new value; got {type(parameters).__name__}.")
    spec = draws.compiled.spec
    changes = parameter_table(parameters, spec.calibration)
    names = list(changes[DIMENSION].values)
    for name in set(names) & spec.calibration.keys() - {symbol.name for symbol in spec.parameters}:
        raise DSGEError(
            f"The shocks are replayed as they were, so '{name}' has no effect. To remove one, use without=."
        )
    table = draws.table.reindex({DIMENSION: list(dict.fromkeys([*draws.program.free, *names]))}).copy()
    table.loc[{DIMENSION: names}] = changes.values
    return Draws(draws.compiled, table)


def _steady_gaps(draws: Draws, old: Stack, new: Stack) -> Floats:
    """(draw, state, 1): what a state gains as a deviation, when its level stays and the steady state moves."""
    compiled, gaps = draws.compiled, old.steady - new.steady
    origins = np.array(compiled.system.origin)[draws.states]
    if not set(origins) <= {*compiled.variables, *compiled.shocks} and not np.allclose(gaps, 0.0, atol=1e-9):
        raise DSGEError(
            f"These parameters move the steady state, and {compiled.spec.file} uses EXPECTATION, whose level is not "
            "known. Give each expectation a variable of its own, such as z = x(+1), and use z(-1)."
        )
    # A state such as y(-2) lies that many periods back along the drift.
    lags = [int(compiled.system.variables[i].partition("(")[2][:-1] or 0) for i in draws.states]
    holds = np.array(compiled.variables)[:, None] == origins
    return (gaps @ holds + (old.drifts - new.drifts) @ holds * lags)[..., None]


def bootstrap(run: Inference, replications: int, periods: int, burn_in: int, rng: np.random.Generator) -> xr.DataArray:
    draws, asked, k = run.draws, run.asked, len(run.draws.compiled.shocks)
    pool = np.flatnonzero(~np.isnan(run.data).all(axis=1))
    pool, length = pool[pool >= run.sample.presample], burn_in + periods
    [values] = draws.blank((replications, periods, asked.size), cure="variables=, replications= or periods=")
    for rows, stack, smoothed in run.smoothed(replications * length * (2 * k + asked.size)):
        history = smoothed.shocks[:, :, :k, 0][:, pool]
        picks = rng.integers(pool.size, size=(rows.size, length, replications))
        shocks = (history - history.mean(axis=1, keepdims=True))[np.arange(rows.size)[:, None, None], picks].mT
        simulated = run.propagate(stack, asked, stack.R @ shocks[:, 0], shocks[:, 1:])[:, burn_in:]
        values[rows] = np.moveaxis(simulated, 3, 1) + run.baseline(rows, stack, asked, np.arange(periods))[:, None]
    return draws.label(values, replication=np.arange(replications), period=np.arange(periods), variable=run.names)
