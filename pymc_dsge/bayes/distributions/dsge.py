"""A DSGE model as an observed PyMC distribution."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Unpack

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pymc.distributions.distribution import SymbolicRandomVariable, _support_point
from pymc.distributions.shape_utils import rv_size_is_none
from pymc.logprob.abstract import _logprob
from pymc.pytensorf import normalize_rng_param
from pytensor.tensor.blockwise import Blockwise
from pytensor.tensor.random.basic import normal
from pytensor.tensor.random.utils import normalize_size_param

from pymc_dsge.bayes.distributions.matching import match_parameters, warn_of_idle_priors
from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood, Simulate
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.likelihood import likelihood_program
from pymc_dsge.core.objective import warn_if_file_asks_more
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.sample import Data, Sample, SampleOptions, prepare_sample, time_labels
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.model import Model


class DSGERV(SymbolicRandomVariable):
    """(theta, template) to samples shaped as the template, whose values are not read."""

    name = "dsge"
    extended_signature = "[rng],[size],(p),(t,k)->[rng],(t,k)"
    _print_name = ("DSGE", "\\operatorname{DSGE}")
    bytecode: Bytecode
    parameter_names: tuple[str, ...]

    @classmethod
    def build(
        cls,
        theta: Any,
        template: Any,
        *,
        bytecode: Bytecode,
        names: tuple[str, ...],
        size: Any = None,
        rng: Any = None,
    ) -> Any:
        rng, size = normalize_rng_param(rng), normalize_size_param(size)
        inner_theta, inner_template, inner_size = theta.type(), template.type(), size.type()
        batch = tuple(inner_theta.shape)[:-1] if rv_size_is_none(size) else tuple(inner_size)
        after_all, sample = cls.simulate(bytecode, inner_theta, inner_template, batch, rng)
        op = cls(inputs=[rng, inner_size, inner_theta, inner_template], outputs=[after_all, sample])
        op.bytecode, op.parameter_names = bytecode, names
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
        return self.build(theta, template, bytecode=self.bytecode, names=self.parameter_names, **size_and_rng)


@_logprob.register(DSGERV)
def _log_density(op: DSGERV, values: Any, rng: Any, size: Any, theta: Any, template: Any, **_: Any) -> Any:
    if (context := pm.Model.get_context(error_if_none=False)) is not None:
        warn_of_idle_priors(context, op.parameter_names, late=True)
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
        sample = prepare_sample(model._compiled.spec, observed, options)
        variable = observe(name, model._compiled, sample, list(matched), stacked(matched))
        record_parameters(matched)
        return variable

    @classmethod
    def dist(cls, theta: Any, template: Any, **kwargs: Any) -> Any:
        return super().dist([theta, template], **kwargs)


class Source(NamedTuple):
    """What an observed variable was made from, kept as its `tag.dsge`. `theta` holds the parameters `names`."""

    compiled: Compiled
    sample: Sample
    names: Sequence[str]
    theta: Any


def matched_in_context(caller: str, model: Model, params: Mapping[str, Any] | None) -> dict[str, Any]:
    context = pm.Model.get_context(error_if_none=False)
    if context is None or not isinstance(model, Model):
        raise DSGEError(f"Call dsge.{caller}(name, dsge.load(...), observed=data) inside a `with pm.Model():` block.")
    return match_parameters(context, model.parameters, params or {})


def stacked(matched: Mapping[str, Any]) -> Any:
    return pt.stack(list(matched.values())).astype("float64") if matched else pt.constant(np.empty(0))


def record_parameters(matched: Mapping[str, Any]) -> None:
    """Keep the values in the result where Model.solve could not tell them from its variables' names.

    If one likelihood needs that, all get it, or its record would pass for theirs.
    """
    context = pm.modelcontext(None)
    sources = {context.name_of(y.name): y.tag.dsge for y in context.observed_RVs if hasattr(y.tag, "dsge")}
    lacking = [name for name in sources if context.name_for(f"{name}_parameters") not in context.named_vars]
    by_name = all(value in context.unobserved_RVs and value.name == key for key, value in matched.items())
    if by_name and len(lacking) == len(sources):
        return
    for name in lacking:
        if names := sources[name].names:
            dimension = _dimension(context, name, f"{name}_{DIMENSION}", pd.Index(names))
            pm.Deterministic(f"{name}_parameters", sources[name].theta, dims=dimension)


def observe(name: str, compiled: Compiled, sample: Sample, names: Sequence[str], theta: Any) -> Any:
    """Add the observed variable to the model in context, given the vector of the parameters `names`."""
    bytecode = Bytecode.of(likelihood_program(compiled, sample, names))
    return add_observed(
        DSGE, name, Source(compiled, sample, names, theta), bytecode, theta, pt.zeros(sample.frame.shape)
    )


def add_observed(distribution: type, name: str, source: Source, bytecode: Bytecode, *inputs: Any) -> Any:
    context, sample, known = pm.modelcontext(None), source.sample, tuple(source.compiled.spec.calibration)
    variable = pm.Continuous.__new__(
        distribution,
        name,
        *inputs,
        bytecode=bytecode,
        names=known,
        # As a tensor, the data keep their NaN; PyMC would otherwise impute them as free variables.
        observed=pt.as_tensor(sample.values),
        dims=(
            _dimension(context, name, "time", time_labels(sample.frame.index)),
            _dimension(context, name, "observable", sample.frame.columns),
        ),
    )
    variable.tag.dsge = source
    if sample.presample:
        # A record for the result's constant_data, by which `compare` knows the periods that the density covers.
        pm.Data(f"{name}_presample", sample.presample)
    if mass := log_mass_within_bounds(context.root):
        # SMC draws within the bounds, so its evidence needs this, and may be asked for without the PyMC model.
        pm.Data(f"{name}_log_prior_mass", mass)
    warn_of_idle_priors(context, known)
    return variable


def _dimension(context: pm.Model, owner: str, name: str, labels: pd.Index) -> str:
    """The dimension `name`, or one of the variable's own if the model has that with other labels."""
    if name in context.coords and list(context.coords[name] or ()) != list(labels):
        name = f"{owner}_{name}"
    if name not in context.coords:
        context.add_coord(name, labels)
    return name
