"""The PyMC model that `estimate` builds from a DSGE model, data and priors."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import pandas as pd
import pymc as pm
import pytensor.tensor as pt

from pymc_dsge.bayes.distributions.dsge import observe
from pymc_dsge.bayes.distributions.dsge_var import observe_var
from pymc_dsge.bayes.distributions.endogenous import endogenous_prior
from pymc_dsge.bayes.distributions.matching import match_parameters
from pymc_dsge.bayes.distributions.prior_vector import declare
from pymc_dsge.bayes.distributions.priors import declare_priors, plain_densities
from pymc_dsge.bayes.distributions.record import stacked
from pymc_dsge.bayes.distributions.scale_priors import Scales, declare_law, law_for
from pymc_dsge.bayes.distributions.source import Source, solutions
from pymc_dsge.core.objective import Objective, Weight
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions
from pymc_dsge.core.scale_laws import Kind, Law, period_like
from pymc_dsge.errors import DSGEError
from pymc_dsge.model import Model
from pymc_dsge.modfile.spec import VAR_WEIGHT
from pymc_dsge.results.origin import Origin

# The name of the one variable that holds all plain priors. No model file can declare it.
VECTOR = "all parameters"


def build(
    model: Model,
    data: Data | None,
    priors: Callable[[], object] | None,
    fixed: Mapping[str, float] | None,
    options: SampleOptions,
    var_lags: int | None = None,
    var_weight: Weight = None,
    endogenous: bool | None = None,
) -> pm.Model:
    """From the arguments of `estimate`."""
    if not isinstance(model, Model):
        raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
    spec = model._compiled.spec
    objective = Objective.of(spec, var_lags, var_weight, endogenous)
    options, asked = split_laws(options)
    for name in asked if objective.var_lags or objective.endogenous_prior else ():
        what = "A DSGE-VAR" if objective.var_lags else "An endogenous prior"
        raise DSGEError(f"{what} rests on constant variances, so it cannot be combined with {name}=.")
    problem = Problem.posed(model.name, model._compiled, data, options, objective)
    known = {*problem.compiled.spec.calibration, VAR_WEIGHT}
    declared = declared_by(priors or (lambda: declare_priors(model)))
    matched, densities = match_parameters(declared, known, {}), plain_densities(declared, known)
    if not matched:
        raise DSGEError(f"None of the priors is named after a parameter of {spec.file}.")
    if constants := [name for name in matched if declared[name] not in declared.unobserved_RVs]:
        raise DSGEError(
            f"The priors set {listing(constants)} without a distribution, so the result would not record the "
            "value. Give it in fixed= instead."
        )
    table = parameter_table(fixed, known)
    if table.ndim > 1:
        raise DSGEError("fixed takes one value for each parameter, such as part of dsge.find_mode(earlier_run).")
    held = table.to_series().to_dict()
    densities = objective.weighed(spec, densities, VAR_WEIGHT in matched, VAR_WEIGHT in held)
    if unheld := [name for solved in solutions(declared).values() for name in held if name not in solved.names]:
        raise DSGEError(
            f"fixed= does not reach dsge.implied in the priors. Give that {listing(unheld)} too, as params=."
        )
    if held:
        problem.compiled.check_free([name for name in {**matched, **held} if name != VAR_WEIGHT])
    if densities is not None:
        densities = {name: density for name, density in densities.items() if name not in held}
    elif both := held.keys() & matched.keys():
        raise DSGEError(f"{listing(sorted(both))} cannot be fixed and have a prior. Leave the prior out.")
    if densities and VAR_WEIGHT in densities:
        densities[VAR_WEIGHT] = objective.cut(densities[VAR_WEIGHT], problem.sample)
    if densities == {}:
        raise DSGEError("Every parameter with a prior is fixed, so there is nothing to estimate.")
    if asked:
        if densities is not None:
            declared = declared_by(lambda: [declare(name, density) for name, density in densities.items()])
        with declared:
            laws = _laws(problem.holding(held), asked)
        return with_declared(problem.holding(held), declared, "y", laws)
    problem = replace(problem.holding(held), priors=densities)
    return with_declared(problem, declared) if densities is None else with_vector(problem)


def with_laws_asked(options: Any, **asked: Any) -> Any:
    """They travel to `build` among the options."""
    return {**options, **{name: value for name, value in asked.items() if value is not None}}


def split_laws(options: Any) -> tuple[Any, dict[str, Any]]:
    """The sample's options, and any pandemic and volatility."""
    rest = dict(options)
    return rest, {name: value for name in ("pandemic", "volatility") if (value := rest.pop(name, None)) is not None}


