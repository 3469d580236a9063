"""Bayes factors and posterior probabilities of models of the same data."""

import warnings
from collections.abc import Mapping
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, DSGEWarning, warn
from pymc_dsge.estimation.evidence import Convention, Evidence, Method, evidence_of, observations, recorded_observations
from pymc_dsge.estimation.posterior import ModelNeededError, Posterior
from pymc_dsge.results.groups import as_tree
from pymc_dsge.results.origin import Origin


def ranked(
    results: Mapping[str, Any],
    method: Method | None,
    convention: Convention | None,
    prior_probabilities: Mapping[str, float] | None,
    seed: int | None,
) -> tuple[pd.DataFrame, Convention]:
    """The table of `dsge.compare`, and the convention that it follows."""
    if not isinstance(results, Mapping) or len(results) < 2:
        raise DSGEError("Give two or more results by name, as in compare({'base': idata, 'other': other}).")
    ready = {name: result for name, result in results.items() if isinstance(result, Evidence)}
    trees = {name: as_tree(result) for name, result in results.items() if name not in ready}
    data = {
        name: ready[name]._observations if name in ready else recorded_observations(trees[name]) for name in results
    }
    for sets in data, {name: observations(tree) for name, tree in trees.items() if "observed_data" in tree.children}:
        for first, name in pairwise(sets):
            if difference := _difference(sets[first], sets[name]):
                raise DSGEError(f"'{first}' and '{name}' cannot be compared by marginal likelihood: {difference}.")
    conventions = {result.convention for result in ready.values()} | ({convention} if convention else set())
    if len(conventions) > 1:
        raise DSGEError("The marginal likelihoods follow different conventions, 'dynare' and 'renormalised'.")
    weights = pd.Series(prior_probabilities or dict.fromkeys(results, 1.0), dtype=float)
    if set(weights.index) != set(results) or not (np.isfinite(weights) & (weights > 0)).all():
        raise DSGEError(f"prior_probabilities needs a positive number for each of {listing(map(str, results))}.")

    shared = conventions.pop() if conventions else "dynare"
    found = [ready.get(name) or _evidence(name, trees[name], method, shared, seed) for name in results]
    logs = np.array([result.log_marginal_likelihood for result in found])
    table = {
        "log_marginal_likelihood": logs,
        "standard_error": np.array([result.standard_error for result in found], dtype=float),
        "log_bayes_factor": logs - logs.max(),
        "bayes_factor": np.exp(logs - logs.max()),
        "probability": special.softmax(logs + np.log(weights[list(results)].to_numpy())),
        "method": [result.method for result in found],
    }
    frame = pd.DataFrame(table, pd.Index(list(results), name="model"))
    return frame.sort_values(["probability", "log_marginal_likelihood"], ascending=False), shared


def _evidence(
    name: str, tree: xr.DataTree, method: Method | None, convention: Convention, seed: int | None
) -> Evidence:
    """Its warnings and errors say which result they are about."""
    origin = Origin.of(tree)
    if origin and origin.system_priors and convention == "dynare":
        warn(
            f"{name}: its system priors are not normalised under the convention 'dynare', so it compares fairly only "
            "with results under the same priors. convention='renormalised' normalises them."
        )
    # Without a record of the priors, nothing shows whether an open `with` block is this result's.
    posterior = cache(partial(Posterior.behind, origin, ambient=bool(origin and origin.whole)))
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = evidence_of(tree, method, convention, posterior, seed)
    except ModelNeededError:
        raise DSGEError(
            f"{name}: this result does not hold its priors as plain densities, so its evidence needs its own PyMC "
            "model. Compare dsge.evidence(idata, model=...) in its place, or for a run of estimate, "
            "dsge.evidence(idata, priors=...)."
        ) from None
    except DSGEError as error:
        raise type(error)(f"{name}: {error}") from None
    for note in caught:
        if issubclass(note.category, DSGEWarning):
            warn(f"{name}: {note.message}")
    return found


def _difference(first: list[xr.DataArray], second: list[xr.DataArray]) -> str | None:
    if not first or len(first) != len(second):
        return "they do not hold the same sets of observed data"
    for a, b in zip(first, second, strict=True):
        if a.ndim == b.ndim == 2:
            left, right = a.to_pandas(), b.to_pandas()
            if odd := set(left.columns).symmetric_difference(right.columns):
                return f"only one of them observes {listing(sorted(map(str, odd)))}"
            dated = isinstance(left.index, pd.DatetimeIndex) and isinstance(right.index, pd.DatetimeIndex)
            if len(left) != len(right) or (dated and not left.index.equals(right.index)):
                spans = (f"{str(side.index[0])[:10]} to {str(side.index[-1])[:10]}" for side in (left, right))
                return f"after any presample, their periods are {' and '.join(spans)}"
            same = np.isclose(left, right[left.columns], rtol=1e-10, atol=1e-12, equal_nan=True).all(axis=0)
            if not same.all():
                return f"their data differ in {listing(map(str, left.columns[~same]))}"
        elif a.shape != b.shape or not np.allclose(a, b, rtol=1e-10, atol=1e-12, equal_nan=True):
            return "their data differ"
    return None
