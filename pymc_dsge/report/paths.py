"""Paths over time: fan charts, rolling forecasts, one-step predictions and smoothed paths."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pymc_dsge.analysis.mixture import mixture_quantiles
from pymc_dsge.analysis.names import Names
from pymc_dsge.core.sample import whole_number
from pymc_dsge.evaluation.result import ForecastEvaluation
from pymc_dsge.kernels.runtime.jit import Floats, Ints
from pymc_dsge.report.canvas import BLUE, GREY, INK, RED, Block, Figure, columns_for, grid, settle, tint
from pymc_dsge.report.labels import Label, labels_of, viewed_labels
from pymc_dsge.report.results import (
    average,
    choose,
    coverages,
    expect,
    long_form,
    own_units,
    percentiles,
    pooled,
    quantile_name,
)
from pymc_dsge.report.run import Run
from pymc_dsge.report.time_axis import TimeAxis
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.groups import is_result

MOST_PANELS = 30


def _line(colour: str, words: str) -> tuple[Artist, Label]:
    return Line2D([], [], color=colour), Label(words)


def _shades(widths: Sequence[float]) -> tuple[list[tuple[float, float, float]], list[tuple[Artist, Label]]]:
    colours = [tint(BLUE, 0.6 * (i + 1) / (len(widths) + 2)) for i in range(len(widths))]
    key = [(Patch(color=c), Label(f"{100 * w:.4g}% band")) for c, w in zip(colours, widths, strict=True)]
    return colours, list(key[::-1])


def _outcomes(panel: Axes, x: Ints, values: Floats) -> None:
    panel.plot(x, values, color=INK, linewidth=1.1, zorder=3)
    # A value between two missing ones has no line to be seen by.
    seen = np.pad(~np.isnan(values), 1)
    if (alone := seen[1:-1] & ~seen[:-2] & ~seen[2:]).any():
        panel.plot(x[alone], values[alone], "o", color=INK, markersize=2, zorder=3)


def forecast(result: xr.Dataset, *, variables: Names = None, past: int = 20) -> Figure:
    """Plot fan charts of a forecast's bands and its mean, after the last periods of history.

    Parameters
    ----------
    result : Dataset
        From `Solution.forecast`. Its quantiles are paired from the outside in.
    variables : str or list of str, optional
        Those to show. By default, up to the first 30.
    past : int, default 20
        The periods of history to show.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.forecast(solution.forecast(data), variables="inflation", past=12)
    """
    bands, mean, history = (
        choose(expect(result, "Solution.forecast", *dims, "variable", field=field), "variable", variables, most)
        for field, dims, most in (
            ("bands", ("quantile", "time"), MOST_PANELS),
            ("mean", ("time",), None),
            ("history", ("past",), None),
        )
    )
    history = history.isel(past=slice(max(0, history.sizes["past"] - whole_number("past", past, 1)), None))
    bands = bands.sortby("quantile")
    shares, edges = bands["quantile"].values, average(pooled(bands, 3))
    colours, key = _shades([shares[-1 - i] - shares[i] for i in range(shares.size // 2)])
    titles = labels_of(bands, "variable")
    key = [_line(INK, "History"), _line(BLUE, "Mean forecast"), *key]
    figure, panels = grid([Block(titles)], key, columns_for(len(titles), 3), units=f"Level, {own_units(mean)}")

    axis, centre, before = TimeAxis(mean["time"]), average(pooled(mean, 2)), average(pooled(history, 2))
    fan = {"mean": centre.T} | {quantile_name(share): edge.T for share, edge in zip(shares, edges, strict=True)}
    rows = [
        long_form({"variable": mean["variable"], "period": time}, columns)
        for time, columns in ((history["past"], {"history": before.T}), (mean["time"], fan))
    ]
    figure.data = pd.concat(rows, ignore_index=True)
    then = axis.positions(history["past"])
    x = np.append(then[-1], axis.positions(mean["time"]))
    for i, panel in enumerate(panels):
        for j, colour in enumerate(colours):
            low, high = (np.append(before[-1, i], edges[side, :, i]) for side in (j, -1 - j))
            panel.fill_between(x, low, high, color=colour, linewidth=0)
        panel.axvline(x[0], color=GREY, linewidth=0.6, linestyle=":")
        panel.plot(x, np.append(before[-1, i], centre[:, i]), color=BLUE, linewidth=1.5)
        _outcomes(panel, then, before[:, i])
        axis.draw(panel, then[0], x[-1])
        settle(panel)
    return figure


def rolling_forecasts(result: ForecastEvaluation | xr.Dataset, *, observables: Names = None) -> Figure:
    """Plot each origin's forecast as a thin line that leaves the data.

    Parameters
    ----------
    result : ForecastEvaluation or Dataset
        From `evaluate_forecasts`, in any view but "cumulated"; or a Dataset with forecast (origin, horizon,
        observable) and data (time, observable). An origin is the last period of data, and horizons count from 1.
    observables : str or list of str, optional
        Those to show. By default, up to the first 30.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.rolling_forecasts(evaluation, observables="inflation")
    """
    result = result._paths() if isinstance(result, ForecastEvaluation) else result
    source = "a forecast evaluation"
    paths = expect(result, source, "origin", "horizon", "observable", field="forecast")
    paths = choose(paths, "observable", observables, MOST_PANELS)
    data = expect(result, source, "time", "observable", field="data").sel(observable=paths["observable"].values)
    titles = viewed_labels(paths, "observable", "view")
    key = [_line(INK, "Data"), _line(RED, "Forecasts")]
    figure, panels = grid([Block(titles)], key, min(len(titles), 2), units=f"Level, {own_units(paths)}")

    axis, outcomes, values = TimeAxis(data["time"]), average(pooled(data, 2)), average(pooled(paths, 3))
    figure.data = long_form({name: paths[name] for name in ("origin", "horizon", "observable")}, {"forecast": values})
    time, origins = axis.positions(data["time"]), axis.positions(paths["origin"])
    x = origins[:, None] + np.append(0, paths["horizon"].values).astype(int)
    shown = time >= origins.min() - max(8, np.ptp(x) // 4)
    for i, panel in enumerate(panels):
        known = dict(zip(time, outcomes[:, i], strict=True))
        starts = [known.get(origin, np.nan) for origin in origins]
        panel.plot(x.T, np.column_stack([starts, values[..., i]]).T, color=RED, linewidth=0.7, alpha=0.75)
        _outcomes(panel, time[shown], outcomes[shown, i])
        axis.draw(panel, time[shown].min(initial=x.min()), time.max(initial=x.max()))
        settle(panel)
    return figure


def filter(result: xr.Dataset, *, observables: Names = None, bands: float | Sequence[float] = 0.9) -> Figure:
    """Plot the data against their predictions from the period before.

    Parameters
    ----------
    result : Dataset
        From `Solution.filter`.
    observables : str or list of str, optional
        Those to show. By default, up to the first 30.
    bands : float or list of float, default 0.9
        The probabilities of the predictions' equal-tailed bands, which pool any draws.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.filter(solution.filter(data), observables="inflation")
    """
    observed, predicted, sd = (
        expect(result, "Solution.filter", "time", "observable", field=field)
        for field in ("observed", "predicted", "predicted_sd")
    )
    observed, widths = choose(observed, "observable", observables, MOST_PANELS), coverages(bands)
    means, sds = (pooled(part.sel(observable=observed["observable"].values), 2) for part in (predicted, sd))
    (colours, key), titles = _shades(widths), labels_of(observed, "observable")
    key = [_line(INK, "Data"), _line(RED, "Prediction, one period ahead"), *key]
    height = 1.5 if len(titles) > 4 else None
    figure, panels = grid([Block(titles)], key, min(len(titles), 2), units=f"Level, {own_units(sd)}", height=height)

    axis = TimeAxis(observed["time"])
    x, data, centre = axis.positions(observed["time"]), average(pooled(observed, 2)).T, average(means).T
    edges = np.array([[_band(means[..., i], sds[..., i], width) for i in range(len(titles))] for width in widths])
    columns = {"data": data, "prediction": centre}
    for width, band in zip(widths, edges, strict=True):
        columns |= {quantile_name((1 - width) / 2): band[:, 0], quantile_name((1 + width) / 2): band[:, 1]}
    figure.data = long_form({"observable": observed["observable"], "period": observed["time"]}, columns)
    for i, panel in enumerate(panels):
        for colour, band in zip(colours, edges, strict=True):
            panel.fill_between(x, *band[i], color=colour, linewidth=0)
        panel.plot(x, centre[i], color=RED, linewidth=1.0)
        _outcomes(panel, x, data[i])
        axis.draw(panel, x.min(), x.max())
        settle(panel)
    return figure


def shock_sizes(result: Any, *, shocks: Names = None) -> Figure:
    """Plot each shock's standard deviation over time: its median over the draws, in a 90% band.

    Parameters
    ----------
    result : DataArray or DataTree
        From `Solution.shock_sizes`; or a sampler's result, for the sizes over its own sample.
    shocks : str or list of str, optional
        Those to show. By default, up to the first 30.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.shock_sizes(solution.shock_sizes(data, scales={"e_R": {"1980Q2": 4}}))
    """
    if is_result(result):
        run = Run(result, 1000)
        warn_if_unconverged(run.idata)
        result = run.solution.shock_sizes(**run.data)
    sizes = choose(expect(result, "Solution.shock_sizes", "time", "shock"), "shock", shocks, MOST_PANELS)
    figure = smoothed(sizes, "Standard deviation, in each shock's own units", "Median", "90% band")
    for panel in figure.axes:
        panel.set_ylim(bottom=0)
    return figure


def smoothed(
    result: xr.DataArray, units: str, middle: str = "Mean", band: str = "90% band, from the parameters alone"
) -> Figure:
    """Paths (..., time, shock or variable) as their mean or median, and a band over the draws."""
    dimension, draws = str(result.dims[-1]), pooled(result, 2)
    low, median, high = percentiles(draws, [0.05, 0.5, 0.95]).swapaxes(1, 2)
    centre, (colour,) = average(draws).T if middle == "Mean" else median, _shades([0.9])[0]
    key = [_line(BLUE, middle), (Patch(color=colour), Label(band))]
    titles = labels_of(result, dimension)
    figure, panels = grid([Block(titles)], key, columns_for(len(titles), 3), units=units, height=1.3)
    axes = {dimension: result[dimension], "period": result["time"]}
    figure.data = long_form(axes, {middle.lower(): centre, "q05": low, "q95": high})
    axis = TimeAxis(result["time"])
    x = axis.positions(result["time"])
    for i, panel in enumerate(panels):
        panel.fill_between(x, low[i], high[i], color=colour, linewidth=0)
        panel.plot(x, centre[i], color=BLUE, linewidth=1.0)
        axis.draw(panel, x.min(), x.max())
        settle(panel)
    return figure


def _band(means: Floats, sds: Floats, width: float) -> Floats:
    """The edges by time, over the draws that have a result; NaN where a diffuse start predicts nothing yet."""
    known = np.isfinite(means + sds)
    draws, edges = known.any(axis=1), np.full((2, means.shape[1]), np.nan)
    if draws.any():
        periods = known[draws].all(axis=0)
        tails = [(1 - width) / 2, (1 + width) / 2]
        edges[:, periods] = mixture_quantiles(means[draws][:, periods], sds[draws][:, periods], tails)
    return edges
