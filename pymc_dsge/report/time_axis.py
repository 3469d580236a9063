"""Periods, or row numbers, along an x axis that counts periods."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Ints

_PERIODS_IN_A_YEAR = {"Q": 4, "M": 12, "Y": 1}


class TimeAxis:
    def __init__(self, time: xr.DataArray) -> None:
        index = pd.Index(list(time.to_index()))
        self.frequency = index.freqstr if isinstance(index, pd.PeriodIndex) else None

    def positions(self, time: xr.DataArray) -> Ints:
        index = pd.Index(list(time.to_index()))
        if isinstance(index, pd.PeriodIndex) and index.freqstr == self.frequency:
            return index.asi8
        if self.frequency is None and (index.dtype.kind in "iu" or index.empty):
            return index.to_numpy(np.int64)
        raise DSGEError(f"The coordinate {time.name} must hold the data's periods (a PeriodIndex) or row numbers.")

    def draw(self, panel: Axes, first: int | np.integer, last: int | np.integer) -> None:
        """Ticks at the start of round years, or at single periods where the span is short."""
        first, last = int(first), int(last)
        most = max(3, int(panel.bbox.width / panel.figure.dpi / 0.55))
        year = _PERIODS_IN_A_YEAR.get((self.frequency or "?")[0], 1)
        steps = [step for step in (1, 2, 3, 6) if step < year and year % step == 0 and last - first < 2.5 * year]
        steps += [year * digit * 10**power for power in range(8) for digit in (1, 2, 5)]
        step = next(step for step in steps if (last - first) / step <= most - (step < year))
        # Periods are counted from 1970.
        ticks = [x for x in range(first, last + 1) if (x + (1970 * year if self.frequency else 0)) % step == 0]
        panel.set_xticks(ticks, [self._name(x, year, step) for x in ticks])
        panel.set_xlim(first - 0.5, last + 0.5)

    def _name(self, position: int, year: int, step: int) -> str:
        if self.frequency is None:
            return str(position)
        return str(pd.Period(ordinal=position, freq=self.frequency) if step < year else 1970 + position // year)
