"""What a solved model implies without any data."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
import xarray as xr

from pymc_dsge.analysis.moments import Moments
from pymc_dsge.analysis.names import Groups, Names, select
from pymc_dsge.analysis.responses import Size, impulse_responses
from pymc_dsge.analysis.simulation import simulate
from pymc_dsge.analysis.variance_shares import variance_shares
from pymc_dsge.analysis.views import View
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, did_you_mean
from pymc_dsge.kernels.solve.program import Section

_OWN_OPTIONS = ("variables", "lags", "hp_filter", "measurement_error", "periods", "replications", "seed")


def rule_rows(compiled: Compiled) -> list[int]:
    """The declared variables, and then the auxiliary ones among the states."""
    count = len(compiled.variables)
    return [*range(count), *(int(i) for i in compiled.system.sections[Section.STATES] if i >= count)]


class Properties:
    _draws: Draws

    @property
    def steady_state(self) -> xr.DataArray:
        """The steady state (variable); in logarithms under the option loglinear."""
        return self._draws.collect(lambda stack: stack.steady, variable=self._draws.compiled.variables)

    @property
    def transition(self) -> xr.DataArray:
        """G, Dynare's ghx (variable, state): each variable's response to each state's deviation a period earlier.

        A state such as y(-1) is an auxiliary variable, which holds that lag and has a row after the declared ones.
        """
        draws, names = self._draws, np.array(self._draws.compiled.system.variables)
        rows = rule_rows(draws.compiled)
        return draws.collect(lambda stack: stack.G[:, rows], variable=names[rows].tolist(), state=names[draws.states])

    @property
    def impact(self) -> xr.DataArray:
        """R, Dynare's ghu (variable, shock): the response to a shock of 1, with the rows of `transition`."""
        compiled, rows = self._draws.compiled, rule_rows(self._draws.compiled)
        names = [compiled.system.variables[i] for i in rows]
        return self._draws.collect(lambda stack: stack.R[:, rows], variable=names, shock=compiled.shocks)

    @documented
    def simulate(
        self, periods: int = 40, *, shocks: Any = None, seed: Any = None, variables: Names = None, scales: Any = None
    ) -> xr.DataArray:
        """Simulate the variables in levels, with any drift, from the steady state in the period before the first.

        Parameters
        ----------
        periods : int, default 40
            The number of periods.
        shocks : DataFrame, mapping or path, optional
            A column for any of the shocks, in their own units, and a row for each period from the first. They come
            as surprises, and are zero where they have no value and after the last row. By default they are drawn.
        seed : int or numpy.random.Generator, optional
            Makes drawn shocks repeatable. Each draw of the parameters has shocks of its own.
        {variables}
        scales : DataFrame, mapping or path, optional
            Multiples of the standard deviations of drawn shocks: laid out as `shocks`, and 1 where they have no value;
            or one number by shock. Draws with Student's t or stochastic volatility follow that law as well.

        Returns
        -------
        xarray.DataArray
            (period, variable), from period 0, without measurement error or observation trends.

        Examples
        --------
        >>> solution.simulate(8, shocks={"e_R": [0.25, 0.25]}, variables=["r", "pi"])
        >>> solution.simulate(200, seed=1).sel(variable="x")
        """
        return simulate(self._draws, periods, shocks, seed, variables, scales)

    @documented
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
        """Impulse responses: the variables' deviations from the steady state after one shock.

        Parameters
        ----------
        {response}

        Returns
        -------
        xarray.DataArray
            (shock, variable, horizon), where horizon 0 is the impact.

        Examples
        --------
        >>> responses = solution.irf(20, {"r": 0.25}, shocks="e_R", view={"r": "annualised"})
        >>> round(responses.sel(variable="r", horizon=0).item(), 2)
        1.0
        """
        return impulse_responses(self._draws, horizon, size, shocks, variables, view, periods_per_year)

    @documented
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
        """Means, standard deviations and correlations: in theory or in simulated samples, and in any data.

        Parameters
        ----------
        data : DataFrame or path, optional
            Adds the data's own moments. By default there are none, even if the model file names a datafile.
        variables : str or list of str, optional
            The variables to report, in this order. By default the observables if there are data, and else all.
        lags : int, default 5
            The number of autocorrelations.
        hp_filter : float, optional
            Gives the moments of the Hodrick-Prescott cycle with this smoothing parameter, such as 1600. The mean
            stays that of the unfiltered variable. By default nothing is filtered.
        measurement_error : bool, optional
            Whether observables include it. By default they do if there are data. The result's attribute of that name
            says which.
        periods : int, optional
            Gives the moments of simulated samples of this length. By default they are the theoretical ones.
        replications : int, optional
            The number of those samples, at each draw. By default 200, or one for each draw of a posterior.
        seed : int, optional
            Makes the samples repeatable.
        {options}

        Returns
        -------
        xarray.Dataset
            mean and std (variable), corr (variable, other_variable) and autocorr (variable, lag); NaN where none
            exists. `periods` puts a dimension replication before these. `data` adds data_mean, data_std, data_corr
            and data_autocorr; without data, `options` are refused.

        Examples
        --------
        >>> solution.moments(hp_filter=1600)["std"]
        >>> solution.moments(data)[["std", "data_std"]].to_pandas()
        """
        draws, spec = self._draws, self._draws.compiled.spec
        for name in options:
            if name not in SampleOptions.__annotations__:
                hint = did_you_mean(name, [*_OWN_OPTIONS, *SampleOptions.__annotations__])
                raise DSGEError(f"moments has no option '{name}'.{hint}")
            # A run's own options hold its scales, and may be passed whole.
            if name == "scales" and options["scales"] is not None and draws.scaling.numbers is None:
                raise DSGEError("moments are those at the shocks' usual sizes, so scales has no use here.")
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

    @documented
    def fevd(
        self,
        horizons: float | Iterable[float] = (1, 4, 8, 20, 40, np.inf),
        *,
        groups: Groups = None,
        variables: Names = None,
        measurement_error: bool = False,
    ) -> xr.DataArray:
        """Each shock's share of the variance of the forecast error.

        Shares sum to 1, or are NaN where the variance is zero or infinite. Correlated shocks are ordered as in `irf`.

        Parameters
        ----------
        {shares}

        Returns
        -------
        xarray.DataArray
            (horizon, variable, shock).

        Examples
        --------
        >>> shares = solution.fevd([1, np.inf], groups={"policy": "e_R"}, variables="inflation")
        >>> shares["shock"].values.tolist()
        ['policy', 'other']
        """
        return variance_shares(self._draws, horizons, groups, variables, measurement_error)
