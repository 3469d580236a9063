"""A PyMC model's origin, read off its graph: which variable or constant stands for each parameter, and the priors."""

import warnings
from contextlib import suppress
from dataclasses import astuple, replace
from typing import Any

import numpy as np
import pymc as pm
from pymc.pytensorf import extract_obs_data
from pytensor.compile import SharedVariable
from pytensor.graph import Constant
from pytensor.graph.traversal import ancestors

from pymc_dsge.bayes.distributions.observed import as_now, refuse_preparing
from pymc_dsge.bayes.distributions.prior_record import described, probed
from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.distributions.priors import boxed_marginals, marginals
from pymc_dsge.bayes.distributions.source import (
    Source,
    endogenous_term,
    latent_variables,
    likelihoods,
    scalars_of,
    solutions,
    system_priors,
)
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.core.drawn_scales import SCALES
from pymc_dsge.core.objective import Weight
from pymc_dsge.core.parameters import ARRAY, DERIVED_ARRAY
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.errors import DSGEError, DSGEWarning
from pymc_dsge.modfile.spec import VAR_WEIGHT
from pymc_dsge.results.origin import Origin, Part


def outline(context: pm.Model) -> Origin:
    """The likelihoods alone. It is cheap, and stays true of any model that is made from this one."""
    return Origin({y.name: _part(context.root, y, source, False) for y, source in likelihoods(context).items()})


def traced(context: pm.Model, like: Origin | None = None) -> Origin:
    """The whole model as it is now. If it is to be `like` an earlier one, it is refused unless it has that density."""
    # Whatever these could say was said when the model was declared.
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        origin = _traced(context.root, like)
        if like is None:
            return origin
        if difference := _difference(origin, like):
            raise DSGEError(difference)
    # Probes agree only to rounding error, and a run is recognised by their digits.
    return _with_probe(origin, like.description, like.probe) if like.description else origin


def _traced(context: pm.Model, like: Origin | None) -> Origin:
    sources = likelihoods(context)
    parts = {y.name: _part(context, y, source, True) for y, source in sources.items()}
    own = {*sources, *(endogenous_term(context, y) for y in sources)}
    guards = solutions(context)
    # Deterministics that were added after sampling change no density.
    kept = (
        like
        and like.whole
        and {*like.description, *(v for part in parts.values() for v in (part.follows or {}).values())}
    )
    arrays = {name + ending for name in parts for ending in (ARRAY, DERIVED_ARRAY)}
    arrays |= {term.name + DERIVED_ARRAY for term in guards}
    derived = [
        each
        for each in context.deterministics
        if each.name not in arrays and (not isinstance(kept, set) or each.name in kept)
    ]
    potentials = [term for term in context.potentials if term not in own]
    others = [y for y in context.observed_RVs if y not in own]
    origin = Origin(
        parts,
        True,
        [rv.name for rv in context.free_RVs],
        marginals(context),
        initvals=[
            rv.name
            for rv, start in context.rvs_to_initial_values.items()
            if not (start is None or (isinstance(start, str) and start == "prior"))
        ],
        potentials=[term.name for term in potentials if term not in guards],
        system_priors=[term.name for term in system_priors(context)],
        log_prior_mass=float(log_mass_within_bounds(context)),
        latent=[rv.name for rv in latent_variables(context)[0]],
    )
    origin = replace(origin, standard=not (potentials or others) and _is_standard(context, origin))
    if not (derived or potentials or others or (like and like.description)) and (plain := _as_plain(origin)):
        return plain
    # A weight that `estimate` was given the ends of is part of the objective.
    given = any(isinstance(source.problem.objective.var_weight, tuple) for source in sources.values())
    free = [rv for rv in context.free_RVs if not (given and rv.name == VAR_WEIGHT)]
    unnamed = [
        x for y in sources for x in scalars_of(y) if _follows(context, x) is None and not _is_constant(context, x)
    ]
    probe = probed(context, [*free, *others, *potentials], [*free, *derived, *unnamed])
    words = described([*free, *derived, *potentials])
    for law in (law for source in sources.values() for law in source.laws):
        words |= {name: f"{name} ~ {prior}" for name, prior in law.priors.items() if name in words}
    return _with_probe(origin, words, probe)


def _is_standard(context: pm.Model, origin: Origin) -> bool:
    if (part := origin.single) is None or not part.laws or part.offset or part.fault or not part.by_name:
        return False
    [name], laws = origin.parts, [Law(*law) for law in part.laws]
    ruled = {each for law in laws for each in law.variables}
    derived = {name + SCALES, *(f"{law.name}_nu" for law in laws)}
    return (
        set(origin.free) == ruled | set(part.follows or ())
        and {rv.name for rv in boxed_marginals(context)} >= set(part.follows or ())
        and {shock for law in laws for shock in law.shocks} == set(part.scales)
        and all(each.name in derived for each in context.deterministics)
        and not any("::" in each for each in (name, *ruled))
    )


def _with_probe(origin: Origin, description: dict[str, str], probe: list[float]) -> Origin:
    parts = {
        name: Part.of(
            replace(part.problem, prior_description=description, prior_probe=probe),
            part.follows,
            part.fault,
            part.offset,
            part.scales,
            part.laws,
        )
        for name, part in origin.parts.items()
    }
    return replace(origin, parts=parts, description=description, probe=probe)


