"""MATLAB variables to series, by Dynare's conventions."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.assemble import assemble
from pymc_dsge.io.options import FREQUENCY_NAMES, Options
from pymc_dsge.io.table import Column, Table, listing, matching_names, tidy
from pymc_dsge.io.timing.column import is_date_name
from pymc_dsge.io.timing.spellings import dates_from_numbers
from pymc_dsge.io.timing.timeline import PER_YEAR, parse_period
from pymc_dsge.matlab.values import Cell

# A two-dimensional array, a string, a cell array of strings, or None for anything else.
Value = np.ndarray | str | list[str] | None
Workspace = dict[str, Value]


def simplified(variables: Mapping[str, Any]) -> Workspace:
    """MATLAB's values as the few kinds that data and their labels come in."""

    def simple(value: Any) -> Value:
        if isinstance(value, Cell):
            return value.flat if all(isinstance(item, str) for item in value.flat) else None
        return value if isinstance(value, str) or (isinstance(value, np.ndarray) and value.dtype != object) else None

    return {name: simple(value) for name, value in variables.items()}


def read_workspace(values: Mapping[str, Any], source: str, options: Options) -> pd.DataFrame:
    variables = simplified(values)
    vectors: dict[str, Column] = {}
    unusable = {}
    for name, value in _series(variables, source).items():
        if isinstance(value, np.ndarray) and value.size > 1 and 1 in value.shape:
            vectors[name] = value.ravel().astype(float)
        elif isinstance(value, list) and is_date_name(name):
            vectors[name] = [tidy(cell) or None for cell in value]
        else:
            what = "{}-by-{}".format(*value.shape) if isinstance(value, np.ndarray) else "not an array of reals"
            unusable[name] = f"{source}: '{name}' is {what}, but a series must be a vector of numbers."
    if not vectors:
        found = f" It has only {listing(list(unusable))}." if unusable else ""
        raise DataError(f"{source} has no vector of numbers. Save each series as a vector under its name.{found}")
    length = _length(vectors, source, options.columns)
    for name in [name for name, vector in vectors.items() if len(vector) != length]:
        unusable[name] = (
            f"{source}: '{name}' has {len(vectors.pop(name))} observations, but the other series have "
            f"{length}. Choose series of one length with columns=."
        )
    limits.check_cells(length * len(vectors), source)
    # A variable has no first place, as a column has: only its name can make it the dates.
    dates = next((name for name, vector in vectors.items() if _holds_dates(name, vector)), None)
    names = sorted(vectors, key=lambda name: name != dates)
    rows = range(1, length + 1)
    table = Table(source, names, [vectors[name] for name in names], rows, "element", unusable=unusable)
    options = _with_init(variables, source, options)
    return assemble(table, options, None if dates else pd.RangeIndex(length))


def _series(variables: Workspace, source: str) -> Workspace:
    names, data = variables.get("NAMES__"), variables.get("DATA__")
    if isinstance(names, str):
        names = [names]
    if not isinstance(names, list):
        return {name: value for name, value in variables.items() if not name.endswith("__")}
    if isinstance(data, np.ndarray):
        if data.shape[1] != len(names) or len(set(names)) < len(names):
            raise DataError(f"{source}: NAMES__ must give each of the {data.shape[1]} columns of DATA__ its own name.")
        return {name: data[:, [i]] for i, name in enumerate(names)}
    if absent := [name for name in names if name not in variables]:
        raise DataError(f"{source}: NAMES__ lists {listing(absent)}, which the file does not define.")
    # Dynare's estimation also finds variables that NAMES__ leaves out.
    return {name: variables[name] for name in [*names, *variables] if not name.endswith("__")}


def _length(vectors: dict[str, Column], source: str, wanted: list[str] | None) -> int:
    lengths = {name: len(vectors[name]) for want in wanted or [] for name in matching_names(want, vectors)}
    if len(set(lengths.values())) > 1:
        sizes = listing([f"{name} has {length}" for name, length in lengths.items()], 30)
        raise DataError(f"{source}: the series differ in length ({sizes}). Pad the short ones with NaN.")
    # In a tie the later variables win: scripts end with what they were written for.
    counts = Counter(lengths.values() or [len(vector) for vector in reversed(vectors.values())])
    return counts.most_common(1)[0][0]


def _holds_dates(name: str, vector: Column) -> bool:
    return is_date_name(name) and (isinstance(vector, list) or dates_from_numbers(vector.tolist()) is not None)


def _with_init(variables: Workspace, source: str, options: Options) -> Options:
    init, frequency = variables.get("INIT__"), variables.get("FREQ__")
    # Dynare begins undated data in year 1.
    if "INIT__" not in variables or (isinstance(init, str) and re.fullmatch(r"\d{1,3}[YyAa]?", init)):
        return options
    if isinstance(init, np.ndarray) and init.size == 1:
        if init.item() == 1:
            return options
        init = f"{init.item():g}"
    if not isinstance(init, str):
        raise DataError(f"{source}: INIT__ must be a date in quotes, such as '1990Q1'.")
    start = parse_period(init, options.per_year, f"{source}: INIT__")
    per_year = PER_YEAR[start.freqstr]
    if isinstance(frequency, np.ndarray) and frequency.ravel().tolist() != [per_year]:
        raise DataError(f"{source}: INIT__ is {FREQUENCY_NAMES[per_year]}, so FREQ__ should be {per_year}.")
    if options.start is not None and parse_period(options.start, per_year, "start") != start:
        raise DataError(f"{source} begins in {start} by its INIT__, not in {options.start}. Leave out start=.")
    return replace(options, start=start)
