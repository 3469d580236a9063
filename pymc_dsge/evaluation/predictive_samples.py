"""Data, and replicates of them from a prior or a posterior, whatever form the model or result comes in."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.densities import Density, file_densities, quantiles
from pymc_dsge.core.drawn_scales import Scaling, at_rows
from pymc_dsge.core.likelihood import likelihood_program, typical_solution
from pymc_dsge.core.observability import observed_orders
from pymc_dsge.core.offsets import Offsets
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.sample import Data, Sample, SampleOptions, prepare_sample
from pymc_dsge.core.simulation import simulate_samples
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.moments.drift import NEVER
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.draws import estimated_draws
from pymc_dsge.results.groups import as_tree, counts_system_priors, is_result
from pymc_dsge.results.groups import group as group_of
from pymc_dsge.results.origin import MAXIMISED, Origin, problem_of
from pymc_dsge.results.paths import estimated_paths

Group = Literal["prior", "posterior"]
_BASE_PRIOR = "The replicates come from the base prior, without its endogenous part."
_NO_POTENTIALS = "The replicates come from the priors without the PyMC model's Potentials, which no draw can follow."


def replicates(
    source: Any,
    data: Data | None,
    group: Group | None,
    count: int,
    rng: np.random.Generator,
    options: SampleOptions,
    model: Any = None,
) -> tuple[pd.DataFrame, Floats]:
    """The data and (replicate, time, observable), missing where the data are."""
    if group not in (None, "prior", "posterior"):
        raise DSGEError(f"group must be 'prior' or 'posterior'; got {group!r}.")
    if isinstance(compiled := getattr(source, "_compiled", None), Compiled):
        if model is not None:
            raise DSGEError("model= is the PyMC model behind a sampler's result, and a DSGE model was given.")
        if group == "posterior":
            raise DSGEError("A model has no posterior. Pass the result of dsge.estimate.")
        if compiled.spec.options.endogenous_prior:
            warn(_BASE_PRIOR)
        sample = prepare_sample(compiled.spec, data, options)
        frame, samples = _simulated(compiled, sample, *_from_prior(file_densities(compiled.spec), count, rng), rng)
    elif data is not None or options:
        raise DSGEError("A sampler's result brings its own data and options.")
    elif not (is_result(source) or isinstance(source, xr.Dataset | xr.DataTree)):
        raise DSGEError(f"Pass a model and data, or a sampler's result; got {type(source).__name__}.")
    else:
        frame, samples = _from_result(as_tree(source), group, count, rng, model)
    samples = samples[np.isfinite(samples).all(axis=(1, 2))]
    if len(samples) < 20:
        raise DSGEError(
            f"Only {len(samples)} draws have a unique stable solution, within any bounds on its responses and "
            "moments; a check needs at least 20."
        )
    return frame, np.where(frame.isna().to_numpy(), np.nan, samples)


def _from_prior(densities: dict[str, Density], count: int, rng: np.random.Generator) -> tuple[list[str], Floats]:
    return list(densities), quantiles(densities.values(), rng.random((count, len(densities))))


def _from_result(
    tree: xr.DataTree, group: Group | None, count: int, rng: np.random.Generator, model: Any
) -> tuple[pd.DataFrame, Floats]:
    """PyMC's predictive draws if the result holds any, and otherwise new ones."""
    origin = Origin.of(tree)
    group = group or ("prior" if "prior" in tree.children and "posterior" not in tree.children else "posterior")
    is_lacking = origin and origin.system_priors and group == "prior" and not counts_system_priors(tree)
    # A run of estimate with estimated scales has no other way to its prior.
    is_lacking = is_lacking or (
        origin and origin.standard and group == "prior" and not {"prior", "prior_predictive"} & set(tree.children)
    )
    if is_lacking or model is not None:
        # Only this needs PyMC.
        from pymc_dsge.estimation.posterior import Posterior
        from pymc_dsge.estimation.prior_draws import add_prior_draws

        posterior = Posterior.behind(origin, model)
        if is_lacking:
            add_prior_draws(tree := tree.copy(), posterior, count, rng)
    found = _from_record(tree, origin, group, count, rng) if origin else _drawn_by_pymc(tree, group, None)
    if group == "posterior":
        warn_if_unconverged(tree)
    return found


