"""Estimation without priors: the likelihood's maximum within the file's bounds, as a run of one point."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.bayes.samplers.mode import LogDensity, climb, curvature
from pymc_dsge.core.densities import file_bounds
from pymc_dsge.core.likelihood import Likelihood
from pymc_dsge.core.objective import Objective, Weight
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.sample import Data, SampleOptions, whole_number
from pymc_dsge.diagnosis.check import diagnose
from pymc_dsge.errors import DSGEError, DSGEWarning, SolutionError, warn
from pymc_dsge.estimation.building import split_laws
from pymc_dsge.estimation.starts import asked_start, start_as_text, start_in_file
from pymc_dsge.io.runs import FORMAT_VERSION, POSTERIOR, read_run
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.folder import Folder
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, finished, warn_by_job
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.model import Model
from pymc_dsge.results.convergence import summary
from pymc_dsge.results.groups import ESTIMATES
from pymc_dsge.results.origin import RECORD, Origin, Part, is_maximised, origin_of
from pymc_dsge.results.paths import attributes_of

RANDOM_STARTS = 6


def has_no_priors(model: Any, priors: Callable[[], object] | None) -> bool:
    if priors is not None or not isinstance(model, Model) or model._priors_file:
        return False
    return bool(entries := model._compiled.spec.estimated) and all(entry.prior is None for entry in entries)


def without_priors(
    model: Model,
    data: Data | None,
    priors: Callable[[], object] | None,
    fixed: Mapping[str, float] | None,
    options: SampleOptions,
    var_lags: int | None = None,
    var_weight: Weight = None,
    endogenous: bool | None = None,
) -> Problem:
    """From the arguments of `estimate`."""
    spec = model._compiled.spec
    if (objective := Objective.of(spec, var_lags, var_weight, endogenous)) != Objective():
        what = "A DSGE-VAR (var_lags, var_weight)" if objective.var_lags else "endogenous_prior"
        raise DSGEError(f"{what} needs priors, and {spec.file} has none. Give priors=, or add them to the file.")
    options, asked = split_laws(options)
    for name in asked:
        raise DSGEError(f"{name} needs priors, and {spec.file} has none. Give priors=, or give scales= as numbers.")
    if (table := parameter_table(fixed, spec.calibration)).ndim > 1:
        raise DSGEError("fixed takes one value for each parameter, such as part of dsge.find_mode(earlier_run).")
    held = table.to_series().to_dict()
    model._compiled.check_free(list(dict.fromkeys([*model.estimated, *held])))
    problem = Problem.posed(model.name, model._compiled, data, options, objective).holding(held)
    if not problem.compiled.spec.estimated:
        raise DSGEError("Every estimated parameter is fixed, so there is nothing to estimate.")
    return problem


class Maximisation:
    """What `Estimation` is to a posterior."""

    def __init__(self, problem: Problem, asked: Mapping[str, Any], execution: Execution) -> None:
        self.problem, self.execution, self.folder = problem, execution, Folder(execution, "estimate")
        self.notes: list[str] = []
        for name in (key for key, value in asked.items() if value is not None and key not in ("seed", "start")):
            raise DSGEError(
                f"{name} has no use here: {problem.compiled.spec.file} gives no priors, so its likelihood is maximised "
                "and nothing is sampled. To sample, give priors."
            )
        self.seed = whole_number("seed", asked.get("seed") or 0, 0)
        self.start, self._complete = start_as_text(asked.get("start")), None
        earlier, out = self.folder.earlier, execution.out
        if execution.resume and out is not None and (out / POSTERIOR).exists():
            self._complete = read_run(out)
            earlier = origin_of(self._complete).fingerprint()
            earlier |= {name: self._complete.attrs.get(name) for name in ("sampler", "seed", "start")}
        given = {name: getattr(self, name) for name in ("seed", "start") if asked.get(name) is not None}
        self.folder.refuse_changes(earlier, {**problem.fingerprint(), "sampler": ESTIMATES, **given})

    def job(self) -> Job[xr.DataTree]:
        if self._complete is not None and is_maximised(self._complete):
            return self._complete
        top = yield from maximum(self.problem, self.seed, self.start, store := Store())
        self.notes = list(dict.fromkeys(store.notes))
        tree = _as_run(self.problem, top)
        tree.attrs |= {"seed": self.seed, **({"start": self.start} if self.start else {})}
        tree[ESTIMATES].attrs["notes"] = "\n".join(self.notes)
        if self.execution.out is not None:
            with self.folder.held():
                self.folder.finish(tree, summary(tree))
                self.folder.discard_checkpoints()
        return tree

    def run(self) -> xr.DataTree:
        tree = run_jobs({"": self.job()}, self.execution, "Maximising", 1, __name__)[0][""]
        if self.execution.progress:
            table = summary(tree).rename_axis(None).replace({"at_bound": {True: "yes", False: ""}})
            print(table.to_string(float_format="{:.4g}".format, na_rep=""))
            print(f"Maximum log-likelihood {tree[ESTIMATES].attrs['log_likelihood']:.4f}")
        warn_by_job({"": self.notes})
        return tree


def maximum(problem: Problem, seed: int | None, start: str | None, store: Store) -> Job[State]:
    """The `parameters`, their `covariance`, which are `at_bound`, and the `value`."""
    names = [entry.name for entry in problem.compiled.spec.estimated]
    given = {"start": asked_start(start, names, problem.fixed)} if start else {}
    task = Task.once(store, "maximum", _maximum, problem, seed, {"mode_file": start_in_file(problem), **given})
    return (yield from finished([task]))[0]


def _maximum(problem: Problem, seed: int | None, given: dict[str, dict[str, float]]) -> State:
    compiled, spec = problem.compiled, problem.compiled.spec
    names, bounds = [entry.name for entry in spec.estimated], np.array([file_bounds(e, spec) for e in spec.estimated]).T
    # A size enters as its square, so its sign is arbitrary.
    sizes = [name.startswith("stderr_") and name not in [p.name for p in spec.parameters] for name in names]
    bounds[0] = np.where(sizes, np.maximum(bounds[0], 0), bounds[0])
    likelihood = Likelihood(compiled, problem.sample, names)

    def density(theta: Floats) -> tuple[float, Floats]:
        inside = ((bounds[0] <= theta) & (theta <= bounds[1])).all()
        value, gradient = likelihood.value_and_grad(theta) if inside else (-np.inf, 0 * theta)
        return (value, gradient) if np.isfinite(gradient).all() else (-np.inf, 0 * theta)

    starts = [np.clip(theta, *bounds) for theta in compiled.starting_points(names)]
    for source, values in given.items():
        theta = np.array([values.get(name, x) for name, x in zip(names, starts[0], strict=True)])
        if values and density(theta)[0] == -np.inf:
            outside = listing(np.array(names)[(theta < bounds[0]) | (theta > bounds[1])])
            why = f"It puts {outside} outside the file's bounds." if outside else likelihood.explain(theta)
            if source == "start":
                raise DSGEError(f"The likelihood is zero at the start that was given. {why}")
            warn(f"The mode_file is not used as a start, and the search goes on without it. {why}")
        starts += [theta] if values else []
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        diagnosis = diagnose(compiled, problem.sample, names, None)
    if not (starts := [theta for theta in starts if density(theta)[0] > -np.inf]):
        raise SolutionError(next(iter(diagnosis.errors), "The likelihood is zero at the file's initial values."))
    for text in diagnosis.warnings:
        warn(text)

    peaks = [_climb(density, theta, bounds) for theta in starts]
    rng, best = np.random.default_rng(seed), max(peaks, key=lambda peak: peak[0])[1]
    tries = np.clip(best + 0.5 * _scale(best, bounds) * rng.standard_normal((100, best.size)), *bounds)
    possible = [theta for theta in tries if density(theta)[0] > -np.inf]
    peaks += [_climb(density, theta, bounds) for theta in possible[:RANDOM_STARTS]]
    value, theta = max(peaks, key=lambda peak: peak[0])
    # The slope in a size is zero at zero, so a climb only nears that bound.
    for i in np.flatnonzero(np.isfinite(bounds).any(axis=0)):
        moved, ends = theta.copy(), bounds[:, i]
        moved[i] = ends[abs(ends - theta[i]).argmin()]
        if (
            abs(moved[i] - theta[i]) < 1e-3 * max(abs(starts[0][i]), abs(theta[i]), 0.01)
            and density(moved)[0] > value - 1e-6
        ):
            value, theta = density(moved)[0], moved
    return {"value": value, "parameters": theta, **_errors(density, theta, bounds, names)}


def _scale(theta: Floats, bounds: Floats) -> Floats:
    return np.maximum(np.minimum(np.where(theta == 0, 0.1, abs(theta)), np.ptp(bounds, axis=0) / 2), 1e-12)


def _climb(density: LogDensity, theta: Floats, bounds: Floats) -> tuple[float, Floats]:
    """Each round is scaled by the curvature where the last ended, since no prior tells the parameters' sizes."""
    value, scale = -np.inf, _scale(theta, bounds)
    for _ in range(8):
        before, (value, theta) = value, climb(density, theta, scale, bounds)
        if value - before < 1e-7:
            break
        scale = np.maximum(_scale(theta, bounds), 1e-3 * scale)
        scale = scale / np.sqrt(np.maximum(curvature(density, theta, scale).diagonal(), 1.0))
    return value, theta


