"""What Windows does differently. Its answers are mocked elsewhere, and are its own under `make test-windows`."""

import io
import os
import subprocess
import sys
import tempfile
import threading
import types
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge import caches
from pymc_dsge.cli import main
from pymc_dsge.io import runs
from pymc_dsge.jobs.store import Store
from pymc_dsge.modfile import parsers
from tests.examples import PRESENT_VALUE, model_from, present_value_data


@contextmanager
def held(path, monkeypatch):
    """As by a virus scanner."""
    usual = os.replace

    def replace(source, target):
        if Path(target) == path and not reader.closed:
            raise PermissionError(13, "Access is denied")
        usual(source, target)

    if os.name != "nt":
        monkeypatch.setattr(os, "replace", replace)
    with path.open("rb") as reader:
        yield reader


def test_a_checkpoint_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    store = Store(tmp_path)
    store.save("chain", {"x": 0})
    with held(tmp_path / "chain.npz", monkeypatch) as reader:
        (timer := threading.Timer(0.2, reader.close)).start()
        store.save("chain", {"x": 1})
        timer.join()
    assert store.load("chain") == {"x": 1}


def test_files_that_stay_held_do_not_end_a_run(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "PATIENCE", 0.0)
    store = Store(tmp_path)
    store.save("chain", {"x": 0})
    with held(tmp_path / "chain.npz", monkeypatch), pytest.warns(dsge.DSGEWarning, match="The run goes on"):
        store.save("chain", {"x": 1})
    assert store.load("chain") == {"x": 0} and [path.name for path in tmp_path.iterdir()] == ["chain.npz"]

    (summary := tmp_path / "summary.csv").write_text("open in Excel")
    settings = {"draws": 20, "tune": 20, "chains": 1, "cores": 1, "seed": 1, "progress": False}
    with held(summary, monkeypatch), pytest.warns(dsge.DSGEWarning) as notices:
        idata = dsge.estimate(model_from(PRESENT_VALUE), present_value_data(20), out=tmp_path, **settings)
    assert any("Does another program have it open? The run is saved" in str(each.message) for each in notices)
    np.testing.assert_array_equal(dsge.open_run(tmp_path).idata["posterior"]["rho"], idata["posterior"]["rho"])


def test_an_unwritable_folder_is_tried_once(tmp_path, monkeypatch):
    """tempfile would go on for 2**31 attempts."""

    def denied(*_, **__):
        raise PermissionError(13, "Permission denied")

    for name in "TemporaryFile", "NamedTemporaryFile", "mkstemp", "mkdtemp":
        monkeypatch.setattr(tempfile, name, lambda *_, **__: pytest.fail("tempfile was asked."))
    with monkeypatch.context() as windows:
        windows.setattr(os, "open", denied)
        with pytest.raises(dsge.DSGEError, match=r"Cannot write to .*: Permission denied"):
            runs.prepare_folder(tmp_path / "run")
        assert not caches._writable(tmp_path)
    with pytest.raises(PermissionError):
        parsers._keep(types.SimpleNamespace(save=denied), tmp_path / "grammar")
    assert not list(tmp_path.iterdir())


def test_a_drive_that_is_not_there(monkeypatch):
    with monkeypatch.context() as windows, pytest.raises(dsge.DSGEError, match="no drive or share"):
        if os.name != "nt":
            windows.setattr(Path, "exists", lambda self: False)
        runs.prepare_folder(Path("Q:/runs/nk"))


def test_redirected_output_in_a_code_page(tmp_path):
    named = PRESENT_VALUE.replace("  x = rho", "[name='π: ränta'] x = rho")
    (tmp_path / "m.mod").write_text(named, encoding="utf-8")
    command = [sys.executable, "-m", "pymc_dsge", "check", tmp_path / "m.mod", "--details"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=False)
    assert done.returncode == 0 and "\\u03c0: ränta" in done.stdout.decode("cp1252")


def test_csv_on_standard_output_has_single_line_ends(monkeypatch):
    monkeypatch.setattr(dsge, "open_run", lambda name: types.SimpleNamespace(idata=None))
    monkeypatch.setattr(dsge, "compare", lambda *_, **__: pd.DataFrame({"bayes_factor": [1.0, 0.5]}, ["a", "b"]))
    monkeypatch.setattr(os, "linesep", "\r\n")
    monkeypatch.setattr(sys, "stdout", out := io.TextIOWrapper(io.BytesIO(), newline="\r\n", write_through=True))
    assert main(["compare", "a", "b", "--csv"]) == 0
    assert out.buffer.getvalue() == b",bayes_factor\r\na,1.0\r\nb,0.5\r\n"
