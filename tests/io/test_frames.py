import numpy as np
import pandas as pd
import pytest

from pymc_dsge.errors import DataError
from pymc_dsge.io import read_data, select_columns, select_periods

INDEX = pd.period_range("2000Q1", periods=8, freq="Q", name="time")
CLEAN = pd.DataFrame({"y": [0.5, np.nan, 2, 3, 4, 5, 6, 7], "r": np.arange(8.0)}, INDEX)
UNDATED = CLEAN.reset_index(drop=True).rename_axis("time")
MONTHLY = CLEAN.set_axis(pd.period_range("2000-09", periods=8, freq="M", name="time"))
FORMS = {
    "clean": CLEAN,
    "datetimes": CLEAN.to_timestamp(),
    "period ends": CLEAN.to_timestamp(how="end"),
    "time zone": CLEAN.to_timestamp().tz_localize("Asia/Tokyo"),
    "strings": CLEAN.set_axis(INDEX.astype(str).rename("anything")),
    "decimal years": CLEAN.set_axis(2000 + np.arange(8) / 4),
    "period column": CLEAN.reset_index(),
    "date column, reversed": CLEAN.to_timestamp().reset_index().iloc[::-1],
    "year and quarter": CLEAN.set_axis(
        pd.MultiIndex.from_arrays([INDEX.year, INDEX.quarter], names=["year", "quarter"])
    ),
    "newest first": CLEAN.iloc[::-1],
    "objects": CLEAN.astype(object),
    "text": CLEAN.astype(str),
    "nullable": CLEAN.convert_dtypes(),
    "notes": CLEAN.assign(country="ZA"),
    "padded names": CLEAN.rename(columns=" {} ".format),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result_and_is_left_alone(form):
    frame = FORMS[form].copy()
    data = read_data(frame)
    pd.testing.assert_frame_equal(data, CLEAN, check_exact=True)
    data.iloc[:] = -1.0
    pd.testing.assert_frame_equal(frame, FORMS[form])
    assert frame.attrs == {}


def test_undated_slice_keeps_its_row_numbers():
    long = pd.DataFrame({"y": np.arange(2100.0) ** 2}).rename_axis("time")
    for part in (UNDATED.iloc[3:6], long.iloc[1990:2010]):
        pd.testing.assert_frame_equal(read_data(part), part, check_index_type=True)


def test_integer_years():
    assert read_data(CLEAN.set_axis(range(1990, 1998))).index[0] == pd.Period("1990", "Y")


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (CLEAN.dropna(), "skips 2000Q2"),
        (UNDATED.dropna(), "'2' follows '0'"),
        (UNDATED.iloc[::-1], "not oldest first"),
        (pd.concat([CLEAN, CLEAN.iloc[-1:]]), "repeats 2001Q4"),
        (CLEAN.asfreq("Q-MAR"), "fiscal"),
        (CLEAN.set_axis(list("abcdefgh")), "'a' is not a date"),
        (CLEAN.iloc[:0], "no observations"),
        (CLEAN.astype(complex), "not a number"),
        (CLEAN.to_numpy(), "not ndarray"),
    ],
)
@pytest.mark.filterwarnings("ignore::pymc_dsge.errors.DSGEWarning")
def test_refused(frame, message):
    with pytest.raises(DataError, match=message):
        read_data(frame)


def test_columns_come_in_the_order_and_spelling_asked_for():
    chosen = select_columns(CLEAN, ["R ", "y"])
    assert list(chosen) == ["R ", "y"]
    np.testing.assert_array_equal(chosen, CLEAN[["r", "y"]])
    assert select_columns(CLEAN.assign(R=9.0), ["R"])["R"].eq(9).all()


def test_missing_columns_are_all_named(read):
    with pytest.raises(DataError) as error:
        select_columns(read("inflation,r\n1,2\n"), ["inflaton", "r", "hours"])
    assert str(error.value) == (
        "There is no column for 'inflaton' (did you mean 'inflation'?), 'hours' in data.csv. "
        "Its columns are inflation, r."
    )


def test_letter_case_never_makes_one_column_two_series():
    with pytest.raises(DataError, match="no column for 'R'"):
        select_columns(CLEAN, ["r", "R"])
    with pytest.raises(DataError, match="more than one"):
        select_columns(CLEAN.set_axis(["Pi", "PI"], axis=1), ["pi"])
    with pytest.raises(DataError, match="could be 'pi' or 'Pi'"):
        select_columns(CLEAN.set_axis(["PI", "r"], axis=1), ["pi", "Pi"])


def test_infinite_value():
    with pytest.raises(DataError, match="'y' of the data is infinite in 2000Q3"):
        select_columns(CLEAN.replace(2.0, -np.inf), ["y"])


@pytest.mark.parametrize(
    ("data", "first", "last", "rows"),
    [
        (CLEAN, "2000Q2", "Q1 2001", [1, 2, 3, 4]),
        (CLEAN, "2000:3", "2000-12-31", [2, 3]),
        (CLEAN, "2000-04", "2000.5", [1, 2]),
        (CLEAN, "2001", "2001", [4, 5, 6, 7]),
        (CLEAN, None, "2000q1", [0]),
        (MONTHLY, "2000.11", "2001.01", [2, 3, 4]),
        (UNDATED, "7", None, [6, 7]),
    ],
)
def test_select_periods(data, first, last, rows):
    assert select_periods(data, first, last)["r"].tolist() == rows


@pytest.mark.parametrize(
    ("data", "first", "last", "message"),
    [
        (CLEAN, "1999Q4", None, r"outside the data \(2000Q1 to 2001Q4\)"),
        (CLEAN, None, "2002Q1", "outside"),
        (CLEAN, "2001Q1", "2000Q4", "comes after"),
        (CLEAN, "3", None, "not a date"),
        (CLEAN, "2000M2", None, "is monthly"),
        (CLEAN, "01/04/2000", None, "day or its month"),
        (CLEAN, None, "2001.00", "'2001.00' may be a year or one quarter"),
        (MONTHLY, "2000.10", None, "'2000.10' may be a quarter or one month"),
        (UNDATED, "2000Q1", None, "row number from 1 to 8"),
        (UNDATED, "0", None, "outside"),
    ],
)
def test_select_periods_refuses(data, first, last, message):
    with pytest.raises(DataError, match=message):
        select_periods(data, first, last)
