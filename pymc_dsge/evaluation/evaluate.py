"""Forecasts from each origin in turn, with parameters that are given or estimated on what was known then."""

import secrets
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import pandas as pd

from pymc_dsge.analysis.names import Names
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.parameters import DIMENSION, parameter_table
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Data, SampleOptions, time_labels, whole_number
from pymc_dsge.errors import DSGEError, did_you_mean, warn
from pymc_dsge.evaluation.design import Design, Period
from pymc_dsge.evaluation.origin import FIELDS, score_origin
from pymc_dsge.evaluation.result import ForecastEvaluation
from pymc_dsge.evaluation.views import VIEWS
from pymc_dsge.model import Model

_OF_MODE = ("priors", "fixed", "var_lags", "var_weight", "endogenous_prior")
_OF_SAMPLER = ("draws", "tune", "chains", "target_accept")


def evaluate_forecasts(
    model: Model,
    data: Data | None = None,
    *,
    first_origin: Period,
    last_origin: Period | None = None,
    horizon: int = 8,
    window: int | None = None,
    parameters: Any = None,
    reestimate: int | None = None,
    sampler: Literal["nuts", "smc", "metropolis"] | None = None,
    conditions: Names = None,
    method: Literal["filter", "smoother"] = "filter",
    forecast_draws: int = 200,
    seed: int | None = 0,
    cores: int | None = None,
    progress: bool = True,
    **options: Any,
) -> ForecastEvaluation:
    """Forecast the observables from every origin, the last period that a forecast sees, and score the forecasts.

    Parameters
    ----------
    last_origin
        By default the last period but one.
    window
        How many periods, up to its origin, a forecast and an estimation use. By default all.
    parameters
        As for `Model.solve`; by default the calibration. With `reestimate`, an estimator of your own, which is
        called as parameters(data, **options) with the data cut off at the origin.
    reestimate
        Estimate at the first origin and again after every so many: at the mode, unless a `sampler` is named.
    conditions
        Observables whose actual future values are given to the forecast, by `method` as in `Solution.forecast`.
    forecast_draws
        The most draws of a posterior to forecast with.
    options
        Those of `Model.likelihood` and, with `reestimate`, of `estimate`.
    """
    if not isinstance(model, Model):
        raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
    estimation = _estimation_options(options, parameters, reestimate, sampler)
    spec, most = model._compiled.spec, whole_number("forecast_draws", forecast_draws, 1)
    sample: Any = {name: value for name, value in options.items() if name not in estimation}
    design = Design.of(spec, data, sample, (first_origin, last_origin), horizon, window, conditions, method)
    origins, time = design.origins, design.frame.index
    seed = secrets.randbelow(2**31) if seed is None else whole_number("seed", seed, 0)
    every = len(origins) if reestimate is None else whole_number("reestimate", reestimate, 1)
    if reestimate is None:
        _warn_of_hindsight(parameters, time[origins[0] : origins[0] + 1])

    def estimator(origin: int) -> Any:
        known, sample = design.known(origin)
        if reestimate is None or callable(parameters):
            return parameters if reestimate is None else parameters(known, **sample)
        from pymc_dsge.bayes.estimate import estimate, find_mode
        from pymc_dsge.bayes.progress import announcer

        announcer(progress)(f"Estimating on the data to {time[origin]}")
        own = int(np.random.SeedSequence([seed, origin]).generate_state(1)[0])
        if sampler is None:
            return find_mode(model, known, seed=own, **estimation, **sample)
        return estimate(model, known, sampler=sampler, seed=own, cores=cores, progress=False, **estimation, **sample)

    scores = np.full((len(origins), len(FIELDS), len(VIEWS), design.horizon, len(spec.observables)), np.nan)
    used: list[dict] = [{} for _ in origins]
    failures: dict[Any, DSGEError] = {}
    draws: Draws | DSGEError
    for i, origin in enumerate(origins):
        if i % every == 0:
            draws = _attempt(lambda origin=origin: _solve(model, estimator(origin), estimation.get("fixed"), most))  # type: ignore[misc]
        found = draws if isinstance(draws, DSGEError) else _attempt(lambda: score_origin(draws, design, origin))  # noqa: B023
        if isinstance(found, DSGEError):
            failures[time[origin]] = found
        elif isinstance(draws, Draws):
            scores[i], used[i] = found, dict(zip(draws.program.free, draws.thetas.mean(axis=0), strict=True))
    if len(failures) == len(origins):
        raise next(iter(failures.values()))
    for error in dict.fromkeys(failures.values()):
        warn(f"There is no forecast from {listing(str(when) for when in failures if failures[when] is error)}. {error}")
    symbols = {symbol.name: symbol for symbol in spec.variables}
    names: dict[str, Any] = {"observable": list(spec.observables)}
    names["observable_long_name"] = "observable", [symbols[name].long_name or name for name in spec.observables]
    names["observable_tex"] = "observable", [symbols[name].tex or "" for name in spec.observables]
    table = pd.DataFrame(used, time[origins[0] : origins[-1] + 1].rename("origin")).rename_axis(columns=DIMENSION)
    reasons = {when: str(error) for when, error in failures.items()}
    return ForecastEvaluation(table, reasons, design, scores, VIEWS[:1] * len(spec.observables), names)


