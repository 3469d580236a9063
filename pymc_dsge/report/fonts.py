"""Which fonts can draw a name, whatever its script."""

import unicodedata
from functools import cache, lru_cache

import matplotlib
from matplotlib import font_manager

# These must be joined or reordered, which Matplotlib does from version 3.11: from Hebrew to Myanmar, and Khmer.
_SHAPED = (range(0x590, 0x10A0), range(0x1780, 0x1800), range(0xFB1D, 0xFF00))


@cache
def _letters(file: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError, ValueError):
        return frozenset()


def _file(family: str) -> str | None:
    try:
        return font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
    except ValueError:
        return None


def families_for(text: str) -> list[str] | None:
    """The user's font families, followed by any others that the text needs. None if it cannot be drawn."""
    own = list(matplotlib.rcParams["font.family"])
    if text.isascii():
        return own
    if matplotlib.__version_info__ < (3, 11) and any(ord(letter) in block for letter in text for block in _SHAPED):
        return None
    missing = {ord(letter) for letter in text if unicodedata.category(letter)[0] != "C"}
    for file in filter(None, map(_file, own)):
        missing -= _letters(file)
    others = _covering(frozenset(missing))
    return None if others is None else [*own, *others]


@lru_cache(maxsize=256)
def _covering(missing: frozenset[int]) -> tuple[str, ...] | None:
    if not missing:
        return ()
    # The last resort has a box for every letter, and the fonts for TeX put symbols in the places of letters.
    names = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal"}
    usable = sorted(name for name in names if not name.replace(" ", "").lstrip(".").startswith(("LastResort", "cm")))
    counts = {name: missing & _letters(file) for name in usable if (file := _file(name))}
    best = max(counts, key=lambda name: (len(counts[name]), "Mono" not in name), default=None)
    if best is None or not counts[best] or (rest := _covering(missing - counts[best])) is None:
        return None
    return best, *rest
