"""What a PyMC model added to the predictions of some observables, at each draw and in each period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import time_labels
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats, Ints

# The endings of the variable that holds them, and of its last dimension.
OFFSET, OFFSET_DIMENSION = "_offset", "_offset_observable"


def offset_arrays(draws: xr.Dataset) -> list[str]:
    return [str(name) for name, x in draws.data_vars.items() if any(str(d).endswith(OFFSET_DIMENSION) for d in x.dims)]


@dataclass(frozen=True)
class Offsets:
    """By observable: (draw, period), with the periods' `time_labels`."""

    paths: Mapping[str, tuple[Floats, pd.Index]]
    # Those that differ between periods. The others are taken to stay as they are.
    changing: frozenset[str]

    @classmethod
    def of(cls, array: xr.DataArray, draws: Sequence[object], observables: Sequence[str]) -> "Offsets":
        """From (..., time, observable), whose other dimensions are `draws`."""
        if strange := [name for name in array["observable"].values if name not in observables]:
            raise DSGEError(f"These draws have an offset for {listing(strange)}, which this model does not observe.")
        values = array.transpose("observable", *draws, "time").values
        pairs = zip(array["observable"].values, values, strict=True)
        paths = {str(name): (x.reshape(-1, x.shape[-1]), array["time"].to_index()) for name, x in pairs}
        return cls(paths, frozenset(name for name, (x, _) in paths.items() if (abs(x - x[:, :1]) > 0).any()))

    def at(self, rows: Ints) -> "Offsets":
        return replace(self, paths={name: (x[rows], own) for name, (x, own) in self.paths.items()})

    def unknown(self, time: pd.Index) -> dict[str, pd.Index]:
        """The periods among these that each offset lacks."""
        gaps = {name: time[~time_labels(time).isin(self.paths[name][1])] for name in sorted(self.changing)}
        return {name: periods for name, periods in gaps.items() if len(periods)}

    def over(self, time: pd.Index, cure: str = "") -> dict[str, Floats]:
        for name, periods in self.unknown(time).items():
            span = f"{periods[0]} to {periods[-1]}" if len(periods) > 1 else periods[0]
            raise DSGEError(
                f"The draws were made with an offset to {name}, which is not known for {span}. "
                + (cure or "Keep to the periods that they were estimated on.")
            )
        return {name: x[:, own.get_indexer(time_labels(time)).clip(0)] for name, (x, own) in self.paths.items()}

    def continued(self, name: str, values: Floats, time: pd.Index) -> "Offsets":
        """With these values (draw, period) in those periods, in the place of any before."""
        x, own = self.paths[name]
        kept = ~own.isin(labels := time_labels(time))
        return replace(self, paths={**self.paths, name: (np.hstack([x[:, kept], values]), own[kept].append(labels))})
