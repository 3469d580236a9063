import numpy as np
import pandas as pd
import pytest

from pymc_dsge.errors import DataError, DSGEWarning
from pymc_dsge.io import limits, read_data, select_columns

pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.errors.DSGEWarning")

CLEAN = "date,y,r\n2000Q3,0.5,1234.5\n2000Q4,,-2\n2001Q1,-1.25,3\n"
EXPECTED = pd.DataFrame(
    {"y": [0.5, np.nan, -1.25], "r": [1234.5, -2, 3]}, pd.period_range("2000Q3", periods=3, name="time", freq="Q")
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",,", ",NaN,").replace(",", "   "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "grouped with points": EUROPEAN.replace("1234", "1.234"),
    "grouped with spaces": EUROPEAN.replace("1234", "1\u202f234"),
    "grouped with commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    "padding": CLEAN.replace(",", " ,\t"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "margin": "," + CLEAN.replace("\n", "\n,"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "titles": "Accounts, quarterly\nBase year,2010\nUpdated,2024-01-31\n\n" + CLEAN,
    "descriptions": ",Real output,Policy rate\n" + CLEAN,
    "units": CLEAN.replace("r\n", "r\n,%,per cent\n"),
    "footnotes": CLEAN + "\nSource: the bank, 2024\nAll figures are provisional\n",
    "newest first": "date,y,r\n2001Q1,-1.25,3\n2000Q4,,-2\n2000Q3,0.5,1234.5\n",
    "dates last": "y,r,when\n0.5,1234.5,2000Q3\n,-2,2000Q4\n-1.25,3,2001Q1\n",
    "unnamed dates": CLEAN.removeprefix("date"),
    "row names as in R": CLEAN.removeprefix("date,"),
    "year and quarter": CLEAN.replace("date", "Year,Quarter")
    .replace("2000Q4", ",4")
    .replace("0Q", "0,")
    .replace("1Q", "1,"),
    "notes": CLEAN.replace("\n", ',"a note,\nof two lines"\n'),
    "minus sign": CLEAN.replace("-", "\u2212"),
    **{f"missing as {na}": CLEAN.replace(",,", f",{na},") for na in ("NA", "#N/A", "nan", ".", "..", "n.a.")},
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(read, form):
    data = read(FORMS[form])
    pd.testing.assert_frame_equal(data, EXPECTED, check_exact=True)
    assert data.attrs["source"] == "data.csv"


@pytest.mark.parametrize("text", ["y\n1\n2\n", "obs,y\n1,1\n2,2\n", ",y\n0,1\n1,2\n", ",y\n1Y,1\n2Y,2\n", "# y\n1\n2"])
def test_undated(read, text):
    pd.testing.assert_frame_equal(read(text), pd.DataFrame({"y": [1.0, 2]}).rename_axis("time"), check_index_type=True)
    assert list(read(text, start="1990Q4").index.astype(str)) == ["1990Q4", "1991Q1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("date,y\n", "no rows of numbers"),
        ("1,2\n3,4\n", "no names"),
        ("y,r\n1,2\n\n3,4\n", "line 3 is blank"),
        ("y,r\n1,2\n,\n3,4\n", "line 3 is blank"),
        ("y\n1\n\n3\n", "line 3 is blank"),
        ("y\n1\n2\n3x\n", "line 4, column 'y': '3x'"),
        ("obs,y\n1,5\n2,6\n4,7\n", "line 4: observation '4' follows '2'"),
        ("date,y\n2000Q1,1,5\n2000Q2,2\n", "line 2 has 3 cells"),
        ("y r\n1 2\n3\n", "line 3 has 1 cells"),
        ('y,note\n1,"open\n2,b\n3,c\n', "line 2: a quotation mark"),
        ("2000Q1,2000Q2,2000Q3\n1,2,3\n", "no names of series on their left"),
        ("what,y\n,1\n,2\nMean,1.5\n", "line 4 is labelled 'Mean'"),
        ("date,y,date,r\n2000Q1,1,2000Q2,1\n2000Q2,2,2000Q3,2\n", "different dates"),
        ("<html><table>", "HTML"),
    ],
)
def test_refused(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text, columns=["y"])


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("y;r\n1.234;1\n", ",", 1234),
        ("y;r\n1.234;1\n", ".", 1.234),
        ('y,r\n"1,234",1\n', ",", 1.234),
        ('y,r\n"1,234",0.5\n', ".", 1234),
        ("y\n1,5\n2,5\n", ",", 1.5),
    ],
)
def test_ambiguous_number_needs_the_option(read, text, decimal, value):
    with pytest.raises(DataError, match="decimal="):
        read(text, columns=["y"])
    assert read(text, decimal=decimal)["y"][0] == value


