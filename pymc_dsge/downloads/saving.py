"""Several files written as one: all of them, or none."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from pymc_dsge.errors import DataError
from pymc_dsge.io.runs import WriteError, patiently, prepare_folder


def check_places(paths: Iterable[Path], overwrite: bool) -> None:
    for path in paths:
        if os.path.isdir(path):
            raise DataError(f"{path} is a folder, so no file can take its place. Choose another folder to save in.")
        if os.path.lexists(path) and not overwrite:
            raise DataError(f"{path} already exists. Choose another folder, or pass --overwrite.")
        prepare_folder(path.parent)


def save_all(contents: Mapping[Path, bytes]) -> None:
    """After a failure or an interruption, the files and folders are as they were."""
    new, old = (
        {path: path.with_name(f".{path.name}.{os.getpid()}.{end}") for path in contents} for end in ("partial", "old")
    )
    with ExitStack() as undo:
        try:
            for path, content in contents.items():
                for folder in reversed(path.parents):
                    if not folder.exists():
                        folder.mkdir()
                        undo.callback(_if_possible, folder.rmdir)
                undo.callback(_if_possible, new[path].unlink)
                with new[path].open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            for path in contents:
                if os.path.lexists(path):
                    undo.callback(_if_possible, partial(os.replace, old[path], path))
                    patiently(partial(os.replace, path, old[path]))
                else:
                    undo.callback(_if_possible, path.unlink)
                patiently(partial(os.replace, new[path], path))
        except OSError as error:
            raise WriteError(f"Cannot write {path}: {error.strerror or error}. Nothing was saved.") from None
        undo.pop_all()
    for replaced in old.values():
        _if_possible(replaced.unlink)


def _if_possible(action: Callable[[], object]) -> None:
    with suppress(OSError):
        action()
