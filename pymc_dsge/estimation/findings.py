"""What is worked out from a run's draws once, and kept with them: the evidence and the mode."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.samplers.mode import climb
from pymc_dsge.errors import DSGEError, DSGEWarning
from pymc_dsge.estimation.evidence import log_evidence
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.jobs.tasks import reason
from pymc_dsge.results.groups import as_tree, group, posterior_of
from pymc_dsge.results.kept import keep, kept
from pymc_dsge.results.origin import Origin

Finding = dict[str, Any]


def findings(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> dict[str, Finding]:
    """Those that the result lacks. One that cannot be had gives its `failure`, so that no draws are lost."""
    found = {}
    for name, find in (("evidence", _evidence), ("mode", _mode)):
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
    origin, known = Origin.of(tree), [] if model is None else [Posterior.behind(Origin.of(tree), model)]

    def posterior() -> Posterior:
        if not known:
            known.append(Posterior.behind(origin))
        return known[0]

    for name, finding in findings(tree, posterior).items():
        keep(tree, name, finding)
    return tree


def _evidence(tree: xr.DataTree, posterior: Callable[[], Posterior]) -> Finding:
    value, error, method = log_evidence(tree, None, posterior, np.random.default_rng(0))
    return {"value": value, "error": error, "method": method}


def _mode(tree: xr.DataTree, given: Callable[[], Posterior]) -> Finding:
    """In the parameters' own units: climbed to from the highest of some draws, and from where the chains began."""
    posterior, last = given(), group(tree, "sampler_state")
    points, density = posterior.points(posterior_of(tree)), partial(posterior.space.log_posterior, jacobian=False)
    flat = points.reshape(-1, points.shape[-1])
    starts = [*flat[:: max(1, len(flat) // 100)], *([last["mode_x"].values] if "mode_x" in last else [])]
    spread = flat.std(axis=0)
    value, x = climb(density, max(starts, key=lambda x: density(x)[0]), np.where(spread > 0, spread, 1.0))
    if not np.isfinite(value):
        raise DSGEError("The posterior density is zero at these draws.")
    return {"log_posterior": float(value), "values": posterior.parameters_at(x).to_dict()}
