"""A run's folder: checked before the work starts, and written so that no file is ever half there."""

import io
import os
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from pymc_dsge.caches import try_writing
from pymc_dsge.errors import DSGEError

# The newest that can be read. A run is written in the oldest format that holds it.
FORMAT_VERSION = 2
POSTERIOR = "posterior.nc"
# The seconds for which another program is waited for.
PATIENCE = 10.0
T = TypeVar("T")


class WriteError(DSGEError):
    """A file could not be written, and whatever was in its place is as it was."""


class HeldError(WriteError):
    """The folder can be written to, but this file cannot be replaced."""


def patiently(action: Callable[[], T]) -> T:
    """Windows refuses to touch a file that another program has open, as a virus scanner does for a moment."""
    deadline, pause = time.monotonic() + PATIENCE, 0.01
    while True:
        try:
            return action()
        except PermissionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(pause := min(2 * pause, 0.5))


def new_folder(name: str) -> Path:
    """Where a run goes that was given no folder, so that it is not lost."""
    return Path("runs", f"{name}-{datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}")


def prepare_folder(folder: Path) -> None:
    """Make sure that files could be written there, without making the folder yet."""
    try:
        nearest = next((path for path in (folder, *folder.absolute().parents) if path.exists()), None)
        if nearest is None:
            raise DSGEError(f"Cannot write to {folder}: there is no drive or share {folder.absolute().anchor}.")
        try_writing(nearest)
    except OSError as error:
        raise DSGEError(f"Cannot write to {folder}: {error.strerror}.") from None


def write_whole(path: Path, write: Callable[[Path], object]) -> None:
    """Have `write` fill a neighbouring file, and only then put that in the place of `path`."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write(partial)
        # Otherwise a power cut could leave the name on a file whose contents never reached the disk.
        with patiently(lambda: partial.open("rb+")) as file:
            os.fsync(file.fileno())
        try:
            patiently(lambda: os.replace(partial, path))
        except PermissionError as error:
            raise HeldError(f"Cannot write {path}: {error.strerror}. Does another program have it open?") from None
    except OSError as error:
        raise WriteError(f"Cannot write {path}: {error.strerror or error}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_bytes(path: Path, content: bytes | memoryview) -> None:
    write_whole(path, lambda partial: partial.write_bytes(content))


def write_run(tree: xr.DataTree, folder: Path) -> None:
    # In memory first, because HDF5 does not fail cleanly on a full disk.
    content: Any = io.BytesIO()
    tree.to_netcdf(content, engine="h5netcdf")
    write_bytes(folder / POSTERIOR, content.getbuffer())


def read_run(source: str | Path) -> xr.DataTree:
    """The result saved in a folder, or in a netCDF file, wholly in memory."""
    path = Path(source) / POSTERIOR if Path(source).is_dir() else Path(source)
    if not path.is_file() and (Path(source) / "checkpoints").is_dir():
        raise DSGEError(f"{source} holds checkpoints but no finished run. Repeat its command with --resume.")
    if not path.is_file():
        raise DSGEError(f"There is no run at {source}: {path} does not exist.")
    try:
        with xr.open_datatree(path, engine="h5netcdf") as stored:
            tree = stored.load()
    except (OSError, ValueError) as error:
        raise DSGEError(f"{path} is not a netCDF file that can be read: {error}") from None
    if tree.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise DSGEError(f"{path} has format {tree.attrs['format_version']}, which needs a newer pymc_dsge.")
    return tree