@pytest.mark.parametrize("cell", ["1.2p", "#DIV/0!", "5%", "(1.5)", "1_000"])
def test_stray_text_is_an_error_where_the_column_is_used(read, cell):
    with pytest.warns(DSGEWarning, match="left out"):
        data = read(CLEAN.replace(",,", f",{cell},"))
    assert list(select_columns(data, ["r"])) == ["r"]
    with pytest.raises(DataError) as error:
        select_columns(read_data(data.iloc[:2]), ["Y"])
    assert f"data.csv, line 3, column 'y': '{cell}'" in str(error.value)


def test_two_columns_of_one_name(read):
    with pytest.raises(DataError, match="two different columns named 'y'"):
        read("y,y,r\n1,2,3\n", columns=["y"])


@pytest.mark.parametrize(
    ("text", "warning", "rows"),
    [
        ("y,r\n1,2\n3\n", "fewer cells", 2),
        ("y,r\n,\n1,2\n", "not counted as a period", 1),
        ("y,r\n-,-\n1,2\n", "read as a period with missing values", 2),
        ("y,\n1,2\n", "no name", 1),
        ("é,r\n1,2\n".encode("cp1252"), "encoding=", 1),
    ],
)
def test_assumptions_are_announced(read, text, warning, rows):
    with pytest.warns(DSGEWarning, match=warning):
        assert len(read(text)) == rows


def test_encoding_and_cells(read):
    data = read("a,b\nx,ВВП\n1,2\n3,4\n5,6\n".encode("cp1251"), encoding="cp1251", cells="B2:B4")
    assert data.to_dict("list") == {"ВВП": [2, 4]}


@pytest.mark.parametrize(
    "option", [{"decimal": ";"}, {"frequency": "daily"}, {"cells": "B9:A1"}, {"encoding": "x"}, {"sheet": 1}]
)
def test_bad_option(read, option):
    with pytest.raises(DataError, match=next(iter(option))):
        read(CLEAN, **option)


def test_a_shipped_sample_is_read_by_name_unless_a_file_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_data("smets_wouters_us").shape == (156, 7)
    (tmp_path / "smets_wouters_us.csv").write_text(CLEAN)
    assert read_data("smets_wouters_us").equals(EXPECTED)


def test_path_without_extension(tmp_path):
    with pytest.raises(DataError, match="no data file"):
        read_data(tmp_path / "us")
    (tmp_path / "us.csv").write_text(CLEAN)
    assert read_data(tmp_path / "us").equals(EXPECTED)
    (tmp_path / "us.m").write_text("y = [1 2];")
    with pytest.raises(DataError, match=r"us\.m and us\.csv"):
        read_data(tmp_path / "us")
    with pytest.raises(DataError, match="folder"):
        read_data(tmp_path)


def test_limits(read, tmp_path):
    with pytest.raises(DataError, match="limit of 2,000,000 cells"):
        read("y\n" + "," * (limits.CELLS + 1) + "\n1,2\n")
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(DataError, match="limit of 32 MB"):
        read_data(tmp_path / "big.csv")
