"""Data whose mean, scale or trend is far from anything the model produces: usually a mistake of units."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from pymc_dsge.core.compiled import Program
from pymc_dsge.core.simulation import simulate_samples
from pymc_dsge.kernels.runtime.jit import Floats

SAMPLES = 60
FEWEST_OBSERVATIONS = 8
# Standard deviations further apart than this factor are reported.
SCALE_FACTOR = 8.0


def _statistics(samples: Floats, times: Floats) -> tuple[Floats, Floats, Floats]:
    """Of each row: the mean, the standard deviation, and the share of the variance that a straight line explains."""
    centred, times = samples - samples.mean(axis=1, keepdims=True), times - times.mean()
    squares = (centred**2).sum(axis=1)
    explained = (centred @ times) ** 2 / (times @ times)
    return samples.mean(axis=1), np.sqrt(squares / times.size), explained / np.where(squares > 0, squares, 1.0)


def misfits(
    program: Program, data: pd.DataFrame, references: Sequence[Floats], drifting: Collection[str]
) -> Iterator[str]:
    """A warning for each series that is unlike the samples from every one of `references`, arrays of thetas."""
    rng = np.random.default_rng(0)
    simulated = [simulate_samples(program, np.resize(t, (SAMPLES, t.shape[1])), len(data), rng) for t in references]
    simulated = [samples[np.isfinite(samples).all(axis=(1, 2))] for samples in simulated]
    simulated = [samples for samples in simulated if len(samples) >= 10]
    for j, name in enumerate(data.columns if simulated else ()):
        seen = np.flatnonzero(data[name].notna())
        series, label = [data[name].to_numpy()[None, seen], *(samples[:, seen, j] for samples in simulated)], name
        if name in drifting:
            series, seen, label = [np.diff(values) for values in series], seen[1:], f"the change in {name}"
        if seen.size >= FEWEST_OBSERVATIONS:
            own, *others = (_statistics(values, seen.astype(float)) for values in series)
            mean, sd, trend = np.ravel(own)
            if complaint := _complaint(label, mean, sd, trend, others):
                yield complaint


def _fits_better(mean: float, sd: float, factor: float, means: Floats, sds: Floats) -> bool:
    """Whether the series is unlike these samples, and would be like them if it were divided by the factor."""
    logs = np.log(np.maximum(sds, 1e-300))

    def distance(mean: float, sd: float) -> float:
        # No calibration is exact, so the samples' own spread is widened.
        in_mean = (mean - np.median(means)) / np.hypot(_spread(means), 0.2 * np.median(means) + 1e-300)
        return float(np.hypot(in_mean, (np.log(max(sd, 1e-300)) - np.median(logs)) / np.hypot(_spread(logs), 0.3)))

    given, divided = distance(mean, sd), distance(mean / factor, sd / factor)
    return given > 2.5 and divided < min(0.6 * given, 3.0)


def _spread(values: Floats) -> float:
    return float(np.ptp(np.quantile(values, [0.16, 0.84])) / 2)


def _complaint(
    label: str, mean: float, sd: float, trend: float, others: Sequence[tuple[Floats, Floats, Floats]]
) -> str | None:
    means, sds, trends = zip(*others, strict=True)
    typical_mean, typical_sd = np.median(means[0]), np.median(sds[0])
    if all(trend > max(0.85, np.quantile(values, 0.98)) for values in trends):
        return (
            f"In the data {label} follows a trend (a straight line explains {trend:.0%} of its variance), which the "
            "model's does not. Is it a level where the model has a growth rate or a gap?"
        )
    if all(not 1 / SCALE_FACTOR < sd / max(np.median(values), 1e-300) < SCALE_FACTOR for values in sds):
        return (
            f"The standard deviation of {label} is {sd:.3g} in the data and about {typical_sd:.3g} in the model. "
            "Is one in per cent and the other a fraction, or one a level and the other a growth rate?"
        )
    for factor, annual, quarterly in (4.0, "data", "model"), (0.25, "model", "data"):
        if all(_fits_better(mean, sd, factor, *each) for each in zip(means, sds, strict=True)):
            return (
                f"In the data {label} has a mean of {mean:.3g} and a standard deviation of {sd:.3g}, against about "
                f"{typical_mean:.3g} and {typical_sd:.3g} in the model. Is it an annual rate in the {annual} and a "
                f"quarterly one in the {quarterly}?"
            )
    gaps = (
        abs(mean - np.median(values)) - 2 * np.ptp(np.quantile(values, [0.16, 0.84])) - max(sd, np.median(spread))
        for values, spread in zip(means, sds, strict=True)
    )
    if all(gap > 0 for gap in gaps):
        return (
            f"The mean of {label} is {mean:.3g} in the data and about {typical_mean:.3g} in the model. "
            "Does its equation lack a constant, or is one of the two annualised, or a gross rate?"
        )
    return None
