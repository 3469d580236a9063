"""What compiled code takes for granted about BLAS and the interpreter."""

import ctypes
import subprocess
import sys

import pytest

from pymc_dsge import DSGEError
from pymc_dsge.kernels.runtime.native import check_integers

AFTER_A_SUBINTERPRETER = """
import pymc_dsge as dsge
try: import _interpreters as sub
except ImportError: import _xxsubinterpreters as sub
likelihood = dsge.load("smets_wouters").likelihood("smets_wouters_us")
before = likelihood(likelihood.calibrated)
sub.destroy(sub.create())
assert likelihood(likelihood.calibrated) == before
"""


@pytest.mark.parametrize("integer", [ctypes.c_int32, ctypes.c_int64])
def test_only_a_blas_with_32_bit_integers_is_called(integer):
    @ctypes.CFUNCTYPE(ctypes.c_double, *map(ctypes.POINTER, (integer, ctypes.c_double, integer)))
    def dasum(count, x, step):
        return sum(abs(x[i * step[0]]) for i in range(count[0]))

    address = ctypes.cast(dasum, ctypes.c_void_p).value
    if integer is ctypes.c_int32:
        assert check_integers(address) is None
    else:
        with pytest.raises(DSGEError, match="64-bit integers"):
            check_integers(address)


def test_the_likelihood_after_a_subinterpreter():
    done = subprocess.run([sys.executable, "-c", AFTER_A_SUBINTERPRETER], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
