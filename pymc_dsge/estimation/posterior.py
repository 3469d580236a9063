"""A PyMC model as our samplers see it: its density, where to start, and the names of its draws."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import cloudpickle
import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

from pymc_dsge.bayes.distributions.prior_vector import log_mass_within_bounds
from pymc_dsge.bayes.distributions.source import likelihoods, parameters_of, template_of
from pymc_dsge.bayes.distributions.tracing import traced
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.densities import quantiles
from pymc_dsge.core.parameters import DIMENSION, parameter_table, recorded_arrays
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.diagnosis.check import PRIOR_DRAWS, diagnose
from pymc_dsge.errors import DSGEError, SolutionError, warn
from pymc_dsge.estimation.building import VECTOR, build, declared_by, with_declared, with_laws, with_vector
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import VAR_WEIGHT
from pymc_dsge.results.origin import MAXIMISED, Origin, Part
from pymc_dsge.results.paths import attributes_of


class ModelNeededError(DSGEError):
    """A result's record does not give its density, and the PyMC model that would was not at hand."""


class Posterior:
    """If the origin is plain, `context` has its priors as one vector. Otherwise it is the user's own model."""

    def __init__(self, origin: Origin, context: pm.Model | None = None) -> None:
        if context is None:
            [(name, part)] = origin.parts.items()
            context = with_vector(part.problem, name)
            origin = _of_vector(context)
        self.origin, self.context = origin, context

    @classmethod
    def within(cls, context: pm.Model, like: Origin | None = None) -> "Posterior":
        """Of a PyMC model, which must have the density that is recorded in `like`."""
        if not isinstance(context, pm.Model):
            raise DSGEError(f"model must be a PyMC model, as made by `with pm.Model()`; got {type(context).__name__}.")
        if VECTOR in context.named_vars:
            return cls(_of_vector(context), context)
        origin = traced(context, like)
        return cls(origin, None if origin.plain else context.root)

    @classmethod
    def of(cls, *arguments: Any, **named: Any) -> "Posterior":
        """From the arguments of `build`."""
        return cls.within(build(*arguments, **named))

    @classmethod
    def behind(
        cls,
        origin: Origin | None,
        model: pm.Model | None = None,
        priors: Callable[[], object] | None = None,
        ambient: bool = True,
    ) -> "Posterior":
        """Of a result. A model that is given, or whose `with` block is open, must be the one in the record."""
        if origin is not None and origin.maximised:
            raise DSGEError(f"This needs a posterior. {MAXIMISED}")
        if model is not None and priors is not None:
            raise DSGEError("Give model= or priors=, not both.")
        if model is not None:
            return cls.within(model, origin)
        if origin is not None and origin.plain:
            return cls(origin)
        if origin is not None and origin.standard and priors is None:
            return cls(origin, with_laws(origin))
        if priors is not None and origin is not None and origin.single and origin.single.by_name:
            [(name, part)] = origin.parts.items()
            return cls.within(with_declared(part.problem, declared_by(priors), name, part.laws), origin)
        cure = "Call this in the `with` block of their PyMC model, or pass that as model=."
        if origin is not None and origin.whole:
            again = "Pass the same priors= again if it is a run of estimate."
            cure = f"This run's priors were PyMC code, which is not saved. {cure} {again}"
        else:
            cure = f"These draws have no record of their priors. {cure}"
        if (context := pm.Model.get_context(error_if_none=False)) is None or not ambient:
            raise ModelNeededError(cure)
        try:
            return cls.within(context, origin)
        except DSGEError as error:
            raise ModelNeededError(f"{cure} The open block is another's. {error}") from None

    def __reduce__(self) -> tuple:
        """A worker that is sent the same posterior again keeps the one that it has compiled."""
        return _unpacked, (self._packed,)

    @cached_property
    def _packed(self) -> bytes:
        return cloudpickle.dumps({"origin": self.origin, "context": self.context})

    @property
    def problem(self) -> Problem:
        """Of a posterior with one likelihood."""
        [part] = self.origin.parts.values()
        return part.problem

    @property
    def fixed(self) -> dict[str, float]:
        """With several likelihoods, a name alone would not say whose."""
        return self.origin.single.fixed if self.origin.single else {}

    @cached_property
    def _reported(self) -> dict[str, Any]:
        """What a mode consists of: the DSGE model's parameters, or the priors if there is not just one model."""
        context = self.context
        if self.origin.single is None:
            labelled: dict[str, Any] = {}
            for rv in context.free_RVs:
                shape = self.space.constrain([self.space.initial])[rv.name].shape[1:] if rv.ndim else ()
                labelled |= {element_name(rv.name, index): rv[index] if index else rv for index in np.ndindex(shape)}
            return labelled
        [(y, source)] = likelihoods(context).items()
        found = {name: parameters_of(y)[i] for i, name in enumerate(source.names) if name not in self.fixed}
        weight = (self.origin.single.follows or {}).get(VAR_WEIGHT)
        return {VAR_WEIGHT: context[weight].squeeze(), **found} if weight and VAR_WEIGHT not in found else found

    @property
    def names(self) -> list[str]:
        return list(self.problem.priors or ()) if self.origin.plain else list(self._reported)

    @property
    def theta(self) -> Any:
        return self.context[VECTOR] if self.origin.plain else pm.math.stack(list(self._reported.values()))

    @cached_property
    def space(self) -> Unconstrained:
        return Unconstrained(self.context)

    def _plain_draws(self, count: int, rng: np.random.Generator) -> Floats:
        return quantiles((self.problem.priors or {}).values(), rng.random((count, len(self.names))))

    def check(self, rng: np.random.Generator) -> None:
        """Raise the first error of each likelihood's diagnosis, and pass the warnings on."""
        if self.origin.plain:
            cases = [(self.problem, self.names, self._plain_draws(PRIOR_DRAWS, rng), False)]
        else:
            sources, points = likelihoods(self.context), self.space.prior_draws(PRIOR_DRAWS, rng)
            thetas = self.space.at(list(map(parameters_of, sources)), points[np.isfinite(points).all(axis=1)])
            cases = []
            for (y, source), draws in zip(sources.items(), thetas, strict=True):
                problem = self.origin.parts[y.name].problem
                varying = [i for i, name in enumerate(source.names) if name not in problem.fixed]
                if source.offset:
                    problem = self._less_offset(problem, y, points)
                cases.append((problem, [source.names[i] for i in varying], draws[:, varying], bool(source.scales)))
        for problem, names, draws, has_scales in cases:
            diagnosis = diagnose(problem.compiled, problem.sample, names, draws, has_scales)
            for text in diagnosis.warnings:
                warn(text)
            if diagnosis.errors:
                raise SolutionError(diagnosis.errors[0])

    def _less_offset(self, problem: Problem, y: Any, points: Floats) -> Problem:
        """With data less the offset that brings them nearest to zero, among some that the prior allows."""
        [offsets], frame = self.space.at([template_of(y)], points[:100]), problem.sample.frame
        gaps = np.nan_to_num(np.nanmean((frame.to_numpy() - offsets) ** 2, axis=1), nan=np.inf)
        nearest = np.column_stack([offsets[best, :, j] for j, best in enumerate(gaps.argmin(axis=0))])
        vars(changed := replace(problem))["sample"] = replace(problem.sample, frame=frame - np.nan_to_num(nearest))
        return changed

    def prior_points(self, count: int, rng: np.random.Generator) -> Floats:
        """Draws from the prior in the unconstrained space."""
        if not self.origin.plain:
            return self.space.prior_draws(count, rng)
        return self.space.unconstrain({VECTOR: self._plain_draws(count, rng)})

    def starts(self) -> list[Floats]:
        """For the search of the mode: PyMC's initial point, and the file's calibration and initial values."""
        if not self.origin.plain:
            return self.space.starts()
        points = np.array(self.problem.compiled.starting_points(self.names))
        return [self.space.initial, *self.space.unconstrain({VECTOR: points})]

    def as_sampled(self, draws: xr.Dataset) -> xr.Dataset:
        """The reverse of `by_name`."""
        needed = self.names if self.origin.plain else [rv.name for rv in self.context.free_RVs]
        if missing := [name for name in needed if name not in draws]:
            raise DSGEError(
                f"These draws are not from that PyMC model, or have lost a variable: they have no '{missing[0]}'."
            )
        # A record that was written over, as by adding prior draws after pm.set_data, no longer fits the draws.
        for array in recorded_arrays(draws) if self.origin.single else ():
            table = parameter_table(draws[array], ())
            for name in self.fixed.keys() & set(table[DIMENSION].values):
                if not np.allclose(table.sel({DIMENSION: name}), self.fixed[name], rtol=1e-12, atol=0):
                    raise DSGEError(
                        f"These draws were not made with {name} at {self.fixed[name]:g}, as the model has it."
                    )
        if self.origin.plain:
            return draws[self.names].to_dataarray(DIMENSION).to_dataset(name=VECTOR)
        return draws

    def by_name(self, draws: xr.Dataset) -> xr.Dataset:
        """One variable for each parameter, without the samplers' transformed copies.

        Fixed parameters are there as constants, so that the draws alone do not fall back on their calibration.
        """
        if self.origin.plain:
            named = draws[VECTOR].to_dataset(DIMENSION).drop_attrs()
        else:
            named = draws[[variable.name for variable in self.context.unobserved_RVs]].drop_attrs()
        shape = xr.zeros_like(named["chain"] * named["draw"], float)
        held = {name: (shape + value).assign_attrs(fixed=1) for name, value in self.fixed.items() if name not in named}
        return named.assign(held)

    def points(self, draws: xr.Dataset) -> Floats:
        """(chain, draw, coordinate) in the unconstrained space."""
        sampled = self.as_sampled(draws)
        arrays = {rv.name: sampled[rv.name].transpose("chain", "draw", ...).values for rv in self.context.free_RVs}
        flat = self.space.unconstrain({name: values.reshape(-1, *values.shape[2:]) for name, values in arrays.items()})
        return flat.reshape(draws.sizes["chain"], draws.sizes["draw"], -1)

    def parameters_at(self, x: Floats) -> pd.Series:
        """The estimated parameters at an unconstrained point."""
        return pd.Series(self.space.at([self.theta], x[None])[0][0], pd.Index(self.names, name=DIMENSION))

    def paths_at(self, x: Floats) -> dict[str, Any]:
        """What a mode keeps of the one likelihood beside its parameters, as plain values: see `paths_for`."""
        if (part := self.origin.single) is None:
            return {}
        [name], values = self.origin.parts, self.space.constrain([x]) if part.offset or part.scales else {}
        draws = xr.Dataset({key: labelled(self.context, key, each[0]) for key, each in values.items()})
        found = attributes_of(draws, name, part)
        others = draws[[key for key in self.origin.free if key in draws and key not in self.names]]
        pairs = (
            (element_name(str(key), at), each.values[at])
            for key, each in others.items()
            for at in np.ndindex(each.shape)
        )
        return found | ({"others": {key: float(value) for key, value in pairs}} if others else {})

    def refuse_latent(self, what: str, why: str) -> None:
        if latent := self.origin.latent:
            raise DSGEError(f"{what} is of no use with a scale for each period ({listing(latent)}): {why}.")


def labelled(context: pm.Model, name: str, values: Any, first: tuple[str, ...] = ()) -> xr.DataArray:
    shape = np.shape(values)[len(first) :]
    given = context.named_vars_to_dims.get(name, [None] * len(shape))
    dims = [dim or f"{name}_dim_{i}" for i, dim in enumerate(given)]
    labels = {dim: list(context.coords.get(dim) or range(size)) for dim, size in zip(dims, shape, strict=True)}
    return xr.DataArray(values, labels, (*first, *dims))


def element_name(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def _of_vector(context: pm.Model) -> Origin:
    [(y, source)] = likelihoods(context).items()
    priors = source.problem.priors or {}
    origin = Origin({y.name: Part.of(source.problem, {name: name for name in priors})}, True, list(priors), priors)
    return replace(origin, log_prior_mass=float(log_mass_within_bounds(context)))


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Posterior:
    return Posterior(**cloudpickle.loads(packed))
