"""Panels of plain lines, over time or over numbers."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pymc_dsge.report.canvas import BLUE, INK, RED, Block, Figure, columns_for, grid, remark, settle, tint
from pymc_dsge.report.labels import Label
from pymc_dsge.report.time_axis import TimeAxis

_BAND = ["5%", "95%"]
_COLOURS = (BLUE, RED, "#3a9a6a", "#f0a030", "#6b4596", "#8a5a34")


def lines(panels: Mapping[str, pd.DataFrame], units: str, axis: str = "") -> Figure:
    """A panel for each frame, and a line for each column. "5%" and "95%" make a band, and "Data" is black."""
    names = list(dict.fromkeys(str(name) for frame in panels.values() for name in frame))
    drawn = [name for name in names if name not in ("Data", *_BAND)]
    # Blue is hard to tell from the data's black, unless a band sets it off.
    skipped = "Data" in names and _BAND[0] not in names
    colours = {name: _COLOURS[i % len(_COLOURS)] for i, name in enumerate(drawn, skipped)} | {"Data": INK}
    key: list[tuple[Artist, Label]] = [(Line2D([], [], color=colours[n]), Label(n)) for n in names if n not in _BAND]
    key += [(Patch(color=tint(BLUE, 0.2)), Label("90% band"))] * (_BAND[0] in names)
    columns = columns_for(len(panels), 4 if len(panels) > 9 and axis else 3)
    figure, axes = grid([Block([*map(Label, panels)])], key if len(key) > 1 else [], columns, units=units, axis=axis)
    for panel, frame in zip(axes, panels.values(), strict=True):
        frame, x = frame.rename(columns=str), frame.index.to_numpy()
        if is_dated := isinstance(frame.index, pd.PeriodIndex):
            x = frame.index.asi8
        if _BAND[0] in frame:
            panel.fill_between(x, *frame[_BAND].to_numpy().T, color=tint(BLUE, 0.2), linewidth=0)
        for name in frame.columns.difference(_BAND, sort=False):
            panel.plot(x, frame[name].to_numpy(float), color=colours[name], linewidth=1.2)
        if is_dated:
            TimeAxis(xr.DataArray(frame.index, dims="time", coords={"time": frame.index.rename("time")})).draw(
                panel, x[0], x[-1]
            )
        elif frame.index.dtype.kind == "i":
            panel.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        if frame.isna().all(axis=None):
            remark(panel, "no data")
        settle(panel)
    frames = {title: frame.rename(index=str).rename_axis(axis or "period") for title, frame in panels.items()}
    figure.data = pd.concat(frames, names=["panel"]).reset_index()
    return figure
