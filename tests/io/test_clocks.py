"""Dates as numbers under any heading, and those whose period depends on an origin or a time zone."""

import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pymc_dsge import DataError, DSGEWarning, read_data

pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")

TIME = pd.period_range("2020Q1", periods=8, freq="Q")
STARTS, ENDS = TIME.to_timestamp(), TIME.to_timestamp(how="end").normalize()
ZEROS = {"excel": "1899-12-30", "excel1904": "1904-01-01", "stata": "1960-01-01", "unix": "1970-01-01"}


def counts(days, origin):
    return (days - pd.Timestamp(ZEROS[origin])).days


def table(dates, heading="date"):
    return f"{heading},x\n" + "".join(f"{date},{i / 2 + i % 3}\n" for i, date in enumerate(dates))


NUMBERED = {
    "days": ENDS.strftime("%Y%m%d"),
    "quarters": TIME.strftime("%Y0%q"),
    "short quarters": TIME.strftime("%Y%q"),
    "months": ENDS.strftime("%Y%m"),
    "fractions": TIME.year + (TIME.quarter - 1) / 4,
    "Excel": counts(STARTS, "excel"),
    "MATLAB": counts(ENDS, "excel") + 693_960,
    "seconds": counts(STARTS, "unix") * 86_400,
    "milliseconds": counts(STARTS, "unix") * 86_400_000,
}


@pytest.mark.parametrize("order", [["Stichtag", "x"], ["x", "Stichtag"]])
@pytest.mark.parametrize("kind", NUMBERED)
def test_newest_first_under_an_unknown_heading(read, kind, order):
    frame = pd.DataFrame({"Stichtag": NUMBERED[kind], "x": np.arange(8) ** 2})[order][::-1]
    data = read(frame.to_csv(index=False))
    assert data.index.equals(TIME) and data["x"].tolist() == [i**2 for i in range(8)]


@pytest.mark.parametrize(
    "values", [range(100, 340, 30), range(1, 9), [2000.5, 2003, 2004, 2009], range(40_000, 40_008)]
)
def test_a_series_that_only_rises_is_a_series(read, values):
    assert read(table(values, "trend"))["trend"].tolist() == list(values)


def test_a_series_that_is_asked_for_is_one(read):
    assert read(table(NUMBERED["months"], "n"), columns="n").shape == (8, 1)


def test_statas_quarters(read):
    with pytest.warns(DSGEWarning, match="'tq' counts down"):
        read(table(range(247, 239, -1), "tq"))
    assert read(table(range(247, 239, -1)), origin="stata", frequency="quarterly").index.equals(TIME)


@pytest.mark.parametrize("days", [STARTS, ENDS])
@pytest.mark.parametrize("origin", ZEROS)
def test_a_given_origin_is_used(read, origin, days):
    assert read(table(counts(days, origin)), origin=origin).index.equals(TIME)


@pytest.mark.parametrize("first", ["1960Q1", "1975Q3", "1994Q1", "2020Q1"])
@pytest.mark.parametrize("how", ["start", "end"])
@pytest.mark.parametrize("origin", ZEROS)
def test_day_counts_are_right_or_the_right_origin_is_named(read, recwarn, origin, how, first):
    time = pd.period_range(first, periods=20, freq="Q")
    data = read(table(counts(time.to_timestamp(how=how).normalize(), origin)))
    assert data.index.equals(time) or f"origin='{origin}'" in str(recwarn.pop(DSGEWarning).message)


def test_a_workbook_says_that_it_counts_from_1904(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    for row in [("date", "x"), *((count, 1.5) for count in counts(STARTS, "excel1904"))]:
        book.active.append(row)
    book.save(content)
    assert read(content.getvalue(), "data.xlsx").index.equals(TIME)


MIDNIGHTS = STARTS.tz_localize("Africa/Johannesburg")
LAST_SECONDS = (ENDS + timedelta(seconds=86_399)).tz_localize("America/New_York")


@pytest.mark.parametrize("local", [MIDNIGHTS, LAST_SECONDS])
@pytest.mark.parametrize("spell", [lambda t: f"{t:%FT%T}Z", lambda t: f"{t:%F %T}", lambda t: int(t.timestamp())])
def test_times_in_utc_need_their_zone(read, local, spell):
    text = table(map(spell, local.tz_convert("UTC")))
    with pytest.warns(DSGEWarning, match="timezone="):
        assert not read(text).index.equals(TIME)
    assert read(text, timezone=str(local.tz)).index.equals(TIME)


def test_an_offset_settles_the_day(read):
    assert read(table(map(datetime.isoformat, MIDNIGHTS))).index.equals(TIME)
    in_utc = pd.DataFrame({"x": 1.0}, MIDNIGHTS.tz_convert("UTC"))
    assert read_data(in_utc, timezone="Africa/Johannesburg").index.equals(TIME)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(TIME), {"origin": "stata"}, "origin= does not apply"),
        (table(TIME), {"timezone": "UTC"}, "timezone= does not apply"),
        ("x\n1.5\n2\n", {"origin": "excel"}, "origin= does not apply"),
        (table(TIME), {"origin": "julian"}, "origin must be one of"),
        (table(TIME), {"timezone": "Mars/Olympus"}, "timezone must be a name"),
        (table(counts(STARTS, "excel")), {"origin": "matlab"}, "no days of any record"),
        (table(range(240, 248)), {"origin": "stata"}, "Pass frequency="),
    ],
)
def test_an_option_that_does_not_fit_is_refused(read, text, options, message):
    with pytest.raises(DataError, match=message):
        read(text, **options)
