"""Shocks' scales that are numbers: as a user gives them, and as the kernels read them. See docs/scales.md."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.schedule import periods_after, read_rows
from pymc_dsge.errors import DataError, DSGEError, did_you_mean
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import Spec

# By shock: one number for every period, or numbers by the periods' labels as text. A run stores this form.
Numbers: TypeAlias = dict[str, float | dict[str, float]]


def read_scales(source: Any, spec: Spec, whole: pd.Index, sample: pd.Index) -> Numbers:
    """Values without dates must cover the `sample`, or the `whole` data. Several sources are multiplied."""
    found: Numbers = {}
    for shock, path in (pair for each in sources_in(source) for pair in _columns(each, spec, whole)):
        own = _numbers(shock := known_shock(shock, spec), path, whole, sample)
        found[shock] = _product(shock, found[shock], own) if shock in found else own
    return {shock: path for shock, path in found.items() if path != {}}


def sources_in(scales: Any) -> Sequence[Any]:
    return [] if scales is None else scales if isinstance(scales, list | tuple) else [scales]


def known_shock(name: Any, spec: Spec) -> str:
    shocks = [symbol.name for symbol in spec.shocks]
    if name not in shocks:
        hint = " A measurement error cannot be scaled." * (name in spec.observables) or did_you_mean(str(name), shocks)
        raise DSGEError(f"scales names '{name}', but the shocks of {spec.file} are {listing(shocks, 30)}.{hint}")
    return name


def _columns(source: Any, spec: Spec, whole: pd.Index) -> list[tuple[Any, Any]]:
    if isinstance(source, str | PathLike):
        labels, table, _ = read_rows(str(source), whole, "scales", [symbol.name for symbol in spec.shocks])
        if labels is not None and not isinstance(whole, pd.PeriodIndex):
            raise DataError(f"{source}: the data have no dates, so give the scales none, and a row for each of theirs.")
        source = table if labels is None else table.set_axis(labels).dropna(how="all")
    if isinstance(source, xr.DataArray) and source.ndim == 2 and "shock" in source.dims:
        source = source.transpose(..., "shock").to_pandas()
    if isinstance(source, pd.Series) and source.name is not None:
        source = source.to_frame()
    if not isinstance(source, pd.DataFrame | Mapping):
        raise DSGEError(
            f"scales must be a DataFrame or a file with a column for each shock, or a mapping by shock; got "
            f"{type(source).__name__}."
        )
    return list(source.items())


def _numbers(shock: str, path: Any, whole: pd.Index, sample: pd.Index) -> float | dict[str, float]:
    if hasattr(path, "owner"):
        raise DSGEError(f"The scales of {shock} are a tensor, which only dsge.DSGE takes. Give numbers here.")
    path = path.to_series() if isinstance(path, xr.DataArray) and path.ndim == 1 else path
    labels = list(path.keys()) if isinstance(path, Mapping | pd.Series) else None
    try:
        values = np.array(list(path.values()) if isinstance(path, Mapping) else path, dtype=float)
    except (TypeError, ValueError) as error:
        raise DSGEError(f"The scales of {shock} must be numbers: {error}") from None
    if (bad := values[(values < 0) | np.isinf(values)]).size:
        raise DSGEError(
            f"A scale multiplies a standard deviation, so it is finite and not negative; {shock} has {bad[0]}."
        )
    if values.ndim == 0:
        return {} if np.isnan(values) else float(values)
    is_counted = isinstance(path, pd.Series) and path.index.equals(pd.RangeIndex(len(path)))
    is_dated, index = isinstance(whole, pd.PeriodIndex), {len(whole): whole, len(sample): sample}.get(len(values))
    if labels is None or values.ndim > 1 or (is_counted and (is_dated or index is not None)):
        if index is None or values.ndim > 1:
            raise DSGEError(
                f"The scales of {shock} need dates, or a value for each of the sample's {len(sample)} periods; got "
                f"the shape {values.shape}."
            )
        labels = list(index)
    names = pd.Index([str(whole[0] + place_of(label, whole)) for label in labels])
    if names.has_duplicates:
        raise DataError(f"The scales of {shock} give {names[names.duplicated()][0]} twice.")
    return {name: value for name, value in zip(names, values.tolist(), strict=True) if not np.isnan(value)}


def place_of(label: Any, whole: pd.Index, what: str = "scales") -> int:
    if isinstance(whole, pd.PeriodIndex):
        if isinstance(label, Real) and whole.freqstr[0] != "Y" and float(label).is_integer():
            raise DataError(f"{what}: the data have dates such as {whole[0]}, and {label} is not one.")
    elif isinstance(label, str) and label.lstrip("-").isdecimal():
        label = int(label)
    return periods_after(label, whole, what)


def _product(shock: str, first: Any, second: Any) -> float | dict[str, float]:
    if isinstance(first, dict) != isinstance(second, dict):
        raise DSGEError(f"The scales of {shock} are given both by date and as one number. Give them all by date.")
    if isinstance(first, float):
        return first * second
    return {label: first.get(label, 1.0) * second.get(label, 1.0) for label in first | second}


def on_periods(numbers: Numbers, spec: Spec, time: pd.Index) -> Floats:
    """(period, shock), NaN where there is none."""
    out, labels = np.full((len(time), len(spec.shocks)), np.nan), [str(label) for label in time] if numbers else []
    for j, symbol in enumerate(spec.shocks):
        if (path := numbers.get(symbol.name)) is not None:
            out[:, j] = [path.get(label, np.nan) for label in labels] if isinstance(path, dict) else path
    return out


def cells_of(numbers: Numbers, spec: Spec, time: pd.Index, first_row: int) -> Floats:
    """Those of kernels/filters/sizes.py: the numbers, and elsewhere the model file's, which counts the data's rows."""
    cells = on_periods(numbers, spec, time)
    for j, symbol in enumerate(spec.shocks):
        for row, value in spec.scales.get(symbol.name, {}).items():
            if 0 <= row - first_row < len(time) and np.isnan(cells[row - first_row, j]):
                cells[row - first_row, j] = value
    return np.where(cells == 1, np.nan, cells)


def with_files(numbers: Numbers, spec: Spec, whole: pd.Index) -> Numbers:
    """With the model file's cells by date, so that they stay there in data that begin elsewhere."""
    found = dict(numbers)
    for shock, rows in spec.scales.items():
        if isinstance(given := numbers.get(shock, {}), dict):
            found[shock] = {str(whole[0] + (row - 1)): value for row, value in rows.items()} | given
    return found


