"""The PyMC model that `estimate` builds from a DSGE model, data and priors."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pymc as pm
import xarray as xr

from pymc_dsge.bayes.distribution import observe
from pymc_dsge.bayes.matching import match_parameters
from pymc_dsge.bayes.mode import Mode, find_peak
from pymc_dsge.bayes.prior_vector import declare
from pymc_dsge.bayes.priors import declare_priors, plain_densities
from pymc_dsge.bayes.unconstrained import Unconstrained
from pymc_dsge.core.densities import quantiles
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, observed_data, prepare_sample
from pymc_dsge.diagnosis.check import PRIOR_DRAWS, diagnose
from pymc_dsge.errors import DSGEError, SolutionError, warn
from pymc_dsge.kernels.jit import Floats
from pymc_dsge.model import Model

# The name of the one variable that holds all plain priors. No model file can declare it.
VECTOR = "all parameters"


class Posterior:
    """Plain priors become one vector; any others stay in `declared`, the PyMC model they were written in."""

    def __init__(self, problem: Problem, declared: pm.Model | None = None) -> None:
        self.problem = problem
        if problem.priors is not None:
            with pm.Model(coords={DIMENSION: list(problem.priors)}, model=None) as self.context:
                vector = declare(VECTOR, list(problem.priors.values()), dims=DIMENSION)
                self.names, self.theta = list(problem.priors), vector
        elif declared is not None:
            self.context = declared
            matched = match_parameters(declared, problem.compiled.spec.calibration, {})
            self.names, self.theta = list(matched), pm.math.stack(list(matched.values()))
        else:
            raise DSGEError("This run's priors were PyMC code, which is not saved. Pass its PyMC model as model=.")
        with self.context:
            observe("y", problem.compiled, problem.sample, self.names, self.theta)

    @classmethod
    def of(
        cls, model: Model, data: Data | None, priors: Callable[[], object] | None, options: SampleOptions
    ) -> "Posterior":
        if not isinstance(model, Model):
            raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
        spec = model._compiled.spec
        sample = prepare_sample(spec, data, options)
        with pm.Model(model=None) as declared:
            (priors or (lambda: declare_priors(model)))()
        if not match_parameters(declared, model.parameters, {}):
            raise DSGEError(f"None of the priors is named after a parameter of {spec.file}.")
        options = {**options, "first_obs": sample.first_obs, "nobs": len(sample.frame)}
        densities = plain_densities(declared, model.parameters)
        return cls(Problem(model.name, model._compiled, observed_data(spec, data), options, densities), declared)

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

    def find_mode(self, rng: np.random.Generator, jacobian: bool = True) -> Mode:
        """From the file's calibration and initial values too, where the priors are plain."""
        starts = [self.space.initial]
        if self.problem.priors is not None:
            starts += [*self.space.unconstrain({VECTOR: np.array(self.problem.compiled.starting_points(self.names))})]
        return find_peak(lambda x: self.space.log_posterior(x, jacobian), starts, self.prior_points(200, rng))

    def lacks_solution(self, x: Floats) -> bool:
        """Whether the prior allows the unconstrained point x but the model has no likelihood there."""
        prior, likelihood = self.space.gradients(x)[:2]
        return bool(prior > -np.inf and likelihood == -np.inf)

    def by_name(self, draws: xr.Dataset) -> xr.Dataset:
        """One variable for each parameter, without the samplers' transformed copies."""
        if self.problem.priors is not None:
            return draws[VECTOR].to_dataset(DIMENSION).assign_attrs(draws.attrs)
        return draws[[variable.name for variable in self.context.unobserved_RVs]]
