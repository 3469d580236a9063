"""The forecast command, on an AR(1) whose forecasts can be written down."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from pymc_dsge.cli import main
from pymc_dsge.io.runs import write_run
from tests.examples import PRESENT_VALUE, model_from, present_value_data, run_at

DATA, SCALE = present_value_data(44), 0.5 / 0.7
BASELINE = 1 + 0.6 ** np.arange(1, 4) * (DATA["y"].iloc[39] - 1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_run(run_at(model_from(PRESENT_VALUE), DATA[:40]), tmp_path / "run")
    (tmp_path / "high.csv").write_text("date,y\n2010Q1,3\n")
    return tmp_path


def test_a_scenario_is_written_as_tables_and_a_chart(folder, capsys):
    line = "forecast run --conditions high.csv --shocks e=2010Q1 --horizon 3 --quantiles 0.05 0.95"
    assert main(line.split()) == 0
    out, gap = folder / "run" / "forecast-high", 3 - BASELINE[0]
    table = pd.read_csv(out / "forecast.csv")
    assert list(table["period"]) == ["2010Q1", "2010Q2", "2010Q3"]
    assert_allclose(table[["mean", "baseline"]].T, [[3, 2.2, 1.72], BASELINE])
    assert_allclose(table["q95"][1], 2.2 + stats.norm.ppf(0.95) * SCALE)
    assert_allclose(pd.read_csv(out / "shocks.csv")["e"], [0.7 * gap, 0, 0])
    assert_allclose(pd.read_csv(out / "implausibility.csv")["p_value"], 2 * stats.norm.sf(abs(gap) / SCALE))
    assert (out / "forecast.png").read_bytes().startswith(b"\x89PNG")
    assert "2010Q2 2.200" in capsys.readouterr().out


@pytest.mark.parametrize("sd", ["0.5", "y=0.5"])
def test_a_soft_condition_moves_part_of_the_way(sd):
    assert main(f"forecast run --conditions high.csv --conditions-sd {sd} --out soft".split()) == 0
    share = SCALE**2 / (SCALE**2 + 0.25)
    assert_allclose(pd.read_csv("soft/forecast.csv")["mean"][0], BASELINE[0] + share * (3 - BASELINE[0]))


def test_the_baseline_leaves_out_the_draws_that_cannot_meet_the_conditions(folder):
    run = run_at(model_from(PRESENT_VALUE, ("var y x;", "var y x z;"), ("+ e;", "+ e; z = rho*e;")), DATA[:40])
    run["posterior"]["rho"].values[0, :2] = 0.0
    write_run(run, folder / "some")
    (folder / "z.csv").write_text("date,z\n2010Q1,1\n")
    assert main(["forecast", "some", "--conditions", "z.csv", "--horizon", "3"]) == 0
    assert_allclose(pd.read_csv("some/forecast-z/forecast.csv").query("variable == 'y'")["baseline"], BASELINE)


def test_newer_data_move_the_start():
    DATA.to_csv("newer.csv")
    assert main(["forecast", "run", "--data", "newer.csv"]) == 0
    first = pd.read_csv("run/forecast/forecast.csv").iloc[0]
    assert first["period"] == "2011Q1"
    assert_allclose(first["mean"], 1 + 0.6 * (DATA["y"].iloc[-1] - 1))


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("--conditions absent.csv", "absent.csv"),
        ("--conditions high.csv --shocks ee", "no shock 'ee'"),
        ("--conditions high.csv --conditions-sd wide", "takes a number"),
        ("--anticipated", "none were given"),
    ],
)
def test_a_bad_scenario_writes_nothing(folder, capsys, extra, message):
    assert main(f"forecast run --out bad {extra}".split()) == 1
    assert message in capsys.readouterr().err
    assert not (folder / "bad").exists()
