"""The wheel on Windows' Python, under Wine. Only `make test-windows` runs this."""

import os
import subprocess
import time

import numpy as np
import pytest

import pymc_dsge as dsge
from tests.install import foreign
from tests.install.foreign import HOME, run

ESTIMATE = "estimate docs/nk.mod --data smets_wouters_us --chains 2 --cores 2 --tune 300 --draws 3000 --seed 1"
# Rust's standard library needs this function, which Wine 8 lacks.
FORWARDER = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


class Windows:
    def __init__(self, python, folder):
        self.folder, self.python = folder, ("wine", python / "python.exe")
        self.environment = {name: os.environ[name] for name in ("PATH", "HOME")} | {
            "WINEPREFIX": str(HOME / "wine"),
            "WINEDEBUG": "-all",
            "WINEPATH": f"Z:{python};Z:{python}/Library/bin",
            # Wine's own C runtime lacks functions that NumPy calls.
            "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b",
            "OPENBLAS_NUM_THREADS": "1",
            "LANG": "C.UTF-8",
        }

    def run(self, *arguments):
        return run(*self.python, *arguments, cwd=self.folder, env=self.environment, timeout=3600)

    def command(self, line):
        return self.run("-m", "pymc_dsge", *line.split())


@pytest.fixture(scope="module")
def windows(wheel, tmp_path_factory):
    foreign.require("wine", "x86_64-w64-mingw32-ld")
    python = foreign.python_for("win-64")
    foreign.install(wheel, packages := python / "Lib" / "site-packages", "x86_64-pc-windows-msvc")
    # Wine cannot answer its queries, and Python does without.
    (python / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)
    (python / "forwarder.def").write_text(FORWARDER)
    run("x86_64-w64-mingw32-ld", "--shared", "-e", "0", "forwarder.def", "-o", "bcryptprimitives.dll", cwd=python)
    folder = foreign.tests_without_source(tmp_path_factory.mktemp("windows"))
    # Some tests read the source.
    (folder / "pymc_dsge").symlink_to(packages / "pymc_dsge")
    return Windows(python, folder)


@pytest.fixture(scope="module")
def whole(windows):
    windows.command(f"{ESTIMATE} --out whole")
    return dsge.open_run(windows.folder / "whole").idata["posterior"].to_dataset()


def test_the_likelihood_is_that_of_this_platform(windows):
    code = "f = dsge.load('smets_wouters').likelihood('smets_wouters_us'); print(sys.platform, f(f.calibrated))"
    platform, value = windows.run("-c", f"import sys, pymc_dsge as dsge; {code}").split()
    here = dsge.load("smets_wouters").likelihood("smets_wouters_us")
    assert platform == "win32" and float(value) == pytest.approx(here(here.calibrated), rel=1e-12)


def test_an_estimation_on_two_workers_and_its_report(windows, whole):
    here = dsge.estimate(dsge.load(foreign.ROOT / "docs/nk.mod"), "smets_wouters_us", seed=1)
    ours, theirs = dsge.summary(here), dsge.summary(dsge.open_run(windows.folder / "whole").idata)
    assert whole.sizes == {"chain": 2, "draw": 3000}
    assert (abs(ours["mean"] - theirs["mean"]) < 4 * np.hypot(ours["mcse_mean"], theirs["mcse_mean"])).all()
    report = (windows.folder / "whole" / "report.html").read_text(encoding="utf-8")
    assert report.count("<img") > 5 and "could not be completed" not in report
    assert "data that end in 2004Q4" in windows.command("forecast whole --horizon 2")


def test_a_killed_run_resumes_to_the_same_draws(windows, whole):
    line, folder = f"{ESTIMATE} --out killed --checkpoint-interval 0.1", windows.folder / "killed"
    options = {"cwd": windows.folder, "env": windows.environment, "stdin": subprocess.DEVNULL}
    command = [*windows.python, "-m", "pymc_dsge", *line.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options) as process:
        while process.poll() is None and not any(folder.glob("checkpoints/*chain*.npz")):
            time.sleep(0.05)
        process.kill()
        # This ends only once the workers have gone too, since they share the pipe.
        process.communicate(timeout=60)
    assert not (folder / "posterior.nc").exists()
    windows.command(f"{line} --resume")
    assert dsge.open_run(folder).idata["posterior"].to_dataset().equals(whole)


def test_the_quick_tests(windows):
    tests = [*os.environ["QUICK"].split(), "tests/jobs/test_windows.py", "tests/kernels/runtime/test_native.py"]
    assert " passed" in windows.run("-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", *tests)
