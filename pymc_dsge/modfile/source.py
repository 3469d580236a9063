"""The text of model files, and the way back from a piece of it to the line that the user wrote."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lark import Token

from pymc_dsge.formulas.places import Location, check, fault
from pymc_dsge.matlab.folder import decode
from pymc_dsge.modfile import limits


def is_file(path: Path) -> bool:
    # Unlike Path.is_file on Python 3.11, this answers for names that are too long or hold a NUL.
    return os.path.isfile(path)


def read_text(path: Path) -> str:
    if not is_file(path):
        raise fault(str(path), "this is not a file." if os.path.exists(path) else "there is no such file.")
    try:
        with path.open("rb") as file:
            raw = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise fault(str(path), f"the file cannot be read ({error.strerror}).") from None
    check(len(raw), limits.FILE_BYTES, "the file's size in bytes", path.name)
    return decode(raw)


def split_lines(text: str, file: str) -> list[str]:
    check(len(text), limits.FILE_BYTES, "the file's size in bytes", file)
    if "\0" in text:
        raise fault(file, "this is a binary file, not the text of a model.")
    # Not str.splitlines, which also breaks at characters that Latin-1 comments hold. Ctrl-Z ends DOS files.
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    check(len(lines), limits.EXPANDED_LINES, "the number of lines", file)
    return lines


@dataclass(frozen=True, eq=False)
class Chunk:
    """A piece of text whose first line came from `origins[line]`."""

    text: str
    origins: Sequence[Location]
    line: int = 0

    @property
    def where(self) -> Location:
        return self.origins[self.line]

    def at(self, token: Token) -> Location:
        return self.on_line(token.line or 1)

    def on_line(self, number: int) -> Location:
        return self.origins[min(self.line + max(number, 1) - 1, len(self.origins) - 1)]