def _attempt(work: Callable[[], Any]) -> Any:
    try:
        return work()
    except DSGEError as error:
        return error


def _estimation_options(options: dict[str, Any], parameters: Any, reestimate: int | None, sampler: Any) -> dict:
    known = [*SampleOptions.__annotations__, *_OF_MODE, *_OF_SAMPLER]
    for name in options.keys() - set(known):
        raise DSGEError(f"There is no option '{name}'.{did_you_mean(name, known)}")
    chosen = {name: value for name, value in options.items() if name in (*_OF_MODE, *_OF_SAMPLER)}
    given = [*chosen, *["sampler"] * (sampler is not None)]
    if reestimate is None and (given or callable(parameters)):
        raise DSGEError(f"{given[0] if given else 'An estimator'} has no use without reestimate=, such as 4.")
    if reestimate is not None and parameters is not None and not callable(parameters):
        raise DSGEError(
            "Give parameters or reestimate, not both. To hold some parameters while estimating, use fixed=."
        )
    if callable(parameters) and given:
        raise DSGEError(f"{given[0]} has no use when parameters is an estimator of your own.")
    for name in chosen.keys() & set(_OF_SAMPLER) if sampler is None else ():
        raise DSGEError(f"{name} has no use at the mode. Name a sampler.")
    return chosen


def _solve(model: Model, source: Any, fixed: Any, most: int) -> Draws:
    """At up to `most` draws, evenly spaced. A mode lacks the parameters that were fixed."""
    if isinstance(source, pd.Series) and fixed is not None:
        source = {**dict(fixed), **source}
    table = parameter_table(source, model._compiled.spec.calibration)
    if table.ndim > 1:
        values = table.values.reshape(-1, table.shape[-1])
        kept = np.linspace(0, len(values) - 1, min(most, len(values))).astype(int)
        table = type(table)(values[kept], {DIMENSION: table[DIMENSION].values}, ("draw", DIMENSION))
    return Draws(model._compiled, table)


def _warn_of_hindsight(parameters: Any, first: pd.Index) -> None:
    if "model_text" in getattr(parameters, "attrs", {}) and "observed_data" in getattr(parameters, "children", {}):
        seen, origin = parameters["observed_data"]["time"].to_index(), time_labels(first)
        if isinstance(seen, pd.DatetimeIndex) == isinstance(origin, pd.DatetimeIndex) and seen[-1] > origin[0]:
            warn(
                f"These parameters were estimated on data after the first origin, {first[0]}, so the forecasts are "
                "not out of sample. For those, pass reestimate= in place of parameters."
            )
