"""Grids of panels in one style. Sizes are in inches: a layout engine would double the time to draw."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib.figure
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pymc_dsge.report.fonts import families_for
from pymc_dsge.report.labels import Label, literal

INK, GREY, RULE, BLUE, RED = "#1d2329", "#66707a", "#e2e5e9", "#1f5a96", "#c0392b"
WIDTH, EDGE, LINE = 9.0, 0.2, 0.155
# Letters of 9-point text in an inch, on the safe side.
LETTERS = 14.0
TEXT: dict[str, Any] = {"color": INK, "usetex": False, "parse_math": True}


class Figure(matplotlib.figure.Figure):
    """Unknown to pyplot, so it needs no screen and no closing, yet it shows in a notebook.

    `data` holds the numbers that it shows.
    """

    data: pd.DataFrame

    def draw(self, renderer: Any) -> None:
        self._choose_fonts()
        super().draw(renderer)

    def _choose_fonts(self) -> None:
        """Names in other scripts may need fonts beside the user's."""
        texts = [*self.texts, *(text for legend in self.legends for text in legend.get_texts())]
        for panel in self.axes:
            texts += [child for child in panel.get_children() if isinstance(child, Text)]
            texts += [tick.label1 for tick in panel.yaxis.majorTicks]
        for text in texts:
            if not text.get_text().isascii() and (families := families_for(text.get_text())):
                text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


class Block(NamedTuple):
    """Panels under a common heading."""

    titles: Sequence[Label]
    heading: Label | None = None


def tint(colour: str, strength: float) -> tuple[float, float, float]:
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue


def columns_for(count: int, most: int) -> int:
    """As few columns as need no more rows than `most` columns do."""
    return math.ceil(count / math.ceil(count / most))


def grid(
    blocks: Sequence[Block],
    key: Sequence[tuple[Artist, Label]],
    columns: int,
    *,
    units: str,
    height: float | None = None,
    margin: float = 0.0,
    axis: str = "",
) -> tuple[Figure, list[Axes]]:
    """A figure with a panel for each title, under a line that says their `units`, and with the legend `key`.

    `axis` names their common x axis. With a `margin`, the panels of a row leave that much room on the left for labels
    that they share.
    """
    gap = 0.25 if margin else 0.62
    width = (WIDTH - EDGE - margin) / columns - gap
    height = height or min(0.72 * width, 1.9 if columns > 1 else 2.5)
    top, places, headings = 0.3, [], []
    for block in blocks:
        if block.heading:
            headings.append((top + 0.05, block.heading.text(90, 1)))
            top += 0.33
        for first in range(0, len(block.titles), columns):
            titles = [title.text(int(LETTERS * (width + 0.1))) for title in block.titles[first : first + columns]]
            top += 0.12 + LINE * max(title.count("\n") + 1 for title in titles)
            places += [(margin + gap + i * (width + gap), top, title) for i, title in enumerate(titles)]
            top += height + 0.33

    entries = [label.text(60, 1) for _, label in key]
    across = max(1, int((WIDTH - 2 * EDGE) / (0.55 + max(map(len, entries), default=0) / 16)))
    total = top + (0.2 if axis else 0.0) + (0.15 + 0.18 * math.ceil(len(key) / across) if key else 0.0)
    figure = Figure((WIDTH, total), facecolor="white")
    figure.set_layout_engine("none")
    for depth, heading in headings:
        figure.text(EDGE / WIDTH, 1 - depth / total, heading, size=11, weight="bold", va="top", **TEXT)
    if axis:
        middle = (margin + gap + WIDTH - EDGE) / 2 / WIDTH
        figure.text(middle, 1 - top / total, axis, size=8, ha="center", va="top", color=GREY, usetex=False)
    figure.text(EDGE / WIDTH, 1 - 0.1 / total, literal(units), size=8, va="top", color=GREY, usetex=False)
    if key:
        _legend(figure, [handle for handle, _ in key], entries, across)
    panels = []
    for left, depth, title in places:
        panels.append(figure.add_axes((left / WIDTH, 1 - (depth + height) / total, width / WIDTH, height / total)))
        _style(panels[-1], title)
    return figure, panels


def _legend(figure: Figure, handles: list[Artist], entries: list[str], across: int) -> None:
    # Older versions of Matplotlib drop a label that starts with an underscore, so the text is set afterwards.
    legend = figure.legend(
        handles, ["-"] * len(handles), loc="lower center", ncols=across, frameon=False, fontsize=8, columnspacing=1.4
    )
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set(text=entry, **TEXT)


def _style(panel: Axes, title: str) -> None:
    # Fixed places for the title and the axes' labels spare Matplotlib from measuring every tick.
    panel.xaxis.set_label_coords(0.5, -0.25 * panel.figure.dpi / panel.bbox.height)
    panel.yaxis.set_label_coords(-0.42 * panel.figure.dpi / panel.bbox.width, 0.5)
    panel.set_title(title, loc="left", size=9, pad=5, y=1.0, **TEXT)
    panel.set(facecolor="white", axisbelow=True, xmargin=0.0)
    panel.spines[["top", "right", "left"]].set_visible(False)
    panel.spines["bottom"].set(color=GREY, linewidth=0.6)
    panel.tick_params(labelsize=8, colors=GREY, length=2.5, width=0.6, left=False, top=False, right=False, pad=2)
    panel.grid(False, axis="x")
    panel.grid(True, axis="y", color=RULE, linewidth=0.6, linestyle="-")
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
        axis.set_major_formatter(FuncFormatter(_tick))


def _tick(value: float, position: int | None) -> str:
    return f"{round(value, 14) + 0.0:.7g}".replace("-", "\N{MINUS SIGN}")


def settle(panel: Axes) -> None:
    """Keep rounding error about a constant from being magnified into a curve."""
    low, high = panel.dataLim.intervaly
    if math.isfinite(high - low) and high - low < 1e-10 * max(1.0, abs(high)):
        panel.set_ylim(high - 1.0, high + 1.0)


def remark(panel: Axes, words: str) -> None:
    panel.text(0.5, 0.5, words, transform=panel.transAxes, ha="center", va="center", size=8, color=GREY)
    panel.set_yticks([])
