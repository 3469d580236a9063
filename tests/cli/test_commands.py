"""The command as a script sees it: exit status, output, files."""

import re
import subprocess
import sys

import pandas as pd
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.io.runs import write_run
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data, run_at


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nk.mod").write_text(NEW_KEYNESIAN)
    new_keynesian_data().to_csv("nk.csv")
    return tmp_path


def command(capsys, line):
    status = main(line.split())
    return status, *capsys.readouterr()


IMPORTS = """
import sys

def report(step, *modules):
    print(step, *sorted(set(modules) & set(sys.modules)))

import pymc_dsge.cli
report("help", "pymc", "numba", "pandas")
import pymc_dsge as dsge
model = dsge.load("nk.mod")
likelihood = model.likelihood("nk.csv")
assert likelihood(likelihood.calibrated) < 0
report("likelihood", "pymc", "pytensor")
dsge.evaluate_forecasts(model, "nk.csv", first_origin="2018Q1").rmse()
report("evaluation", "pymc", "pytensor")
dsge.plot.irf, dsge.write_report
report("plots", "pymc")
"""


def test_help_needs_no_numerical_stack_and_only_estimation_needs_pymc():
    done = subprocess.run([sys.executable, "-c", IMPORTS], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["help", "likelihood", "evaluation", "plots"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("phi*pi + e_i", "phi*pi + * e_i", r"nk.mod, line 8: syntax error"),
        ("kappa*x", "kapa*x", r"nk.mod, line 7: unknown name 'kapa'.* Did you mean 'kappa'"),
        ("  g = rho_g*g(-1) + e_g;\n", "", r"nk.mod, line 5: .*4 equations.*5 "),
        ("varobs x pi i", "varobs x pi g", r"nk.csv.*\bg\b|\bg\b.*nk.csv"),
        ("rho_u = 0.5", "rho_u = 1.5", r"nk.mod, line 5: the model has no unique stable solution"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_nothing(capsys, folder, old, new, message):
    (folder / "nk.mod").write_text(NEW_KEYNESIAN.replace(old, new))
    status, out, err = command(capsys, "estimate nk.mod --data nk.csv --quiet --out run")
    assert (status, out, err.count("\n"), (folder / "run").exists()) == (1, "", 1, False)
    assert re.search(f"^error: .*(?:{message})", err)


def test_check(capsys, folder):
    status, out, _ = command(capsys, "check nk.mod --data nk.csv --first 2001Q1 --last 2010Q4 --details")
    likelihood = model_from(NEW_KEYNESIAN).likelihood(new_keynesian_data().loc["2001Q1":"2010Q4"])
    assert status == 0
    assert f"2001Q1 to 2010Q4 is {likelihood(likelihood.calibrated):.4f}" in out
    assert "line 8 ('Taylor')" in out
    (folder / "nk.mod").write_text(NEW_KEYNESIAN.replace("rho_u = 0.5", "rho_u = @{root}"))
    assert [command(capsys, f"check nk.mod -D root={root}")[0] for root in (0.9, 1.1)] == [0, 1]


def test_estimate_saves_a_whole_run_that_compare_reads(capsys, folder):
    sampling = "--data nk.csv --first 2001Q1 --sampler metropolis --chains 2 --draws 300 --tune 100 --seed 3"
    status, out, _ = command(capsys, f"estimate nk.mod {sampling} --out base")
    assert status == 0
    assert re.search(r"ess_bulk\s+r_hat\s+prior\nkappa", out)
    table = pd.read_csv("base/summary.csv", index_col="parameter")
    with xr.open_datatree("base/posterior.nc") as tree:
        assert table.loc["phi", "mean"] == pytest.approx(float(tree["posterior"]["phi"].mean()))
        assert tree["observed_data"]["y"].shape == (76, 3)
    assert {"sd", "q05", "q95", "ess_bulk", "r_hat"} <= set(table.columns)
    assert (folder / "base" / "report.html").stat().st_size > 10_000

    before = (folder / "base" / "posterior.nc").read_bytes()
    status, _, err = command(capsys, f"estimate nk.mod {sampling} --out base")
    assert (status, "already holds a run" in err, (folder / "base" / "posterior.nc").read_bytes()) == (1, True, before)

    wrong = model_from(NEW_KEYNESIAN, ("rho_u = 0.5", "rho_u = -0.3"))
    options = {"sampler": "metropolis", "chains": 2, "draws": 300, "tune": 100, "seed": 3, "progress": False}
    with pytest.warns(dsge.DSGEWarning):
        write_run(dsge.estimate(wrong, new_keynesian_data()[4:], cores=1, **options), folder / "wrong")
    (folder / "nk.mod").unlink()
    status, out, _ = command(capsys, "compare wrong base")
    assert status == 0
    assert re.search(r"\nbase .* 1\.000 +bridge\nwrong .* 0\.000 +bridge", out)


def test_the_predictive_checks_exit_status(capsys, folder):
    for name, changes in {"true": {}, "false": {"rho_u": 0.0, "rho_g": 0.0}}.items():
        write_run(run_at(model_from(NEW_KEYNESIAN), new_keynesian_data(120), **changes), folder / name)
    lines = ("true", "false", "false --csv", "nk.mod --data nk.csv", "true --data nk.csv", "absent.mod")
    assert [command(capsys, f"predictive {line} --draws 300")[0] for line in lines] == [0, 3, 3, 0, 1, 1]
