"""Predictive checks as a picture and as a section of the report."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from pymc_dsge.errors import DSGEError
from pymc_dsge.evaluation.predictive import PredictiveCheck
from pymc_dsge.evaluation.predictive import predictive_check as run_check
from pymc_dsge.report.canvas import BLUE, INK, RED, RULE, Block, Figure, grid, tint
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.labels import Label
from pymc_dsge.report.run import Run

MOST_ROWS = 16


def predictive_check(check: PredictiveCheck) -> Figure:
    """Plot each statistic of the data against the band that holds 90% of its replicates.

    Parameters
    ----------
    check : PredictiveCheck
        From `dsge.predictive_check`. Where a statistic has over 16 rows, the 16 least like the replicates are shown.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.predictive_check(dsge.predictive_check(idata, statistics="std"))
    """
    if not isinstance(check, PredictiveCheck):
        raise DSGEError(f"Expected the result of dsge.predictive_check; got {type(check).__name__}.")
    groups = {name: rows.droplevel(0) for name, rows in check.table.groupby("statistic", sort=False)}
    titles = [f"{name}: {MOST_ROWS} of {len(rows)}" if len(rows) > MOST_ROWS else name for name, rows in groups.items()]
    band: dict[str, Any] = {"color": tint(BLUE, 0.35), "linewidth": 6, "solid_capstyle": "butt"}
    median: dict[str, Any] = {"color": BLUE, "marker": "|", "linestyle": ""}
    dot = {"marker": "o", "markersize": 4, "linestyle": ""}
    styles = {"90% of replicates": band, "median": median, "data": {**dot, "color": INK}}
    styles |= {} if check.passed else {"data, flagged": {**dot, "color": RED}}
    key = [(Line2D([], [], **style), Label(name)) for name, style in styles.items()]
    height = 0.17 * min(max(map(len, groups.values())), MOST_ROWS) + 0.1
    units = "Means and standard deviations in the units of the data; correlations from -1 to 1"
    figure, panels = grid([Block([Label(title) for title in titles])], key, 1, units=units, height=height, margin=2.7)
    figure.data = check.table.reset_index()
    for panel, rows in zip(panels, groups.values(), strict=True):
        rows = rows[rows["p_value"].rank(method="first") <= MOST_ROWS] if len(rows) > MOST_ROWS else rows
        places = np.arange(len(rows))
        panel.hlines(places, rows["q05"], rows["q95"], color=band["color"], linewidth=band["linewidth"])
        panel.plot(rows["median"], places, **median)
        panel.scatter(rows["data"], places, s=16, c=np.where(rows["flagged"], RED, INK), zorder=3)
        panel.set_yticks(places, [Label(name).text(48, 1) for name in rows.index])
        panel.set(ylim=(len(rows) - 0.5, -0.5), xmargin=0.03)
        panel.grid(True, axis="x", color=RULE, linewidth=0.6)
    return figure


def predictive_checks(run: Run) -> Iterator[Item]:
    check = run_check(run.idata, draws=max(run.thinned, 200))
    yield Text(check.verdict, "good" if check.passed else "warning")
    yield Text(
        "Each posterior draw gives one replicate of the data. Of many statistics, a tenth fall outside their bands by "
        "chance, so the verdict asks how often a replicate's most extreme statistic is as extreme as the data's."
    )
    yield Chart("Statistics of the data against those of the replicates", predictive_check(check))
    table = check.table.assign(flagged=np.where(check.table["flagged"], "yes", "")).reset_index()
    yield Table("Posterior predictive checks", table, folded=True)
