"""Probes for test_numba.py, which runs them in processes of their own."""

import json
import sys

import numba
import numpy as np

from pymc_dsge.kernels.runtime.jit import c_function, embedded, in_place, kernel
from pymc_dsge.kernels.runtime.native import call, register


@kernel
def leaf(x):
    return np.full(2, x * x)


@embedded
def middle(x):
    return leaf(x)[1] + 1.0


@kernel
def top(x):
    return middle(x) * 2.0


def _entry(at):
    at[0] = top(at[0])


@kernel
def divided(x, y):
    return x * y / y, (x + 1e17) - 1e17


@in_place
def allocating():
    return np.zeros(3)[0]


@kernel
def same(n):
    return n


def chain():
    value = top(3.0)
    return {"value": value, "compiled": [each.__name__ for each in (top, middle, leaf) if each.stats.cache_misses]}


def linking():
    top(3.0)
    lines = top.inspect_llvm(top.signatures[0]).splitlines()
    return [line.split()[0] for line in lines if line.startswith(("declare", "define")) and "leaf" in line]


def address():
    compiled = c_function(_entry, (numba.types.CPointer(numba.float64),))
    register("toy", compiled.address)
    numba.njit(lambda x: call("toy", (x,)))(x := np.array([3.0]))
    return x[0]


def options():
    quotient, rounded = numba.njit(fastmath=True)(lambda x, y: divided(x, y))(1.0, 0.0)
    try:
        allocated = allocating() == 0
    except numba.core.errors.NumbaError:
        allocated = False
    return {"nan": bool(np.isnan(quotient)), "rounded": rounded, "allocated in place": allocated}


def constants():
    numba.njit(lambda: same(1) + same(2))()
    return [str(kind) for [kind] in same.signatures]


def gil():
    from pymc_dsge.kernels.runtime.gil import reacquire, release

    held = numba.types.ExternalFunction("PyGILState_Check", numba.int32())

    def around():
        before = held()
        state = release()
        within = held()
        reacquire(state)
        return before, within, held()

    return [numba.njit(around, nogil=nogil)() for nogil in (False, True)]


def blas():
    # By columns, as Fortran reads it, this is [[1, 3], [2, 4]].
    A, x, y = np.array([1.0, 2.0, 3.0, 4.0]), np.array([1.0, 10.0]), np.zeros(2)
    numba.njit(lambda A, x, y: call("dgemv", (78, 2, 2, 0.5, A, 2, x, 1, 0.0, y, 1)))(A, x, y)
    return y.tolist()


def vectors():
    from pymc_dsge.kernels.linalg.lanes import subtract_row
    from pymc_dsge.kernels.linalg.tiles import _NARROW_1, _on_stack

    @numba.njit
    def both(W, C, A):
        subtract_row(W, 0, 1, 0, 2.0, 3)
        B = _on_stack(1, 8)
        for j in range(8):
            B[0, j] = j
        _NARROW_1(C, A, B, (1.0, 2.0), (0, 0, 8, 1, 1, 1))

    both(W := np.ones((2, 8)), C := np.ones((1, 8)), np.full((1, 1), 3.0))
    return [W[0].tolist(), C[0].tolist()]


PROBES = {probe.__name__: probe for probe in (chain, linking, address, options, constants, gil, blas, vectors)}


def main():
    print(json.dumps({name: PROBES[name]() for name in sys.argv[1:] or PROBES}))
