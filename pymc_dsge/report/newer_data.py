"""Data that take the place of a run's own: read as those were, and set against them."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.core.phrases import counted, listing
from pymc_dsge.core.sample import observed_data
from pymc_dsge.core.schedule import future_index, periods_after
from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.options import cell_range
from pymc_dsge.report.run import Run

# The root mean square gap, over the series' standard deviation, from which it is hardly a revision.
_ANOTHER_SERIES = 0.75


def newer_sample(run: Run, source: str, reading: Mapping[str, Any]) -> tuple[dict[str, Any], pd.Index]:
    """From the run's first period to the file's last. Rows are numbered as in the run, which a trend counts by."""
    data, earlier = _read(run, source, reading), run.problem.data.index
    first = run.sample.frame.index[0]
    if type(data.index) is not type(earlier) or not 0 <= periods_after(first, data.index, source) < len(data):
        raise DataError(f"{source} must have the periods of the run's data, from {first} on.")
    data = data.reindex(earlier[:1].append(future_index(earlier[:1], periods_after(data.index[-1], earlier, source))))
    for sentence in differences(run.problem.data.loc[first:], data, source):
        warn(sentence)
    return {**run.data, "data": data, "nobs": None}, data.index


def _read(run: Run, source: str, given: Mapping[str, Any]) -> pd.DataFrame:
    own = run.problem.data.attrs
    inherited = {name: value for name, value in own.get("reading", {}).items() if name not in given}
    if Path(source).suffix.lower() != Path(own.get("source", "")).suffix.lower():
        inherited = {name: value for name, value in inherited.items() if name not in ("sheet", "cells", "encoding")}
    try:
        data = observed_data(run.spec, source, **inherited, **given)
    except DataError as error:
        if not inherited:
            raise
        flags = ", ".join(f"--{name} {value}" for name, value in inherited.items())
        try:
            data = observed_data(run.spec, source, **given)
        except DataError:
            raise DataError(f"{error} It was read as the run's data were, with {flags}.") from None
        warn(f"{source} cannot be read as the run's data were, with {flags}, and was read without. {error}")
        return data
    if cell_range(inherited.get("cells"))[0].stop and len(data) <= len(run.problem.data):
        warn(
            f"{source} was read as the run's data were, from cells {inherited['cells']}. For later rows, give --cells."
        )
    return data


def differences(old: pd.DataFrame, new: pd.DataFrame, source: str) -> Iterator[str]:
    """What has changed on the dates that both have."""
    shared = old.index.intersection(new.index)
    revised: list[str] = []
    others: list[str] = []
    lost = []
    for name in old:
        before, after = old.loc[shared, name], new.loc[shared, name]
        if count := int((before.notna() & after.isna()).sum()):
            lost.append(f"{name} in {counted(count, 'period', 'periods')}")
        gaps = (after - before).dropna()
        # Files keep different numbers of digits.
        changed = gaps[gaps.abs() > 1e-5 * before.abs().max()]
        if len(changed):
            at = changed.abs().idxmax()
            largest = f"most in {at}, from {before[at]:.4g} to {after[at]:.4g}"
            is_other = np.sqrt((gaps**2).mean()) > _ANOTHER_SERIES * before.std() and 2 * len(changed) > len(gaps)
            (others if is_other else revised).append(f"{name} in {len(changed)} of {len(gaps)} periods ({largest})")
    if others:
        yield (
            f"{source} seems to hold other series than the run's, or other units: it differs for {listing(others)}. "
            "Check the sheet and the columns. The parameters were estimated on the run's series."
        )
    if revised:
        yield f"{source} revises the run's data: {listing(revised)}. The forecast starts from the revised values."
    if lost:
        yield f"{source} lacks values that the run had, which are now taken as missing: {listing(lost)}."
