"""Room for a result, or a refusal before any work is done."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats

# Smaller results are not worth asking the system about.
_SMALL = 2**26
# A container's limit and its use, in either version of control groups.
_GROUPS = (("memory.max", "memory.stat", "anon"), ("memory/memory.limit_in_bytes", "memory/memory.stat", "rss"))


def free_bytes() -> int:
    """The least that the machine, a container and the process's own limit leave."""
    free = [psutil.virtual_memory().available]
    for limit, statistics, used in _GROUPS:
        with suppress(OSError, ValueError, KeyError):
            counts = dict(map(str.split, Path("/sys/fs/cgroup", statistics).read_text().splitlines()))
            free.append(int(Path("/sys/fs/cgroup", limit).read_text()) - int(counts[used]))
    if hasattr(psutil, "RLIMIT_AS") and (cap := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(cap - psutil.Process().memory_info().vms)
    return max(min(free), 0)


def in_words(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"


def blanks(count: int, shapes: list[tuple[int, ...]], cure: str) -> list[Floats]:
    """An array of NaN for each shape, with `count` draws first. `cure` names the arguments that shrink them."""
    size = 8 * count * sum(math.prod(map(int, shape)) for shape in shapes)
    # A tenth is left for the work itself.
    if size < _SMALL or size < 0.9 * (free := free_bytes()):
        with suppress(MemoryError):
            return [np.full((count, *shape), np.nan) for shape in shapes]
        free = free_bytes()
    fewer = f", or solve the model at fewer than its {count:,} draws" if count > 1 else ""
    thinned = ", as with model.solve(idata.isel(draw=slice(None, None, 10)))" if count > 1 else ""
    raise DSGEError(
        f"The result would take {in_words(size)}, and {in_words(free)} of memory is free. "
        f"Ask for less with {cure}{fewer}{thinned}."
    )
