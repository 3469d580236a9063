"""A DSGE model as an observed PyMC distribution."""

from collections.abc import Mapping
from typing import Any, Unpack

import pymc as pm
import pytensor.tensor as pt
from pymc.distributions.distribution import SymbolicRandomVariable, _support_point
from pymc.distributions.shape_utils import rv_size_is_none
from pymc.logprob.abstract import _logprob
from pymc.pytensorf import normalize_rng_param
from pytensor.tensor.blockwise import Blockwise
from pytensor.tensor.random.basic import normal
from pytensor.tensor.random.utils import normalize_size_param

from pymc_dsge.bayes.distributions.matching import match_parameters, warn_of_idle_priors, warn_of_misspellings
from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.distributions.record import dimension, marked, record, stacked
from pymc_dsge.bayes.distributions.sizing import start_at_the_datas_scale
from pymc_dsge.bayes.distributions.source import Source, with_constants
from pymc_dsge.bayes.ops.callers import caller
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood, Simulate
from pymc_dsge.core.likelihood import likelihood_program
from pymc_dsge.core.objective import Objective, warn_if_file_asks_more
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, time_labels
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.model import Model


class DSGERV(SymbolicRandomVariable):
    """(theta, template) to samples shaped as the template, whose values are not read."""

    name = "dsge"
    extended_signature = "[rng],[size],(p),(t,k)->[rng],(t,k)"
    _print_name = ("DSGE", "\\operatorname{DSGE}")
    bytecode: Bytecode
    source: Source

    @classmethod
    def build(
        cls,
        theta: Any,
        template: Any,
        *,
        bytecode: Bytecode,
        source: Source,
        size: Any = None,
        rng: Any = None,
    ) -> Any:
        rng, size = normalize_rng_param(rng), normalize_size_param(size)
        inner_theta, inner_template, inner_size = theta.type(), template.type(), size.type()
        batch = tuple(inner_theta.shape)[:-1] if rv_size_is_none(size) else tuple(inner_size)
        after_all, sample = cls.simulate(bytecode, inner_theta, inner_template, batch, rng)
        op = cls(inputs=[rng, inner_size, inner_theta, inner_template], outputs=[after_all, sample])
        op.bytecode, op.source = bytecode, source
        return op(rng, size, theta, template)

    @staticmethod
    def simulate(bytecode: Bytecode, theta: Any, template: Any, batch: tuple, rng: Any) -> tuple[Any, Any]:
        """The generator's next state, and the samples."""
        rng, first = draw_from(normal, size=(*batch, bytecode.states), rng=rng)
        rng, normals = draw_from(normal, size=(*batch, template.shape[-2], bytecode.noises), rng=rng)
        simulate = Blockwise(Simulate(bytecode)) if batch else Simulate(bytecode)
        return rng, simulate(theta, first, normals, template)

    def rv_op(self, theta: Any, template: Any, **size_and_rng: Any) -> Any:
        """How PyMC rebuilds this variable at another size."""
        return self.build(theta, template, bytecode=self.bytecode, source=self.source, **size_and_rng)

    def update(self, node: Any) -> dict:
        """PyMC asks for this once, as it compiles a function that draws."""
        if caller("sample_posterior_predictive") and self.source.problem.sample.frame.iloc[-1].isna().all():
            warn(
                "The data end in missing periods, but pm.sample_posterior_predictive does not forecast them: each "
                "draw is a whole new sample, which ignores the observed values. For a forecast, use "
                "model.solve(idata).forecast(data); for missing values, its smooth or simulation_smoother."
            )
        return super().update(node)


