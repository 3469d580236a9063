"""The log-likelihood period by period, where ArviZ looks for it."""

from typing import Any, Unpack

import xarray as xr

from pymc_dsge.analysis.posterior import estimated_draws
from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample, time_labels
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError


@documented
def add_log_likelihood(
    idata: Any, model: Any = None, data: Data | None = None, **options: Unpack[SampleOptions]
) -> None:
    """Give `idata` the group log_likelihood that ArviZ reads: log p(y_t | the periods before t, theta).

    The group holds y (chain, draw, time), for the periods after the presample. A result of `estimate` needs no other
    argument, unless it is of a DSGE-VAR, which is refused. One from PyMC needs the model, data and options behind it.

    Parameters
    ----------
    {idata}
    model : Model, optional
        By default the one that `idata` carries, with its data and options. Give it to use `data` or `options`.
    {data}
    {options}

    Examples
    --------
    >>> dsge.add_log_likelihood(idata)
    >>> idata.log_likelihood["y"].dims
    ('chain', 'draw', 'time')
    """
    if model is None:
        if data is not None or options:
            raise DSGEError("A result of estimate brings its own data and options. To use others, pass the model too.")
        problem = Problem.of(idata)
        if problem.objective.var_lags:
            raise DSGEError("A DSGE-VAR's likelihood is not split by period.")
        compiled, data, options = problem.compiled, problem.data, problem.options
        draws = estimated_draws(idata, problem)
    else:
        compiled, draws = model._compiled, idata
    sample = prepare_sample(compiled.spec, data, options)
    terms = Solution(Draws(compiled, draws)).filter(data, variables=[], **options)["log_likelihood"]
    terms = terms.assign_coords(time=time_labels(sample.frame.index)).isel(time=slice(sample.presample, None))
    if isinstance(idata, xr.DataTree):
        idata["log_likelihood"] = terms.to_dataset(name="y")
    else:
        idata.extend(type(idata)(log_likelihood=terms.to_dataset(name="y")), join="right")
