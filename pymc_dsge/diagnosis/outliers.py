"""Observations so far out that they would dominate a normal likelihood."""

from numbers import Integral

import numpy as np

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Sample
from pymc_dsge.kernels.runtime.jit import Floats

FEWEST_OBSERVATIONS = 24
# In standard deviations of the series' other surprises; and the share of its squared surprises that they must make.
FAR, BEGUN, DOMINANT = 7.0, 3.0, 0.4
# A period with a scale this large has been seen to, and so has the next, in which the series returns.
SEEN_TO = 2.0


def outliers(sample: Sample) -> str | None:
    """They are judged by each series' own past, since a model's calibration may be far from its estimates."""
    frame, found = sample.frame, dict[int, list[str]]()
    counted = np.arange(len(frame)) >= sample.presample
    if sample.cells is not None:
        scaled = ((sample.cells >= SEEN_TO) | (sample.cells < 0)).any(axis=1)
        counted &= ~(scaled | np.append(False, scaled[:-1]))
    surprises = {name: _surprises(column.to_numpy(float), counted) for name, column in frame.items()}
    for name, sizes in surprises.items():
        far = np.flatnonzero(abs(sizes) > FAR)
        if far.size and (sizes[far] ** 2).sum() > DOMINANT * np.nansum(sizes**2):
            for row in far:
                found.setdefault(int(row), []).append(f"{name} {sizes[row]:+.0f}")
    if not found:
        return None
    # A pandemic may have begun late in the period before.
    first = frame.index[min(found) - any(abs(sizes[min(found) - 1]) > BEGUN for sizes in surprises.values())]
    first = int(first) if isinstance(first, Integral) else str(first)
    dates = "; ".join(f"{frame.index[row]} ({listing(found[row], 8)})" for row in sorted(found)[:6])
    return (
        f"Outliers would dominate the likelihood. In standard deviations of each series' other surprises: {dates}. If "
        f"they are no errors in the data, let the shocks be larger then: estimate takes "
        f"pandemic={first!r}, volatility='student_t' or scales= (--pandemic, --volatility, --scales), and dsge.DSGE "
        "takes scales=."
    )


def _surprises(values: Floats, counted: np.ndarray) -> Floats:
    """The errors of an AR(1) that is fitted without the farthest, in standard deviations of those that are not far."""
    rows, out = np.flatnonzero(~np.isnan(values[1:] + values[:-1]) & counted[1:]) + 1, np.full(values.size, np.nan)
    # A series that mostly stands still, as a policy rate may, has no surprises to measure others by.
    if rows.size < FEWEST_OBSERVATIONS or np.mean(values[rows] == values[rows - 1]) > 0.3:
        return out
    before, now = values[rows - 1] - np.median(values[rows]), values[rows] - np.median(values[rows])
    regressors = np.column_stack([np.ones(rows.size), before / (abs(before).max() or 1.0)])
    kept = abs(now - before) <= np.quantile(abs(now - before), 0.9)
    for _ in range(10):
        errors = now - regressors @ np.linalg.lstsq(regressors[kept], now[kept])[0]
        size = max(np.sqrt(np.mean(errors[kept] ** 2)), 1e-9 * abs(now).max())
        kept = abs(errors) <= FAR * size
    out[rows] = errors / size
    return out
