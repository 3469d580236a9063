"""Grids of impulse responses."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from pymc_dsge.analysis.names import Names
from pymc_dsge.report.canvas import BLUE, GREY, Block, Figure, columns_for, grid, remark, settle, tint
from pymc_dsge.report.labels import Label, labels_of, viewed_labels
from pymc_dsge.report.results import choose, coverages, expect, long_form, own_units, percentiles, pooled, quantile_name

MOST_PANELS = 120


def irf(
    result: xr.DataArray, *, shocks: Names = None, variables: Names = None, bands: float | Sequence[float] = (0.68, 0.9)
) -> Figure:
    """Plot impulse responses, a panel for each shock and variable. A posterior shows as its median and bands.

    Parameters
    ----------
    result : DataArray
        From `Solution.irf`.
    shocks, variables : str or list of str, optional
        Those to show. By default all, or the first that fit in 120 panels.
    bands : float or list of float, default (0.68, 0.9)
        The probabilities of a posterior's equal-tailed bands.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.irf(solution.irf(20), shocks="e_R", variables=["x", "pi"])
    >>> figure.savefig("policy.png")
    """
    result = choose(expect(result, "Solution.irf", "shock", "variable", "horizon"), "shock", shocks, MOST_PANELS)
    result = choose(result, "variable", variables, max(1, MOST_PANELS // result.sizes["shock"]))
    draws, horizon, widths = pooled(result, 3), result["horizon"].values, coverages(bands)
    widths = widths if len(draws) > 1 else []
    tails = [(1 - width) / 2 for width in widths]
    shares = [0.5, *tails, *(1 - tail for tail in tails)]
    quantiles = percentiles(draws, shares).reshape(-1, draws[0, ..., 0].size, horizon.size)
    colours = [tint(BLUE, 0.5 * (i + 1) / (len(widths) + 0.5)) for i in range(len(widths))]

    key: list[tuple[Artist, Label]] = [(Line2D([], [], color=BLUE), Label("Median"))] if widths else []
    key += [(Patch(color=c), Label(f"{100 * w:g}% credible band")) for c, w in zip(colours, widths, strict=True)][::-1]
    causes, effects = labels_of(result, "shock"), viewed_labels(result, "variable", "variable_view")
    blocks = [Block(causes, effects[0])] if len(effects) == 1 < len(causes) else [Block(effects, c) for c in causes]
    units = f"Deviation from the steady state, {own_units(result)}, after {result.attrs.get('impulse', 'the shock')}"
    columns = columns_for(len(blocks[0].titles), 4)
    figure, panels = grid(blocks, key, columns, units=units, axis="Periods after the shock")
    names = map(quantile_name, shares) if widths else ["response"]
    axes = {name: result[name] for name in ("shock", "variable", "horizon")}
    figure.data = long_form(axes, dict(zip(names, quantiles, strict=True)))

    for panel, (median, *edges) in zip(panels, quantiles.swapaxes(0, 1), strict=True):
        for colour, low, high in zip(colours, edges, edges[len(widths) :], strict=False):
            panel.fill_between(horizon, low, high, color=colour, linewidth=0)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))
        if np.isnan(median).all():
            remark(panel, "not defined")
            continue
        panel.axhline(0.0, color=GREY, linewidth=0.6)
        panel.plot(horizon, median, color=BLUE, linewidth=1.5, marker="o" if horizon.size == 1 else "")
        settle(panel)
    return figure