def _as_plain(origin: Origin) -> Origin | None:
    """With its priors in the problem, if they are independent densities, one on each parameter that varies."""
    part, priors = origin.single, dict(origin.marginals)
    if part is None or part.fault or not part.by_name or not priors:
        return None
    if not set(origin.free) == set(priors) == set(part.follows or ()):
        return None
    problem = part.problem
    if problem.objective.var_lags and VAR_WEIGHT in priors:
        priors[VAR_WEIGHT] = problem.objective.cut(priors[VAR_WEIGHT], problem.sample)
    return replace(origin, parts=dict.fromkeys(origin.parts, Part.of(replace(problem, priors=priors), part.follows)))


def _part(context: pm.Model, y: Any, source: Source, whole: bool) -> Part:
    problem, elements = source.problem, scalars_of(y)
    given = dict(zip(source.names, elements, strict=False))
    if problem.objective.var_lags:
        given[VAR_WEIGHT] = elements[-2]
    # Data may be set to other values later, so an outline takes none for fixed.
    held = {
        name: _value(context, x)
        for name, x in given.items()
        if isinstance(x, Constant) or (whole and _follows(context, x) is None and _is_constant(context, x))
    }
    follows = {name: _follows(context, x) for name, x in given.items() if name not in held}
    if not whole:
        follows.pop(VAR_WEIGHT, None)
    elif problem.objective.var_lags:
        problem = _weighed(problem, int(_value(context, elements[-1])), held.pop(VAR_WEIGHT, None))
    problem = replace(
        problem, objective=problem.objective._replace(endogenous_prior=endogenous_term(context, y) is not None)
    )
    problem, fault = _as_observed(problem.holding(held), y, context) if whole else (problem.holding(held), "")
    return Part.of(problem, follows, fault, source.offset, source.scales, source.laws)


def _weighed(problem: Problem, lags: int, weight: float | None) -> Problem:
    """With a DSGE-VAR's settings as they now are. The weight is None where it varies."""
    before, spec = problem.objective.var_weight, problem.compiled.spec
    chosen: Weight
    if weight is None:
        chosen = before if isinstance(before, tuple) else None
    else:
        chosen = None if before is None and spec.calibration.get(VAR_WEIGHT) == weight else weight
    objective = problem.objective._replace(var_lags=lags, var_weight=chosen)
    return replace(problem, objective=objective, compiled=objective.extended(problem.compiled))


def _as_observed(problem: Problem, y: Any, context: pm.Model) -> tuple[Problem, str]:
    """With the data that pm.observe may have put in the place of the first."""
    container = context.rvs_to_values[y]
    if container in context.data_vars and not problem.objective.endogenous_prior and not problem.objective.var_lags:
        with suppress(DSGEError):
            refuse_preparing(problem)
            return as_now(context, container, problem), ""
    sample, values = problem.sample, np.asarray(extract_obs_data(container), dtype=float)
    if np.array_equal(values, sample.values, equal_nan=True):
        return problem, ""
    if values.shape == sample.values.shape and not problem.objective.endogenous_prior:
        options, data = problem.compiled.spec.options, problem.data.copy()
        data.attrs = {}
        data.loc[sample.frame.index] = np.exp(values) if options.loglinear and not options.logdata else values
        changed = replace(problem, data=data)
        if np.allclose(changed.sample.values, values, 1e-12, 1e-12, equal_nan=True):
            return changed, ""
    return problem, (
        f"The data of '{y.name}' were replaced after it was declared, and its options or its endogenous prior did not "
        "follow. Give the new data to dsge.DSGE itself."
    )


def _follows(context: pm.Model, x: Any) -> str | None:
    return x.name if any(x is each for each in context.unobserved_RVs) else None


def _is_constant(context: pm.Model, x: Any) -> bool:
    return set(context.free_RVs).isdisjoint(ancestors([x], blockers=context.observed_RVs))


def _value(context: pm.Model, x: Any) -> float:
    if isinstance(x, Constant | SharedVariable):
        return float(np.asarray(x.data if isinstance(x, Constant) else x.get_value()).item())
    return float(context.replace_rvs_by_values([x])[0].eval(mode=UNCOMPILED).item())


def _difference(now: Origin, then: Origin) -> str | None:
    other = "This is not the PyMC model that these draws came from"
    if list(now.parts) != list(then.parts) and not (now.single and then.single and not then.recorded):
        return f"{other}: its likelihoods are {list(now.parts)}, and theirs were {list(then.parts)}."
    for (name, new), old in zip(now.parts.items(), then.parts.values(), strict=True):
        first, second = new.problem.fingerprint(), old.problem.fingerprint()
        keys = {"model": "DSGE model", "data": "sample", "scales": "scales"}
        if then.whole:
            keys |= {
                "fixed": "fixed values",
                "var_lags": "lags",
                "var_weight": "weight",
                "endogenous_prior": "endogenous prior",
            }
        for key, what in keys.items():
            if first[key] != second[key]:
                return f"{other}: '{name}' differs in its {what}."
        if then.whole and then.recorded and new.follows != old.follows:
            return f"{other}: the parameters of '{name}' follow other variables."
    if not then.whole:
        return None
    if then.description or not then.marginals:
        same = list(now.description) == list(then.description) and _close(now.probe, then.probe)
        words = "; ".join(then.description.values())
    else:
        priors = [(origin.single and origin.single.problem.priors) or {} for origin in (now, then)]
        same = priors[0].keys() == priors[1].keys() and all(
            density.family == priors[0][name].family and _close(astuple(density)[1:], astuple(priors[0][name])[1:])
            for name, density in priors[1].items()
        )
        words = "; ".join(f"{name} ~ {density.words}" for name, density in priors[1].items())
    return None if same else f"These are not the run's priors, which were: {words}."


def _close(first: Any, second: Any) -> bool:
    return len(first) == len(second) and np.allclose(first, second, rtol=1e-7, equal_nan=True)
