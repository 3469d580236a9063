"""Data, and replicates of them from a prior or a posterior, whatever form the model or result comes in."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from pymc_dsge.analysis.posterior import estimated_draws
from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.densities import Density, file_densities, quantiles
from pymc_dsge.core.likelihood import likelihood_program, typical_solution
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, Sample, SampleOptions, prepare_sample
from pymc_dsge.core.simulation import simulate_samples
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.moments.drift import NEVER, integration_orders
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section

Group = Literal["prior", "posterior"]
_BASE_PRIOR = "The replicates come from the base prior, without its endogenous part."


def replicates(
    source: Any, data: Data | None, group: Group | None, count: int, rng: np.random.Generator, options: SampleOptions
) -> tuple[pd.DataFrame, Floats]:
    """The data and (replicate, time, observable), missing where the data are."""
    if group not in (None, "prior", "posterior"):
        raise DSGEError(f"group must be 'prior' or 'posterior'; got {group!r}.")
    if isinstance(compiled := getattr(source, "_compiled", None), Compiled):
        if group == "posterior":
            raise DSGEError("A model has no posterior. Pass the result of dsge.estimate.")
        if compiled.spec.options.endogenous_prior:
            warn(_BASE_PRIOR)
        sample = prepare_sample(compiled.spec, data, options)
        frame, samples = _simulated(compiled, sample, *_from_prior(file_densities(compiled.spec), count, rng), rng)
    elif data is not None or options:
        raise DSGEError("A sampler's result brings its own data and options.")
    elif "model_text" in getattr(source, "attrs", {}):
        frame, samples = _from_run(source, group, count, rng)
    else:
        frame, samples = _from_pymc(source, group or "posterior")
    samples = samples[np.isfinite(samples).all(axis=(1, 2))]
    if len(samples) < 20:
        raise DSGEError(f"Only {len(samples)} draws have a unique stable solution; a check needs at least 20.")
    return frame, np.where(frame.isna().to_numpy(), np.nan, samples)


def _from_prior(densities: dict[str, Density], count: int, rng: np.random.Generator) -> tuple[list[str], Floats]:
    return list(densities), quantiles(densities.values(), rng.random((count, len(densities))))


def _from_run(tree: Any, group: Group | None, count: int, rng: np.random.Generator) -> tuple[pd.DataFrame, Floats]:
    problem = Problem.of(tree)
    if problem.objective.var_lags:
        warn("This run is of a DSGE-VAR, but the replicates come from the DSGE model itself at its parameters.")
    if group != "prior":
        table = estimated_draws(tree, problem)
        thetas = table.values.reshape(-1, table.sizes[DIMENSION])
        names, thetas = list(table[DIMENSION].values), thetas[np.linspace(0, len(thetas) - 1, count).astype(int)]
    elif problem.priors is None:
        raise DSGEError("This run's priors were PyMC code. Check the result of pm.sample_prior_predictive instead.")
    else:
        if problem.objective.endogenous_prior:
            warn(_BASE_PRIOR)
        names, thetas = _from_prior(problem.priors, count, rng)
    return _simulated(problem.compiled, problem.sample, names, thetas, rng)


def _simulated(
    compiled: Compiled, sample: Sample, names: list[str], thetas: Floats, rng: np.random.Generator
) -> tuple[pd.DataFrame, Floats]:
    known = [i for i, name in enumerate(names) if name in compiled.spec.calibration]
    program, thetas = likelihood_program(compiled, sample, [names[i] for i in known]), thetas[:, known]
    frame, samples = sample.frame.copy(), simulate_samples(program, thetas, len(sample.frame), rng)
    if sample.removed_means is not None:
        seen = frame.notna().to_numpy()
        samples -= (samples * seen).sum(axis=1, keepdims=True) / np.maximum(seen.sum(axis=0), 1)
    # The model says nothing of the level of a series with a unit root, so its changes are compared.
    for j, order in enumerate(_differences(program, thetas)):
        for _ in range(order):
            name = frame.columns[j]
            frame[name], samples[:, 1:, j] = frame[name].diff(), np.diff(samples[:, :, j])
            frame = frame.rename(columns={name: f"change in {name}"})
    return frame, samples


def _differences(program: Program, thetas: Floats) -> Ints:
    """How many make each observable stationary; one, where no number does."""
    sections, solved = program.compiled.system.sections, typical_solution(program, list(thetas[:10]))
    states, observed = sections[Section.STATES], sections[Section.OBSERVED]
    if solved is None:
        return np.zeros_like(observed)
    orders = integration_orders(solved.policy[None, :, : states.size].copy(), states, observed)[0]
    return np.where(orders < NEVER, orders, 1)


def _from_pymc(idata: Any, group: Group) -> tuple[pd.DataFrame, Floats]:
    drawn, observed = getattr(idata, f"{group}_predictive", None), getattr(idata, "observed_data", None)
    if drawn is None or observed is None:
        raise DSGEError(
            f"Pass a model and data, a result of dsge.estimate, or one that pm.sample_{group}_predictive has filled."
        )
    names = [name for name in drawn.data_vars if name in observed.data_vars and observed[name].ndim == 2]
    if len(names) != 1:
        raise DSGEError(
            f"The {group} predictive draws must hold one (time, observable) variable; they hold {len(names)}."
        )
    values = observed[names[0]]
    return values.to_pandas(), drawn[names[0]].transpose(..., *values.dims).values.reshape(-1, *values.shape)
