"""Names from a model file, as text that Matplotlib can always draw."""

import textwrap
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.mathtext import MathTextParser


class Label(NamedTuple):
    name: str
    long_name: str = ""
    tex: str = ""

    @property
    def words(self) -> str:
        return self.long_name or self.name

    @property
    def symbol(self) -> str:
        """The TeX name, or else the bare name."""
        return f"${self.tex}$" if _can_draw(self.tex) else literal(self.name)

    def text(self, width: int, lines: int = 3) -> str:
        """The long name, wrapped; failing that the symbol."""
        if self.words == self.name and _can_draw(self.tex):
            return self.symbol
        words = "".join(letter if letter.isprintable() else " " for letter in self.words)
        return literal(textwrap.fill(words, width, max_lines=lines, break_on_hyphens=False, placeholder="…"))


def literal(text: str) -> str:
    return text.replace("$", r"\$")


@lru_cache(maxsize=1024)
def _can_draw(tex: str) -> bool:
    # Parsing is slow, and a symbol longer than this would not fit a panel.
    if not tex.strip() or len(tex) > 120 or "$" in tex or not tex.isprintable():
        return False
    try:
        MathTextParser("path").parse(f"${tex}$")
    except Exception:  # Mathtext fails in several ways, and each means the same here.
        return False
    return True


def labels_of(result: xr.DataArray | xr.Dataset, dimension: str) -> list[Label]:
    fields: list[Iterable[object]] = [result[dimension].values]
    for extra in (f"{dimension}_long_name", f"{dimension}_tex"):
        fields.append(result[extra].values if extra in result.coords else [""] * result.sizes[dimension])
    return [Label(*map(str, parts)) for parts in zip(*fields, strict=True)]


def viewed_labels(result: xr.DataArray, dimension: str, coordinate: str) -> list[Label]:
    """As `labels_of`, each with its view if `coordinate` gives one."""
    labels = labels_of(result, dimension)
    views = np.broadcast_to(result[coordinate].values if coordinate in result.coords else "plain", len(labels))
    return [
        label if view == "plain" else label._replace(long_name=f"{label.words}, {view.replace('_', ' ')}")
        for label, view in zip(labels, views, strict=True)
    ]
