"""Compile caches that are empty or read-only, or that several processes fill at once, change no result."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pymc_dsge as dsge

KERNELS = """
from pymc_dsge.kernels.runtime.jit import kernel

@kernel
def square(x):
    return x * x

@kernel
def total(x):
    return square(x) + square(x + 1)
"""
# Each waits for the others, so that all reach the cache together.
SCRIPT = """
import sys, numba, pymc_dsge.kernels.runtime.jit
print(flush=True), sys.stdin.readline()
from small import total
print(total(3.0), "loaded" if total.stats.cache_hits else "compiled")
"""
# Permissions do not bind root unless it gives up the right to pass them.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


@pytest.fixture
def home(tmp_path):
    if UNPRIVILEGED and (not shutil.which("setpriv") or subprocess.run([*UNPRIVILEGED, "true"]).returncode):
        pytest.skip("no folder can be made read-only for root here")
    (tmp_path / "small.py").write_text(KERNELS)
    (tmp_path / "temporary").mkdir()
    (home := tmp_path / "home").mkdir()
    yield home
    subprocess.run(["chmod", "-R", "u+w", home], check=True)


def together(home, count, script=SCRIPT):
    own = ("NUMBA_CACHE_DIR", "PYMC_DSGE_CACHE", "XDG_CACHE_HOME", "PYTENSOR_FLAGS")
    environment = {name: value for name, value in os.environ.items() if name not in own}
    environment |= {"HOME": str(home), "TMPDIR": str(home.parent / "temporary")}
    environment["PYTHONPATH"] = str(Path(dsge.__file__).parent.parent)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    line = [*UNPRIVILEGED, sys.executable, "-c", script]
    processes = [subprocess.Popen(line, cwd=home.parent, env=environment, **pipes) for _ in range(count)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    return [process.communicate()[0].split() for process in processes]


def test_an_empty_cache_is_filled_and_serves_when_read_only(home):
    assert [answer[0] for answer in together(home, 3)] == ["25.0"] * 3
    subprocess.run(["chmod", "-R", "a-w", home], check=True)
    assert together(home, 2) == [["25.0", "loaded"]] * 2
    assert not list((home.parent / "temporary").iterdir())


TYPES = """
import os, sys, time, pymc_dsge.kernels.runtime.jit
from numba.core.caching import IndexDataCacheFile as Files
from small import total
if {at_once}:
    save = Files._save_index
    Files._save_index = lambda *arguments: (time.sleep(1), save(*arguments))
print(flush=True), sys.stdin.readline()
try:
    os.mkdir("taken")
    print(total(3))
except FileExistsError:
    print(total(0.5), *[] if {at_once} else [total(3)])
"""


def test_processes_that_compile_for_different_types_at_once_keep_both(home):
    assert sorted(together(home, 2, TYPES.format(at_once=True))) == [["2.5"], ["25"]]
    script = TYPES.format(at_once=False) + "print(len(total.stats.cache_hits))"
    assert together(home, 1, script) == [["2.5", "25", "2"]]


def test_a_cached_kernel_compiles_a_callee_that_is_lost(home):
    together(home, 1)
    lost = list(home.rglob("*square*.nbc"))
    for file in lost:
        file.unlink()
    assert lost and together(home, 1) == [["25.0", "loaded"]]


def test_an_empty_read_only_home_stops_neither_numba_nor_pytensor(home):
    home.chmod(0o555)
    script = SCRIPT + "import pymc_dsge.bayes, pytensor; print('imported')"
    assert together(home, 2, script) == [["25.0", "compiled", "imported"]] * 2
    assert not list(home.iterdir())


DENSITY = """
import hashlib, numpy as np, pymc_dsge as dsge
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.shipped import shipped_data
posterior = Posterior.of(dsge.load("smets_wouters"), shipped_data()["smets_wouters_us"], None, None, {})
results = [np.hstack(posterior.space.log_posterior(x)) for x in posterior.prior_points(200, np.random.default_rng(0))]
print(np.isfinite(results).all(axis=1).sum(), hashlib.sha256(np.array(results)).hexdigest())
"""


def test_the_density_has_the_same_bits_when_fresh_and_when_cached(tmp_path):
    """One worker compiles it and another loads it, and a last bit is enough to change a chain."""
    environment = os.environ | {"PYTENSOR_FLAGS": f"base_compiledir={tmp_path}"}
    fresh, cached = (subprocess.check_output([sys.executable, "-c", DENSITY], env=environment) for _ in range(2))
    assert fresh == cached and int(fresh.split()[0]) > 150
