"""The log-likelihood period by period, where ArviZ looks for it."""

from typing import Any, Unpack

import xarray as xr

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample, time_labels
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.draws import estimated_draws, likelihood_of, parameters_for
from pymc_dsge.results.groups import as_tree
from pymc_dsge.results.origin import CHOSEN, Origin, origin_of, problem_of
from pymc_dsge.results.paths import estimated_paths, paths_for


@documented
def add_log_likelihood(
    idata: Any, model: Any = None, data: Data | None = None, **options: Unpack[SampleOptions]
) -> None:
    """Give `idata` the group log_likelihood that ArviZ reads: log p(y_t | the periods before t, theta).

    The group holds a variable (chain, draw, time) for each DSGE likelihood, under its name, for the periods after the
    presample. A DSGE-VAR is refused. A result needs no other argument, unless it has no record of its model.

    Parameters
    ----------
    {idata}
    model : Model, optional
        By default the one that `idata` carries, with its data and options. Give it to use other `data` or `options`,
        which draws a warning.
    {data}
    {options}

    Examples
    --------
    >>> dsge.add_log_likelihood(idata)
    >>> idata.log_likelihood["y"].dims
    ('chain', 'draw', 'time')
    """
    tree = as_tree(idata)
    if "posterior" not in tree.children:
        raise DSGEError("The log-likelihood by period needs draws from a posterior, and the result has none.")
    if model is None and (data is not None or options):
        raise DSGEError("A result brings its own data and options. To use others, pass the model too.")
    terms = xr.Dataset(_own_terms(tree) if model is None else _given_terms(tree, model, data, options))
    if isinstance(idata, xr.DataTree):
        idata["log_likelihood"] = terms
    else:
        idata.extend(type(idata)(log_likelihood=terms), join="right")


def _own_terms(tree: xr.DataTree) -> dict[str, xr.DataArray]:
    origin = origin_of(tree)
    found: dict[str, xr.DataArray] = {}
    for name in list(origin.parts) if origin.parts and CHOSEN not in tree.attrs else [origin.choose(tree)]:
        problem = problem_of(tree, name)
        if problem.objective.var_lags:
            raise DSGEError("A DSGE-VAR's likelihood is not split by period.")
        draws = Draws(problem.compiled, estimated_draws(tree, name), *estimated_paths(tree, name))
        terms = _by_period(draws, problem.data, problem.options)
        # Samples differ in their periods, and one dimension would pad them with NaN.
        same = all(other["time"].equals(terms["time"]) for other in found.values() if "time" in other.dims)
        found[name] = terms if same else terms.rename(time=f"{name}_time")
    warn_if_unconverged(tree)
    return found


def _given_terms(tree: xr.DataTree, model: Any, data: Data | None, options: SampleOptions) -> dict[str, xr.DataArray]:
    if not isinstance(compiled := getattr(model, "_compiled", None), Compiled):
        raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
    draws = Draws(compiled, parameters_for(compiled, tree), *paths_for(compiled, tree))
    origin, name = Origin.of(tree), "y"
    if origin and origin.recorded:
        problem = problem_of(tree, name := likelihood_of(compiled, tree, origin))
        if data is None:
            data, options = problem.data, problem.options | options
        own, given = problem.sample, prepare_sample(compiled.spec, data, options)
        if not (
            own.frame.equals(given.frame)
            and (own.presample, own.start) == (given.presample, given.start)
            and given.scales in ({}, own.scales)
        ):
            warn(
                "These draws were made on other data or options, so this is not the log-likelihood of their posterior, "
                "which az.loo needs. For that, pass the result alone."
            )
        elif problem.objective.var_lags:
            warn("These draws are of a DSGE-VAR, but this is the log-likelihood of the DSGE model itself at them.")
    return {name: _by_period(draws, data, options)}


def _by_period(draws: Draws, data: Data | None, options: SampleOptions) -> xr.DataArray:
    sample = prepare_sample(draws.compiled.spec, data, options)
    terms = Solution(draws).filter(data, variables=[], **options)["log_likelihood"]
    return terms.assign_coords(time=time_labels(sample.frame.index)).isel(time=slice(sample.presample, None))
