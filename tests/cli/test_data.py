"""pymc-dsge data. Every download is from a server that the test starts on loopback."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge import shipped
from pymc_dsge.cli import main
from tests.downloads.loopback import serving

SHARED = Path(__file__).parents[3] / "shared" / "data"
MODEL = "var y z; varexo e u; model(linear); y = 0.5*y(-1) + e; z = y + u; end;"
MODEL += "shocks; var e = 1; var u = 1; end; varobs y z;"
SCRIPT = b"data = [\r\n0.1 NaN 7\r\n0.2 -1.5 7\r\n0.3 0.123456789012 7\r\n];\r\nz_ = data(:,2);\r\ny_ = data(:,1);\r\n"


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """The test runs in an empty folder of its own."""
    for name in "served", "work":
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    with serving(tmp_path / "served") as served:
        yield served


@pytest.fixture
def toy(server, tmp_path, monkeypatch):
    """The only shipped model is "toy", whose data are on the server. Gives the served file."""
    folder = tmp_path / "models" / "toy"
    folder.mkdir(parents=True)
    (folder / "model.mod").write_text(MODEL)
    (folder / "published.toml").write_text('sample = ["1990Q2", "1990Q3"]')
    (folder / "download.toml").write_text(
        f'url = "{server.url}/theirs.m"\nsha256 = "{hashlib.sha256(SCRIPT).hexdigest()}"\n'
        'credit = "From the authors."\nstart = "1990Q1"\ncolumns = { y = "y_", z = "z_" }'
    )
    monkeypatch.setattr(shipped, "_ROOT", tmp_path)
    (server.folder / "theirs.m").write_bytes(SCRIPT)
    return server.folder / "theirs.m"


def command(capsys, line):
    status = main(line.split())
    return status, *capsys.readouterr()


def test_a_download_is_dated_renamed_and_ready_for_the_command_that_it_prints(toy, capsys):
    status, out, err = command(capsys, "data download toy --out new/folder")
    assert (status, err) == (0, "") and "From the authors." in out
    assert Path("new/folder/theirs.m").read_bytes() == SCRIPT
    data = dsge.read_data("new/folder/toy.csv")
    assert [str(date) for date in data.index] == ["1990Q1", "1990Q2", "1990Q3"]
    np.testing.assert_array_equal(data[["y", "z"]].T, [[0.1, 0.2, 0.3], [np.nan, -1.5, 0.123456789012]])
    status, out, _ = command(capsys, "check" + out.partition("pymc-dsge estimate")[2])
    assert status == 0 and "1990Q2 to 1990Q3" in out


@pytest.mark.parametrize(
    ("path", "message"),
    [("changed.m", "its SHA-256 is not"), ("absent.m", "the server answered 404"), ("hang-up", "Connection aborted")],
)
def test_a_failed_download_says_why_and_saves_nothing(toy, server, capsys, path, message):
    (server.folder / "changed.m").write_bytes(SCRIPT.replace(b"0.2", b"0.4"))
    status, out, err = command(capsys, f"data download toy --url {server.url}/{path}")
    assert (status, out, server.asked) == (1, "", [f"/{path}"])
    assert message in err and list(Path().iterdir()) == []


def test_a_mirror_of_one_file_is_a_folder_if_it_ends_in_a_slash(toy, server, capsys):
    (server.folder / "mirror").mkdir()
    toy.rename(server.folder / "mirror/theirs.m")
    assert command(capsys, f"data download toy --url {server.url}/mirror/")[0] == 0
    assert sorted(path.name for path in Path().iterdir()) == ["theirs.m", "toy.csv"]


@pytest.mark.parametrize("name", ["toy.csv", "theirs.m"])
def test_an_existing_file_is_replaced_only_on_request_and_only_by_a_good_one(toy, server, capsys, name):
    Path(name).write_text("mine")
    status, _, err = command(capsys, "data download toy")
    assert (status, server.asked) == (1, []) and f"{name} already exists" in err
    assert command(capsys, f"data download toy --overwrite --url {server.url}/absent.m")[0] == 1
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "mine"}
    assert command(capsys, "data download toy --overwrite")[0] == 0
    assert Path("theirs.m").read_bytes() == SCRIPT and dsge.read_data("toy.csv").shape == (3, 2)


@pytest.mark.parametrize(
    ("line", "message"),
    [("toys", "Did you mean 'toy'"), ("toy --url theirs.m", "must start with http"), ("toy --out a/b", "Cannot write")],
)
def test_bad_arguments_are_named(toy, capsys, line, message):
    Path("a").write_text("a file, not a folder")
    status, _, err = command(capsys, f"data download {line}")
    assert status == 1 and message in err


@pytest.mark.skipif(not SHARED.is_dir(), reason="the real series in ../shared/data are absent")
def test_the_authors_file_of_sarb_dsge_becomes_its_observables(server, capsys):
    shutil.copyfile(SHARED / "duPlessis_Smit_Steinbach_Data.m", server.folder / "copy.m")
    status, out, _ = command(capsys, f"data download sarb_dsge --url {server.url}/copy.m")
    assert status == 0 and "estimate sarb_dsge --data sarb_dsge.csv --first 2000Q1 --last 2012Q4" in out
    data = dsge.read_data("sarb_dsge.csv")
    assert list(data.columns) == dsge.load("sarb_dsge").observables
    pd.testing.assert_frame_equal(data, dsge.read_data(SHARED / "sarb_dsge_observables.csv"))


def test_the_list_tells_simulated_samples_from_real_ones(capsys):
    status, out, _ = command(capsys, "data list")
    rows = {line.split()[0]: line.split(maxsplit=5)[1:] for line in out.partition("\n\n")[0].splitlines()}
    assert status == 0 and rows.keys() == shipped.shipped_data().keys()
    assert rows["sarb_dsge_simulated"][:3] == ["simulated", "2000Q1-2012Q4", "16"]
    assert rows["smets_wouters_us"][:3] == ["real", "1966Q1-2004Q4", "7"]
    assert all(Path(row[-1]).is_file() for row in rows.values())
    assert all(f"data download {name}\n" in out for name in ("sarb_dsge", "snb_dsge", "sarb_qpm"))
