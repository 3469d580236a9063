"""More points for the search of a mode to start from: the user's, and the one in the file's mode_file."""

import json
import math
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pymc_dsge.core.likelihood import Likelihood
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.errors import DSGEError, did_you_mean, warn
from pymc_dsge.estimation.building import VECTOR
from pymc_dsge.estimation.posterior import Posterior, element_name
from pymc_dsge.io.mode_file import read_mode_file
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import VAR_WEIGHT


def start_as_text(start: Any) -> str | None:
    """As a run records it."""
    if start is None or (isinstance(start, str) and start.startswith("{")):
        return start
    if not isinstance(start, Mapping | pd.Series):
        raise DSGEError(f"start must give values by parameter, as dsge.find_mode does; got {type(start).__name__}.")
    values = {str(name): x.item() if getattr(x, "ndim", 1) == 0 else x for name, x in start.items()}
    for name, value in values.items():
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise DSGEError(f"start must give '{name}' one finite number; got {value!r}.")
    return json.dumps({name: float(value) for name, value in values.items()}, sort_keys=True)


def asked_start(text: str, names: list[str], idle: Collection[str]) -> dict[str, float]:
    """The `idle` names are passed over, so that an earlier mode can be given whole."""
    values = {name: value for name, value in json.loads(text).items() if name in names or name not in idle}
    if unknown := [name for name in values if name not in names]:
        hint = did_you_mean(unknown[0], names)
        raise DSGEError(f"start gives {listing(unknown)}, which this run does not estimate.{hint}")
    if not values:
        raise DSGEError(f"start gives none of the variables that are sampled: {listing(names)}.")
    return values


def start_in_file(problem: Problem) -> dict[str, float]:
    """Empty if there is none. A run that was opened again has no folder to look in, and needs no search."""
    spec = problem.compiled.spec
    if spec.options.mode_file is None or not spec.options.mode_file.is_absolute():
        return {}
    try:
        return read_mode_file(spec.options.mode_file, spec)
    except DSGEError as error:
        warn(f"The mode_file is not used as a start, and the search goes on without it. {error}")
        return {}


def given_starts(posterior: Posterior, start: str | None) -> dict[str, Floats]:
    """Unconstrained, by their source: the user's "start", and any "mode_file"."""
    in_files: dict[str, float] = {}
    for part in posterior.origin.parts.values():
        own = start_in_file(part.problem)
        in_files |= {name: own[key] for key, name in (part.follows or {}).items() if name and key in own}
    if not (in_files or start):
        return {}
    usual = posterior.space.constrain([posterior.starts()[-1] if posterior.origin.plain else posterior.space.initial])
    if posterior.origin.plain:
        names, first = posterior.names, usual[VECTOR][0]
    else:
        variables = {rv.name: usual[rv.name][0] for rv in posterior.context.free_RVs}
        names = [element_name(name, index) for name, x in variables.items() for index in np.ndindex(x.shape)]
        first = np.concatenate([x.ravel() for x in variables.values()])
    idle = {*posterior.fixed, *posterior.names, *(each.name for each in posterior.context.deterministics)}
    sources = {"mode_file": in_files} if in_files.keys() & set(names) else {}
    points = {}
    for source, values in (sources | ({"start": asked_start(start, names, idle)} if start else {})).items():
        flat = np.array([values.get(name, x) for name, x in zip(names, first, strict=True)])
        flat = np.where(np.isfinite(flat), flat, 0.0)
        if posterior.origin.plain:
            # A mode may lie on a bound, which is infinitely far away in the unconstrained space.
            low, high = np.array([each.support for each in (posterior.problem.priors or {}).values()]).T
            room = 1e-9 * np.maximum(abs(flat), 1e-3)
            arrays = {VECTOR: flat + room * (flat == low) - room * (flat == high)}
        else:
            parts = np.split(flat, np.cumsum([x.size for x in variables.values()])[:-1])
            arrays = {name: part.reshape(x.shape) for (name, x), part in zip(variables.items(), parts, strict=True)}
        points[source] = posterior.space.unconstrain({name: x[None] for name, x in arrays.items()})[0]
    return points


def why_impossible(posterior: Posterior, x: Floats) -> str:
    """Of a point where the density is zero."""
    if (outside := ~np.isfinite(x)).any():
        labels = np.array(posterior.names if posterior.origin.plain else posterior.space.labels)
        return f"It puts {listing(dict.fromkeys(labels[outside]))} outside the prior."
    if not posterior.origin.plain:
        return "The model has no unique stable solution there, or a prior or a Potential rules it out."
    names = [name for name in posterior.names if name != VAR_WEIGHT]
    why = Likelihood(posterior.problem.compiled, posterior.problem.sample, names).explain(
        posterior.parameters_at(x)[names]
    )
    return why or "The model has a solution there, but the priors or the DSGE-VAR rule it out."