def idle_first(numbers: Numbers, spec: Spec, time: pd.Index, first_row: int) -> str | None:
    cells = cells_of(numbers, spec, time[:1], first_row)[0]
    if not (shocks := [symbol.name for symbol, cell in zip(spec.shocks, cells, strict=True) if not np.isnan(cell)]):
        return None
    return (
        f"The scale of {listing(shocks)} in {time[0]} has no effect: the sample's first period has the distribution of "
        "the filter's start, as in Dynare's likelihood. To scale it, begin a period earlier, with missing values."
    )


def surprises(numbers: Numbers, spec: Spec, time: pd.Index, first_row: int) -> Iterator[str]:
    """What may not be as the user meant, in a likelihood of these periods."""
    shocks = np.array([symbol.name for symbol in spec.shocks])
    if notice := idle_first(numbers, spec, time, first_row):
        yield notice
    labels = {str(label) for label in time}
    if outside := [name for name, path in numbers.items() if isinstance(path, dict) and labels.isdisjoint(path)]:
        yield f"The scales of {listing(outside)} have no date in the sample, {time[0]} to {time[-1]}."
    rows = sorted({row for path in spec.scales.values() for row in path})
    if lost := [row for row in rows if not 0 <= row - first_row < len(time)]:
        yield (
            f"heteroskedastic_shocks in {spec.file} counts the rows of the data, and the sample is rows {first_row} to "
            f"{first_row + len(time) - 1}. So the likelihood leaves out period {listing(map(str, lost), 6)}."
        )
    elif rows and first_row > 1:
        yield (
            f"As in Dynare, heteroskedastic_shocks in {spec.file} counts the rows of the data and not of the sample, "
            f"so its period {rows[0]} is the sample's period {rows[0] - first_row + 1}."
        )
    own = on_periods(numbers, spec, time)
    if (both := shocks[(~np.isnan(own * cells_of({}, spec, time, first_row))).any(axis=0)]).size:
        yield f"In their periods, the scales given for {listing(both)} take the place of those in {spec.file}."
