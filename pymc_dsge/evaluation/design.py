"""Which rows each forecast may see, and what it is scored against."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.core.sample import Data, SampleOptions, observed_data, prepare_sample, whole_number
from pymc_dsge.core.schedule import periods_after
from pymc_dsge.errors import DataError, DSGEError, warn
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import Spec

Period: TypeAlias = str | int | pd.Period


@dataclass(frozen=True)
class Design:
    """`data` has every row as given. `frame` is the sample in the results' units, and `origins` are its rows."""

    data: pd.DataFrame
    frame: pd.DataFrame
    options: SampleOptions
    origins: range
    horizon: int
    window: int | None
    conditioned: list[int]
    method: Literal["filter", "smoother"]

    @classmethod
    def of(
        cls,
        spec: Spec,
        data: Data | None,
        options: SampleOptions,
        origins: tuple[Period, Period | None],
        horizon: int,
        window: int | None,
        conditions: Names,
        method: Literal["filter", "smoother"],
    ) -> "Design":
        if method not in ("filter", "smoother"):
            raise DSGEError(f"method must be 'filter' or 'smoother'; got {method!r}.")
        conditioned = [] if conditions is None else select(conditions, spec.observables, "observable")
        if len(conditioned) == len(spec.observables):
            raise DSGEError("Every observable is conditioned on, so nothing is left to forecast.")
        sample = prepare_sample(spec, data, {**options, "prefilter": False})
        time = sample.frame.index
        first = position(origins[0], time, "first_origin")
        last = len(time) - 2 if origins[1] is None else position(origins[1], time, "last_origin")
        if first > last:
            raise DataError(f"There is no origin from {time[first]} to {time[last]}. The sample ends in {time[-1]}.")
        if window is not None and (window := whole_number("window", window, 1)) > first + 1:
            raise DataError(f"A window of {window} periods is too long: the sample has {first + 1} to {time[first]}.")
        options = {**options, "first_obs": sample.first_obs}
        options.pop("scales", None)
        options |= {"scales": sample.scales} if sample.scales else {}
        if sample.cells is not None and not np.isnan(sample.cells[first + 1 :]).all():
            warn(
                f"The shocks' scales after {time[first]} are taken as known at each origin, so the forecasts' spreads "
                "and scores are not out of sample."
            )
        horizon = whole_number("horizon", horizon, 1)
        rows = range(first, last + 1)
        return cls(observed_data(spec, data), sample.frame, options, rows, horizon, window, conditioned, method)

    def start(self, origin: int) -> int:
        return 0 if self.window is None else origin + 1 - self.window

    def known(self, origin: int) -> tuple[pd.DataFrame, SampleOptions]:
        """The data cut off after the origin. Rows before a window stay, so that a trend keeps its clock."""
        first, start = self.options["first_obs"], self.start(origin)
        return self.data.iloc[: first + origin], {
            **self.options,
            "first_obs": first + start,
            "nobs": origin + 1 - start,
        }

    def past(self, origin: int) -> Floats:
        return self.frame.to_numpy()[: origin + 1]

    def future(self, origin: int) -> Floats:
        """(horizon, observable), NaN beyond the sample."""
        rows = self.frame.to_numpy()[origin + 1 : origin + 1 + self.horizon]
        return np.pad(rows, ((0, self.horizon - len(rows)), (0, 0)), constant_values=np.nan)


def position(label: Period, time: pd.Index, what: str) -> int:
    if not 0 <= (found := periods_after(label, time, what)) < len(time):
        raise DataError(f"{what}: {label} lies outside {time[0]} to {time[-1]}.")
    return found
