"""The forecast command, on an AR(1) whose forecasts can be written down."""

import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.io.runs import write_run
from tests.examples import PRESENT_VALUE, model_from, present_value_data, run_at
from tests.manual.commands import flags, parser, subcommands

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
    said = " ".join(capsys.readouterr().out.split())
    low, high = 2.2 + stats.norm.ppf([0.05, 0.95]) * SCALE
    assert "data that end in 2009Q4" in said and "mean sd q05 q95 baseline difference" in said
    assert f"2010Q2 2.200 {SCALE:.3f} {low:.3f} {high:.3f} {BASELINE[1]:.3f} {2.2 - BASELINE[1]:.3f}" in said
    assert "sum of the squared surprises" in said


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
        ("--sheet US", "--sheet says how to read --data"),
        ("--conditions-decimal ,", "--conditions-decimal says how to read --conditions"),
    ],
)
def test_a_bad_scenario_writes_nothing(folder, capsys, extra, message):
    assert main(f"forecast run --out bad {extra}".split()) == 1
    assert message in capsys.readouterr().err
    assert not (folder / "bad").exists()


def first_mean():
    return pd.read_csv("run/forecast/forecast.csv")["mean"][0]


def estimated_on(source, **reading):
    write_run(run_at(model_from(PRESENT_VALUE), dsge.read_data(source, **reading)), Path("run"))


def workbook(name, data):
    with pd.ExcelWriter(name) as book:
        for sheet, frame in {"EA": 4 * data + 2, "US": data}.items():
            frame.set_axis(frame.index.astype(str)).to_excel(book, sheet_name=sheet)


def test_every_command_that_reads_data_has_the_readers_options():
    options = {f"--{name}" for name in inspect.signature(dsge.read_data).parameters} - {"--source", "--columns"}
    reading = {name: flags(each) for name, each in subcommands(parser()).items() if "--data" in flags(each)}
    assert set(reading) == {"check", "estimate", "forecast", "predictive", "replicate"}
    assert {name: options - own for name, own in reading.items() if options - own} == {}


def as_text(data, dates):
    return data.set_axis(dates(data.index.to_timestamp())).rename_axis("date").to_csv()


# For each option, a file that is misread or refused without it.
WRITERS = {
    "sheet": ("US", "xlsx", workbook),
    "cells": ("A1:B", "csv", lambda name, data: pd.concat([data, data + 1], axis=1).to_csv(name)),
    "start": ("2000Q1", "csv", lambda name, data: data.to_csv(name, index=False)),
    "frequency": ("quarterly", "csv", lambda name, data: data.set_axis(data.index.strftime("%Y-0%q")).to_csv(name)),
    "decimal": (".", "csv", lambda name, data: (data.abs() + 1).to_csv(name, sep=";", float_format="%.3f")),
    "encoding": (
        "utf-7",
        "csv",
        lambda name, data: Path(name).write_bytes(data.to_csv().replace("y", "+AHk-").encode()),
    ),
    "origin": ("stata", "csv", lambda n, d: Path(n).write_text(as_text(d, lambda t: (t - pd.Timestamp("1960")).days))),
    "timezone": ("Etc/GMT-2", "csv", lambda n, d: Path(n).write_text(as_text(d, lambda t: t - pd.Timedelta(hours=2)))),
}


@pytest.mark.parametrize("option", WRITERS)
def test_newer_data_are_read_as_the_runs_were(option, capsys):
    value, suffix, write = WRITERS[option]
    write(f"old.{suffix}", DATA[["y"]][:40])
    write(f"new.{suffix}", DATA[["y"]])
    estimated_on(f"old.{suffix}", **{option: value})
    assert main(["forecast", "run", "--data", f"new.{suffix}"]) == 0
    assert_allclose(first_mean(), 1 + 0.6 * (dsge.read_data(f"new.{suffix}", **{option: value})["y"].iloc[-1] - 1))
    said = capsys.readouterr()
    assert "end in 2010Q4" in said.out and f"new.{suffix}" not in said.err


def test_a_flag_prevails_and_another_series_is_reported(capsys):
    workbook("book.xlsx", DATA)
    estimated_on("book.xlsx", sheet="US")
    assert main(["forecast", "run", "--data", "book.xlsx", "--sheet", "EA"]) == 0
    assert "seems to hold other series than the run's" in capsys.readouterr().err
    assert_allclose(first_mean(), 1 + 0.6 * (4 * DATA["y"].iloc[-1] + 1))
    DATA.to_csv("plain.csv")
    assert main(["forecast", "run", "--data", "plain.csv"]) == 0
    assert "plain.csv" not in capsys.readouterr().err


def test_a_range_that_leaves_out_the_new_rows_is_reported(capsys):
    DATA[["y"]].to_csv("all.csv")
    estimated_on("all.csv", cells="A1:B41")
    assert main(["forecast", "run", "--data", "all.csv"]) == 0
    assert "from cells A1:B41. For later rows, give --cells" in capsys.readouterr().err


def test_revisions_and_lost_values_are_reported(capsys):
    revised = DATA.copy()
    revised.loc["2009Q3", "y"] += 0.1
    revised.loc["2001Q1", "y"] = np.nan
    revised.to_csv("revised.csv")
    assert main(["forecast", "run", "--data", "revised.csv"]) == 0
    said = capsys.readouterr().err
    assert "revises the run's data: y in 1 of 39 periods (most in 2009Q3" in said and "y in 1 period." in said


CONDITIONS = {
    "upper.csv": ("horizon,Y,Remarks\n1,3,hold\n3,2.5,then ease\n", ""),
    "long.csv": ("date,variable,value\n2010Q1,y,3\n2010Q3,y,2.5\n2010Q1,x,\n2010Q3,x,\n", ""),
    "across.csv": ("variable,2010Q1,2010Q3\ny,3,2.5\n", ""),
    "described.csv": (",y\nUnit,per cent\n2010Q1,3\n2010Q3,2.5\n", ""),
    "commas.csv": ("date;y\n01.01.2010;3,000\n01.07.2010;2,500\n", "--conditions-decimal , --conditions-dayfirst yes"),
    "counts.csv": ("date,y\n18263,3\n18444,2.5\n", "--conditions-origin stata"),
    "table.parquet": (pd.DataFrame({"y": [3, 2.5]}, pd.PeriodIndex(["2010Q1", "2010Q3"], freq="Q")).to_parquet(), ""),
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_conditions_are_read_as_data_are(name):
    content, extra = CONDITIONS[name]
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    assert main(f"forecast run --conditions {name} --horizon 3 --out made {extra}".split()) == 0
    assert_allclose(pd.read_csv("made/forecast.csv")["mean"][[0, 2]], [3, 2.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [("horizon,y,x\n1,3,high\n", "'high' is not a number"), ("horizon,y,z\n1,3,1\n", "no variable 'z'"),
     ("horizon,y,Y\n1,3,4\n", "unclear what 'Y' stands for")],
)  # fmt: skip
def test_a_condition_is_never_passed_over_as_a_remark(text, message, capsys):
    Path("c.csv").write_text(text)
    assert main(["forecast", "run", "--conditions", "c.csv"]) == 1
    assert message in capsys.readouterr().err
