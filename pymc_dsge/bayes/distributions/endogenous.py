"""Priors updated by the observables' standard deviations. See docs/endogenous-priors.md."""

from typing import Any

import pymc as pm

from pymc_dsge.bayes.distributions.source import cells_of, parameters_of, source_of
from pymc_dsge.bayes.ops.kernel_ops import Bytecode, LogLikelihood
from pymc_dsge.core.sample_variances import variance_target
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.errors import DSGEError


def endogenous_prior(y: Any) -> Any:
    """Add the endogenous prior of Christiano, Trabandt and Walentin to the PyMC model in context.

    It is the large-sample density of the data's variances about the model's, and -inf where there is no unique stable
    solution. As with any Potential, prior predictive draws ignore it. See docs/endogenous-priors.md.

    Parameters
    ----------
    y : TensorVariable
        The variable that `DSGE` or `DSGEVAR` returned, in the same PyMC model.

    Returns
    -------
    TensorVariable
        A scalar Potential named `<y's name>_endogenous_prior`.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     y = dsge.DSGE("y", model, observed=data)
    ...     potential = dsge.endogenous_prior(y)
    >>> potential.name
    'y_endogenous_prior'
    """
    context, source = pm.Model.get_context(error_if_none=False), source_of(y)
    if context is None or source is None or y not in context.observed_RVs:
        raise DSGEError(
            "Call dsge.endogenous_prior(y) on the variable y = dsge.DSGE(...), in the same `with pm.Model():` block."
        )
    if source.offset:
        raise DSGEError(f"An endogenous prior rests on the data's own variances, so '{y.name}' cannot have an offset.")
    if cells_of(y):
        raise DSGEError(f"An endogenous prior rests on constant variances, so '{y.name}' cannot have scales.")
    name = f"{context.name_of(y.name)}_endogenous_prior"
    if context.name_for(name) in context.named_vars:
        raise DSGEError(f"'{y.name}' already has an endogenous prior.")
    program = moments_program(source.problem.compiled, source.names, "An endogenous prior", source.problem.sample)
    density = LogLikelihood(Bytecode.of(program, "variances"))
    return pm.Potential(name, density.make_node(parameters_of(y), variance_target(source.problem.sample)).outputs[0])
