"""The report's sections on what the estimated model implies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError
from pymc_dsge.report import paths, stacks
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.labels import labels_of
from pymc_dsge.report.responses import irf
from pymc_dsge.report.results import average, own_units, percentiles, pooled
from pymc_dsge.report.run import Run

RESPONSE_LENGTH, FORECAST_LENGTH = 20, 12


def fit(run: Run) -> Iterator[Item]:
    result = run.solution.filter(**run.data, variables=run.observables)
    yield Text(
        "Each period is predicted from the data before it, with parameters estimated on the whole sample. "
        "If the model describes the data well, about 90% of the observations fall inside the band."
    )
    chart = paths.filter(result, observables=run.observables)
    yield Chart("The data against predictions one period ahead", chart)

    counted = result.isel(time=slice(run.sample.presample, None))
    data, means, sds = counted["observed"].values, pooled(counted["predicted"], 2), pooled(counted["predicted_sd"], 2)
    errors, ranks = data - average(means), average(ndtr((data - means) / np.maximum(sds, 1e-150)))
    columns = {
        "Observable": run.observables,
        "Observations": (~np.isnan(errors)).sum(axis=0),
        "Mean error": average(errors),
        "RMS error": np.sqrt(average(errors**2)),
        "S.d. of the data": pd.DataFrame(data).std(),
        "Share inside the band": average(np.where(np.isnan(ranks), np.nan, abs(ranks - 0.5) <= 0.45)),
    }
    yield Table("Errors of prediction: the data less the prediction", pd.DataFrame(columns))


def moments(run: Run) -> Iterator[Item]:
    periods = len(run.sample.frame)
    result = run.solution.moments(
        **run.data, lags=1, periods=periods, seed=0, replications=200 if run.origin.maximised else None
    )
    frame = pd.DataFrame({"Observable": run.observables})
    for key, name in (("std", "S.d."), ("autocorr", "Autocorr.")):
        frame[f"{name}, data"] = result[f"data_{key}"].values.ravel()
        simulated = result[key].values.reshape(-1, len(run.observables))
        frame[[f"{name}, {part}" for part in ("model", "5%", "95%")]] = percentiles(simulated, [0.5, 0.05, 0.95]).T
    yield Text(
        f"Samples of {periods} periods are simulated, measurement error included: one at each draw, or 200 at an "
        "estimate by maximum likelihood. The table gives the median and the 5% and 95% quantiles of their standard "
        "deviations and first autocorrelations."
    )
    if run.scaled:
        yield Text("These samples have shocks of the usual sizes. The predictive checks have the scales too.", "note")
    if len(drifting := frame["Observable"][frame["S.d., model"].isna()]):
        yield Text(f"A trend or a unit root moves {listing(drifting)}, for which the model has no moments.", "note")
    yield Table("Moments of the data and of the model", frame)


def responses(run: Run) -> Iterator[Item]:
    result = run.solution.irf(RESPONSE_LENGTH + 1, variables=run.variables)
    ordering = " Correlated shocks are ordered as they are declared." if run.spec.comovements else ""
    yield Text(f"Responses to shocks of one standard deviation, as deviations from the steady state.{ordering}")
    moves = np.nan_to_num(pooled(result, 3)).any(axis=(0, 2, 3))
    if not moves.all():
        yield Text(f"None of these variables responds to {listing(result['shock'].values[~moves])}.", "note")
    shocks = [shock for shock, flag in zip(labels_of(result, "shock"), moves, strict=True) if flag]
    for shock in shocks:
        yield Chart(shock.words, irf(result, shocks=shock.name, variables=run.variables), subject=shock.name)


def variance_decomposition(run: Run) -> Iterator[Item]:
    noisy = any(f"stderr_{name}" in run.spec.calibration for name in run.observables)
    result = run.solution.fevd([1, 4, np.inf], variables=run.observables, measurement_error=noisy)
    yield Text(
        "The share of each shock in the variance of forecast errors, averaged over the draws. "
        "It is not defined where that variance is zero or, under a unit root, infinite."
    )
    yield Chart("Shares by horizon", stacks.fevd(result, variables=run.observables))
    shares = 100 * average(pooled(result, 3)).reshape(-1, result.sizes["shock"])
    horizons = [stacks.horizon_name(horizon) for horizon in result["horizon"].values]
    rows = pd.MultiIndex.from_product([horizons, run.observables], names=["Horizon", "Observable"])
    frame = pd.DataFrame(shares, rows, result["shock"].values).reset_index(allow_duplicates=True)
    yield Table("Shares of the variance, per cent", frame, folded=True, decimals=1)


def shock_sizes(run: Run) -> Iterator[Item]:
    if run.scaled:
        yield Text(
            "Each shock's standard deviation over time. The filter, the smoother, the predictive checks and the "
            "forecast use these. Responses, variance shares and the model's moments are at the usual sizes."
        )
        yield Chart("Shock sizes", paths.shock_sizes(run.solution.shock_sizes(**run.data), shocks=run.scaled))


def smoothed_shocks(run: Run) -> Iterator[Item]:
    unseen = [name for name in run.variables if name not in run.observables]
    result = run.solution.smooth(**run.data, variables=unseen or run.observables)
    yield Text(
        "The shocks that best explain the whole sample. If the model describes the data well, they show no pattern "
        "over time."
    )
    yield Chart("Smoothed shocks", paths.smoothed(result["shocks"], "In each shock's own units, as is its s.d."))
    if unseen:
        chart = paths.smoothed(result["variables"], f"Level, {own_units(result['variables'])}")
        yield Chart("Smoothed variables that are not observed", chart, subject="variables")


def historical_decomposition(run: Run) -> Iterator[Item]:
    result = run.solution.shock_decomposition(**run.data, variables=run.observables)
    yield Text(
        "What each shock has added to the deviation from the steady state and any trend, averaged over the draws. "
        "Measurement error is left out."
    )
    # A few at a time, so that a legend is never far away.
    for first in range(0, len(run.observables), 4):
        names = run.observables[first : first + 4]
        yield Chart(listing(names), stacks.shock_decomposition(result, variables=names), folded=first > 0)


def forecast(run: Run) -> Iterator[Item]:
    if (offsets := run.solution._draws.offsets) and offsets.changing:
        names = listing(sorted(offsets.changing))
        yield Text(
            f"A forecast needs the future offset of {names}. Give it to forecast as offset=, or --offset.", "note"
        )
        return
    try:
        run.solution._draws.scaling.cells(run.sample, FORECAST_LENGTH)
    except DSGEError as error:
        yield Text(f"There is no forecast. {error}", "note")
        return
    result = run.solution.forecast(**run.data, horizon=FORECAST_LENGTH, variables=run.observables)
    yield Text(
        f"From {run.sample.frame.index[-1]}, the end of the sample. The bands carry the uncertainty of the parameters, "
        "the present state, future shocks and measurement error."
    )
    yield Chart("Fan charts", paths.forecast(result, variables=run.observables))
    periods = [str(period) for period in result["time"].to_index()]
    frame = pd.MultiIndex.from_product([run.observables, periods], names=["Observable", "Period"]).to_frame(False)
    frame["Mean"] = average(pooled(result["mean"], 2)).T.ravel()
    for name, share in (("5%", 0.05), ("Median", 0.5), ("95%", 0.95)):
        frame[name] = result["bands"].sel(quantile=share).values.T.ravel()
    yield Table("The forecast in figures", frame, folded=True)
