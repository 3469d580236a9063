"""The one door to a log density: a C function behind a fixed symbol.

So it is opaque. PyTensor and nutpie neither compile it again for their own array types nor cache a stale copy.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

from pymc_dsge.kernels.runtime.jit import Floats, Ints, c_function, embedded
from pymc_dsge.kernels.runtime.native import register

_INTS, _FLOATS = types.CPointer(types.int64), types.CPointer(types.float64)


@embedded
def arrays(
    sizes: Any, program: Any, start: Any, theta: Any, data: Any, out: Any
) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """The arrays at these addresses."""
    return (
        numba.carray(program, sizes[0]),
        numba.carray(start, sizes[1]),
        numba.carray(theta, sizes[2]),
        numba.carray(data, (sizes[3], sizes[4])),
        numba.carray(out, sizes[5]),
    )


def publish(name: str, entry: Callable[..., None]) -> Any:
    """Compile a function with the arguments of `arrays`, or load it from the cache. The result must be kept."""
    compiled = c_function(entry, (_INTS, _INTS, _FLOATS, _FLOATS, _FLOATS, _FLOATS))
    register(name, compiled.address)
    return compiled
