"""The PyMC model that `estimate` builds from a DSGE model, data and priors."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache

import cloudpickle
import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

from pymc_dsge.bayes.distributions.dsge import Source, observe
from pymc_dsge.bayes.distributions.dsge_var import observe_var
from pymc_dsge.bayes.distributions.endogenous import endogenous_prior
from pymc_dsge.bayes.distributions.matching import match_parameters
from pymc_dsge.bayes.distributions.prior_vector import declare
from pymc_dsge.bayes.distributions.priors import declare_priors, plain_densities
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.densities import quantiles
from pymc_dsge.core.objective import Objective, Weight
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, observed_data
from pymc_dsge.diagnosis.check import PRIOR_DRAWS, diagnose
from pymc_dsge.errors import DSGEError, SolutionError, warn
from pymc_dsge.estimation.prior_record import described
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.model import Model
from pymc_dsge.modfile.spec import VAR_WEIGHT

# The name of the one variable that holds all plain priors. No model file can declare it.
VECTOR = "all parameters"


def declared_by(priors: Callable[[], object]) -> pm.Model:
    if not callable(priors):
        raise DSGEError(f"priors must be a function that declares PyMC variables; got {type(priors).__name__}.")
    with pm.Model(model=None) as declared:
        priors()
    return declared


class Posterior:
    """Plain priors become one vector; any others stay in `declared`, the PyMC model they were written in."""

    def __init__(self, problem: Problem, declared: pm.Model | None = None) -> None:
        self.problem = problem
        if problem.priors is not None:
            with pm.Model(coords={DIMENSION: list(problem.priors)}, model=None) as self.context:
                vector = declare(VECTOR, list(problem.priors.values()), dims=DIMENSION)
                self.names, self.theta = list(problem.priors), vector
        elif declared is not None:
            self.context, self.problem = declared, described(problem, declared)
            if weight_prior := problem.objective.weight_prior:
                with declared:
                    declare(VAR_WEIGHT, problem.objective.cut(weight_prior, problem.sample))
            matched = match_parameters(declared, problem.compiled.spec.calibration, {})
            self.names, self.theta = list(matched), pm.math.stack(list(matched.values()))
        else:
            raise DSGEError("This run's priors were PyMC code, which is not saved. Pass the same priors= again.")
        with self.context:
            self._observe(Source(problem.compiled, problem.sample, self.names, self.theta))

    def __reduce__(self) -> tuple:
        """A worker that is sent the same posterior again keeps the one that it has compiled."""
        return _unpacked, (self._packed,)

    @cached_property
    def _packed(self) -> bytes:
        return cloudpickle.dumps({name: getattr(self, name) for name in ("problem", "context", "names", "theta")})

    def _observe(self, source: Source) -> None:
        lags, weight, endogenous = self.problem.objective
        if VAR_WEIGHT in self.names:
            weight = self.theta[self.names.index(VAR_WEIGHT)]
        elif weight is None:
            weight = source.compiled.spec.calibration.get(VAR_WEIGHT)
        y = observe_var("y", source, lags, weight) if lags else observe("y", *source)
        if endogenous:
            endogenous_prior(y)

    @classmethod
    def of(
        cls,
        model: Model,
        data: Data | None,
        priors: Callable[[], object] | None,
        fixed: Mapping[str, float] | None,
        options: SampleOptions,
        var_lags: int | None = None,
        var_weight: Weight = None,
        endogenous: bool | None = None,
    ) -> "Posterior":
        if not isinstance(model, Model):
            raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
        spec = model._compiled.spec
        objective = Objective.of(spec, var_lags, var_weight, endogenous)
        sample, compiled = objective.sample(spec, data, options), objective.extended(model._compiled)
        known = {*compiled.spec.calibration, VAR_WEIGHT}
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
        if held:
            compiled.check_free([name for name in {**matched, **held} if name != VAR_WEIGHT])
        if densities is not None:
            densities = {name: density for name, density in densities.items() if name not in held}
        elif both := held.keys() & matched.keys():
            raise DSGEError(f"{listing(sorted(both))} cannot be fixed and have a prior. Leave the prior out.")
        if densities and VAR_WEIGHT in densities:
            densities[VAR_WEIGHT] = objective.cut(densities[VAR_WEIGHT], sample)
        if densities == {}:
            raise DSGEError("Every parameter with a prior is fixed, so there is nothing to estimate.")
        options = {**options, "first_obs": sample.first_obs, "nobs": len(sample.frame)}
        options |= {"presample": sample.presample} if objective.var_lags else {}
        data, compiled = observed_data(spec, data), compiled.recalibrated(held)
        return cls(Problem(model.name, compiled, data, options, densities, held, objective), declared)

    @cached_property
    def space(self) -> Unconstrained:
        return Unconstrained(self.context)

    def prior_thetas(self, count: int, rng: np.random.Generator) -> Floats:
        if self.problem.priors is None:
            return pm.draw(self.theta, count, random_seed=rng)
        return quantiles(self.problem.priors.values(), rng.random((count, len(self.names))))

    def check(self, rng: np.random.Generator) -> None:
        """Raise the diagnosis's first error, and pass its warnings on."""
        problem = self.problem
        diagnosis = diagnose(problem.compiled, problem.sample, self.names, self.prior_thetas(PRIOR_DRAWS, rng))
        for text in diagnosis.warnings:
            warn(text)
        if diagnosis.errors:
            raise SolutionError(diagnosis.errors[0])

    def prior_points(self, count: int, rng: np.random.Generator) -> Floats:
        """Draws from the prior in the unconstrained space."""
        if self.problem.priors is None:
            return self.space.prior_draws(count, rng)
        return self.space.unconstrain({VECTOR: self.prior_thetas(count, rng)})

    def starts(self) -> list[Floats]:
        """For the search of the mode; with the file's calibration and initial values if the priors are plain."""
        starts = [self.space.initial]
        if self.problem.priors is not None:
            starts += [*self.space.unconstrain({VECTOR: np.array(self.problem.compiled.starting_points(self.names))})]
        return starts

    def as_sampled(self, draws: xr.Dataset) -> xr.Dataset:
        """The reverse of `by_name`."""
        if self.problem.priors is not None:
            return draws[list(self.problem.priors)].to_dataarray(DIMENSION).to_dataset(name=VECTOR)
        return draws

    def by_name(self, draws: xr.Dataset) -> xr.Dataset:
        """One variable for each parameter, without the samplers' transformed copies.

        Fixed parameters are there as constants, so that `Model.solve` does not fall back on their calibration.
        """
        if self.problem.priors is not None:
            named = draws[VECTOR].to_dataset(DIMENSION).drop_attrs()
        else:
            named = draws[[variable.name for variable in self.context.unobserved_RVs]].drop_attrs()
        shape = named[self.names[0]]
        held = {name: xr.full_like(shape, value).assign_attrs(fixed=1) for name, value in self.problem.fixed.items()}
        return named.assign(held)

    def parameters_at(self, x: Floats) -> pd.Series:
        """The estimated parameters at an unconstrained point."""
        [theta] = self.context.replace_rvs_by_values([self.theta])
        values = self.context.compile_fn(
            theta, inputs=self.context.value_vars, on_unused_input="ignore", mode="FAST_COMPILE"
        )
        return pd.Series(values(self.space.point(x)), pd.Index(self.names, name=DIMENSION))


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Posterior:
    posterior = object.__new__(Posterior)
    vars(posterior).update(cloudpickle.loads(packed))
    return posterior
