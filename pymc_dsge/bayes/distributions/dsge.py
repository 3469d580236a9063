"""A DSGE model as an observed PyMC distribution."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pymc.distributions.distribution import SymbolicRandomVariable, _support_point
from pymc.distributions.shape_utils import rv_size_is_none
from pymc.logprob.abstract import _logprob
from pymc.pytensorf import normalize_rng_param
from pytensor.graph import Variable
from pytensor.tensor.blockwise import Blockwise
from pytensor.tensor.extra_ops import concat_with_broadcast
from pytensor.tensor.random.basic import normal
from pytensor.tensor.random.utils import normalize_size_param

from pymc_dsge.bayes.distributions.matching import (
    match_parameters,
    warn_of_idle_priors,
    warn_of_late_priors,
    warn_of_misspellings,
)
from pymc_dsge.bayes.distributions.observed import frame_in, offset_columns, refuse_preparing
from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.distributions.record import dimension, marked, record, stacked
from pymc_dsge.bayes.distributions.scale_priors import Scales
from pymc_dsge.bayes.distributions.scaled import cells_for, estimated_scales, split_scales
from pymc_dsge.bayes.distributions.sizing import start_at_the_datas_scale
from pymc_dsge.bayes.distributions.source import Source, with_constants
from pymc_dsge.bayes.ops.callers import caller
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood, Simulate
from pymc_dsge.core.likelihood import likelihood_program
from pymc_dsge.core.objective import Objective, warn_if_file_asks_more
from pymc_dsge.core.offsets import OFFSET, OFFSET_DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Sample, SampleOptions, time_labels
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.model import Model


class DSGERV(SymbolicRandomVariable):
    """(theta, template) to samples shaped as the template, which holds any offsets."""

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
        *cells: Any,
        bytecode: Bytecode,
        source: Source,
        size: Any = None,
        rng: Any = None,
    ) -> Any:
        rng, size = normalize_rng_param(rng), normalize_size_param(size)
        inner_theta, inner_template, inner_size = theta.type(), template.type(), size.type()
        inner_cells = [each.type() for each in cells]
        batch = tuple(inner_theta.shape)[:-1] if rv_size_is_none(size) else tuple(inner_size)
        after_all, sample = cls.simulate(bytecode, inner_theta, inner_template, inner_cells, batch, rng)
        sample = sample + inner_template if source.offset else sample
        op = cls(inputs=[rng, inner_size, inner_theta, inner_template, *inner_cells], outputs=[after_all, sample])
        op.bytecode, op.source = bytecode, source
        return op(rng, size, theta, template, *cells)

    @staticmethod
    def simulate(bytecode: Bytecode, theta: Any, template: Any, cells: Any, batch: tuple, rng: Any) -> tuple[Any, Any]:
        """The generator's next state, and the samples."""
        rng, first = draw_from(normal, size=(*batch, bytecode.states), rng=rng)
        rng, normals = draw_from(normal, size=(*batch, template.shape[-2], bytecode.noises), rng=rng)
        simulate = Blockwise(Simulate(bytecode)) if batch else Simulate(bytecode)
        return rng, simulate(theta, first, normals, cells[0] if cells else template[..., :0], template)

    def rv_op(self, *inputs: Any, **size_and_rng: Any) -> Any:
        """How PyMC rebuilds this variable at another size."""
        return self.build(*inputs, bytecode=self.bytecode, source=self.source, **size_and_rng)

    def update(self, node: Any) -> dict:
        """PyMC asks for this once, as it compiles a function that draws."""
        if caller("sample_posterior_predictive") and self.source.problem.sample.frame.iloc[-1].isna().all():
            warn(
                "The data end in missing periods, but pm.sample_posterior_predictive does not forecast them: each "
                "draw is a whole new sample, which ignores the observed values. For a forecast, use "
                "model.solve(idata).forecast(data); for missing values, its smooth or simulation_smoother."
            )
        return super().update(node)


class ScaledRV(DSGERV):
    """With the shocks' scales as a third input."""

    extended_signature = "[rng],[size],(p),(t,k),(t,c)->[rng],(t,k)"


