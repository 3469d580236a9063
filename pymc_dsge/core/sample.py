"""The data as the likelihood sees them, after the options of the file and of the caller."""

from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.scales import Numbers, cells_of, read_scales, surprises
from pymc_dsge.errors import DataError, DSGEError, ModelFileError, did_you_mean, warn
from pymc_dsge.io import read_data
from pymc_dsge.io.formats.script import refuse_stale_inputs
from pymc_dsge.io.timing.timeline import parse_period
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.solve.program import Start
from pymc_dsge.modfile.spec import Spec

Data: TypeAlias = pd.DataFrame | str | Path
_LIK_INIT = {1: Start.STATIONARY, 2: Start.WIDE, 3: Start.DIFFUSE}


class SampleOptions(TypedDict, total=False):
    """Each overrides the option of the file's estimation command; `initial_state` stands for lik_init."""

    first_obs: int
    nobs: int | None
    presample: int
    prefilter: bool
    initial_state: Literal["stationary", "diffuse", "wide"]
    scales: Any


@dataclass(frozen=True)
class Sample:
    """`frame` is cut to the sample, logged under loglinear, and less `removed_means` under prefilter.

    `cells` are those of kernels/filters/sizes.py, from the `scales` given and the file; None if no shock is scaled.
    """

    frame: pd.DataFrame
    first_obs: int
    presample: int
    start: Start | None
    removed_means: Floats | None
    scales: Numbers = field(default_factory=dict)
    cells: Floats | None = None

    @property
    def values(self) -> Floats:
        return np.array(self.frame.to_numpy(), dtype=np.float64, order="C")

    @property
    def table(self) -> Floats:
        """What the likelihood's kernel reads."""
        return self.values if self.cells is None else np.hstack([self.values, self.cells])

    def surprises(self, spec: Spec) -> list[str]:
        return list(surprises(self.scales, spec, self.frame.index, self.first_obs))

    def labelled(self) -> xr.DataArray:
        """(time, observable)."""
        coords = {"time": time_labels(self.frame.index), "observable": list(self.frame.columns)}
        return xr.DataArray(self.values, coords, tuple(coords))

    def settings(self, start: Start) -> list[int]:
        """The kernels' Section.SAMPLE."""
        return [start, self.presample, self.first_obs, self.removed_means is not None]


def time_labels(index: pd.Index) -> pd.Index:
    """Labels that netCDF can store: each period's first day, or the row numbers of undated data."""
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index


def observed_data(spec: Spec, data: Data | None, **reading: Any) -> pd.DataFrame:
    """Every row of the observables' columns, from `data` or else the file's datafile, read with `reading`."""
    if spec.estimation_refusal:
        raise ModelFileError(spec.estimation_refusal)
    if not spec.observables:
        raise ModelFileError(f"{spec.file} has no observed variables. List them in a varobs statement.")
    file = spec.options
    if data is not None and not isinstance(data, Data):
        raise DataError(f"The data must be a DataFrame with named columns, or a path; got {type(data).__name__}.")
    if data is None:
        if file.datafile is None:
            raise DataError(f"No data were given, and {spec.file} names no datafile.")
        if isinstance(spec.own_data, str):
            raise DataError(spec.own_data)
        if spec.own_data:
            data = pd.DataFrame(spec.own_data)
        else:
            data, reading = file.datafile, {"sheet": file.xls_sheet, "cells": file.xls_range, **reading}
            if spec.written:
                refuse_stale_inputs(data, spec.written)
    frame = read_data(data, columns=spec.observables, **reading)
    if file.start and not isinstance(frame.index, pd.PeriodIndex):
        frame.index = pd.period_range(parse_period(file.start, None, "set_time"), periods=len(frame), name="time")
    return frame