def _from_record(
    tree: xr.DataTree, origin: Origin, group: Group, count: int, rng: np.random.Generator
) -> tuple[pd.DataFrame, Floats]:
    problem = problem_of(tree, name := origin.choose(tree))
    compiled, sample = problem.compiled, problem.sample
    if group == "prior" and origin.maximised:
        raise DSGEError(f"There is no prior to check. {MAXIMISED}")
    drawn = name in group_of(tree, f"{group}_predictive") and not (group == "prior" and origin.system_priors)
    offset = None
    if group == "prior" and (problem.objective.endogenous_prior or set(origin.potentials) - set(origin.system_priors)):
        warn(_BASE_PRIOR if problem.objective.endogenous_prior else _NO_POTENTIALS)
    if group in tree.children or (group == "posterior" and not drawn):
        table = estimated_draws(tree, name, group)
        thetas = table.values.reshape(int(np.prod(table.shape[:-1])), table.sizes[DIMENSION])
        chosen = np.linspace(0, len(thetas) - 1, count).astype(int)
        names, thetas = list(table[DIMENSION].values), thetas[chosen]
        array, scales = (None, None) if drawn else estimated_paths(tree, name, group)
        if array is not None:
            offset = Offsets.of(array, table.dims[:-1], compiled.spec.observables).at(chosen)
        cells = None if scales is None else Scaling.of(scales, table.dims[:-1], compiled.spec).cells(sample)
        if cells is not None:
            sample = replace(sample, cells=at_rows(cells, chosen))
    elif problem.priors is not None:
        names, thetas = _from_prior(problem.priors, count, rng)
    elif drawn:
        names = [key for key in origin.parts[name].follows or () if key in compiled.spec.calibration]
        thetas = np.array(compiled.starting_points(names))
    else:
        raise DSGEError("This run's priors were PyMC code. Check the result of pm.sample_prior_predictive instead.")
    if drawn:
        frame, samples = _drawn_by_pymc(tree, group, name)
        frame = frame.set_axis(sample.frame.index) if len(frame) == len(sample.frame) else frame
        return _comparable(*_program(compiled, sample, names, thetas), sample, frame, samples)
    if problem.objective.var_lags:
        warn("This run is of a DSGE-VAR, but the replicates come from the DSGE model itself at its parameters.")
    return _simulated(compiled, sample, names, thetas, rng, offset)


def _program(compiled: Compiled, sample: Sample, names: list[str], thetas: Floats) -> tuple[Program, Floats]:
    known = [i for i, name in enumerate(names) if name in compiled.spec.calibration]
    return likelihood_program(compiled, sample, [names[i] for i in known]), thetas[:, known]


def _simulated(
    compiled: Compiled,
    sample: Sample,
    names: list[str],
    thetas: Floats,
    rng: np.random.Generator,
    offset: Offsets | None = None,
) -> tuple[pd.DataFrame, Floats]:
    program, thetas = _program(compiled, sample, names, thetas)
    samples = simulate_samples(program, thetas, len(sample.frame), rng, sample.cells)
    for name, paths in offset.over(sample.frame.index).items() if offset else ():
        samples[:, :, sample.frame.columns.get_loc(name)] += paths
    return _comparable(program, thetas, sample, sample.frame, samples)


def _comparable(
    program: Program, thetas: Floats, sample: Sample, frame: pd.DataFrame, samples: Floats
) -> tuple[pd.DataFrame, Floats]:
    """The replicates treated as the data were, and both without the levels that the model leaves open."""
    frame, samples = frame.copy(), samples.copy()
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
    if (solved := typical_solution(program, list(thetas[:10]))) is None:
        return np.zeros_like(program.compiled.system.sections[Section.OBSERVED])
    orders = observed_orders(program.compiled, solved)
    return np.where(orders < NEVER, orders, 1)


def _drawn_by_pymc(tree: xr.DataTree, group: Group, name: str | None) -> tuple[pd.DataFrame, Floats]:
    drawn, observed = group_of(tree, f"{group}_predictive"), group_of(tree, "observed_data")
    if not drawn or not observed:
        raise DSGEError(
            f"Pass a model and data, a result of dsge.estimate, or one that pm.sample_{group}_predictive has filled. "
            "This one has no record of its model, or no observed data."
        )
    names = [each for each in drawn if each in observed and observed[each].ndim == 2 and name in (None, each)]
    if len(names) != 1:
        raise DSGEError(
            f"The {group} predictive draws must hold one (time, observable) variable; they hold {len(names)}."
        )
    values = observed[names[0]]
    return values.to_pandas(), drawn[names[0]].transpose(..., *values.dims).values.reshape(-1, *values.shape)
