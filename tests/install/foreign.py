"""Running commands, and setting up another platform's Python from conda-forge with that platform's wheels."""

import os
import shutil
import subprocess
from pathlib import Path

import platformdirs
from uv import find_uv_bin

ROOT = Path(__file__).parents[2]
# Gigabytes, and slow to make, so they are kept between runs.
HOME = Path(os.environ.get("PYMC_DSGE_PLATFORMS") or platformdirs.user_cache_path("pymc_dsge_platforms"))


def run(*command, timeout=1800, **options):
    words = list(map(str, command))
    options |= {"stdin": subprocess.DEVNULL, "encoding": "utf-8", "errors": "replace"}
    done = subprocess.run(words, capture_output=True, timeout=timeout, check=False, **options)
    assert done.returncode == 0, done.stdout[-30_000:] + done.stderr[-5000:]
    return done.stdout


def require(*programs):
    absent = [name for name in programs if not shutil.which(name)]
    assert not absent, f"This test needs {', '.join(absent)}: see docs/platforms.md."


def python_for(platform, *packages):
    """The folder of Python 3.12 for conda's `platform`."""
    require("micromamba")
    if not (folder := HOME / platform).exists():
        run(
            "micromamba",
            "create",
            "-y",
            "-p",
            folder,
            "--platform",
            platform,
            "-c",
            "conda-forge",
            "python=3.12",
            *packages,
        )
    return folder


def install(wheel, site_packages, triple):
    target = ("--target", site_packages, "--python-platform", triple, "--python-version", "3.12")
    pins = ("--constraint", ROOT / "constraints.txt", "--only-binary", ":all:", "--reinstall-package", "pymc-dsge")
    run(find_uv_bin(), "pip", "install", *target, *pins, f"{wheel}[test]")


def tests_without_source(folder):
    """A checkout but for the package, so that the tests import the installed one."""
    for name in "tests", "docs", "data", "models", "benchmarks", "notebooks", "replication":
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md", "Makefile", "LICENSE":
        shutil.copy(ROOT / name, folder)
    return folder
