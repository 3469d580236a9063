"""The files that MATLAB code reads, and those that it would write. Nothing is ever written."""

import base64
import codecs
import os
import posixpath
import re
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.formulas.places import excerpt
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.arrays import check_size
from pymc_dsge.matlab.binary import read_mat
from pymc_dsge.matlab.blocks import Unit
from pymc_dsge.matlab.faults import Mistake
from pymc_dsge.matlab.octave_text import is_octave_text, read_octave_text
from pymc_dsge.matlab.values import Value

_BINARY = "base64 "


def decode(raw: bytes) -> str:
    """UTF-8 if it can be, UTF-16 if it says so, and otherwise Latin-1."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    raw = raw.removeprefix(codecs.BOM_UTF8)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def read_saved(content: bytes, source: str) -> dict[str, Value]:
    """The variables of a .mat file, binary or Octave's text."""
    if is_octave_text(content):
        return read_octave_text(_plain_lines(decode(content)), source)
    return read_mat(content, source)


def _plain_lines(text: str) -> str:
    return re.sub(r"\r\r\n|\r\n?", "\n", text.rstrip("\x1a"))


class Folder:
    """Names are found from `path`, and from folders that the code itself names. With no path, only `kept` is there.

    kept
        Every file that was read, by its name from `path`, as text. From these the code can be read again.
    written
        Patterns for the files that the code would have written, each with the statement that does.
    saved
        The variables that `save` would have put in a file.
    """

    def __init__(self, path: Path | None, kept: dict[str, str] | None = None) -> None:
        self.path, self.kept = path, {} if kept is None else kept
        self.here, self.search = "", [""]
        self.written: dict[str, str] = {}
        self.saved: dict[str, dict[str, Value]] = {}
        self._units: dict[str, Unit | None] = {}
        self._loaded: dict[str, dict[str, Value]] = {}

    def named(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self.here, name.replace("\\", "/")))

    def places(self, name: str) -> list[str]:
        others = (posixpath.normpath(posixpath.join(folder, name)) for folder in self.search[1:])
        return [self.named(name), *(others if "/" not in name and "\\" not in name else ())]

    def writer_of(self, name: str) -> str | None:
        """The statement that would have written this file. Windows ignores letter case."""
        return next((by for pattern, by in self.written.items() if fnmatchcase(name.lower(), pattern.lower())), None)

    def has(self, name: str) -> bool:
        # Unlike Path.is_file on Python 3.11, isfile answers for names that are too long or hold a NUL.
        return name in self.kept or (self.path is not None and os.path.isfile(self.path / name))

    def text(self, name: str) -> str:
        if by := self.writer_of(name):
            raise ValueError(f"{name} is written by {by}, so the copy on disk may be stale")
        if name not in self.kept:
            assert self.path is not None
            if len(self.kept) >= limits.FILES:
                raise ValueError(f"more than the limit of {limits.FILES} files are read")
            limit = limits.SCRIPT_BYTES if name.endswith(".m") else limits.FILE_BYTES
            try:
                with (self.path / name).open("rb") as file:
                    raw = file.read(limit + 1)
            except OSError as error:
                raise ValueError(f"{name} cannot be read ({error.strerror})") from None
            if len(raw) > limit:
                raise ValueError(f"{name} is larger than the limit of {limit // limits.MB} MB")
            is_binary = (name.lower().endswith(".mat") and not is_octave_text(raw)) or raw.startswith(_BINARY.encode())
            self.kept[name] = _BINARY + base64.b64encode(raw).decode() if is_binary else decode(raw)
        return self.kept[name]

    def unit(self, name: str) -> Unit | None:
        """The script or function file of that name."""
        for place in self.places(f"{name}.m"):
            if place not in self._units:
                self._units[place] = Unit(place, _plain_lines(self.text(place))) if self.has(place) else None
            elif self._units[place] and self.written:
                self.text(place)
            if self._units[place]:
                return self._units[place]
        return None

    def load(self, name: str) -> dict[str, Value] | np.ndarray:
        """The variables of a .mat file, or the matrix in a text file."""
        endings = [""] if posixpath.splitext(name)[1] else [".mat", ""]
        for place in (place for ending in endings for place in self.places(name + ending)):
            if place in self.saved:
                return self.saved[place]
            if self.has(place) or self.writer_of(place):
                return self._contents(place)
        raise Mistake(f"there is no file '{excerpt(name, 200)}'")

    def _contents(self, name: str) -> dict[str, Value] | np.ndarray:
        text = self.text(name)
        content = base64.b64decode(text[len(_BINARY) :]) if text.startswith(_BINARY) else text.encode()
        if not (name.lower().endswith(".mat") or is_octave_text(content)):
            return _plain_matrix(_plain_lines(text), name)
        if name not in self._loaded:
            try:
                self._loaded[name] = read_saved(content, name)
            except DataError as error:
                raise ValueError(str(error)) from None
        return self._loaded[name]


def _plain_matrix(text: str, source: str) -> np.ndarray:
    lines = [re.sub(r"[%#].*", "", line).replace(",", " ").replace(";", " ") for line in text.split("\n")]
    rows = [row for line in lines if (row := line.split())]
    check_size(sum(map(len, rows)))
    if re.search(r",[ \t]*,", text):
        raise ValueError(f"{source} has an empty field")
    try:
        return np.array(rows, dtype=float, ndmin=2)
    except ValueError:
        raise ValueError(f"{source} must hold only numbers, as many on each line") from None
