"""A program written against any release keeps working. Each JSON file here was recorded at its commit."""

import copy
import json
import shutil

import pytest

import pymc_dsge as dsge
from pymc_dsge.cli import main
from tests.examples import PRESENT_VALUE, present_value_data
from tests.released.saved_runs import FORMAT_1
from tests.released.surface import HERE, breaks, describe

RELEASES = {file.stem: json.loads(file.read_text()) for file in HERE.glob("*.json")}
FIRST = RELEASES["9bb0166"]


@pytest.mark.parametrize("commit", RELEASES)
def test_nothing_that_was_released_is_lost(commit):
    assert breaks(RELEASES[commit], describe()) == []


def arguments(surface, name="dsge.estimate"):
    return surface["names"][name]["arguments"]


def flags(surface):
    return surface["commands"]["pymc-dsge estimate"]["flags"]


ADDITIONS = {
    "name": lambda s: s["names"].update({"dsge.new": {}}),
    "keyword": lambda s: arguments(s).insert(4, ["new", "KEYWORD_ONLY", "None"]),
    "last positional": lambda s: arguments(s).insert(2, ["new", "POSITIONAL_OR_KEYWORD", "None"]),
    "flag": lambda s: flags(s).update({"--new": flags(s)["--seed"]}),
    "choice": lambda s: flags(s)["--sampler"]["choices"].append("new"),
    "data": lambda s: s["data"].update(new="0"),
}
BREAKS = {
    "name": lambda s: s["names"].pop("Solution.irf"),
    "keyword": lambda s: arguments(s).pop(3),
    "order": lambda s: arguments(s).insert(2, arguments(s).pop(3)),
    "default": lambda s: arguments(s, "Solution.irf")[0].__setitem__(2, "20"),
    "early positional": lambda s: arguments(s).insert(1, ["new", "POSITIONAL_OR_KEYWORD", "None"]),
    "required keyword": lambda s: arguments(s).insert(4, ["new", "KEYWORD_ONLY", None]),
    "attribute to call": lambda s: s["names"]["Model.shocks"].update(arguments=[]),
    "base": lambda s: s["names"]["dsge.DataError"]["bases"].remove("DSGEError"),
    "option": lambda s: s["options"].remove("nobs"),
    "command": lambda s: s["commands"].pop("pymc-dsge data list"),
    "flag": lambda s: flags(s).pop("--seed"),
    "flag's default": lambda s: flags(s)["--seed"].update(default="1"),
    "required flag": lambda s: flags(s).update({"--new": {**flags(s)["--seed"], "required": True}}),
    "choice": lambda s: flags(s)["--sampler"]["choices"].pop(),
    "data": lambda s: s["data"].update(smets_wouters_us="0"),
    "model's shock": lambda s: s["models"]["sarb_dsge"].update(shocks=""),
}


def after(change):
    change(changed := copy.deepcopy(FIRST))
    return breaks(FIRST, changed)


@pytest.mark.parametrize("what", ADDITIONS)
def test_adding_passes(what):
    assert after(ADDITIONS[what]) == []


@pytest.mark.parametrize("what", BREAKS)
def test_removing_or_reordering_fails(what):
    assert after(BREAKS[what])


STATUSES = [
    ("--version", 0),
    ("check small.mod --data near.csv", 0),
    ("check explosive.mod", 1),
    ("check absent.mod", 1),
    ("estimate small.mod --data near.csv --draws 4 --tune 4 --chains 1 --cores 1 --quiet", 0),
    ("estimate small.mod --data near.csv --out run/smc", 1),
    ("report run --draws 2 --out out", 0),
    ("report absent", 1),
    ("forecast run --draws 2 --out out", 0),
    ("forecast run --variables absent --out out", 1),
    ("compare run/smc run/smc/posterior.nc", 0),
    ("compare run run/smc", 1),
    ("predictive small.mod --data near.csv --draws 100", 0),
    ("predictive small.mod --data far.csv --draws 100", 3),
    ("predictive absent.mod", 1),
    ("replicate stock_wealth", 0),
    ("replicate absent", 1),
    ("data list", 0),
    ("data download absent", 1),
    *((f"{name.removeprefix('pymc-dsge')} --no-such-flag", 2) for name in FIRST["commands"]),
]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Wine lacks the call by which Windows copies a file with its dates.
    shutil.copytree(FORMAT_1, "run", copy_function=shutil.copy)
    (tmp_path / "small.mod").write_text(PRESENT_VALUE)
    (tmp_path / "explosive.mod").write_text("var y; varexo e; model(linear); y = 2*y(-1) + e; end;")
    present_value_data().to_csv("near.csv")
    (present_value_data() + 100).to_csv("far.csv")


@pytest.mark.parametrize(("line", "status"), STATUSES)
def test_exit_status(line, status, files):
    try:
        found = main(line.split())
    except SystemExit as stop:
        found = stop.code
    assert found == status


def test_exit_status_on_interruption(files, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(dsge, "load", interrupt)
    assert main(["check", "small.mod"]) == 130
