"""What is worked out from a run's draws once, and kept with them: the evidence, the mode and the peaks."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.samplers.mode import climb
from pymc_dsge.errors import DSGEError, DSGEWarning
from pymc_dsge.estimation.evidence import log_evidence
from pymc_dsge.estimation.laplace import in_own_units, without_bound
from pymc_dsge.estimation.peaks import peak_shares
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.prior_draws import add_any_prior_draws
from pymc_dsge.estimation.result import has_peaks
from pymc_dsge.jobs.tasks import reason
from pymc_dsge.results.groups import as_tree, group, posterior_of
from pymc_dsge.results.kept import keep, kept
from pymc_dsge.results.origin import Origin, is_maximised

Finding = dict[str, Any]


def findings(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> dict[str, Finding]:
    """Those that the result lacks. One that cannot be had gives its `failure`, so that no draws are lost."""
    found = {}
    for name, find in (("evidence", _evidence), ("mode", _mode), *[("peaks", _peaks)] * has_peaks(tree)):
        if "failure" in (kept(tree, name) or {"failure": ""}):
            with warnings.catch_warnings(record=True, action="always") as caught, threadpool_limits(1):
                try:
                    found[name] = find(tree, posterior)
                except Exception as error:
                    found[name] = {"failure": reason(error)}
            found[name]["notes"] = [str(note.message) for note in caught if issubclass(note.category, DSGEWarning)]
    return found


def with_findings(result: Any, model: pm.Model | None = None) -> xr.DataTree:
    """A copy of any sampler's result that keeps them, as one of `sample` does."""
    tree = as_tree(result).copy()
    if is_maximised(tree) and model is None:
        return tree
    origin, known = Origin.of(tree), [] if model is None else [Posterior.behind(Origin.of(tree), model)]

    def posterior() -> Posterior:
        if not known:
            known.append(Posterior.behind(origin))
        return known[0]

    for name, finding in findings(tree, posterior).items():
        keep(tree, name, finding)
    add_any_prior_draws(tree, posterior)
    return tree


def _evidence(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> Finding:
    value, error, method = log_evidence(tree, None, posterior, np.random.default_rng(0))
    return {"value": value, "error": error, "method": method}


def _peaks(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> Finding:
    return peak_shares(tree, posterior())


def _mode(tree: xr.DataTree, given: Callable[[], Posterior]) -> Finding:
    """In the parameters' own units: climbed to from the highest of some draws, and from where the chains began."""
    posterior, last = given(), group(tree, "sampler_state")
    posterior.refuse_latent("A mode", "their joint peak lies far from the posterior's mass")
    points, density = posterior.points(posterior_of(tree)), in_own_units(posterior.space)
    flat = points.reshape(-1, points.shape[-1])
    starts = [*flat[:: max(1, len(flat) // 100)], *([last["mode_x"].values] if "mode_x" in last else [])]
    spread = flat.std(axis=0)
    value, x = climb(density, max(starts, key=lambda x: density(x)[0]), np.where(spread > 0, spread, 1.0))
    if not np.isfinite(value):
        raise DSGEError("The posterior density is zero at these draws.")
    if without_bound(posterior.space, x).any():
        raise DSGEError("The posterior has no finite mode: its density grows without bound at the end of a prior.")
    return {"log_posterior": float(value), "values": posterior.parameters_at(x).to_dict()}
