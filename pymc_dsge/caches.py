"""Where compiled code is kept, even if the usual places are read-only."""

import atexit
import os
import shutil
import sys
import tempfile
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

VARIABLE = "PYMC_DSGE_CACHE"


def try_writing(folder: Path) -> None:
    """Raise OSError if no file can be made there. On Windows, tempfile would take a refusal for a clash, for ever."""
    probe = folder / f".{uuid.uuid4().hex}.probe"
    os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    with suppress(OSError):
        probe.unlink()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing(folder)
    except OSError:
        return False
    return True


@cache
def cache_root() -> Path:
    """A read-only cache is copied to a temporary folder, since Numba reads only where it can write."""
    numba = os.environ.get("NUMBA_CACHE_DIR")
    usual = Path(numba, "pymc_dsge") if numba else platformdirs.user_cache_path("pymc_dsge")
    if _writable(root := Path(os.environ.get(VARIABLE) or usual)):
        return root
    spare, owner = Path(tempfile.mkdtemp(prefix="pymc_dsge-")), os.getpid()
    atexit.register(lambda: shutil.rmtree(spare, ignore_errors=True) if os.getpid() == owner else None)
    for file in root.glob("*/*/*.nb[ic]"):
        with suppress(OSError):
            (copy := spare / file.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(file.read_bytes())
    # The processes that this one starts share it, and so do not compile again.
    os.environ[VARIABLE] = str(spare)
    return spare


def make_room_for_pytensor() -> None:
    """PyTensor cannot be imported if its folder in the user's home cannot be written."""
    flags = os.environ.get("PYTENSOR_FLAGS", "")
    if os.name != "posix" or "pytensor" in sys.modules or "compiledir" in flags:
        return
    if not _writable(Path(os.path.expanduser("~/.pytensor"))):
        os.environ["PYTENSOR_FLAGS"] = ",".join(filter(None, [flags, f"base_compiledir={cache_root() / 'pytensor'}"]))
