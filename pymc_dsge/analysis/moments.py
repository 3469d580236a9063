"""Means, standard deviations and correlations: in theory, in simulated samples and in the data."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np
import xarray as xr

from pymc_dsge.analysis.impulses import PIECE_BYTES, driven, pieces
from pymc_dsge.analysis.sample_statistics import sample_statistics
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Sample, whole_number
from pymc_dsge.errors import DataError, DSGEError, warn
from pymc_dsge.kernels.moments.covariances import covariances, sample_paths
from pymc_dsge.kernels.moments.drift import NEVER, integration_orders
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.stack import Stack

Statistics = dict[str, Floats]
_DIMENSIONS = {
    "mean": ("variable",),
    "std": ("variable",),
    "corr": ("variable", "other_variable"),
    "autocorr": ("variable", "lag"),
}


def hp_weights(smoothing: float) -> Floats:
    """Row d turns the autocovariances of a d-th difference into those of the level's Hodrick-Prescott cycle.

    They are the Fourier coefficients of the filter's squared gain over that of the differences.
    """
    reach = int(60 * smoothing**0.25) + 20
    q = 4 * np.sin(np.linspace(0, np.pi / 2, 2 * reach + 1)) ** 2
    gains = (smoothing / (1 + smoothing * q**2)) ** 2 * q ** (4 - np.arange(NEVER)[:, None])
    return np.ascontiguousarray(np.fft.irfft(gains)[:, :reach])


def check_moments(lags: int, smoothing: float | None) -> None:
    whole_number("lags", lags, 0)
    is_number = isinstance(smoothing, Real) and not isinstance(smoothing, bool)
    if smoothing is not None and not (is_number and 0 < smoothing <= 1e8):
        raise DSGEError(f"hp_filter must be the smoothing parameter, such as 1600, up to 1e8; got {smoothing!r}.")


@dataclass(frozen=True)
class Moments:
    """What was asked for. With a `sample`, the observables also carry their deterministic trends."""

    draws: Draws
    rows: Ints
    lags: int
    smoothing: float | None
    measurement_error: bool
    sample: Sample | None

    def __post_init__(self) -> None:
        check_moments(self.lags, self.smoothing)

    def theoretical(self) -> xr.Dataset:
        return self._dataset(self._in_theory())

    def simulated(self, periods: int, replications: int, seed: int | None) -> xr.Dataset:
        periods = whole_number("periods", periods, self.lags + 3)
        replications = whole_number("replications", replications, 1)
        rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
        found = self._in_samples(periods, replications, rng)
        return self._dataset(found, replication=np.arange(replications)).assign_attrs(periods=periods)

    def _orders(self, stack: Stack) -> tuple[Ints, Ints]:
        """Differences needed to remove each variable's unit roots, and to remove these and its trend."""
        orders = integration_orders(*driven(self.draws, stack, self.rows, False))
        trending = (stack.trends != 0) @ (self.draws.observed[:, None] == self.rows)
        return orders, orders if self.sample is None else np.maximum(orders, trending)

    def _in_theory(self) -> Iterator[tuple[Ints, Statistics]]:
        weights = np.ones((1, 1)) if self.smoothing is None else hp_weights(self.smoothing)
        for at, stack in pieces(self.draws, self.rows.size * (self.rows.size + self.lags)):
            (roots, orders), system = self._orders(stack), driven(self.draws, stack, self.rows, self.measurement_error)
            finite = orders < len(weights)
            now, lagged = covariances(*system, np.where(finite, roots, 0).max(axis=1), weights, int(self.lags))
            std = np.sqrt(np.maximum(now.diagonal(axis1=1, axis2=2), 0.0))
            unit = np.where(std > 0, std, np.nan)[:, :, None]
            corr = (now / unit / unit.swapaxes(1, 2)).clip(-1.0, 1.0)
            std = std * stack.units[:, self.rows]
            found = {"mean": stack.steady[:, self.rows], "std": std, "corr": corr, "autocorr": lagged / unit**2}
            yield at, _blank(found, orders > 0, ~finite)

    def _in_samples(self, periods: int, count: int, rng: np.random.Generator) -> Iterator[tuple[Ints, Statistics]]:
        for at, stack in pieces(self.draws, count * periods // 8):
            orders, system = self._orders(stack)[1], driven(self.draws, stack, self.rows, self.measurement_error)
            if system.impact.shape[2] == 0:
                raise DSGEError(f"{self.draws.compiled.spec.file} has no shocks, so there is nothing to simulate.")
            width = system.states.size + periods * system.impact.shape[2]
            length = max(1, PIECE_BYTES // (8 * (width + self.rows.size * (periods + self.rows.size))))
            rounding = 1e-14 * abs(system.impact).max(axis=(1, 2))[:, None, None]
            for first in range(0, at.size * count, length):
                which, replication = np.divmod(np.arange(first, min(first + length, at.size * count)), count)
                paths = sample_paths(*system, which, rng.standard_normal((which.size, width)))
                paths *= abs(paths).max(axis=1, keepdims=True) > math.sqrt(periods) * rounding[which]
                found = sample_statistics(paths * stack.units[which][:, None, self.rows], self.lags, self.smoothing)
                found["mean"] += stack.steady[which][:, self.rows]
                # In a finite sample the filter removes a straight line, and so the start of up to two unit roots.
                lost = orders[which] > (0 if self.smoothing is None else 2)
                yield at[which] * count + replication, _blank(found, orders[which] > 0, lost)

    def _dataset(self, found: Iterator[tuple[Ints, Statistics]], **leading: Ints) -> xr.Dataset:
        names = [self.draws.compiled.variables[i] for i in self.rows]
        labels = {"variable": names, "other_variable": names, "lag": list(range(1, self.lags + 1))}
        shape = len(self.draws.thetas), *map(len, leading.values())
        shapes = [(*shape[1:], *(len(labels[dim]) for dim in dims)) for dims in _DIMENSIONS.values()]
        room = self.draws.blank(
            *shapes, cure="variables=, replications= or lags=" if leading else "variables= or lags="
        )
        values = {
            key: x.reshape(math.prod(shape), *x.shape[len(shape) :]) for key, x in zip(_DIMENSIONS, room, strict=True)
        }
        observed = {} if self.sample is None else self._in_data(self.sample, names)
        for at, statistics in found:
            for key, part in statistics.items():
                values[key][at] = part
        result = xr.Dataset(attrs={"measurement_error": "included" if self.measurement_error else "excluded"})
        for key, dims in _DIMENSIONS.items():
            unfolded = values[key].reshape(shape + values[key].shape[1:])
            result[key] = self.draws.label(unfolded, **leading, **{dim: labels[dim] for dim in dims})
        for key, part in observed.items():
            result[f"data_{key}"] = _DIMENSIONS[key], part
        return result if self.smoothing is None else result.assign_attrs(hp_filter=self.smoothing)

    def _in_data(self, sample: Sample, names: list[str]) -> Statistics:
        if len(sample.frame) < 3:
            raise DataError(f"Moments need at least 3 periods of data; got {len(sample.frame)}.")
        frame = sample.frame.copy()
        if offsets := self.draws.offsets:
            warn(
                f"The data's moments are those of {listing(offsets.paths)} less the mean of the offset over the draws."
            )
            for name, paths in offsets.over(frame.index).items():
                frame[name] -= np.nanmean(paths, axis=0)
        return sample_statistics(frame.reindex(columns=names).to_numpy(float), self.lags, self.smoothing)


def _blank(found: Statistics, no_mean: np.ndarray, no_variance: np.ndarray) -> Statistics:
    found["mean"][no_mean] = np.nan
    for part in (found["std"], found["autocorr"], found["corr"], found["corr"].swapaxes(1, 2)):
        part[no_variance] = np.nan
    return found
