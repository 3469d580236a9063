"""A download of several files, from a server that the test starts on loopback."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge import shipped
from pymc_dsge.cli import main
from tests.downloads import published
from tests.downloads.loopback import serving

pytestmark = pytest.mark.filterwarnings("error")

RECIPE = """
def observables(raw):
    return (raw[["doubled"]] - raw["doubled"].mean()).rename(columns={"doubled": "y"})

def derived(published):
    return published.assign(doubled=2 * published["old_excel"])
"""
NAMES = [name for name, _ in published.FILES.values()]


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    published.write_all(folder := tmp_path_factory.mktemp("published"))
    return folder


@pytest.fixture(autouse=True)
def server(originals, tmp_path, monkeypatch):
    """The only shipped model is "toy", whose folder is the server's `model`. The test runs in an empty folder."""
    model = tmp_path / "models" / "toy"
    model.mkdir(parents=True)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(shipped, "_ROOT", tmp_path)
    with serving(shutil.copytree(originals, tmp_path / "served")) as served:
        first, *rest = (published.describe(key, originals, served.url) for key in published.FILES)
        unused = first.replace("files.bank", "files.unused").replace("bank.RData", "unused.RData")
        (model.parent / "sources.toml").write_text(first + unused)
        (model / "download.toml").write_text(f'include = "../sources.toml"\n{published.SERIES}{"".join(rest)}')
        (model / "model.mod").touch()
        (model / "published.toml").write_text('sample = ["2000Q1", "2000Q3"]')
        (model / "observables.py").write_text(RECIPE)
        served.model = model
        yield served


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def test_every_layout_is_read_and_the_recipe_is_applied_to_the_papers_sample(server):
    table, raw, *files = dsge.download("toy", "new/folder")
    assert (table, raw) == (Path("new/folder/toy.csv"), Path("new/folder/toy_raw.csv"))
    assert files == [Path("new/folder/toy_sources", name) for name in NAMES]
    assert {path for path, content in everything().items() if content} == {table, raw, *files}
    assert all(file.read_bytes() == (server.folder / file.name).read_bytes() for file in files)
    # Each once, and not the included file that no series is in.
    assert len(server.asked) == len(NAMES)
    dates = pd.period_range("2000Q1", "2000Q4", freq="Q", name="time")
    expected = pd.DataFrame(published.EXPECTED | {"doubled": [2, 4, 6, 8]}, dates, dtype=float)
    pd.testing.assert_frame_equal(dsge.read_data(raw), expected, rtol=1e-14, atol=0)
    np.testing.assert_array_equal(dsge.read_data(table)["y"], [-2, 0, 2])
    pd.testing.assert_frame_equal(dsge.observables("toy", raw), dsge.read_data(table))


def test_the_command_credits_every_publisher(capsys):
    assert main(["data", "download", "toy"]) == 0
    out, err = capsys.readouterr()
    assert all(f"{name}: the {key} office. No licence." in out for key, (name, _) in published.FILES.items())
    assert "toy_raw.csv" in out and "estimate toy --data toy.csv --first 2000Q1 --last 2000Q3" in out and not err


@pytest.mark.parametrize("end", ["", "/"])
def test_the_saved_files_serve_as_a_mirror(server, end):
    _, raw, *files = dsge.download("toy", "first")
    shutil.move(files[0].parent, server.folder / "mirror")
    server.asked.clear()
    assert dsge.download("toy", "second", url=f"{server.url}/mirror{end}")[1].read_bytes() == raw.read_bytes()
    assert len(server.asked) == len(NAMES) and all(path.startswith("/mirror/") for path in server.asked)


@pytest.mark.parametrize("key", ["bank", "wide", "script"])
@pytest.mark.parametrize(("fault", "cause"), [(Path.unlink, "answered 404"), (lambda p: p.write_text("x"), "SHA-256")])
def test_a_failure_at_any_file_names_it_and_its_publisher_and_saves_nothing(server, key, fault, cause):
    name = published.FILES[key][0]
    fault(server.folder / name)
    with pytest.raises(dsge.DataError, match=f"Cannot download {name} from .*{cause}.*publisher is the {key} office"):
        dsge.download("toy", "new/folder")
    assert everything() == {}


@pytest.mark.parametrize("name", ["toy.csv", "toy_raw.csv", "toy_sources/script.m"])
def test_an_existing_file_stops_it_before_it_connects(server, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("mine")
    with pytest.raises(dsge.DataError, match="already exists"):
        dsge.download("toy", ".")
    assert server.asked == [] and Path(name).read_text() == "mine"
    files = dsge.download("toy", ".", overwrite=True)
    assert Path(name).read_text() != "mine" and set(everything()) == {*files, Path("toy_sources")}


@pytest.mark.parametrize(
    ("make", "message"), [(Path("toy_raw.csv").mkdir, "is a folder"), (Path("toy_sources").touch, "Cannot write to")]
)
def test_so_does_a_place_that_cannot_be_written(server, make, message):
    make()
    with pytest.raises(dsge.DSGEError, match=message):
        dsge.download("toy", ".", overwrite=True)
    assert server.asked == []


def test_a_failure_in_the_recipe_saves_nothing(server):
    edit(server.model / "observables.py", 'raw["doubled"]', 'raw["tripled"]')
    with pytest.raises(dsge.DataError, match=r"needs a series .*'tripled'. Nothing was saved"):
        dsge.download("toy", "new")
    assert everything() == {}


@pytest.mark.parametrize("folder", [".", "new/folder"])
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()], ids=repr)
def test_a_failure_at_the_last_file_written_leaves_all_as_it_was(monkeypatch, folder, step, fault):
    Path("toy.csv").write_text("mine")
    Path("toy_raw.csv").write_text("mine too")
    before, usual, calls = everything(), getattr(os, step), []

    def failing(first, *rest):
        calls.append(first)
        if (
            len(calls) == len(NAMES) + 2
            if step == "fsync"
            else "toy_raw.csv" in first.name and first.suffix == ".partial"
        ):
            raise fault
        return usual(first, *rest)

    monkeypatch.setattr(os, step, failing)
    with pytest.raises(dsge.DSGEError if isinstance(fault, OSError) else KeyboardInterrupt) as caught:
        dsge.download("toy", folder, overwrite=True)
    assert everything() == before
    assert not isinstance(fault, OSError) or "toy_raw.csv: No space left" in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Coal **"', '"Coal"', r"noted from book.xlsx, published by the book office. It has no column 'Coal'. Did"),
        ('"Indices"', '"Index"', "has no sheet 'Index'"),
        ("header = 2", "header = 200", "has no row 200"),
        (', Source = "IFS"', "", "different values for 2000-01"),
        ('Period = "G7"', 'Period = "G8"', "flagged .* has no quarterly values"),
        ('file = "old"', 'file = "odl"', "the file 'odl', which is not described"),
        ('"sum"', '"total"', "aggregate must be one of"),
        ("header = 2", "heading = 2", "download.toml cannot be used.*'heading'"),
        (', column = "ys"', "", "either a column or across"),
        ("sha256 =", "sha =", "lacks the key 'sha256'"),
        ("/script.m", "/other/Book.xlsx", "two of its files are called book.xlsx"),
        ("../sources.toml", "absent.toml", "absent.toml"),
    ],
)
def test_a_wrong_description_is_named(server, old, new, message):
    edit(server.model / "download.toml", old, new)
    with pytest.raises(dsge.DataError, match=message):
        dsge.download("toy", "new")
    assert everything() == {}
