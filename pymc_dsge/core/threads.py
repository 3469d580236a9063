"""One batch of parameter vectors on all cores. The kernels release the GIL, so threads will do."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numba
import numpy as np
from threadpoolctl import ThreadpoolController

T = TypeVar("T")
# A thread is not worth starting for fewer rows.
LEAST_ROWS = 8


def all_threads() -> int:
    """Numba's count: the cores that the process may use, or NUMBA_NUM_THREADS."""
    return vars(numba.config)["NUMBA_NUM_THREADS"]


def across_cores(compute: Callable[[slice], T], count: int, threads: int | None = None) -> T:
    """compute(slice(0, count)), in pieces. It returns arrays with those rows first, in tuples or not."""
    threads = min(threads or all_threads(), count // LEAST_ROWS)
    with _libraries().limit(limits=1):
        if threads < 2:
            return compute(slice(0, count))
        with ThreadPoolExecutor(threads) as pool:
            ends = np.linspace(0, count, threads + 1).astype(int)
            return _joined(list(pool.map(compute, (slice(*pair) for pair in pairwise(ends)))))


@cache
def _libraries() -> ThreadpoolController:
    """The matrices are too small for BLAS's own threads, which would only fight these."""
    return ThreadpoolController()


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], np.ndarray):
        return np.concatenate(parts)
    fields = [_joined(list(field)) for field in zip(*parts, strict=True)]
    return getattr(parts[0], "_make", tuple)(fields)
