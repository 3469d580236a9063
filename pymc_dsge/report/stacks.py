"""Stacked decompositions, of history and of variance."""

import math
import re

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pymc_dsge.analysis.history import INITIAL
from pymc_dsge.analysis.names import OTHER, Names
from pymc_dsge.analysis.variance_shares import ERRORS
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.report.canvas import GREY, INK, LETTERS, RULE, TEXT, Block, Figure, columns_for, grid, settle
from pymc_dsge.report.labels import Label, labels_of, viewed_labels
from pymc_dsge.report.results import average, choose, expect, long_form, own_units, pooled
from pymc_dsge.report.time_axis import TimeAxis

# Neighbours differ in both hue and lightness.
_COLOURS = (
    *("#1f5a96", "#f0a030", "#3a9a6a", "#c0392b", "#8fc1e8", "#6b4596", "#f2dc5d", "#8a5a34", "#f0a0bd", "#0e6b70"),
    *("#b5d77a", "#b5307d", "#f7c59f", "#14284b", "#5fd0c5", "#80801f", "#bfa8e0", "#e8641b", "#4c7ff0", "#6d1524"),
)
_POLICY = re.compile(r"policy|monetary|^(e|eps|eta)_?(r|m|mp)\b", re.IGNORECASE)
_NOT_SHOCKS = {
    INITIAL: ("#d0d3d7", "Initial conditions"),
    ERRORS: ("#d0d3d7", "Measurement error"),
    OTHER: ("#8d949c", "Other shocks"),
}


def _layers(result: xr.DataArray) -> tuple[Floats, list[str], list[tuple[Artist, Label]]]:
    """The mean over draws, its colours and their key. Where colours run out, the least shocks join "other"."""
    values, labels = average(pooled(result, 3)), labels_of(result, "shock")
    shocks = [j for j, label in enumerate(labels) if label.name not in _NOT_SHOCKS]
    if len(shocks) > len(_COLOURS):
        sizes = np.nansum(abs(values), axis=0)
        weight = (sizes / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
        # Readers look for the policy shock, however little it explains.
        policy = [bool(_POLICY.search(f"{label.name} {label.long_name}")) for label in labels]
        least = sorted(shocks, key=lambda j: (not policy[j], -weight[j]))[len(_COLOURS) :]
        least += [j for j, label in enumerate(labels) if label.name == OTHER]
        values = np.dstack([np.delete(values, least, axis=2), values[..., least].sum(axis=2)])
        labels = [label for j, label in enumerate(labels) if j not in least] + [Label(OTHER)]
    unused, colours, key = iter(_COLOURS), [], []
    for label in labels:
        colour, words = _NOT_SHOCKS.get(label.name) or (next(unused), label.long_name)
        colours.append(colour)
        key.append((Patch(color=colour), label._replace(long_name=words)))
    return values, colours, list(key)


def shock_decomposition(result: xr.DataArray, *, variables: Names = None) -> Figure:
    """Plot the shocks' contributions, and a line for their sum, in a panel for each variable. Draws are averaged.

    Parameters
    ----------
    result : DataArray
        From `Solution.shock_decomposition`.
    variables : str or list of str, optional
        Those to show. By default, up to the first 12.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.shock_decomposition(solution.shock_decomposition(data), variables="inflation")
    """
    result = expect(result, "Solution.shock_decomposition", "time", "variable", "shock")
    result = choose(result, "variable", variables, 12)
    values, colours, key = _layers(result)
    key.append((Line2D([], [], color=INK), Label("Deviation from steady state")))
    units, height = f"Deviation from the steady state, {own_units(result)}", 2.0 if values.shape[1] > 1 else 3.2
    figure, panels = grid(
        [Block(viewed_labels(result, "variable", "variable_view"))], key, 1, units=units, height=height
    )
    axes = {"period": result["time"], "variable": result["variable"], "shock": result["shock"]}
    figure.data = long_form(axes, {"contribution": average(pooled(result, 3))})
    axis = TimeAxis(result["time"])
    x = axis.positions(result["time"])
    edges = np.append(x - 0.5, x[-1] + 0.5)
    for panel, parts in zip(panels, values.swapaxes(0, 1), strict=True):
        for signed in (np.maximum(parts, 0.0), np.minimum(parts, 0.0)):
            # Each layer is drawn from zero, over the one outside it, so that no seams show.
            for top, colour in list(zip(signed.cumsum(axis=1).T, colours, strict=True))[::-1]:
                panel.fill_between(edges, np.append(top, top[-1]), step="post", color=colour, linewidth=0)
        panel.axhline(0.0, color=INK, linewidth=0.5)
        panel.plot(x, parts.sum(axis=1), color=INK, linewidth=1.3)
        axis.draw(panel, x.min(), x.max())
        settle(panel)
    return figure


def fevd(result: xr.DataArray, *, variables: Names = None) -> Figure:
    """Plot variance shares: a panel for each horizon, with a bar for each variable. Draws are averaged.

    Parameters
    ----------
    result : DataArray
        From `Solution.fevd`.
    variables : str or list of str, optional
        Those to show. By default, up to the first 40.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.fevd(solution.fevd([1, np.inf]), variables=model.observables)
    """
    result = choose(expect(result, "Solution.fevd", "horizon", "variable", "shock"), "variable", variables, 40)
    values, colours, key = _layers(result)
    names = [label.text(36, 2) for label in labels_of(result, "variable")]
    margin = 0.1 + min(36, max(len(line) for name in names for line in name.split("\n"))) / LETTERS * 0.85
    titles = [Label(horizon_name(horizon)) for horizon in result["horizon"].values]
    columns, rows = columns_for(len(titles), 3), np.arange(len(names))
    units = "Per cent of the variance of forecast errors"
    figure, panels = grid([Block(titles)], key, columns, units=units, height=0.1 + 0.3 * rows.size, margin=margin)
    axes = {name: result[name] for name in ("horizon", "variable", "shock")}
    figure.data = long_form(axes, {"per_cent": 100 * average(pooled(result, 3))})
    for number, (panel, shares) in enumerate(zip(panels, 100 * values, strict=True)):
        edges = np.column_stack([rows - 0.38, rows + 0.38, rows + 0.5]).ravel()
        for end, colour in list(zip(shares.cumsum(axis=1).T, colours, strict=True))[::-1]:
            panel.fill_betweenx(edges, np.outer(end, [1, 1, np.nan]).ravel(), color=colour, linewidth=0)
        for row in rows[np.isnan(shares).all(axis=1)]:
            panel.text(50, row, "not defined", ha="center", va="center", size=8, color=GREY)
        panel.set(xlim=(0, 100), ylim=(rows.size - 0.5, -0.5), xticks=[0, 25, 50, 75, 100], yticks=[])
        panel.grid(False, axis="y")
        panel.grid(True, axis="x", color=RULE)
        if number % columns == 0:
            panel.set_yticks(rows, names, **TEXT)
    return figure


def horizon_name(horizon: float) -> str:
    return "Unconditional" if math.isinf(horizon) else "On impact" if horizon == 1 else f"{horizon:g} periods ahead"