def _laws(problem: Problem, asked: Mapping[str, Any]) -> list[Law]:
    spec, time, laws = problem.compiled.spec, problem.sample.frame.index, []
    if "pandemic" in asked:
        laws.append(law_for("pandemic", spec, time, None, "pandemic", asked["pandemic"]))
    if (kind := asked.get("volatility")) is not None:
        if not isinstance(kind, str) or kind not in ("student_t", "stochastic"):
            raise DSGEError(f"volatility must be 'student_t' or 'stochastic'; got {kind!r}.")
        laws.append(law_for(cast(Kind, kind), spec, time, None, "volatility" if kind == "stochastic" else kind))
    return laws


def _declared(law: Law, problem: Problem) -> Scales:
    first = period_like(time := problem.sample.frame.index, law.first)
    own = (
        pd.period_range(first, periods=law.periods)
        if isinstance(time, pd.PeriodIndex)
        else pd.RangeIndex(law.periods) + first
    )
    return declare_law(law, own)


def with_laws(origin: Origin) -> pm.Model:
    """The PyMC model of a standard origin, with its variables in their order."""
    [(name, part)], scales = origin.parts.items(), []
    laws = {law.variables[0]: law for law in (Law(*fields) for fields in part.laws)}
    with pm.Model(model=None) as context:
        for variable in origin.free:
            if variable in laws:
                scales.append(_declared(laws[variable], part.problem))
            elif variable in (part.follows or ()):
                declare(variable, origin.marginals[variable])
        matched = match_parameters(context, part.problem.compiled.spec.calibration, {})
        _observe(name, Source(part.problem, tuple(matched)), list(matched.values()), scales)
    return context


def declared_by(priors: Callable[[], object]) -> pm.Model:
    if not callable(priors):
        raise DSGEError(f"priors must be a function that declares PyMC variables; got {type(priors).__name__}.")
    with pm.Model(model=None) as declared:
        priors()
    return declared


def with_vector(problem: Problem, name: str = "y") -> pm.Model:
    """The problem's plain priors as one vector, which compiles far faster than as many scalars."""
    assert problem.priors is not None
    with pm.Model(coords={DIMENSION: list(problem.priors)}, model=None) as context:
        vector = declare(VECTOR, list(problem.priors.values()), dims=DIMENSION)
        _observe(name, Source(problem, tuple(problem.priors)), vector)
    return context


def with_declared(problem: Problem, declared: pm.Model, name: str = "y", laws: Sequence[Any] = ()) -> pm.Model:
    """The PyMC model in which the priors were written, with these laws and the problem's likelihood added."""
    with declared:
        if weight_prior := problem.objective.weight_prior:
            declare(VAR_WEIGHT, problem.objective.cut(weight_prior, problem.sample))
        matched = match_parameters(declared, problem.compiled.spec.calibration, {})
        scales = [_declared(Law(*law), problem) for law in laws]
        _observe(name, Source(problem, tuple(matched)), list(matched.values()), scales)
    return declared


def _observe(name: str, source: Source, theta: pt.TensorVariable | list, scales: Sequence[Scales] = ()) -> None:
    problem = source.problem
    lags, weight, endogenous = problem.objective
    if VAR_WEIGHT in source.names:
        weight = theta[source.names.index(VAR_WEIGHT)]
    elif weight is None:
        weight = problem.compiled.spec.calibration.get(VAR_WEIGHT)
    if lags:
        y = observe_var(name, source, theta, weight, pt.as_tensor(problem.sample.values))
    else:
        vector = stacked(theta) if isinstance(theta, list) else theta
        y = observe(name, source, vector, pt.zeros(problem.sample.frame.shape), None, scales)
    if endogenous:
        endogenous_prior(y)
