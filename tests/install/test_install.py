"""Installed away from the checkout, the package estimates a shipped model and writes the report.

These tests download the dependencies and compile the kernels afresh, so only `make test-install` runs them.
"""

import os
import tomllib
from importlib.metadata import distributions

import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from uv import find_uv_bin

import pymc_dsge as dsge
from tests.install.foreign import ROOT, run

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
BOUNDS = [Requirement(line) for line in (*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dask"])]
CASES = {
    "wheel-3.11": ("wheel", "3.11", False),
    "wheel-3.11-oldest": ("wheel", "3.11", True),
    "wheel-3.12": ("wheel", "3.12", False),
    "git-3.11": ("git", "3.11", False),
    "git-3.12": ("git", "3.12", False),
}


@pytest.mark.parametrize(("source", "python", "oldest"), CASES.values(), ids=CASES)
def test_estimates_and_reports(source, python, oldest, wheel, tmp_path):
    home, uv = tmp_path / "environment", find_uv_bin()
    pins = [str(bound).replace(">=", "==") for bound in BOUNDS] if oldest else []
    run(uv, "venv", "--python", python, home, cwd=ROOT)
    run(uv, "pip", "install", "--python", home, wheel if source == "wheel" else f"git+{ROOT.as_uri()}", *pins)
    packages = home / "lib" / f"python{python}" / "site-packages"
    versions = {found.name: Version(found.version) for found in distributions(path=[str(packages)])}
    assert versions["pymc"].major == {"3.11": 5, "3.12": 6}[python]
    assert (packages / "pymc_dsge" / "py.typed").exists()

    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"PYMC_DSGE_CACHE": str(tmp_path / "cache"), "PYTENSOR_FLAGS": f"base_compiledir={tmp_path}"}

    def command(*words):
        return run(home / "bin" / "pymc-dsge", *words, cwd=tmp_path, env=environment)

    assert str(packages) in command("data", "list")
    sampling = ("--chains", 2, "--tune", 150, "--draws", 150, "--seed", 1)
    command("estimate", "smets_wouters", "--data", "smets_wouters_us", *sampling, "--out", "run")
    # The calibration is the paper's posterior mode.
    summary = pd.read_csv(tmp_path / "run" / "summary.csv", index_col="parameter")
    gaps = (summary["mean"] - pd.Series(dsge.load("smets_wouters").parameters)[summary.index]) / summary["sd"]
    assert len(gaps) == 36 and gaps.abs().median() < 1
    report = (tmp_path / "run" / "report.html").read_text()
    assert report.count("<img") > 5 and "could not be completed" not in report
    assert dsge.open_run(tmp_path / "run").idata["posterior"].sizes == {"chain": 2, "draw": 150}
