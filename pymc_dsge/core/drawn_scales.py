"""The shocks' scales that came with some draws, and what they make of any sample or forecast."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Sample, time_labels
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.core.scales import Numbers, cells_of, on_periods
from pymc_dsge.core.schedule import future_index
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.modfile.spec import Spec

# The endings of the variable that holds the estimated scales, and of its last dimension.
SCALES, SCALES_DIMENSION = "_scales", "_scaled_shock"


def scale_arrays(draws: xr.Dataset) -> list[str]:
    return [str(name) for name, x in draws.data_vars.items() if any(str(d).endswith(SCALES_DIMENSION) for d in x.dims)]


def packed_scales(numbers: Numbers | None, laws: Sequence[Law], arrays: dict[str, xr.DataArray]) -> xr.Dataset:
    """As `Scaling.of` takes them: any "scales" (..., time, shock), and the laws' variables.

    `numbers` include the model file's, by date and as cells. They are None if the draws have no record.
    """
    return xr.Dataset(arrays, attrs={"numbers": json.dumps(numbers), "laws": json.dumps(laws)})


@dataclass(frozen=True)
class Scaling:
    """`paths` are (draw, period) by shock, in the periods `time`. Each law comes with its variables by draw."""

    spec: Spec
    numbers: Numbers | None = None
    paths: dict[str, Floats] = field(default_factory=dict)
    time: pd.Index | None = None
    laws: list[tuple[Law, list[Floats]]] = field(default_factory=list)

    @classmethod
    def of(cls, packed: xr.Dataset | None, draws: Sequence[object], spec: Spec) -> "Scaling":
        if packed is None:
            return cls(spec)

        def by_draw(array: xr.DataArray) -> Floats:
            values = array.transpose(*draws, ...).values
            return values.reshape(-1, *values.shape[len(draws) :])

        numbers = json.loads(packed.attrs["numbers"])
        shocks = [str(name) for name in packed["shock"].values] if "scales" in packed else []
        if strange := sorted({*shocks, *(numbers or ())} - {symbol.name for symbol in spec.shocks}):
            raise DSGEError(f"These draws have scales for {listing(strange)}, which this model has no shock for.")
        if not shocks:
            return cls(spec, numbers)
        scales = by_draw(packed["scales"].transpose(..., "time", "shock"))
        laws = [Law(*each) for each in json.loads(packed.attrs["laws"])]
        paths = dict(zip(shocks, np.moveaxis(scales, 2, 0), strict=True))
        values = [(law, [by_draw(packed[name]) for name in law.variables]) for law in laws]
        return cls(spec, numbers, paths, packed["time"].to_index(), values)

    def cells(self, sample: Sample, horizon: int = 0) -> Floats | None:
        """(draw or 1, period, shock), as in kernels/filters/sizes.py: over the sample, or over `horizon` periods after.

        A number that the sample has, and the draws were not made with, takes the place of all else.
        """
        spec, time, row = self.spec, sample.frame.index, sample.first_obs
        time, row = (future_index(time, horizon), row + len(time)) if horizon else (time, row)
        own = cells_of({}, spec, time, row) if self.numbers is None else on_periods(self.numbers, spec, time)
        given, cells = on_periods(sample.scales, spec, time), np.nan_to_num(own, nan=1.0)[None]
        if self.paths:
            cells = cells * self._estimated(time, bool(horizon))
        cells = np.where(np.isnan(given) | (given == own), cells, given)
        cells = np.where(np.isnan(cells), given, cells)
        if not horizon:
            cells[:, 0] = 1.0
        if (unknown := np.isnan(cells).all(axis=0)).any():
            names = np.array([each.name for each in spec.shocks])[unknown.any(axis=0)]
            periods = time[unknown.any(axis=1)]
            cure = "Give them" if horizon else "Keep to their own periods, estimate again, or give them"
            raise DSGEError(
                f"The draws were made with estimated scales for {listing(names)}, which are not known for {periods[0]}"
                f"{f' to {periods[-1]}' * (len(periods) > 1)}. {cure} by date, with scales= (or --scales)."
            )
        return None if (cells == 1).all() else np.where(cells == 1, np.nan, cells)

    def _estimated(self, time: pd.Index, is_ahead: bool) -> Floats:
        assert self.time is not None
        out, places = self._by_laws(time, is_ahead, np.random.default_rng(0)), self.time.get_indexer(time_labels(time))
        ruled = {shock for law, _ in self.laws for shock in law.shocks}
        for j, name in enumerate(symbol.name for symbol in self.spec.shocks):
            if (path := self.paths.get(name)) is not None and not (is_ahead and name in ruled):
                if name not in ruled:
                    # One that never changed stays as it is. The first period has none.
                    out[..., j] = np.nan if (abs(path[:, 1:] - path[:, -1:]) > 0).any() else path[:, -1:]
                out[:, places >= 0, j] = path[:, places[places >= 0]]
        return out

    def _by_laws(self, time: pd.Index | int, is_ahead: bool, rng: np.random.Generator) -> Floats:
        shocks, count = [symbol.name for symbol in self.spec.shocks], len(next(iter(self.paths.values())))
        out = np.ones((count, time if isinstance(time, int) else len(time), len(shocks)))
        for law, values in self.laws:
            found = law.ahead(values, time, rng) if is_ahead or isinstance(time, int) else law.over(values, time)
            out[..., [shocks.index(name) for name in law.shocks]] *= found
        return out

    def undated(self, periods: int, rng: np.random.Generator) -> Floats | None:
        """(draw, period, shock): for a simulation, by the laws that do not depend on the date."""
        return self._by_laws(periods, True, rng) if any(law.kind != "pandemic" for law, _ in self.laws) else None


def at_rows(cells: Floats, rows: Ints) -> Floats:
    """Those of some draws, from cells that are by draw or the same for all."""
    return np.ascontiguousarray(cells[rows if len(cells) > 1 else 0 * rows])


def sizes_at(covariance: Floats, cells: Floats) -> Floats:
    """(draw, period, shock): standard deviations, from the usual covariances by draw."""
    usual = np.sqrt(covariance.diagonal(axis1=1, axis2=2))[:, None, : cells.shape[2]]
    return np.where(cells < 0, -cells, usual * np.nan_to_num(cells, nan=1.0))


def covariances_at(covariance: Floats, cells: Floats) -> Floats:
    """(draw, period, ...): those of the shocks and measurement errors."""
    count, q = covariance.shape[:2]
    sizes = sizes_at(covariance, np.pad(cells, ((0, 0), (0, 0), (0, q - cells.shape[2])), constant_values=1.0))
    usual = np.sqrt(covariance.diagonal(axis1=1, axis2=2)).reshape(count, q, 1)
    correlation = np.divide(
        covariance, usual * usual.mT, out=np.tile(np.eye(q), (count, 1, 1)), where=usual * usual.mT > 0
    )
    return sizes[..., None] * correlation[:, None] * sizes[:, :, None]