def _errors(density: LogDensity, theta: Floats, bounds: Floats, names: list[str]) -> State:
    """The inverse of minus the Hessian, in the parameters that are not at a bound."""
    scale, labels = np.maximum(_scale(theta, bounds), 1e-6), np.array(names)
    hessian, slope = curvature(density, theta, scale), scale * density(theta)[1]
    at_bound = (theta == bounds).any(axis=0)
    covariance, free = np.full(hessian.shape, np.nan), np.flatnonzero(~at_bound)
    if at_bound.any():
        warn(
            f"The estimate of {listing(labels[at_bound])} lies at a bound, where a standard error has no meaning. "
            "The others' are those with it held there."
        )
    sizes = np.sqrt(np.maximum(abs(hessian.diagonal()[free]), 1e-300))
    values, vectors = np.linalg.eigh(hessian[np.ix_(free, free)] / np.outer(sizes, sizes))
    sound = values > 1e-7
    flat = ((vectors[:, ~sound] ** 2).sum(axis=1) > 1e-6) | (sizes < 1e-6)
    root = vectors[:, sound] / np.sqrt(values[sound]) / sizes[:, None]
    if np.linalg.norm(slope[free][~flat] @ root[~flat]) > 0.1:
        warn(
            "The likelihood still rises at the estimate, towards parameters at which the model has no unique stable "
            "solution or no stationary one. So there are no standard errors."
        )
        return {"covariance": covariance, "at_bound": at_bound}
    if flat.any():
        warn(
            f"The likelihood is flat in {listing(labels[free][flat])}, alone or together, so the data do not "
            "determine the estimate and it has no standard error. See Model.identify."
        )
    rows = (scale[free, None] * root)[~flat]
    covariance[np.ix_(free[~flat], free[~flat])] = rows @ rows.T
    return {"covariance": covariance, "at_bound": at_bound}


