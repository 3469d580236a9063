"""Whatever it is given, the reader returns clean data or raises a DSGEError."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from pymc_dsge.errors import DSGEError
from pymc_dsge.io import read_data, select_periods

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.errors.DSGEWarning")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)

FRAME = pd.DataFrame({"date": pd.date_range("2000", periods=4, freq="QS"), "y": [1.5, None, 3, 4], "r": range(4)})
VARIABLES = {"INIT__": "1990Q1", "NAMES__": np.array(["y"], object), "y": [1.5, 2, 3], "s": {"a": 1}}


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def old_workbook(file):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for i, value in enumerate(["y", 1.5, 2]):
        sheet.write(i, 0, value)
    book.save(file)


VALID = {
    "dated.csv": FRAME.to_csv(index=False).encode(),
    "european.csv": "Title\nyear;quarter;y\n2000;4;1,5\n2001;1;NA\n\nSource: x\n".encode("utf-16"),
    "script.m": b"INIT__='1990Q1';\nd=[1 2;3 4\n5 -6]; % c\ny=diff(log(d(:,1)))';r=d(2:end,2);r(1)=NaN;\n",
    "text.mat": b"# name: y\n# type: matrix\n# rows: 2\n# columns: 1\n 1\n 2\n",
    "v4.mat": written(lambda file: savemat(file, {"y": [1.5, 2], "INIT__": "1990Q1"}, format="4")),
    "v6.mat": written(lambda file: savemat(file, VARIABLES)),
    "v7.mat": written(lambda file: savemat(file, VARIABLES, do_compression=True)),
    "new.xlsx": written(FRAME.to_excel),
    "old.xls": written(old_workbook),
}
CELLS = [
    *("", "y", "date", "year", "quarter", "obs", "NA", "-", "1", "2", "2000", "2001", "2000.25", "1,5", "1.234"),
    *("2000Q1", "2000Q2", "2000:1", "2000-02", "01/02/2000", "31/01/00", "36526", "1e999", "1Y", '"', "Source: x"),
]
WORDS = [
    *("a", "m", "y", "0", "1", "2", "-1", "0.5", "1e9", "NaN", "Inf", "end", "[]", "'s'", "{'y'}", "=", ";", "\n"),
    *"+-*/^:,'()[]~&< ",
    *(".^", "(:)", "log(", "diff(", "mean(", "std(", "zeros(", "size(", "repmat(", "find(", "load ", "clear "),
    *("INIT__=", "NAMES__=", "DATA__=", "FREQ__=", "date="),
]
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 2), st.binary(max_size=2)), min_size=1, max_size=3)


def mutated(content, changes):
    for where, cut, insert in changes:
        at = int(where * len(content))
        content = content[:at] + insert + content[at + (cut or len(insert)) :]
    return content


def check(source):
    try:
        data = read_data(source)
    except DSGEError as error:
        assert str(error)
        return
    assert data.size and (data.dtypes == "float64").all() and data.index.name == "time"
    steps = np.diff(data.index.asi8 if isinstance(data.index, pd.PeriodIndex) else data.index)
    assert (steps == 1).all()
    assert read_data(data).equals(data)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any")

    def write(name, content):
        (folder / name).write_bytes(content)
        return folder / name

    return write


@pytest.mark.parametrize("name", VALID)
def test_the_files_to_mutate_are_valid(file, name):
    assert read_data(file(name, VALID[name]))["y"].notna().any()


@seeded
@given(st.sampled_from([".csv", ".m", ".mat", ".xls", ".xlsx"]), st.binary(max_size=300) | st.text().map(str.encode))
def test_any_bytes(file, extension, content):
    check(file("any" + extension, content))


@pytest.mark.parametrize("name", VALID)
@seeded
@given(changes=edits)
def test_mutated_file(file, name, changes):
    check(file(name, mutated(VALID[name], changes)))


@seeded
@given(edits)
def test_mutated_sheet_inside_a_workbook(file, changes):
    def repack(buffer):
        with zipfile.ZipFile(io.BytesIO(VALID["new.xlsx"])) as old, zipfile.ZipFile(buffer, "w") as new:
            for name in old.namelist():
                new.writestr(name, mutated(old.read(name), changes if "sheet1" in name else []))

    check(file("sheet.xlsx", written(repack)))


@seeded
@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), max_size=5), st.sampled_from(",;\t "))
def test_any_table(file, rows, separator):
    check(file("table.csv", "\n".join(map(separator.join, rows)).encode()))


@seeded
@given(st.lists(st.sampled_from(WORDS), max_size=9))
def test_any_script(file, words):
    check(file("words.m", ("a=[1;2;3]; m=[a a]; y=" + "".join(words)).encode()))


@seeded
@given(st.data(), st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), st.integers(1, 3))
def test_any_frame(data, names, length):
    kinds = [st.floats(), st.integers(), st.dates(), st.sampled_from(CELLS)]
    column = st.one_of(
        st.lists(kind, min_size=length, max_size=length) for kind in [*kinds, st.one_of(*kinds, st.none())]
    )
    frame = pd.DataFrame({name: pd.Series(data.draw(column), dtype=object) for name in names}).infer_objects()
    check(frame)
    check(frame.set_index(names[0]))


@seeded
@given(st.sampled_from(CELLS) | st.text(max_size=8))
def test_any_first_period(first):
    data = read_data(FRAME)
    try:
        assert select_periods(data, first, None).index[-1] == data.index[-1]
    except DSGEError as error:
        assert "first period" in str(error)
