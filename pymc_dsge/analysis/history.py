"""What a solved model makes of the past."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
import xarray as xr

from pymc_dsge.analysis.counterfactuals import bootstrap, counterfactual
from pymc_dsge.analysis.impulses import pieces
from pymc_dsge.analysis.inference import Inference
from pymc_dsge.analysis.names import Groups, Names, group_matrix
from pymc_dsge.analysis.responses import checked_views
from pymc_dsge.analysis.views import View, view_of
from pymc_dsge.analysis.views import periods_per_year as periods_per_year_of
from pymc_dsge.core.drawn_scales import at_rows, sizes_at
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample, whole_number
from pymc_dsge.core.schedule import future_index
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError

INITIAL = "initial"


class History:
    """The methods of `Solution` that look back. See docs/history.md."""

    _draws: Draws

    @documented
    def filter(
        self, data: Data | None = None, *, variables: Names = None, **options: Unpack[SampleOptions]
    ) -> xr.Dataset:
        """E[x[t] | the data up to t]: what the data say as they come in, by the Kalman filter.

        Parameters
        ----------
        {data}
        {variables}
        {options}

        Returns
        -------
        xarray.Dataset
            variables (time, variable) are given the data up to that time. observed, predicted and predicted_sd
            (time, observable) are the data and their forecasts from the period before. log_likelihood (time) sums to
            the likelihood, and is 0 in the presample. What a diffuse start leaves unknown so far is NaN, with an
            infinite predicted_sd.

        Examples
        --------
        >>> filtered = solution.filter(data, variables="x")
        >>> surprises = filtered["observed"] - filtered["predicted"]
        >>> surprises.dims
        ('time', 'observable')
        """
        run, label = Inference(self._draws, data, options, variables), self._draws.label
        periods, p = run.data.shape
        values, terms, predicted, sd = run.draws.blank((periods, run.asked.size), (periods,), *[(periods, p)] * 2)
        for rows, stack, filtered in run.filtered():
            values[rows] = filtered.variables + run.baseline(rows, stack, run.asked)
            predicted[rows] = filtered.predicted + run.baseline(rows, stack, self._draws.observed)
            sd[rows] = np.sqrt(np.maximum(filtered.variances, 0.0))
            terms[rows] = np.where(np.arange(periods) < run.sample.presample, 0.0, filtered.log_likelihood)
        return xr.Dataset(
            {
                "variables": label(values, time=run.time, variable=run.names),
                "observed": (("time", "observable"), run.data),
                "predicted": label(predicted, time=run.time, observable=run.observables),
                "predicted_sd": label(sd, time=run.time, observable=run.observables),
                "log_likelihood": label(terms, time=run.time),
            }
        )

    @documented
    def smooth(
        self, data: Data | None = None, *, variables: Names = None, **options: Unpack[SampleOptions]
    ) -> xr.Dataset:
        """E[x[t] | all the data]: the variables, shocks and measurement errors, by the Kalman smoother.

        Parameters
        ----------
        {data}
        {variables}
        {options}

        Returns
        -------
        xarray.Dataset
            variables (time, variable), shocks (time, shock) in their own units, and measurement_errors
            (time, observable). Read the first as result["variables"], since xarray has an attribute of that name.

        Examples
        --------
        >>> smoothed = solution.smooth(data)
        >>> output_gap = smoothed["variables"].sel(variable="x").to_pandas()
        """
        return _smoothed(Inference(self._draws, data, options, variables), 0, None)

    @documented
    def simulation_smoother(
        self,
        data: Data | None = None,
        replications: int = 1,
        *,
        variables: Names = None,
        seed: Any = None,
        **options: Unpack[SampleOptions],
    ) -> xr.Dataset:
        """Draw histories at random from their distribution given the data, whose mean `smooth` gives.

        Parameters
        ----------
        {data}
        replications : int, default 1
            The number of histories, at each draw.
        {variables}
        seed : int or numpy.random.Generator, optional
            Makes them repeatable.
        {options}

        Returns
        -------
        xarray.Dataset
            variables (replication, time, variable), shocks (replication, time, shock) and measurement_errors
            (replication, time, observable).

        Examples
        --------
        >>> histories = solution.simulation_smoother(data, 100, variables="x", seed=1)
        >>> band = histories["variables"].quantile([0.05, 0.95], "replication")
        """
        count = whole_number("replications", replications, 1)
        return _smoothed(Inference(self._draws, data, options, variables), count, np.random.default_rng(seed))

    @documented
    def shock_decomposition(
        self,
        data: Data | None = None,
        *,
        groups: Groups = None,
        variables: Names = None,
        view: View | Mapping[str, View] = "plain",
        periods_per_year: int | None = None,
        **options: Unpack[SampleOptions],
    ) -> xr.DataArray:
        """What each smoothed shock, or group of them, has added to each variable.

        The sum is the smoothed variable less its steady state, trend, prefiltered mean and offset.

        Parameters
        ----------
        {data}
        groups : mapping, optional
            Shocks to add up under each label, as in `fevd`. By default each shock stands alone.
        {variables}
        view : str or mapping, default "plain"
            As in `irf`, for all variables or by name. "cumulated" sums from the sample's first period. What needs
            an earlier one is NaN.
        periods_per_year : int, optional
            The length of a year, for the views. By default that of the data's dates, or 4 if they have none.
        {options}

        Returns
        -------
        xarray.DataArray
            (time, variable, shock), with a last shock "initial" for the state before the sample.

        Examples
        --------
        >>> parts = solution.shock_decomposition(data, groups={"policy": "e_R"}, variables="inflation")
        >>> parts["shock"].values.tolist()
        ['policy', 'other', 'initial']
        """
        labels, members = group_matrix(groups, self._draws.compiled.shocks)
        if INITIAL in labels:
            raise DSGEError(f"'{INITIAL}' labels the initial conditions. Use groups= to give that shock another label.")
        run = Inference(self._draws, data, options, variables)
        views, year = checked_views(view, run.names, self._draws.compiled.variables), periods_per_year
        year = (periods_per_year_of(run.time) or 4) if year is None else whole_number("periods_per_year", year, 1)
        members = np.pad(members, ((0, 0), (0, 1)))
        (k, parts), periods = members.shape, len(run.time)
        [values] = run.draws.blank((periods, run.asked.size, parts), cure="variables= or groups=")
        for rows, stack, smoothed in run.smoothed(periods * parts * (2 * k + run.asked.size)):
            shocks = smoothed.shocks[:, :, :k] * members
            first = stack.R @ shocks[:, 0]
            first[:, :, -1] = smoothed.first[:, : first.shape[1], 0] - first.sum(axis=2)
            values[rows] = run.propagate(stack, run.asked, first, shocks[:, 1:])
        for i in np.flatnonzero(views != "plain"):
            values[:, :, i] = view_of(views[i], values[:, :, i].mT, year).mT
            values[:, : {"year_on_year": year - 1, "change_on_year": year}.get(views[i], 0), i] = np.nan
        result = self._draws.label(values, time=run.time, variable=run.names, shock=[*labels, INITIAL])
        return result if (views == "plain").all() else result.assign_coords(variable_view=("variable", views))

    @documented
    def shock_correlations(
        self, data: Data | None = None, *, lag: int = 0, **options: Unpack[SampleOptions]
    ) -> xr.DataArray:
        """corr(e_i[t], e_j[t - lag]) of the smoothed shocks, over the sample after the presample.

        Shocks that have scales are first divided by them.

        Parameters
        ----------
        {data}
        lag : int, default 0
            How many periods earlier the other shock is taken.
        {options}

        Returns
        -------
        xarray.DataArray
            (shock, other_shock). A shock that never moves has NaN.

        Examples
        --------
        >>> solution.shock_correlations(data, lag=1).to_pandas()
        """
        run, names = Inference(self._draws, data, options, []), self._draws.compiled.shocks
        lag, count = whole_number("lag", lag, 0), len(run.time) - run.sample.presample
        if count - lag < 3:
            raise DSGEError(f"A sample of {count} periods is too short for correlations at lag {lag}.")
        [values] = run.draws.blank((len(names), len(names)), cure="fewer shocks")
        for rows, stack, smoothed in run.smoothed():
            shocks = smoothed.shocks[:, run.sample.presample :, : len(names), 0]
            sizes = np.sqrt(stack.covariance.diagonal(axis1=1, axis2=2))[:, None, : len(names)]
            if (cells := run.cells(rows)).size:
                own = sizes_at(stack.covariance, cells[:, run.sample.presample :])
                shocks, sizes = shocks / np.where(own > 0, own, np.inf), np.ones(1)
            standardised = []
            for part in shocks[:, lag:], shocks[:, : count - lag]:
                sd = part.std(axis=1, keepdims=True)
                standardised.append(
                    (part - part.mean(axis=1, keepdims=True)) / np.where(sd > 1e-10 * sizes, sd, np.nan)
                )
            values[rows] = standardised[0].mT @ standardised[1] / (count - lag)
        return self._draws.label(values, shock=names, other_shock=names)

    @documented
    def shock_sizes(self, data: Data | None = None, horizon: int = 0, **options: Unpack[SampleOptions]) -> xr.DataArray:
        """Each shock's standard deviation in each period: its usual one times any scale. See docs/scales.md.

        Parameters
        ----------
        {data}
        horizon : int, default 0
            Periods to add after the sample, with the sizes that `forecast` takes.
        {options}

        Returns
        -------
        xarray.DataArray
            (time, shock).

        Examples
        --------
        >>> sizes = solution.shock_sizes(data, scales={"e_R": {"1980Q2": 4}})
        >>> sizes.sel(shock="e_R").max().item()
        1.2
        """
        draws, horizon = self._draws, whole_number("horizon", horizon, 0)
        sample, shocks = prepare_sample(draws.compiled.spec, data, options), draws.compiled.shocks
        past = sample.frame.index
        time = past.append(future_index(past, horizon))
        [values] = draws.blank((len(time), len(shocks)), cure="fewer draws")
        parts = [(slice(0, len(past)), draws.scaling.cells(sample))]
        parts += [(slice(len(past), len(time)), draws.scaling.cells(sample, horizon))] if horizon else []
        for rows, stack in pieces(draws, len(time) * len(shocks)):
            for periods, cells in parts:
                own = np.ones((1, 1, len(shocks))) if cells is None else at_rows(cells, rows)
                values[rows, periods] = sizes_at(stack.covariance, own)
        return draws.label(values, time=time, shock=shocks)

    @documented
    def counterfactual(
        self,
        data: Data | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        without: Names = None,
        start: Any = None,
        variables: Names = None,
        **options: Unpack[SampleOptions],
    ) -> xr.DataArray:
        """Replay the smoothed shocks under other parameters, or without some of them.

        History runs as smoothed until `start`, when the change comes as a surprise and is believed to last.

        Parameters
        ----------
        {data}
        parameters : mapping or Series, optional
            New values by name, set in every draw; by default none. The shocks are replayed as they were, so their
            sizes and correlations are refused.
        without : str or list of str, optional
            Shocks to set to zero; by default none.
        start : str, Period or int, optional
            The date of the change, or an index label of undated data. By default, the sample's first period.
        {variables}
        {options}

        Returns
        -------
        xarray.DataArray
            (time, variable).

        Examples
        --------
        >>> hawkish = solution.counterfactual(data, {"phi_pi": 2.5}, start="1970Q1", variables="inflation")
        >>> by_the_rule = solution.counterfactual(data, without="e_R")
        """
        return counterfactual(Inference(self._draws, data, options, variables), parameters, without, start)

    @documented
    def bootstrap(
        self,
        data: Data | None = None,
        replications: int = 1,
        *,
        periods: int | None = None,
        burn_in: int = 100,
        variables: Names = None,
        seed: Any = None,
        **options: Unpack[SampleOptions],
    ) -> xr.DataArray:
        """Simulate the model on the smoothed shocks of dates drawn with replacement.

        The shocks are centred, and keep the size that any scales gave them. The presample and dates without any
        observation are not drawn.

        Parameters
        ----------
        {data}
        replications : int, default 1
            The number of simulations, at each draw.
        periods : int, optional
            The length of each; by default, that of the sample.
        burn_in : int, default 100
            Each simulation leaves the steady state this many periods before its first.
        {variables}
        seed : int or numpy.random.Generator, optional
            Makes the simulations repeatable.
        {options}

        Returns
        -------
        xarray.DataArray
            (replication, period, variable), without measurement error.

        Examples
        --------
        >>> solution.bootstrap(data, 50, periods=40, variables=["x", "pi"], seed=1).shape
        (50, 40, 2)
        """
        run = Inference(self._draws, data, options, variables)
        periods = len(run.time) if periods is None else whole_number("periods", periods, 1)
        replications, burn_in = whole_number("replications", replications, 1), whole_number("burn_in", burn_in, 0)
        return bootstrap(run, replications, periods, burn_in, np.random.default_rng(seed))


def _smoothed(run: Inference, replications: int, rng: np.random.Generator | None) -> xr.Dataset:
    shocks, label = run.draws.compiled.shocks, run.draws.label
    shape, k = (max(replications, 1), len(run.time)), len(shocks)
    cure = "variables= or replications=" if replications else "variables="
    values, noise = run.draws.blank((*shape, run.asked.size), (*shape, k + len(run.observables)), cure=cure)
    for rows, stack, smoothed in run.smoothed(0, replications, rng):
        levels = run.deviations(stack, smoothed, run.asked) + run.baseline(rows, stack, run.asked)[..., None]
        values[rows], noise[rows] = np.moveaxis(levels, 3, 1), np.moveaxis(smoothed.shocks, 3, 1)
    coords = {"replication": np.arange(shape[0]), "time": run.time}
    result = xr.Dataset(
        {
            "variables": label(values, **coords, variable=run.names),
            "shocks": label(noise[..., :k], **coords, shock=shocks),
            "measurement_errors": label(noise[..., k:], **coords, observable=run.observables),
        }
    )
    return result if replications else result.isel(replication=0, drop=True)
