"""A posterior with several peaks: each one's share of the draws, and what tells them apart."""

from typing import Any

import arviz as az
import numpy as np
import xarray as xr

from pymc_dsge.bayes.samplers.mode import Mode
from pymc_dsge.bayes.samplers.survey import laplace_mixture
from pymc_dsge.errors import warn
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.result import stored_mode
from pymc_dsge.results.groups import posterior_of
from pymc_dsge.results.kept import peaks_in_words

# A peak with less of the draws, and less by Laplace's approximation, is not worth a warning.
NOTABLE = 0.01
FEWEST_CROSSINGS = 20
MOST_NAMED = 4


def peak_shares(tree: xr.DataTree, posterior: Posterior) -> dict[str, Any]:
    """A draw belongs to the peak whose Laplace approximation, given a t's tails, is highest there."""
    mixture, points = laplace_mixture(mode := Mode.of(stored_mode(tree))), posterior.points(posterior_of(tree))
    flat = points.reshape(-1, points.shape[-1])
    nearest = mixture.log_parts(flat).argmax(axis=0).reshape(points.shape[:2])
    main = flat[nearest.ravel() == np.bincount(nearest.ravel()).argmax()]
    spread = posterior.space.at([posterior.theta], main[:: max(1, len(main) // 200)])[0].std(axis=0)
    values = [posterior.parameters_at(x) for x in mixture.centres]
    apart = (np.ptp(values, axis=0) / np.maximum(spread, 1e-300)).round(6)
    named = [
        posterior.names[i] for i in np.argsort(-apart, kind="stable")[:MOST_NAMED] if apart[i] > min(1, apart.max() / 2)
    ]
    rows = []
    for k, height in enumerate([mode.value, *mode.rival_values]):
        inside = (nearest == k).astype(float)
        error = float(az.mcse(inside, method="mean")) if inside.std() > 0 else 0.0
        own = {
            "share": inside.mean(),
            "error": error,
            "laplace_share": mixture.weights[k],
            "below": mode.value - height,
        }
        rows.append({name: float(x) for name, x in own.items()} | {"values": values[k][named].to_dict()})
    notable = [k for k, row in enumerate(rows) if max(row["share"], row["laplace_share"]) >= NOTABLE]
    if len(notable) > 1:
        crossings = min(np.diff(nearest == k, axis=1).sum() for k in notable)
        doubt = (
            f" The chains entered or left one of them only {crossings} times, so these shares cannot be trusted; "
            "sampler='smc' weighs them in another way."
        )
        warn(
            f"The posterior has a second peak, so its means may lie between peaks. {' '.join(peaks_in_words(rows))}"
            + (doubt if crossings < FEWEST_CROSSINGS else "")
        )
    return {"peaks": rows}
