"""Names from a model file, as text that Matplotlib can always draw."""

import textwrap
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.mathtext import MathTextParser

from pymc_dsge.report.fonts import families_for


class Label(NamedTuple):
    name: str
    long_name: str = ""
    tex: str = ""
    view: str = ""

    @property
    def words(self) -> str:
        return self.long_name or self.name

    @property
    def symbol(self) -> str:
        """The TeX name, or else the bare name."""
        return f"${self.tex}$" if _can_draw(self.tex) else literal(_legible(self.name))

    def text(self, width: int, lines: int = 3) -> str:
        """The long name, wrapped; failing that the symbol."""
        words = "".join(letter if letter.isprintable() else " " for letter in self.words)
        if families_for(words) is None:
            words = _legible(self.name)
        if words == self.name and _can_draw(self.tex) and not self.view:
            return self.symbol
        words += f", {self.view}" if self.view else ""
        if any(unicodedata.east_asian_width(letter) in "WF" for letter in words):
            width = max(width // 2, 4)
        return literal(textwrap.fill(words, width, max_lines=lines, break_on_hyphens=False, placeholder="…"))


def _legible(name: str) -> str:
    """The last resort for a name that has no plainer one, such as a group's: its letters by their numbers."""
    return name if families_for(name) else name.encode("ascii", "backslashreplace").decode()


def literal(text: str) -> str:
    return text.replace("$", r"\$")


def _is_mathematical(letter: str) -> bool:
    """Mathtext has its own fonts, and no others to fall back on."""
    return ord(letter) < 0x500 or 0x2000 <= ord(letter) < 0x2300


@lru_cache(maxsize=1024)
def _can_draw(tex: str) -> bool:
    # Parsing is slow, and a symbol longer than this would not fit a panel.
    if not tex.strip() or len(tex) > 120 or "$" in tex or not (tex.isprintable() and all(map(_is_mathematical, tex))):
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
        label if view == "plain" else label._replace(view=view.replace("_", " "))
        for label, view in zip(labels, views, strict=True)
    ]
