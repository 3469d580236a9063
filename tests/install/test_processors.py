"""The kernels on other processors than this one. Only `make test-processors` runs this."""

import os
import sys

from tests.install import foreign
from tests.install.foreign import ROOT, run

KERNELS = ["tests/kernels/linalg", "tests/kernels/solve", "tests/kernels/filters"]
PYTEST = ["-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", *KERNELS, "tests/dynare/test_likelihoods.py"]
PLAIN = "from pymc_dsge.kernels.linalg import tiles; assert not tiles.TILED"


def test_without_avx2():
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "OPENBLAS_NUM_THREADS": "1"}
    run(sys.executable, "-c", PLAIN, cwd=ROOT, env=environment)
    assert " passed" in run(sys.executable, *PYTEST, cwd=ROOT, env=environment)


def test_on_arm(wheel, tmp_path):
    foreign.require("qemu-aarch64")
    python = foreign.python_for("linux-aarch64")
    foreign.install(wheel, python / "lib/python3.12/site-packages", "aarch64-manylinux_2_28")
    arm = "qemu-aarch64", "-cpu", "neoverse-n1", "-L", "/usr/aarch64-linux-gnu", python / "bin/python3.12"
    environment = {"OPENBLAS_NUM_THREADS": "1", "PYMC_DSGE_CACHE": str(python / "cache"), "HOME": str(tmp_path)}
    # Under QEMU, LLVM would read the host's own description of its processor.
    environment |= {"NUMBA_CPU_NAME": "neoverse-n1", "NUMBA_CPU_FEATURES": "", "PATH": os.environ["PATH"]}
    options = {"cwd": foreign.tests_without_source(tmp_path), "env": environment, "timeout": 7200}
    assert run(*arm, "-c", "import platform; print(platform.machine())", **options).strip() == "aarch64"
    assert " passed" in run(*arm, *PYTEST, **options)
