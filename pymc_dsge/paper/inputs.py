"""A paper's data, from a file or from a saved run, and why either may not serve."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.objective import Objective
from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DataError, DSGEError, DSGEWarning
from pymc_dsge.io.read import read_data
from pymc_dsge.model import Model
from pymc_dsge.recipes import observables
from pymc_dsge.results.draws import estimated_draws
from pymc_dsge.results.origin import origin_of, problem_of, refuse_if_maximised


def read_sample(
    name: str, model: Model, file: str, reading: Mapping[str, Any], sample: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The observables, and the raw series if the file has those."""
    table = read_data(file, **reading)
    lacking = [each for each in model.observables if each not in table]
    # A few raw series have the names of observables.
    if 2 * len(lacking) > len(model.observables):
        return _covering(observables(name, table), file, sample), table
    if lacking:
        raise DataError(f"{file} has most of the observables of {name}, but not {listing(lacking)}. Add empty columns.")
    return _covering(table[model.observables], file, sample), None


def read_saved(model: Model, source: str, sample: Sequence[str]) -> tuple[pd.DataFrame, xr.DataTree]:
    """The run's sample and its draws, if they are of the baseline."""
    from pymc_dsge.estimation.saved import open_run

    run = open_run(source)
    refuse_if_maximised(run.idata, "A paper's page")
    problem, part = problem_of(run.idata), origin_of(run.idata).single
    others = sorted(name for name, x in problem.options.items() if x and name not in ("first_obs", "nobs", "presample"))
    others += ["a DSGE-VAR"] * (problem.objective.var_lags != Objective().var_lags)
    if part is None or not part.by_name:
        others.append("parameters that do not follow their own names")
    else:
        others += ["an offset"] * bool(part.offset) + ["estimated scales"] * bool(part.scales)
    if others:
        raise DSGEError(f"{source} has {listing(others)}, which the paper's page cannot honour. Use `report` for it.")
    if not _is_baseline(model, run.model, estimated_draws(run.idata)):
        raise DSGEError(f"{source} is not a run of {model.name}'s baseline, but of another model or variant.")
    frame = _covering(problem.sample.frame, source, sample)
    if len(frame) != len(frame.loc[slice(*sample)]):
        raise DataError(
            f"{source} was estimated on {frame.index[0]} to {frame.index[-1]}, and not on the paper's sample."
        )
    return frame, run.idata


def _is_baseline(ours: Model, theirs: Model, draws: xr.DataArray) -> bool:
    """By what the two give at a draw, since a later release may word the same model otherwise."""
    point = draws.isel(dict.fromkeys(draws.dims[:-1], 0), drop=True).to_series().to_dict()
    if (ours.variables, ours.shocks) != (theirs.variables, theirs.shocks) or point.keys() - ours.parameters.keys():
        return False
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        try:
            return np.allclose(ours.solve(point).irf(4), theirs.solve(point).irf(4), rtol=1e-7, atol=1e-10)
        except DSGEError:
            return False


def _covering(data: pd.DataFrame, source: str, sample: Sequence[str]) -> pd.DataFrame:
    first, last = sample
    if not isinstance(data.index, pd.PeriodIndex) or not {first, last} <= set(map(str, data.index)):
        raise DataError(f"{source} must have dates, and cover the paper's sample, {first} to {last}.")
    return data.loc[:last]
