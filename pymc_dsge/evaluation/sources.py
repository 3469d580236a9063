"""Where an evaluation's parameters come from. They travel as `names`, and `values` with a row for each draw."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.draws import Draws
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.problem import digest
from pymc_dsge.core.sample import SampleOptions, time_labels, whole_number
from pymc_dsge.errors import DSGEError, DSGEWarning, did_you_mean, warn
from pymc_dsge.evaluation.design import Design
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, finished
from pymc_dsge.model import Model
from pymc_dsge.results.draws import likelihood_of, parameters_for
from pymc_dsge.results.groups import as_tree, is_result
from pymc_dsge.results.origin import Origin
from pymc_dsge.results.paths import paths_for

_OF_MODE = ("priors", "fixed", "var_lags", "var_weight", "endogenous_prior")
_OF_SAMPLER = ("draws", "max_draws", "tune", "chains", "target_accept")


def estimation_options(options: dict[str, Any], parameters: Any, reestimate: int | None, sampler: Any) -> dict:
    known = [*SampleOptions.__annotations__, *_OF_MODE, *_OF_SAMPLER, "start"]
    for name in options.keys() - set(known):
        if name in ("pandemic", "volatility"):
            raise DSGEError(
                f"evaluate_forecasts cannot carry estimated scales past an origin, so it has no {name}=. It takes "
                "scales=."
            )
        raise DSGEError(f"There is no option '{name}'.{did_you_mean(name, known)}")
    chosen = {name: value for name, value in options.items() if name in (*_OF_MODE, *_OF_SAMPLER, "start")}
    given = [*chosen, *["sampler"] * (sampler is not None)]
    if reestimate is None and (given or callable(parameters)):
        raise DSGEError(f"{given[0] if given else 'An estimator'} has no use without reestimate=, such as 4.")
    if reestimate is not None and parameters is not None and not callable(parameters):
        raise DSGEError("Give parameters or reestimate, not both. To hold some while estimating, use fixed=.")
    if callable(parameters) and given:
        raise DSGEError(f"{given[0]} has no use when parameters is an estimator of your own.")
    for name in chosen.keys() & set(_OF_SAMPLER) if sampler is None else ():
        raise DSGEError(f"{name} has no use at the mode. Name a sampler.")
    return chosen


class Source:
    """Parameters that are `given`, or a way to `estimate` them. `description` is what a resumed job must match."""

    def __init__(
        self,
        model: Model,
        design: Design,
        parameters: Any,
        estimated: bool,
        asked: Mapping[str, Any],
        earlier: Mapping[str, Any],
        most: int,
    ) -> None:
        self._model, self._design, self._asked = model, design, asked
        self._estimator, self._most = parameters, whole_number("forecast_draws", most, 1)
        self.given: State = {}
        self.description: dict[str, Any] = {"forecast_draws": self._most}
        # By default, no process is started for light work, nor for code that may not be fit to run in one.
        self.chains, self.preload, self.stays_here = 1, "pymc_dsge.evaluation.evaluate", True
        if not estimated:
            _warn_of_hindsight(parameters, design.frame.index[design.origins[:1]])
            self.given = _thinned(model, parameters, self._most)
            self.stays_here = solved(model, self.given).solved.size == 1
            self.description["parameters"] = f"given ({digest(self.given)[:12]})"
        elif parameters is not None:
            self.description["parameters"] = f"from {getattr(parameters, '__qualname__', type(parameters).__name__)}"
        else:
            from pymc_dsge.estimation.lifecycle import PRELOAD
            from pymc_dsge.estimation.maximum_likelihood import has_no_priors, without_priors
            from pymc_dsge.estimation.posterior import Posterior
            from pymc_dsge.estimation.settings import Settings

            self._settings, self._maximised = Settings.of(asked, earlier), has_no_priors(model, asked.get("priors"))
            if self._maximised and asked["sampler"]:
                raise DSGEError("sampler has no use here: the model gives no priors, so its likelihood is maximised.")
            first = self._arguments(design.origins[0])
            problem = without_priors(*first) if self._maximised else Posterior.of(*first).problem
            if problem.objective.var_lags:
                warn("The estimates are of a DSGE-VAR, but the forecasts come from the DSGE model itself at them.")
            self.chains, self.preload, self.stays_here = self._settings.chains, PRELOAD, False
            self.description |= {k: v for k, v in problem.fingerprint().items() if k != "data"} | asdict(self._settings)
            self.description["parameters"] = "sampled" if asked["sampler"] else "at the mode"

    def _arguments(self, origin: int) -> tuple[Any, ...]:
        """Those of `estimate` that pose the problem."""
        (data, options), (priors, fixed, *objective) = self._design.known(origin), map(self._asked.get, _OF_MODE)
        return self._model, data, priors, fixed, options, *objective

    def estimate(self, origin: int, store: Store) -> Job[State]:
        if self._estimator is not None:
            arguments = self._model, self._estimator, *self._design.known(origin), self._most
            return (yield from finished([Task.once(store, "estimator", _own_estimate, *arguments)]))[0]
        from pymc_dsge.estimation.maximum_likelihood import maximum, without_priors
        from pymc_dsge.estimation.posterior import Posterior
        from pymc_dsge.estimation.stages import checked, peak, sample_whole

        seed = int(np.random.SeedSequence([self._settings.seed, origin]).generate_state(1)[0])
        if self._maximised:
            top = yield from maximum(
                problem := without_priors(*self._arguments(origin)), seed, self._settings.start, store
            )
            names = [entry.name for entry in problem.compiled.spec.estimated]
            return _thinned(self._model, problem.fixed | dict(zip(names, top["parameters"], strict=True)), self._most)
        posterior = Posterior.of(*self._arguments(origin))
        if self._asked["sampler"]:
            run = yield from sample_whole(posterior, replace(self._settings, seed=seed), store)
            # Any doubts about the draws are among the job's notes already.
            with warnings.catch_warnings(action="ignore", category=DSGEWarning):
                return _thinned(self._model, run, self._most)
        top = yield from peak(posterior, checked(posterior, seed), False, self._settings.start, store)
        found = posterior.fixed | dict(zip(posterior.names, top["parameters"], strict=True))
        return _thinned(self._model, found, self._most)


def _own_estimate(model: Model, estimator: Callable, data: pd.DataFrame, options: SampleOptions, most: int) -> State:
    if (found := estimator(data.copy(), **options)) is None:
        raise DSGEError("The estimator returned None. It must return parameters, as Model.solve takes them.")
    return _thinned(model, found, most)


def _thinned(model: Model, source: Any, most: int) -> State:
    """Up to `most` draws, evenly spaced."""
    table = parameters_for(model._compiled, source)
    offset, scales = paths_for(model._compiled, source)
    if offset is not None or (scales is not None and "scales" in scales):
        what = "estimated scales" if offset is None else "an offset"
        raise DSGEError(f"These draws have {what}, which evaluate_forecasts cannot carry past an origin.")
    values = table.values.reshape(int(np.prod(table.shape[:-1])), table.shape[-1])
    kept = np.linspace(0, len(values) - 1, min(most, len(values))).astype(int)
    return {"names": np.array([str(name) for name in table[DIMENSION].values], dtype=str), "values": values[kept]}


def solved(model: Model, table: State, quiet: bool = False) -> Draws:
    """A job solves once to give any error or warning, and its tasks then do so quietly."""
    array = xr.DataArray(table["values"], {DIMENSION: table["names"].tolist()}, ("draw", DIMENSION))
    with warnings.catch_warnings(action="ignore" if quiet else None, category=DSGEWarning):
        return Draws(model._compiled, array)


def given_scales(model: Model, parameters: Any) -> dict[str, Any]:
    """The option scales, if these parameters were estimated with it."""
    if isinstance(parameters, pd.Series):
        return {"scales": scales} if (scales := parameters.attrs.get("given_scales")) else {}
    if not (is_result(parameters) and (origin := Origin.of(parameters)) and origin.recorded and origin.parts):
        return {}
    options = origin.parts[likelihood_of(model._compiled, as_tree(parameters), origin)].problem.options
    return {"scales": options["scales"]} if "scales" in options else {}


def _warn_of_hindsight(parameters: Any, first: pd.Index) -> None:
    origin = Origin.of(parameters) if is_result(parameters) and hasattr(parameters, "posterior") else None
    for part in origin.parts.values() if origin else ():
        seen, start = time_labels(part.problem.sample.frame.index), time_labels(first)
        if isinstance(seen, pd.DatetimeIndex) == isinstance(start, pd.DatetimeIndex) and seen[-1] > start[0]:
            warn(
                f"These parameters were estimated on data after the first origin, {first[0]}, so the forecasts are "
                "not out of sample. For those, pass reestimate= in place of parameters."
            )
            return
