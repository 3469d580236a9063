"""The states of a job's tasks, as NumPy archives without pickle."""

import io
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from pymc_dsge.errors import warn
from pymc_dsge.io.runs import HeldError, patiently, write_bytes

# Arrays, numbers and lists of text, by name. An empty one has not started.
State: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Store:
    """One job's part of a folder. Without a folder nothing is written, and only `given` states are found.

    `notes` gathers the warnings of the job's tasks, those of an earlier attempt included.
    """

    folder: Path | None = None
    prefix: str = ""
    given: dict[str, State] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def part(self, name: str) -> "Store":
        return Store(self.folder, f"{self.prefix}{name}~", self.given)

    def load(self, key: str) -> State:
        if self.folder is None or not (path := self.folder / f"{self.prefix}{key}.npz").exists():
            return self.given.get(self.prefix + key, {})
        try:
            with patiently(lambda: path.open("rb")) as file, np.load(file, allow_pickle=False) as archive:
                return {name: archive[name][()] for name in archive.files}
        except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
            warn(f"The checkpoint {path} is damaged ({error}), so its work is done again.")
            return self.given.get(self.prefix + key, {})

    def save(self, key: str, state: State) -> None:
        if self.folder is not None:
            archive = io.BytesIO()
            np.savez(archive, **state)
            try:
                write_bytes(self.folder / f"{self.prefix}{key}.npz", archive.getbuffer())
            except HeldError as error:
                warn(f"{error} The run goes on, and a resumed one would repeat the work since the checkpoint before.")

    def clear(self) -> None:
        for path in self.folder.iterdir() if self.folder else ():
            if path.name.startswith(self.prefix) and path.suffix == ".npz":
                with suppress(OSError):
                    path.unlink()