@_logprob.register(DSGERV)
def _log_density(op: DSGERV, values: Any, rng: Any, size: Any, theta: Any, template: Any, **_: Any) -> Any:
    if (context := pm.Model.get_context(error_if_none=False)) is not None:
        warn_of_idle_priors(context, op.source.problem.compiled.spec.calibration, late=True)
    if (caller("compute_log_density") or {}).get("kind") == "likelihood":
        warn(
            "pm.compute_log_likelihood gives one joint value for the whole sample, on which az.loo cannot work. "
            "dsge.add_log_likelihood(idata) gives a DSGE model's log-likelihood by period."
        )
    [data] = values
    likelihood: Any = LogLikelihood(op.bytecode)
    # Under Blockwise an unused gradient would still be computed.
    if (theta.ndim, data.ndim) != (1, 2):
        likelihood = Blockwise(likelihood)
    return likelihood(theta, data)[0]


@_support_point.register(DSGERV)
def _zeros(op: DSGERV, rv: Any, *_: Any) -> Any:
    return pt.zeros_like(rv)


@documented
class DSGE(pm.Continuous):
    """The observables of a DSGE model as an observed PyMC variable, with the Kalman filter's likelihood.

    A parameter follows the PyMC variable of the same name, declared before this one, or its entry in `params`. All
    others keep their calibration. The data may have missing values. The log density is -inf, and predictive draws are
    NaN, where there is no unique stable solution. See docs/pymc.md.

    Parameters
    ----------
    name : str
        The variable's name in the PyMC model in context.
    {model}
    {observed}
    {params}
    {options}

    Returns
    -------
    TensorVariable
        The observed variable (time, observable).

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGE("y", model, observed=data)
    ...     idata = pm.sample()
    """

    rv_type = DSGERV
    rv_op = DSGERV.build

    def __new__(
        cls,
        name: str,
        model: Model,
        *,
        observed: Data | None = None,
        params: Mapping[str, Any] | None = None,
        **options: Unpack[SampleOptions],
    ) -> Any:
        matched = matched_in_context("DSGE", model, params)
        warn_if_file_asks_more(model._compiled.spec)
        problem = Problem.posed(model.name, model._compiled, observed, options, Objective())
        template = marked(pt.zeros(problem.sample.frame.shape), name, model, matched)
        variable = observe(name, Source(problem, tuple(matched)), stacked(matched.values()), template)
        record(model, matched)
        start_at_the_datas_scale(variable)
        return variable

    @classmethod
    def dist(cls, theta: Any, template: Any, **kwargs: Any) -> Any:
        return super().dist([theta, template], **kwargs)


def matched_in_context(caller: str, model: Model, params: Mapping[str, Any] | None) -> dict[str, Any]:
    context = pm.Model.get_context(error_if_none=False)
    if context is None or not isinstance(model, Model):
        raise DSGEError(f"Call dsge.{caller}(name, dsge.load(...), observed=data) inside a `with pm.Model():` block.")
    return match_parameters(context, model.parameters, params or {})


def observe(name: str, source: Source, theta: Any, template: Any) -> Any:
    """Add the observed variable to the model in context, given the vector of the source's parameters."""
    program = likelihood_program(with_constants(source, theta), source.problem.sample, source.names)
    return add_observed(DSGE, name, source, Bytecode.of(program), theta, template)


def add_observed(distribution: type, name: str, source: Source, bytecode: Bytecode, *inputs: Any) -> Any:
    context, sample = pm.modelcontext(None), source.problem.sample
    variable = pm.Continuous.__new__(
        distribution,
        name,
        *inputs,
        bytecode=bytecode,
        source=source,
        # As a tensor, the data keep their NaN; PyMC would otherwise impute them as free variables.
        observed=pt.as_tensor(sample.values),
        dims=(
            dimension(context, name, "time", time_labels(sample.frame.index)),
            dimension(context, name, "observable", sample.frame.columns),
        ),
    )
    if sample.presample:
        # For the result's constant_data, by which `compare` knows the periods that the density covers.
        pm.Data(f"{name}_presample", sample.presample)
    if mass := log_mass_within_bounds(context.root):
        # SMC draws within the bounds, so its evidence needs this even if the record is only an outline.
        pm.Data(f"{name}_log_prior_mass", mass)
    known = source.problem.compiled.spec.calibration
    warn_of_misspellings(context, known, source.names, idle=warn_of_idle_priors(context, known))
    return variable
