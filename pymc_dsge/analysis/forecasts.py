"""What a solved model expects of the future."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import chdtrc

from pymc_dsge.analysis.conditions import Conditions, Method, Shocks, prepare_conditions
from pymc_dsge.analysis.future_offsets import continued
from pymc_dsge.analysis.inference import Inference
from pymc_dsge.analysis.known_paths import Announced, split_conditions
from pymc_dsge.analysis.mixture import mixture_quantiles
from pymc_dsge.analysis.names import Names
from pymc_dsge.analysis.projection import Projection, times
from pymc_dsge.analysis.scenario import scenario
from pymc_dsge.core.drawn_scales import at_rows
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import Data, SampleOptions, whole_number
from pymc_dsge.core.schedule import Schedule, future_index
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.runtime.jit import Floats

QUANTILES = (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)


class Forecasts:
    _draws: Draws

    @documented
    def forecast(
        self,
        data: Data | None = None,
        horizon: int = 12,
        *,
        conditions: Schedule | None = None,
        conditions_sd: float | Schedule = 0.0,
        shocks: Shocks = None,
        anticipated: bool = False,
        method: Method = "shocks",
        variables: Names = None,
        quantiles: Sequence[float] = QUANTILES,
        offset: Any = None,
        **options: Unpack[SampleOptions],
    ) -> xr.Dataset:
        """Forecast the periods after the sample's last row, freely or under conditions. See docs/forecasts.md.

        Parameters
        ----------
        {data}
        horizon : int, default 12
            The number of periods.
        conditions : DataFrame, Series, mapping or path, optional
            Paths for any variables, in the units of the data: a table or a file whose rows are dates or horizons
            from 1, or a mapping such as {"r": [1.5, 1.5]}. NaN leaves a value free. By default there are none.
            A path for a varexo_det is known to all from the first period, and takes the place of the file's.
        conditions_sd : float, mapping, DataFrame or path, default 0.0
            Above 0, makes conditions soft: each is read as a measurement with this error. One number, a mapping by
            variable, or a table like `conditions`. Under the option loglinear it is the error of the logarithm.
        shocks : str, list of str or mapping, optional
            The shocks that meet the conditions; by default all. One for each column pairs them in order, as Dynare
            does, and moves a shock that acts with a delay that much earlier.
            A mapping gives each shock the periods in which it may move.
        anticipated : bool, default False
            Whether those shocks are announced in the first period, and not surprises.
        method : {"shocks", "filter", "smoother"}, default "shocks"
            "shocks" leaves today's state as estimated. "filter" and "smoother" read the conditions as future data:
            period by period, or all at once.
        {variables}
        quantiles : list of float, default (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)
            Of the bands. With none, the cost of pooling is saved.
        offset : mapping, DataFrame or path, optional
            For draws that were made with an offset: its values after their sample, by observable. Each is a number,
            a path as in `conditions`, or a DataArray over the periods and the draws. It is needed unless the offset
            never changed.
        {options}

        Returns
        -------
        xarray.Dataset
            mean and sd (time, variable) describe each draw's normal forecast, with the uncertainty of the state, the
            shocks and an observable's measurement error. bands (quantile, time, variable) pool them over the draws.
            history (past, variable) holds the data, and elsewhere the mean of the smoothed variables; like bands, it
            has no chain or draw. Conditions add shocks (time, shock), their implausibility (a chi-squared statistic)
            and its p_value.

        Examples
        --------
        >>> baseline = solution.forecast(data, 8, variables=model.observables)
        >>> held = solution.forecast(data, 8, conditions={"fed_funds_rate": [0.5, 0.5]}, shocks="e_R")
        >>> held["mean"].sel(variable="fed_funds_rate").values[:2]
        array([0.5, 0.5])
        """
        draws, compiled = self._draws, self._draws.compiled
        horizon, probabilities = whole_number("horizon", horizon, 1), _probabilities(quantiles)
        run = Inference(draws, data, options, variables)
        time = future_index(run.time, horizon)
        run.offsets = continued(draws, run.time, time, offset)
        conditions, paths = split_conditions(compiled.spec, conditions, time)
        plan = prepare_conditions(draws, time, conditions, conditions_sd, shocks, anticipated, method)
        result = _Forecast(run, time, plan, Announced(draws, paths) if paths.any() else None)

        done = ~np.isnan(result.implausibility)
        coords = {"time": time, "variable": run.names}
        out = xr.Dataset({"mean": draws.label(result.mean, **coords), "sd": draws.label(result.sd, **coords)})
        bands = mixture_quantiles(result.mean[done], result.sd[done], probabilities)
        out["bands"] = xr.DataArray(bands, {"quantile": np.array(probabilities)}, ("quantile", *coords))
        history = result.past / done.sum()
        for row, column in np.argwhere(run.asked[:, None] == draws.observed):
            history[:, row] = np.where(np.isnan(run.data[:, column]), history[:, row], run.data[:, column])
        out["history"] = xr.DataArray(history, {"past": run.time.rename("past")}, ("past", "variable"))
        if plan:
            out["shocks"] = draws.label(result.shocks, time=time, shock=compiled.shocks)
            out["implausibility"], out["p_value"] = draws.label(result.implausibility), draws.label(result.p_value)
        return out


class _Forecast:
    """Every draw's forecast, NaN where there is none, and the sum of their smoothed pasts."""

    def __init__(self, run: Inference, time: pd.Index, plan: Conditions | None, announced: Announced | None) -> None:
        draws, horizon, asked = run.draws, len(time), run.asked
        k, p = len(draws.compiled.shocks), len(run.observables)
        shapes = *[(horizon, asked.size)] * 2, (horizon, k if plan else 0), (), ()
        room = draws.blank(*shapes, cure="variables= or horizon=")
        self.mean, self.sd, self.shocks, self.implausibility, self.p_value = room
        self.past = np.zeros((len(run.time), asked.size))

        rows = np.concatenate([asked, np.setdiff1d(plan.variables, asked)]) if plan else asked
        run.rely_on(rows)
        columns = draws.states.size + k + (len(plan.moves) * (k + p) + plan.values.size if plan else 0)
        size = 3 * (horizon * rows.size + (plan.values.size if plan else 0)) * columns
        failures, cells = list[int](), draws.scaling.cells(run.sample, horizon)
        for at, stack, smoothed in run.smoothed(size):
            future = Projection(draws, stack, rows, horizon, None if cells is None else at_rows(cells, at))
            ok = np.full(at.size, True)
            mean = times(future.carry, smoothed.state)[..., 0]
            mean += run.baseline(at, stack, rows, len(run.time) + np.arange(horizon))
            mean += announced.responses(at, rows, horizon) if announced else 0.0
            if plan is None:
                variance = (times(future.carry, smoothed.P) * future.carry).sum(axis=3) + future.variance(0)
                self.implausibility[at] = 0.0
            else:
                _refuse_dead_shocks(future, plan)
                met = scenario(future, mean, smoothed.P, plan, (plan.variables[:, None] == rows).argmax(axis=1))
                mean, variance, ok = met.mean, met.variance, ~met.unmet.any(axis=1)
                failures += met.unmet[~ok].argmax(axis=1).tolist()
                self.shocks[at[ok]], self.implausibility[at[ok]] = met.shocks[ok], met.implausibility[ok]
                self.p_value[at[ok]] = chdtrc(np.maximum(met.freedom, 1), met.implausibility)[ok]
            self.mean[at[ok]] = mean[ok, :, : asked.size]
            self.sd[at[ok]] = np.sqrt(np.maximum(variance[ok, :, : asked.size], 0.0))
            self.past += (run.deviations(stack, smoothed, asked)[..., 0] + run.baseline(at, stack, asked))[ok].sum(
                axis=0
            )
        if plan and failures:
            reason = plan.explain(failures[0], draws.compiled, time)
            if np.isnan(self.implausibility).all():
                raise DSGEError(reason)
            warn(f"At {len(failures)} of {len(draws.thetas)} draws the forecast is NaN. {reason}")


def _refuse_dead_shocks(future: Projection, plan: Conditions) -> None:
    used = np.flatnonzero(plan.moves.any(axis=0))
    covariance = future.stack.covariance if future.scaled is None else future.scaled
    if plan.method == "shocks" and used.size and not plan.determined and not covariance[..., used, used].any():
        raise DSGEError(
            "The chosen shocks have no variance, so they can only meet as many hard conditions as they have values. "
            "Give them a size, as in model.solve({'stderr_<shock>': 0.1})."
        )


def _probabilities(quantiles: Sequence[float]) -> list[float]:
    try:
        values: Floats = np.atleast_1d(np.asarray(quantiles, dtype=float))
    except (TypeError, ValueError):
        values = np.array([np.nan])
    if values.ndim > 1 or not ((values > 0) & (values < 1)).all() or np.unique(values).size < values.size:
        raise DSGEError(
            f"quantiles must be different numbers between 0 and 1, such as (0.05, 0.95); got {quantiles!r}."
        )
    return values.tolist()
