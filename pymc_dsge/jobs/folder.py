"""A job's folder: who may write to it, and whether what it holds is the same job."""

import functools
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from filelock import FileLock, Timeout

from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.io.runs import POSTERIOR, HeldError, patiently, prepare_folder, write_bytes, write_run, write_whole
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.store import State, Store

CHECKPOINTS, MANIFEST = "checkpoints", "job.json"
CHECKPOINT_FORMAT = 1
# These are compared by their digests, which would mean nothing in a message.
_DIGESTS = {"model": "the model has", "data": "the data or the sample have", "priors": "the priors have"}
_DIGESTS["scales"] = "the scales have"


class Folder:
    """`earlier` describes the job that is being resumed from checkpoints; it is empty if there is none."""

    def __init__(self, execution: Execution, kind: str, resumable: bool = True) -> None:
        self.path, self._execution, self._kind, self._resumable = execution.out, execution, kind, resumable
        self.earlier = self._inspect()

    def _inspect(self) -> dict[str, Any]:
        if self.path is None:
            return {}
        prepare_folder(self.path)
        manifest, finished = self.path / CHECKPOINTS / MANIFEST, (self.path / POSTERIOR).exists()
        if self._execution.overwrite:
            return {}
        if not self._execution.resume and (finished or manifest.exists()):
            cure = "--resume to go on with it or --overwrite to replace it (resume=True or overwrite=True in Python)."
            raise DSGEError(
                f"{self.path} already holds {'a run' if finished else 'checkpoints'}. Choose another folder, or pass "
                + (cure if self._resumable else "overwrite=True to replace it.")
            )
        try:
            earlier = dict(json.loads(manifest.read_bytes())) if manifest.exists() else {}
        except (OSError, TypeError, ValueError) as error:
            raise DSGEError(f"Cannot resume: {manifest} cannot be read ({error}).") from None
        if earlier and earlier.get("format_version") != CHECKPOINT_FORMAT:
            raise DSGEError(f"Cannot resume {self.path}: its checkpoints are from another version of pymc_dsge.")
        if (kind := earlier.get("kind", "estimate" if finished else self._kind)) != self._kind:
            raise DSGEError(f"Cannot resume {self.path}: it was written by {kind}, not by {self._kind}.")
        return earlier

    def refuse_changes(self, earlier: Mapping[str, Any], now: Mapping[str, Any]) -> None:
        # As they would be read back, in which a tuple is a list.
        earlier, now = json.loads(json.dumps([earlier, now], default=lambda number: number.item()))
        changes = [
            f"{_DIGESTS[name]} changed" if name in _DIGESTS else f"{name} was {earlier.get(name)} and is now {value}"
            for name, value in now.items()
            if earlier and earlier.get(name) != value
        ]
        if changes:
            raise DSGEError(f"Cannot resume {self.path or 'the run'}: {'; '.join(changes)}.")

    @contextmanager
    def open(self, description: Mapping[str, Any], given: dict[str, State] | None = None) -> Iterator[Store]:
        """Hold the folder against other processes. A new job starts from the `given` states."""
        if self.path is None:
            yield Store(given=given or {})
            return
        store = Store(self.path / CHECKPOINTS, given=given or {})
        with self.held():
            for partial in (*self.path.glob(".*.partial"), *self.path.glob(f"{CHECKPOINTS}/.*.partial")):
                with suppress(OSError):
                    partial.unlink()
            if not self.earlier:
                self.discard_checkpoints()
                for key, state in store.given.items():
                    store.save(key, state)
            # Written last, since it vouches for the files beside it.
            manifest = {"format_version": CHECKPOINT_FORMAT, "kind": self._kind, **description}
            write_bytes(self.path / CHECKPOINTS / MANIFEST, json.dumps(manifest, indent=1).encode())
            yield store

    @contextmanager
    def held(self) -> Iterator[None]:
        assert self.path is not None
        with _locked(self.path):
            if self._inspect() != self.earlier:
                raise DSGEError(f"Another process has written to {self.path} since this one started.")
            yield

    def finish(self, tree: xr.DataTree, summary: pd.DataFrame) -> None:
        """Save a run here, if there is a here."""
        if self.path is not None:
            # What described an earlier run must not pass for this one's, even if the save is cut short.
            for name in ("summary.csv", "report.html"):
                with suppress(OSError):
                    (self.path / name).unlink()
            write_run(tree, self.path)
            try:
                write_whole(self.path / "summary.csv", summary.to_csv)
            except HeldError as error:
                warn(f"{error} The run is saved, but that summary is of an earlier one.")

    def discard_checkpoints(self) -> None:
        if self.path is not None and (folder := self.path / CHECKPOINTS).is_dir():
            try:
                for path in (folder / MANIFEST, *folder.glob("*.npz")):
                    patiently(functools.partial(path.unlink, missing_ok=True))
            except OSError as error:
                raise DSGEError(f"Cannot clear {folder}: {error.strerror}.") from None
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system releases the lock when its process dies, however that happens."""
    lock = FileLock(folder / ".lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise DSGEError(f"Another process is writing to {folder}. Wait for it to end, or choose another.") from None
    except OSError as error:
        raise DSGEError(f"Cannot write to {folder}: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()
