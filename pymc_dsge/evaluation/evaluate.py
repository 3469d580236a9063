"""Forecasts from each origin in turn, with parameters that are given or estimated on what was known then."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from pymc_dsge.analysis.names import Names
from pymc_dsge.analysis.views import VIEWS
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import digest, model_digest
from pymc_dsge.core.sample import Data, whole_number
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.evaluation.design import Design, Period
from pymc_dsge.evaluation.origin import FIELDS, score_origin
from pymc_dsge.evaluation.result import ForecastEvaluation
from pymc_dsge.evaluation.sources import Source, estimation_options, given_scales, solved
from pymc_dsge.io.runs import write_whole
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.folder import Folder
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, reason, remembered, warn_by_job
from pymc_dsge.model import Model


@documented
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
    **options: Any,
) -> ForecastEvaluation:
    """Forecast the observables from every origin, the last period that a forecast sees, and score the forecasts.

    Parameters
    ----------
    {model}
    {data}
    first_origin : str, Period or int
        A date, or an index label of undated data.
    last_origin : str, Period or int, optional
        By default the sample's last period but one.
    horizon : int, default 8
        The number of periods to forecast from each origin.
    window : int, optional
        How many periods, up to its origin, a forecast and an estimation use. By default all.
    parameters : mapping, Series, DataTree, InferenceData or callable, optional
        As for `Model.solve`; by default the calibration. With `reestimate`, only an estimator of your own, which is
        called as parameters(data, **options) with the data cut off at the origin, and returns such parameters.
    reestimate : int, optional
        Estimate at the first origin and again after every so many. By default nothing is estimated.
    sampler : {"nuts", "smc", "metropolis"}, optional
        With `reestimate`, sample each posterior. By default its mode is used.
    conditions : str or list of str, optional
        Observables whose actual future values are given to the forecast; by default none. They get no score.
    method : {"filter", "smoother"}, default "filter"
        How those values are used, as in `Solution.forecast`.
    forecast_draws : int, default 200
        The most draws of a posterior to forecast with, evenly spaced.
    seed : int or None, default 0
        Each estimation's own seed is derived from it.
    **options
        Keywords of `estimate`. These always apply: first_obs, nobs, presample, prefilter, initial_state, scales,
        cores, client, out, resume, overwrite, checkpoint_interval and progress. `reestimate` without an estimator of
        your own adds priors, fixed, start, var_lags, var_weight and endogenous_prior, and a `sampler` adds draws,
        max_draws, tune, chains and target_accept. `out` gets forecasts.csv and checkpoints. At one given point, or with
        your own estimator, `cores` defaults to 1. pandemic and volatility are refused.

    Returns
    -------
    ForecastEvaluation
        An origin that fails is NaN, with a warning. See docs/forecast-evaluation.md.

    Examples
    --------
    >>> evaluation = dsge.evaluate_forecasts(model, data, first_origin="2003Q4", horizon=2, reestimate=4)
    >>> evaluation
    <ForecastEvaluation: 4 origins, 2003Q4 to 2004Q3; horizons 1 to 2>
    """
    if not isinstance(model, Model):
        raise DSGEError(f"Expected a model from dsge.load(...); got {type(model).__name__}.")
    execution = Execution.of(options)
    estimation, spec = estimation_options(options, parameters, reestimate, sampler), model._compiled.spec
    if spec.known_paths:
        warn(
            f"{spec.file} gives {listing(spec.known_paths)} a known path after the sample. That says nothing of the "
            "periods after each origin, so these forecasts leave it out."
        )
    sample: Any = {name: value for name, value in options.items() if name not in estimation}
    design = Design.of(
        spec,
        data,
        given_scales(model, parameters) | sample,
        (first_origin, last_origin),
        horizon,
        window,
        conditions,
        method,
    )
    origins, time, folder = design.origins, design.frame.index, Folder(execution, "evaluate_forecasts")
    every = len(origins) if reestimate is None else whole_number("reestimate", reestimate, 1)
    asked = {**estimation, "sampler": sampler, "seed": seed}
    source = Source(model, design, parameters, reestimate is not None, asked, folder.earlier, forecast_draws)
    # The last origin is left out, so that a finished evaluation can be carried further.
    description = {"model": model_digest(spec), "data": digest(design.frame), **source.description}
    description |= {"first_origin": str(time[origins[0]]), "horizon": design.horizon, "window": design.window}
    description |= {"reestimate": reestimate and every, "conditions": [spec.observables[i] for i in design.conditioned]}
    description |= {"method": method, "options": {k: str(v) for k, v in sorted(design.options.items())}}
    folder.refuse_changes(folder.earlier, description)
    if execution.cores is None and execution.client is None and source.stays_here:
        execution = replace(execution, cores=1)

    def block(rows: range, store: Store) -> Job[dict[int, Task]]:
        table = source.given or (yield from remembered(store, "parameters", partial(source.estimate, rows[0])))
        if not source.given:
            solved(model, table)
        tasks = {t: Task.once(store, f"origin-{t}", _score, model, table, design, t, counts=not sampler) for t in rows}
        yield list(tasks.values())
        return tasks

    blocks = {str(time[origins[i]]): origins[i : i + every] for i in range(0, len(origins), every)}
    with folder.open(description) as store:
        stores = {name: store.part(name) for name in blocks}
        jobs = {name: block(rows, stores[name]) for name, rows in blocks.items()}
        width = max(len(origins), len(blocks) * source.chains)
        done, failed = run_jobs(jobs, execution, "Forecasting", width, source.preload, callable(parameters))
        tasks = {origin: task for found in done.values() for origin, task in found.items()}
        errors = {origin: error for name, error in failed.items() for origin in blocks[name]}
        errors |= {origin: task.error for origin, task in tasks.items() if task.error is not None}
        if len(errors) == len(origins):
            raise errors[origins[0]]
        reasons = {time[origin]: reason(errors[origin]) for origin in sorted(errors)}
        result = _result(model, design, [tasks[t].state if t in tasks else {} for t in origins], reasons)
        if execution.out:
            table = result.to_dataset().drop_dims("time").reset_coords(drop=True).to_dataframe()
            write_whole(execution.out / "forecasts.csv", table.to_csv)
    warn_by_job({name if reestimate else "": part.notes for name, part in stores.items()})
    warn_by_job({str(when): [f"There is no forecast. {text}"] for when, text in reasons.items()})
    return result


def _score(model: Model, table: State, design: Design, origin: int) -> State:
    draws = solved(model, table, quiet=True)
    return {"scores": score_origin(draws, design, origin), "names": table["names"], "means": draws.thetas.mean(axis=0)}


def _result(model: Model, design: Design, states: list[State], failures: dict[Any, str]) -> ForecastEvaluation:
    spec, origins = model._compiled.spec, design.origins
    blank = np.full((len(FIELDS), len(VIEWS), design.horizon, len(spec.observables)), np.nan)
    used = [dict(zip(map(str, state.get("names", ())), state.get("means", ()), strict=True)) for state in states]
    index = design.frame.index[origins[0] : origins[-1] + 1].rename("origin")
    symbols = {symbol.name: symbol for symbol in spec.variables}
    names: dict[str, Any] = {"observable": list(spec.observables)}
    names["observable_long_name"] = "observable", [symbols[name].long_name or name for name in spec.observables]
    names["observable_tex"] = "observable", [symbols[name].tex or "" for name in spec.observables]
    scores, views = np.array([state.get("scores", blank) for state in states]), VIEWS[:1] * len(spec.observables)
    return ForecastEvaluation(
        pd.DataFrame(used, index).rename_axis(columns=DIMENSION), failures, design, scores, views, names
    )
