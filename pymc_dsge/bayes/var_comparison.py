"""Marginal likelihoods of DSGE-VARs by lag length and weight, beside the DSGE model's."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

import numpy as np
import pandas as pd
import pymc as pm
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.estimate import estimate
from pymc_dsge.bayes.evidence import Method, evidence, laplace
from pymc_dsge.bayes.posterior import Posterior
from pymc_dsge.bayes.progress import announcer
from pymc_dsge.core.dsge_var import checked_weight, least_weight
from pymc_dsge.core.sample import Data, whole_number
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.model import Model

_SAMPLING = ("sampler", "draws", "tune", "chains", "cores", "target_accept")


def compare_dsge_var(
    model: Model,
    data: Data | None = None,
    *,
    lags: int | Iterable[int] = 4,
    weights: float | Iterable[float] = (0.5, 1.0, 2.0, 5.0, np.inf),
    method: Method = "bridge",
    priors: Callable[[], object] | None = None,
    fixed: Mapping[str, float] | None = None,
    seed: int | None = 0,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """A row for the DSGE model and one for each DSGE-VAR, all on the periods after the longest lag.

    Each row is an estimation; "laplace" needs only the mode, and has no standard error. Bayes factors are against
    the DSGE model. A weight too small for a proper prior gives NaN. The options are those of `estimate`.
    """
    if method not in get_args(Method):
        raise DSGEError(f"method must be one of {', '.join(map(repr, get_args(Method)))}; got {method!r}.")
    lengths, grid = [whole_number("Each of lags", each, 1) for each in _several(lags)], _several(weights)
    if not lengths or not grid:
        raise DSGEError("Give at least one lag length and one weight.")
    sampling = {"sampler": "smc" if method == "smc" else "nuts"} | {
        k: options.pop(k) for k in _SAMPLING if k in options
    }
    if method == "smc" and sampling["sampler"] != "smc":
        raise DSGEError(f"method='smc' needs sampler='smc'; got {sampling['sampler']!r}.")
    endogenous = options.pop(
        "endogenous_prior", isinstance(model, Model) and model._compiled.spec.options.endogenous_prior
    )
    of_filter = {"initial_state": options.pop("initial_state")} if "initial_state" in options else {}
    shared: Any = options
    longest = Posterior.of(model, data, priors, fixed, shared, max(lengths), np.inf, endogenous)
    sample, shared, data = longest.problem.sample, longest.problem.options, longest.problem.data
    cells = {"DSGE": (0, np.nan)}
    for length in lengths:
        for weight in grid:
            too_small = isinstance(weight, int | float | np.number) and 0 < weight < least_weight(sample, length)
            value = float(weight) if too_small else checked_weight(weight, sample, length)
            cells[f"DSGE-VAR({length}), weight {value:g}"] = length, value
    rng, say = np.random.default_rng(seed), announcer(progress)

    def by_laplace(length: int, weight: float) -> tuple[float, float | None]:
        if length:
            posterior = longest
            pm.set_data({"y_lags": length, "y_weight": weight}, model=posterior.context)
        else:
            posterior = Posterior.of(model, data, priors, fixed, shared | of_filter, 0, None, endogenous)
            posterior.check(rng)
        return laplace(posterior.space, posterior.find_mode(rng, jacobian=False)), None

    def by_sampling(length: int, weight: float) -> tuple[float, float | None]:
        own: Any = {"var_weight": weight} if length else of_filter
        own = own | shared | sampling | {"var_lags": length, "endogenous_prior": endogenous}
        run = estimate(model, data, priors=priors, fixed=fixed, seed=seed, progress=False, **own)
        found = evidence(run, method, priors=priors, seed=seed)
        return found.log_marginal_likelihood, found.standard_error

    results = np.full((len(cells), 2), np.nan)
    with threadpool_limits(1):
        for row, (label, (length, weight)) in zip(results, cells.items(), strict=True):
            if length and weight < (least := least_weight(sample, length)):
                warn(f"{label} is left empty: its prior is improper below a weight of {least:.4g}.")
            else:
                say(f"Estimating {label}")
                row[:] = np.array((by_laplace if method == "laplace" else by_sampling)(length, weight), dtype=float)
    table = pd.DataFrame(list(cells.values()), pd.Index(list(cells), name="model"), ["lags", "weight"])
    table[["log_marginal_likelihood", "standard_error"]] = results
    return table.assign(log_bayes_factor=results[:, 0] - results[0, 0], method=method)


def _several(values: Any) -> list:
    return list(values) if isinstance(values, Iterable) else [values]
