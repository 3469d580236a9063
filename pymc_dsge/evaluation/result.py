"""Forecasts from many origins, and the measures of their accuracy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.names import select
from pymc_dsge.analysis.views import UNDATED_VIEWS, VIEWS, View, periods_per_year, viewed, viewed_data
from pymc_dsge.core.display import as_html
from pymc_dsge.core.phrases import counted
from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.evaluation import benchmarks
from pymc_dsge.evaluation.accuracy import diebold_mariano
from pymc_dsge.evaluation.design import Design, Period, position
from pymc_dsge.evaluation.origin import FIELDS
from pymc_dsge.kernels.runtime.jit import Floats

DIMENSIONS = ("origin", "horizon", "observable")


@dataclass(frozen=True, eq=False, repr=False)
class ForecastEvaluation:
    """Forecasts from many origins, and their outcomes. It is made by `evaluate_forecasts`.

    Every measure is by (horizon, observable), over the origins that have an outcome. Horizon 1 is the period after
    the origin. See docs/forecast-evaluation.md.

    Attributes
    ----------
    parameters : pandas.DataFrame
        The values given or estimated for each origin, or their mean over draws.
    failures : dict
        The reason for each origin that has no forecast.

    Examples
    --------
    >>> evaluation = dsge.evaluate_forecasts(model, data, first_origin="2002Q4", horizon=4)
    >>> evaluation.failures
    {}
    >>> evaluation.rmse().to_pandas()
    """

    parameters: pd.DataFrame
    failures: dict[Any, str]
    _design: Design
    _scores: Floats
    _views: tuple[View, ...]
    _names: dict[str, Any]

    def view(self, view: View | Mapping[str, View]) -> "ForecastEvaluation":
        """Evaluate sums or differences over time, without forecasting again.

        Parameters
        ----------
        view : str or mapping
            For all observables, or by name, when the others are plain. The views are those of `Solution.irf`, with
            "cumulated" summed since the origin. All but that and "plain" need dated data.

        Returns
        -------
        ForecastEvaluation

        Examples
        --------
        >>> evaluation.view({"inflation": "year_on_year"}).rmse()
        """
        names = list(self._design.frame.columns)
        chosen: Mapping[str, View] = view if isinstance(view, Mapping) else dict.fromkeys(names, view)
        select(list(chosen), names, "observable")
        for each in chosen.values():
            if each not in VIEWS:
                raise DSGEError(f"A view is one of {', '.join(map(repr, VIEWS))}; got {each!r}.")
            if each not in UNDATED_VIEWS and not periods_per_year(self._design.frame.index):
                raise DataError(f"The view '{each}' needs dated data. Give dsge.read_data their start=.")
        return replace(self, _views=tuple(chosen.get(name, "plain") for name in names))

    def subsample(self, first_origin: Period | None = None, last_origin: Period | None = None) -> "ForecastEvaluation":
        """Keep the forecasts from two origins and those between.

        Parameters
        ----------
        first_origin, last_origin : str, Period or int, optional
            Dates, or index labels of undated data. By default, the first and the last that there are.

        Returns
        -------
        ForecastEvaluation

        Examples
        --------
        >>> evaluation.subsample("2003Q1", "2003Q4")
        <ForecastEvaluation: 4 origins, 2003Q1 to 2003Q4; horizons 1 to 4>
        """
        origins = self.parameters.index
        first = 0 if first_origin is None else position(first_origin, origins, "first_origin")
        last = len(origins) - 1 if last_origin is None else position(last_origin, origins, "last_origin")
        if first > last:
            raise DataError(f"There is no origin from {origins[first]} to {origins[last]}.")
        kept = slice(first, last + 1)
        failures = {origin: reason for origin, reason in self.failures.items() if origin in origins[kept]}
        design = replace(self._design, origins=self._design.origins[kept])
        parameters, scores = self.parameters.iloc[kept], self._scores[kept]
        return replace(self, parameters=parameters, failures=failures, _design=design, _scores=scores)

    def to_dataset(self) -> xr.Dataset:
        """Every forecast, outcome and score.

        Returns
        -------
        xarray.Dataset
            forecast, sd, outcome, error (outcome less forecast), log_score and pit (the predictive distribution
            function at the outcome) by (origin, horizon, observable); and data (time, observable).

        Examples
        --------
        >>> evaluation.to_dataset()["error"].sel(horizon=1).to_pandas()
        """
        design, views = self._design, list(enumerate(self._views))
        values, year = design.frame.to_numpy(), periods_per_year(design.frame.index)
        scores = np.stack([self._scores[:, :, VIEWS.index(view), :, i] for i, view in views], axis=3)
        outcome = np.array(
            [
                np.hstack([viewed(view, design.past(t)[:, [i]], design.future(t)[:, [i]], year) for i, view in views])
                for t in design.origins
            ]
        )
        arrays = {**dict(zip(FIELDS, scores.swapaxes(0, 1), strict=True)), "outcome": outcome}
        arrays["error"] = outcome - arrays["forecast"]
        data = np.hstack([viewed_data(view, values[:, [i]], year) for i, view in views])
        data[:, np.array(self._views) == "cumulated"] = np.nan
        coords = {"origin": self.parameters.index, "horizon": np.arange(1, design.horizon + 1), **self._names}
        coords |= {"time": design.frame.index.rename("time"), "view": ("observable", list(self._views))}
        variables = {name: (DIMENSIONS, array) for name, array in arrays.items()}
        return xr.Dataset({**variables, "data": (("time", "observable"), data)}, coords)

    def count(self, benchmark: Any = None) -> xr.DataArray:
        """The number of errors behind each measure.

        Parameters
        ----------
        benchmark : optional
            Any that `relative_rmse` takes, to count the errors that both have. By default, the model's are counted.

        Returns
        -------
        xarray.DataArray
            (horizon, observable).

        Examples
        --------
        >>> evaluation.count().sel(observable="inflation").values
        array([8, 7, 6, 5])
        """
        return self._errors(benchmark)[0].count("origin").rename("count")

    def rmse(self, benchmark: Any = None) -> xr.DataArray:
        """sqrt(mean((outcome - forecast)^2)): the root mean squared error, over the origins.

        Parameters
        ----------
        benchmark : optional
            Any that `relative_rmse` takes, to score its forecasts where the model has one. By default, the model's
            mean forecasts are scored.

        Returns
        -------
        xarray.DataArray
            (horizon, observable).

        Examples
        --------
        >>> evaluation.rmse().to_pandas()
        >>> evaluation.rmse("random_walk").to_pandas()
        """
        return ((self._errors(benchmark)[1] ** 2).mean("origin") ** 0.5).rename("rmse")

    def relative_rmse(self, benchmark: Any = "random_walk") -> xr.DataArray:
        """The model's RMSE over the benchmark's, on the forecasts that both have. Below 1 the model is better.

        Parameters
        ----------
        benchmark : str, ForecastEvaluation, DataFrame, mapping or DataArray, default "random_walk"
            "random_walk"; "ar" or "ar(LAGS)", an autoregression with one lag or more; another evaluation; or your own
            forecasts. Those are a DataFrame with the columns origin, horizon and one for each observable that it
            covers, a mapping from observables to tables of origin by horizon, or a DataArray by all three.

        Returns
        -------
        xarray.DataArray
            (horizon, observable).

        Examples
        --------
        >>> evaluation.relative_rmse("ar(2)").to_pandas()
        """
        own, other = ((errors**2).mean("origin") for errors in self._errors(benchmark))
        return ((own / other) ** 0.5).rename("relative_rmse")

    def diebold_mariano(self, benchmark: Any = "random_walk") -> xr.Dataset:
        """Test whether the model and a benchmark have equal mean squared errors.

        It is the test of Diebold and Mariano, with the small-sample correction of Harvey, Leybourne and Newbold.

        Parameters
        ----------
        benchmark : default "random_walk"
            Any that `relative_rmse` takes.

        Returns
        -------
        xarray.Dataset
            statistic and its two-sided p_value (horizon, observable). Below 0 the model is better. Both are NaN
            unless there are more errors than the horizon.

        Examples
        --------
        >>> evaluation.diebold_mariano()["p_value"].to_pandas()
        """
        own, other = self._errors(benchmark)
        loss = own**2 - other**2
        tests = [[diebold_mariano(series, h + 1) for series in loss.values[:, h].T] for h in range(loss.shape[1])]
        statistic, p_value = (
            loss.isel(origin=0, drop=True).copy(data=part) for part in np.array(tests).transpose(2, 0, 1)
        )
        return xr.Dataset({"statistic": statistic, "p_value": p_value})

    def log_score(self) -> xr.DataArray:
        """The mean log predictive density of the outcomes, for each observable by itself. Higher is better.

        Returns
        -------
        xarray.DataArray
            (horizon, observable).

        Examples
        --------
        >>> evaluation.log_score().to_pandas()
        """
        return self.to_dataset()["log_score"].mean("origin")

    def coverage(self, probability: float = 0.9) -> xr.DataArray:
        """The share of outcomes inside the forecasts' central band.

        Parameters
        ----------
        probability : float, default 0.9
            The band's, between 0 and 1.

        Returns
        -------
        xarray.DataArray
            (horizon, observable).

        Examples
        --------
        >>> evaluation.coverage(0.68).to_pandas()
        """
        if not isinstance(probability, Real) or not 0 < probability < 1:
            raise DSGEError(f"probability must lie between 0 and 1, such as 0.9; got {probability!r}.")
        pit = self.to_dataset()["pit"]
        return (abs(pit - 0.5) <= probability / 2).where(pit.notnull()).mean("origin").rename("coverage")

    def _errors(self, benchmark: Any) -> tuple[xr.DataArray, xr.DataArray]:
        """The model's and the benchmark's, where both have one and the observable was not given."""
        own = self.to_dataset()
        scored = own["error"].notnull()
        scored[..., self._design.conditioned] = False
        if benchmark is None:
            forecast = own["forecast"].values
        elif isinstance(benchmark, str):
            forecast = benchmarks.named(benchmark, self._design, self._views, scored.any("horizon").values)
        elif isinstance(benchmark, ForecastEvaluation):
            forecast = benchmark._as_rival(self)
        else:
            forecast = benchmarks.supplied(benchmark, self._design)
        other = own["outcome"] - forecast
        both = scored & other.notnull()
        return own["error"].where(both), other.where(both)

    def _as_rival(self, to: "ForecastEvaluation") -> Floats:
        """These forecasts in the other evaluation's views and layout."""
        views = dict(zip(to._design.frame.columns, to._views, strict=True))
        given = self._design.frame.columns[self._design.conditioned]
        if not (shared := [name for name in self._design.frame.columns if name in views and name not in given]):
            raise DataError("The two evaluations forecast no observable in common.")
        own = self.view({name: views[name] for name in shared}).to_dataset().sel(observable=shared)
        forecast, outcome = (benchmarks.supplied(own[field], to._design) for field in ("forecast", "outcome"))
        if (abs(outcome - to.to_dataset()["outcome"].values) > 1e-9 * (1 + abs(outcome))).any():
            raise DataError("The two evaluations have different outcomes, so their errors cannot be compared.")
        return forecast

    def _paths(self) -> xr.Dataset:
        if "cumulated" in self._views:
            raise DSGEError("A sum since the origin has no series of data to be drawn over. Plot another view.")
        return self.to_dataset()

    def __repr__(self) -> str:
        origins, failed = self.parameters.index, f", {len(self.failures)} failed" * bool(self.failures)
        span = f"{counted(len(origins), 'origin', 'origins')}, {origins[0]} to {origins[-1]}{failed}"
        return f"<ForecastEvaluation: {span}; horizons 1 to {self._design.horizon}>"

    def _repr_html_(self) -> str:
        failures = pd.Series(self.failures, dtype=str).to_frame("reason")
        folded = {"Parameters by origin": self.parameters, "Failures": failures}
        return as_html(f"{repr(self)[1:-1]}. Root mean squared errors:", self.rmse().to_pandas(), folded)
