"""What a solved model implies without any data."""

from collections.abc import Iterable, Mapping
from typing import Unpack

import numpy as np
import xarray as xr

from pymc_dsge.analysis.moments import Moments
from pymc_dsge.analysis.names import Groups, Names, select
from pymc_dsge.analysis.responses import Size, impulse_responses
from pymc_dsge.analysis.variance_shares import variance_shares
from pymc_dsge.analysis.views import View
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample
from pymc_dsge.errors import DSGEError, did_you_mean

_OWN_OPTIONS = ("variables", "lags", "hp_filter", "measurement_error", "periods", "replications", "seed")


class Properties:
    _draws: Draws

    @property
    def steady_state(self) -> xr.DataArray:
        """(variable); in logarithms under the option loglinear."""
        return self._draws.collect(lambda stack: stack.steady, variable=self._draws.compiled.variables)

    def irf(
        self,
        horizon: int = 40,
        size: Size = "stderr",
        *,
        shocks: Names = None,
        variables: Names = None,
        view: View | Mapping[str, View] = "plain",
        periods_per_year: int = 4,
    ) -> xr.DataArray:
        """(shock, variable, horizon): deviations from the steady state; horizon 0 is the impact.

        size
            "stderr": one standard deviation, with correlated shocks ordered by Cholesky as they are declared.
            "unit": a lone shock of 1. {"r": 0.25}: a lone shock that moves r by 0.25 on impact, before any view.
        view
            For all variables, or by name: "cumulated", "annualised", "year_on_year" (a rate, summed over the
            last year) or "change_on_year" (a level, less its value a year earlier).
        """
        return impulse_responses(self._draws, horizon, size, shocks, variables, view, periods_per_year)

    def moments(
        self,
        data: Data | None = None,
        *,
        variables: Names = None,
        lags: int = 5,
        hp_filter: float | None = None,
        measurement_error: bool | None = None,
        periods: int | None = None,
        replications: int | None = None,
        seed: int | None = None,
        **options: Unpack[SampleOptions],
    ) -> xr.Dataset:
        """mean, std (variable), corr (variable, other_variable), autocorr (variable, lag); NaN where none exists.

        data
            Adds data_mean, data_std, data_corr and data_autocorr. The variables then default to the observables.
        hp_filter
            The smoothing parameter, such as 1600. The mean stays that of the unfiltered variable.
        measurement_error
            By default it is included if there are data, and else left out. The attribute of that name says which.
        periods
            Gives the moments of simulated samples of this length, along a dimension replication. There are 200
            `replications` by default, or one for each draw of a posterior.
        """
        draws, spec = self._draws, self._draws.compiled.spec
        for name in options:
            if name not in SampleOptions.__annotations__:
                hint = did_you_mean(name, [*_OWN_OPTIONS, *SampleOptions.__annotations__])
                raise DSGEError(f"moments has no option '{name}'.{hint}")
            if data is None:
                raise DSGEError(f"The option {name} applies to data, and none were given.")
        sample = None if data is None else prepare_sample(spec, data, options)
        chosen = spec.observables if variables is None and sample else variables
        rows = np.array(select(chosen, draws.compiled.variables, "variable"))
        noisy = sample is not None if measurement_error is None else measurement_error
        moments = Moments(draws, rows, lags, hp_filter, noisy, sample)
        if periods is None:
            if replications is not None:
                raise DSGEError("replications counts simulated samples. Give their length too, as periods=.")
            return moments.theoretical()
        usual = 1 if draws.table.ndim > 1 else 200
        return moments.simulated(periods, usual if replications is None else replications, seed)

    def fevd(
        self,
        horizons: float | Iterable[float] = (1, 4, 8, 20, 40, np.inf),
        *,
        groups: Groups = None,
        variables: Names = None,
        measurement_error: bool = False,
    ) -> xr.DataArray:
        """(horizon, variable, shock): shares of the forecast error's variance; 1 is the period of impact.

        The horizon inf gives the unconditional variance. Shares sum to 1, or are NaN where the variance is zero or
        infinite. Correlated shocks are ordered as in `irf`. `measurement_error` adds its share, as a last shock.
        """
        return variance_shares(self._draws, horizons, groups, variables, measurement_error)