def file_sample(spec: Spec, whole: pd.DataFrame) -> tuple[int, int | None]:
    """first_obs and nobs as the file gives them, by rows or by dates."""
    file = spec.options
    if not (file.first_date or file.last_date):
        return file.first_obs, file.nobs

    def row(date: str) -> int:
        # Dynare counts undated data as years from 1.
        if not isinstance(whole.index, pd.PeriodIndex) and date.isdecimal():
            return int(date)
        labels = [str(parse_period(date, None, "The data command's date"))]
        if not (places := np.flatnonzero(whole.index.astype(str).isin(labels))).size:
            span = f"{whole.index[0]} to {whole.index[-1]}" if isinstance(whole.index, pd.PeriodIndex) else "no dates"
            raise DataError(f"The data command of {spec.file} asks for {date}, but the data have {span}.")
        return int(places[0]) + 1

    first = row(file.first_date) if file.first_date else 1
    count = row(file.last_date) - first + 1 if file.last_date else file.nobs
    if file.nobs not in (None, count) or (count is not None and count < 1):
        raise DataError(f"The first_obs, last_obs and nobs of the data command in {spec.file} do not fit together.")
    return first, count


def prepare_sample(spec: Spec, data: Data | None, options: SampleOptions) -> Sample:
    for name in options.keys() - SampleOptions.__annotations__.keys():
        known = SampleOptions.__annotations__
        if name in ("pandemic", "volatility"):
            raise DSGEError(
                f"There is no option '{name}' here. It declares priors, which dsge.estimate does; in a PyMC model, "
                "give dsge.DSGE scales= from dsge.pandemic_scales, student_t_scales or stochastic_volatility."
            )
        raise DSGEError(f"There is no option '{name}'.{did_you_mean(name, known) or ' There are: ' + ', '.join(known)}")
    file, whole = spec.options, observed_data(spec, data)
    first, count = (1, None) if {"first_obs", "nobs"} <= options.keys() else file_sample(spec, whole)
    first, count = whole_number("first_obs", options.get("first_obs", first), 1), options.get("nobs", count)
    count = max(len(whole) - first + 1, 1) if count is None else whole_number("nobs", count, 1)
    by_file = not {"first_obs", "nobs"} & options.keys()
    cure = f" That is the sample {spec.file} asks for; first_obs=1, nobs=None would use every row." if by_file else ""
    if first + count - 1 > len(whole):
        raise DataError(
            f"The sample runs from row {first} to row {first + count - 1}, but the data have {len(whole)} rows.{cure}"
        )
    frame = whole.iloc[first - 1 : first - 1 + count]
    if by_file and data is not None and count < len(whole):
        warn(f"Using rows {first} to {first + count - 1} of the {len(whole)} given.{cure}")

    presample = whole_number("presample", options.get("presample", file.presample), 0)
    if frame.iloc[presample:].isna().all(axis=None):
        raise DataError(f"No observations are left in {len(frame)} periods after a presample of {presample}.")
    if file.loglinear and not file.logdata:
        frame = _logarithms(frame)
    means = frame.mean().fillna(0.0).to_numpy() if options.get("prefilter", file.prefilter) else None
    scales = read_scales(options.get("scales"), spec, whole.index, frame.index)
    cells = cells_of(scales, spec, frame.index, first)
    frame, start = frame if means is None else frame - means, _start(spec, options)
    return Sample(frame, first, presample, start, means, scales, None if np.isnan(cells[1:]).all() else cells)


def whole_number(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise DSGEError(f"{name} must be a whole number, {least} or more; got {value!r}.")
    return int(value)


def _logarithms(frame: pd.DataFrame) -> pd.DataFrame:
    for row, column in np.argwhere(frame.to_numpy() <= 0):
        raise DataError(
            f"The option loglinear takes logarithms of the data, but {frame.columns[column]} is "
            f"{frame.iloc[row, column]:g} at {frame.index[row]}. If the data are logs already, add the option logdata."
        )
    return frame.apply(np.log)


def _start(spec: Spec, options: SampleOptions) -> Start | None:
    if "initial_state" in options:
        chosen = options["initial_state"]
        if str(chosen).upper() not in Start.__members__:
            raise DSGEError(f"initial_state must be 'stationary', 'diffuse' or 'wide'; got {chosen!r}.")
        return Start[chosen.upper()]
    number = 3 if spec.options.diffuse_filter else spec.options.lik_init
    return None if number is None else _LIK_INIT[number]
