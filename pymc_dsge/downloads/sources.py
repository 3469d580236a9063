"""download.toml: which files to fetch, and where in them each series is. docs/contributing.md lists the keys."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

from pymc_dsge.errors import DataError, did_you_mean
from pymc_dsge.shipped import shipped_models

FREQUENCIES = ("daily", "monthly", "quarterly", "annual")
AGGREGATES = ("mean", "sum", "in_force")


@dataclass(frozen=True)
class File:
    url: str
    sha256: str
    credit: str
    publisher: str | None = None

    @property
    def name(self) -> str:
        return PurePosixPath(unquote(urlsplit(self.url).path)).name


@dataclass(frozen=True)
class Series:
    """Where one series lies in a file. Rows and columns are numbered from 1."""

    file: File
    column: str | None = None
    frequency: str = "quarterly"
    sheet: str | None = None
    header: int = 1
    dates: str | int = 1
    across: bool = False
    shift: int = 0
    where: dict[str, str | list[str]] = field(default_factory=dict)
    aggregate: str = "mean"
    start: str | None = None
    last: str | None = None

    def __post_init__(self) -> None:
        for key, known in ("frequency", FREQUENCIES), ("aggregate", AGGREGATES):
            if getattr(self, key) not in known:
                raise ValueError(f"{key} must be one of {', '.join(known)}, not '{getattr(self, key)}'")
        if self.across == (self.column is not None):
            raise ValueError("a series needs either a column or across = true")


@dataclass(frozen=True)
class ReadyMade:
    """One file of observables. `columns` gives their names in it, and `start` dates it if it is undated."""

    file: File
    columns: dict[str, str]
    start: str | None = None

    @property
    def files(self) -> list[File]:
        return [self.file]


@dataclass(frozen=True)
class Raw:
    """The series that the model's recipe starts from."""

    series: dict[str, Series]

    @property
    def files(self) -> list[File]:
        return list(dict.fromkeys(series.file for series in self.series.values()))


def downloadable() -> list[str]:
    return [name for name, folder in shipped_models().items() if (folder / "download.toml").exists()]


def source_of(name: str) -> ReadyMade | Raw:
    if name not in (known := downloadable()):
        raise DataError(
            f"There are no data to download for '{name}'; there are for {', '.join(known)}."
            + did_you_mean(str(name), known)
        )
    path = shipped_models()[name] / "download.toml"
    try:
        text = _read(path)
        if "url" in text:
            file, rest = _split(text)
            return ReadyMade(file, **rest)
        included = _read(path.parent / text["include"])["files"] if "include" in text else {}
        return _raw(included | text.get("files", {}), text["series"])
    except KeyError as error:
        raise DataError(f"{path} lacks the key {error}.") from None
    except (OSError, TypeError, ValueError) as error:
        raise DataError(f"{path} cannot be used: {error}.") from None


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text("utf-8"))


def _split(entry: dict[str, Any]) -> tuple[File, dict[str, Any]]:
    """The file, and the other keys, which say how to read it."""
    rest = dict(entry)
    return File(rest.pop("url"), rest.pop("sha256"), rest.pop("credit"), rest.pop("publisher", None)), rest


def _raw(files: dict[str, Any], entries: dict[str, Any]) -> Raw:
    series = {}
    for name, entry in entries.items():
        if entry["file"] not in files:
            raise ValueError(f"the series {name} is in the file '{entry['file']}', which is not described")
        file, layout = _split(files[entry["file"]])
        series[name] = Series(**layout | entry | {"file": file})
    raw = Raw(series)
    # They share a folder, perhaps on a disk that ignores letter case.
    names = [file.name.lower() for file in raw.files]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two of its files are called {twice[0]}")
    return raw