@_logprob.register(DSGERV)
def _log_density(op: DSGERV, values: Any, rng: Any, size: Any, theta: Any, template: Any, *cells: Any, **_: Any) -> Any:
    if (context := pm.Model.get_context(error_if_none=False)) is not None:
        warn_of_idle_priors(context, op.source.problem.compiled.spec.calibration, late=True)
    if (caller("compute_log_density") or {}).get("kind") == "likelihood":
        warn(
            "pm.compute_log_likelihood gives one joint value for the whole sample, on which az.loo cannot work. "
            "dsge.add_log_likelihood(idata) gives a DSGE model's log-likelihood by period."
        )
    [data] = values
    likelihood: Any = LogLikelihood(op.bytecode, in_data=bool(op.source.offset or op.source.scales))
    if op.source.offset:
        # The filter would take an offset that is NaN for a missing observation.
        data = data - pt.switch(pt.isnan(template), np.inf, template)
    if cells:
        data = concat_with_broadcast([data, *cells], axis=-1)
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
    observed : DataFrame, path or pm.Data, optional
        The data, with a column for each observable. By default, the model file's datafile. A pm.Data has the columns
        in the order of `model.observables`, and is used as it stands; `pm.set_data` may replace its values.
    {params}
    offset : mapping, optional
        By observable, what to add to the model's prediction: a scalar or a value for each period, as numbers, a dated
        Series or any tensor. The draws keep it as the Deterministic `<name>_offset`.
    {options}

        Here `scales` may also map shocks to tensors, as `pandemic_scales` and its kin do. The draws keep those as the
        Deterministic `<name>_scales`.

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
        observed: Any = None,
        params: Mapping[str, Any] | None = None,
        offset: Mapping[str, Any] | None = None,
        **options: Unpack[SampleOptions],
    ) -> Any:
        matched = matched_in_context("DSGE", model, params)
        warn_if_file_asks_more(model._compiled.spec)
        container = observed if isinstance(observed, Variable) else None
        data = observed if container is None else frame_in(pm.modelcontext(None), container, model._compiled.spec)
        numbers, tensors = split_scales(options.get("scales"))
        problem = Problem.posed(model.name, model._compiled, data, {**options, "scales": numbers}, Objective())
        if container is not None:
            refuse_preparing(problem)
            if any(isinstance(each, Scales) for each in tensors):
                raise DSGEError(
                    "These scales are tied to their dates, and those of a pm.Data may change. Give a DataFrame."
                )
        columns = {} if offset is None else offset_columns(offset, problem)
        source, theta = Source(problem, tuple(matched), tuple(columns)), stacked(matched.values())
        template = marked(_template(name, problem.sample, columns, container), name, model, matched)
        variable = observe(name, source, theta, template, container, tensors)
        record(model, matched)
        start_at_the_datas_scale(variable)
        return variable

    @classmethod
    def dist(cls, theta: Any, template: Any, **kwargs: Any) -> Any:
        return super().dist([theta, template], **kwargs)


class _Scaled(pm.Continuous):
    rv_type = ScaledRV
    rv_op = ScaledRV.build

    @classmethod
    def dist(cls, *inputs: Any, **kwargs: Any) -> Any:
        return super().dist(list(inputs), **kwargs)


def matched_in_context(caller: str, model: Model, params: Mapping[str, Any] | None) -> dict[str, Any]:
    context = pm.Model.get_context(error_if_none=False)
    if context is None or not isinstance(model, Model):
        raise DSGEError(f"Call dsge.{caller}(name, dsge.load(...), observed=data) inside a `with pm.Model():` block.")
    return match_parameters(context, model.parameters, params or {})


def _dimensions(name: str, sample: Sample, container: Any) -> tuple[str | None, str]:
    """A pm.Data's periods may change, so they are its own dimension, or have none."""
    context = pm.modelcontext(None)
    if container is None:
        time = dimension(context, name, "time", time_labels(sample.frame.index))
    else:
        time = context.named_vars_to_dims.get(container.name, [None])[0]
    return time, dimension(context, name, "observable", sample.frame.columns)


def _template(name: str, sample: Sample, columns: Mapping[str, Any], container: Any) -> Any:
    count, names = len(sample.frame) if container is None else container.shape[0], list(sample.frame.columns)
    if not columns:
        return pt.zeros((count, len(names)))
    own = dimension(pm.modelcontext(None), name, name + OFFSET_DIMENSION, pd.Index(list(columns)))
    paths = pt.stack([pt.broadcast_to(column, (count,)) for column in columns.values()], axis=1)
    paths = pm.Deterministic(name + OFFSET, paths, dims=(_dimensions(name, sample, container)[0], own))
    return pt.zeros((count, len(names)))[:, [names.index(each) for each in columns]].set(paths)


def observe(name: str, source: Source, theta: Any, template: Any, container: Any = None, tensors: Any = ()) -> Any:
    """Add the observed variable to the model in context, given the vector of the source's parameters.

    `tensors` are the estimated scales, as from `split_scales`.
    """
    problem, sample = source.problem, source.problem.sample
    estimated = estimated_scales(tensors, problem, len(sample.frame) if container is None else container.shape[0])
    source = replace(source, scales=estimated.shocks, laws=estimated.laws)
    cells = cells_for(name, problem, estimated, _dimensions(name, sample, container)[0], container is None)
    program = likelihood_program(with_constants(source, theta), source.problem.sample, source.names)
    distribution, bytecode = _Scaled if cells else DSGE, Bytecode.of(program, "general" if cells else "kalman")
    return add_observed(distribution, name, source, bytecode, theta, template, *cells, container=container)


def add_observed(
    distribution: type, name: str, source: Source, bytecode: Bytecode, *inputs: Any, container: Any = None
) -> Any:
    context, sample = pm.modelcontext(None), source.problem.sample
    dims = _dimensions(name, sample, container)
    variable = pm.Continuous.__new__(
        distribution,
        name,
        *inputs,
        bytecode=bytecode,
        source=source,
        # As a tensor, the data keep their NaN; PyMC would otherwise impute them as free variables.
        observed=pt.as_tensor(sample.values) if container is None else container,
        dims=dims if dims[0] else None,
    )
    # PyMC allows a dimension without a name here, though not as an argument.
    context.named_vars_to_dims[variable.name] = dims
    if sample.presample:
        # For the result's constant_data, by which `compare` knows the periods that the density covers.
        pm.Data(f"{name}_presample", sample.presample)
    if mass := log_mass_within_bounds(context.root):
        # SMC draws within the bounds, so its evidence needs this even if the record is only an outline.
        pm.Data(f"{name}_log_prior_mass", mass)
    known = source.problem.compiled.spec.calibration
    warn_of_late_priors(context, source)
    warn_of_misspellings(context, known, source.names, idle=warn_of_idle_priors(context, known))
    return variable