def _as_run(problem: Problem, top: State) -> xr.DataTree:
    """The estimate stands where draws would, so that whatever solves a result can take it."""
    names = [entry.name for entry in problem.compiled.spec.estimated]
    point = xr.DataArray([[0.0]], {"chain": [0], "draw": [0]})
    draws = {name: point + x for name, x in zip(names, top["parameters"], strict=True)}
    draws |= {name: (point + x).assign_attrs(fixed=1) for name, x in problem.fixed.items()}
    columns = {"estimate": top["parameters"], "standard_error": np.sqrt(top["covariance"].diagonal())}
    table = pd.DataFrame(columns | {"at_bound": top["at_bound"].astype(int)}, pd.Index(names, name=DIMENSION))
    estimates = xr.Dataset.from_dataframe(table).assign_attrs(log_likelihood=float(top["value"]))
    estimates["covariance"] = xr.DataArray(top["covariance"], {DIMENSION: names, "other": names})
    origin = Origin({"y": Part.of(problem, {name: name for name in names})}, True, names, maximised=True)
    groups = {
        "posterior": xr.Dataset(draws),
        ESTIMATES: estimates,
        "observed_data": problem.sample.labelled().to_dataset(name="y"),
        "constant_data": xr.Dataset({RECORD: (f"{RECORD}_dim_0", origin.encoded())}),
    }
    tree = xr.DataTree.from_dict(groups)
    tree.attrs.update(sampler=ESTIMATES, chains=1, format_version=FORMAT_VERSION)
    return tree


def as_series(tree: xr.DataTree) -> pd.Series:
    """As `find_mode` returns it."""
    table, [(name, part)] = summary(tree), origin_of(tree).parts.items()
    found = pd.Series(table["estimate"].to_dict() | part.fixed, name="mode").rename_axis(DIMENSION)
    found.attrs = {
        "log_likelihood": float(tree[ESTIMATES].attrs["log_likelihood"]),
        "standard_error": table["standard_error"].to_dict(),
        "at_bound": list(table.index[table["at_bound"]]),
    } | attributes_of(xr.Dataset(), name, part)
    return found
