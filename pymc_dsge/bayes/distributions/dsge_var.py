"""A VAR whose prior is a DSGE model, as an observed PyMC distribution. See docs/dsge-var.md."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Variable
from pytensor.tensor.blockwise import Blockwise
from pytensor.tensor.random.basic import normal

from pymc_dsge.bayes.distributions.dsge import DSGERV, add_observed, matched_in_context
from pymc_dsge.bayes.distributions.matching import match_parameters
from pymc_dsge.bayes.distributions.record import marked, record, stacked
from pymc_dsge.bayes.distributions.sizing import start_at_the_datas_scale
from pymc_dsge.bayes.distributions.source import Source
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, SimulateVAR
from pymc_dsge.core.dsge_var import checked_weight
from pymc_dsge.core.objective import Objective
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, whole_number
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.model import Model
from pymc_dsge.modfile.spec import VAR_WEIGHT


class DSGEVARRV(DSGERV):
    """theta ends with the weight and the lags, and the template holds the presample."""

    name = "dsge_var"
    _print_name = ("DSGEVAR", "\\operatorname{DSGEVAR}")

    @staticmethod
    def simulate(bytecode: Bytecode, theta: Any, template: Any, cells: Any, batch: tuple, rng: Any) -> tuple[Any, Any]:
        rng, entropy = draw_from(normal, size=(*batch, 2), rng=rng)
        simulate = Blockwise(SimulateVAR(bytecode)) if batch else SimulateVAR(bytecode)
        return rng, simulate(theta, entropy, template)


@documented
class DSGEVAR(pm.Continuous):
    """The DSGE-VAR of Del Negro and Schorfheide, as an observed PyMC variable.

    The data follow a VAR, whose coefficients are integrated out under a prior worth `weight` times the sample's
    length in observations from the model. Parameters are matched as in `DSGE`. The density is that of the rows after
    the presample, which supplies the first lags. Missing values are refused. See docs/dsge-var.md.

    The log density is -inf where there is no unique stable solution or the weight is too small for a proper prior.
    Predictive draws keep the presample and take the VAR's coefficients from their prior, not their posterior.

    Parameters
    ----------
    name : str
        The variable's name in the PyMC model in context.
    {model}
    {observed}
    lags : int, optional
        The VAR's lag length. By default the file's dsge_varlag, or 4.
    weight : float or scalar expression, optional
        It may be np.inf; a number too small for a proper prior is refused. By default the PyMC variable, or else the
        file's value, named dsge_prior_weight.
    {params}
    **options
        Each overrides that of the model file's estimation command. `presample` cannot be less than `lags`, which is
        its default unless the file's is longer. scales are refused.

        {sample}

    Returns
    -------
    TensorVariable
        The observed variable (time, observable).

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGEVAR("y", model, observed=data, lags=4, weight=pm.Gamma("weight", mu=2, sigma=1))
    """

    rv_type = DSGEVARRV
    rv_op = DSGEVARRV.build

    def __new__(
        cls,
        name: str,
        model: Model,
        *,
        observed: Data | None = None,
        lags: int | None = None,
        weight: Any = None,
        params: Mapping[str, Any] | None = None,
        **options: Unpack[SampleOptions],
    ) -> Any:
        matched, spec = matched_in_context("DSGEVAR", model, params), model._compiled.spec
        if weight is None:
            named = {**spec.calibration, **match_parameters(pm.modelcontext(None), [VAR_WEIGHT], {}), **matched}
            if (weight := named.get(VAR_WEIGHT)) is None:
                raise DSGEError(f"A DSGE-VAR needs a weight: pass weight=, or declare a prior named '{VAR_WEIGHT}'.")
        matched.pop(VAR_WEIGHT, None)
        lags = spec.options.dsge_varlag if lags is None else lags
        objective = Objective(whole_number("The number of lags", lags, 1))
        problem = Problem.posed(model.name, model._compiled, observed, options, objective)
        # The weight is no parameter of this model unless its file says so.
        source = Source(replace(problem, compiled=model._compiled), tuple(matched))
        template = marked(pt.as_tensor(problem.sample.values), name, model, matched)
        variable = observe_var(name, source, list(matched.values()), weight, template)
        record(model, matched)
        start_at_the_datas_scale(variable)
        return variable

    @classmethod
    def dist(cls, theta: Any, template: Any, **kwargs: Any) -> Any:
        return super().dist([theta, template], **kwargs)


def observe_var(name: str, source: Source, theta: Any, weight: Any, template: Any) -> Any:
    """Add the observed variable to the model in context, given its parameters as a vector or as a list of scalars.

    The lags and a numerical weight become its data, so that one compiled graph serves for any.
    """
    sample, lags = source.problem.sample, source.problem.objective.var_lags
    if restrictions := source.problem.compiled.spec.restrictions:
        warn(f"{restrictions[0].where}: as in Dynare, a DSGE-VAR leaves out irf_calibration and moment_calibration.")
    bytecode = Bytecode.of(moments_program(source.problem.compiled, source.names, "A DSGE-VAR", sample), "var")
    if not isinstance(weight, Variable):
        weight = pm.Data(f"{name}_weight", np.float64(checked_weight(weight, sample, lags)))
    elif any(length != 1 for length in weight.type.shape):
        raise DSGEError(f"A DSGE-VAR's weight must be a scalar, but its variable has {weight.type.ndim} dimension(s).")
    settings = [weight.squeeze() if weight.ndim else weight, pm.Data(f"{name}_lags", lags)]
    theta = stacked([*theta, *settings]) if isinstance(theta, list) else pt.concatenate([theta, stacked(settings)])
    return add_observed(DSGEVAR, name, source, bytecode, theta, template)
