import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pymc_dsge.errors import DataError, DSGEWarning
from pymc_dsge.io import read_data


def by_day(pattern, end=False):
    return lambda p: (p.end_time if end else p.start_time).strftime(pattern)


DAYS = [
    by_day("%Y-%m-%d"),
    by_day("%Y-%m-%dT%H:%M:%SZ", end=True),
    by_day("%d/%m/%Y", end=True),
    by_day("%m/%d/%Y", end=True),
    by_day("%d.%m.%Y"),
    by_day("%m/%d/%Y"),
    by_day("%d-%b-%Y"),
    by_day("%B %d, %Y"),
    by_day("%b %Y", end=True),
    by_day("%Y-%m"),
    by_day("%Y%m%d"),
    lambda p: str((p.start_time - pd.Timestamp("1899-12-30")).days),
    lambda p: str(p.start_time.toordinal() + 366),
]
QUARTERS = ["{0}Q{1}", "{0}-Q{1}", "Q{1} {0}", "{0}:{1}", "{0}:0{1}", "{0}q{1}", "{1}Q{0}", "{0}.{1}", "{0}{1}"]
MONTHS = ["{0}M{1}", "{0}m{1:02}", "{0}:{1}", "{0}{1:02}", "{0}.{1:02}", "{1}/{0}"]
SPELLINGS = {
    "Q": [
        *(lambda p, s=s: s.format(p.year, p.quarter) for s in QUARTERS),
        lambda p: str(p.year + (p.quarter - 1) / 4),
        *DAYS,
    ],
    "M": [
        *(lambda p, s=s: s.format(p.year, p.month) for s in MONTHS),
        lambda p: f"{p.year + (p.month - 1) / 12:.3f}",
        *DAYS,
    ],
    "Y": [str, lambda p: f"{p}Y", *DAYS],
}
CASES = [(frequency, i) for frequency, spellings in SPELLINGS.items() for i in range(len(spellings))]


def table(dates):
    return "date,y\n" + "".join(f'"{date}",{i}\n' for i, date in enumerate(dates))


@pytest.mark.parametrize(("frequency", "spelling"), CASES)
@settings(derandomize=True, deadline=None, max_examples=6, database=None)
@given(
    year=st.integers(1947, 2030),
    offset=st.integers(0, 11),
    values=st.lists(st.floats(allow_infinity=False), min_size=14, max_size=30),
    newest_first=st.booleans(),
    marks=st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_round_trip_and_gap(tmp_path_factory, frequency, spelling, year, offset, values, newest_first, marks, encoding):
    index = pd.period_range(str(year), periods=len(values) + 1, freq=frequency, name="time") + offset
    expected = pd.DataFrame({"y": [0.5, *values]}, index)
    write, (separator, decimal) = SPELLINGS[frequency][spelling], marks
    lines = [f'"{write(p)}"{separator}{repr(y).replace(".", decimal)}\n' for p, y in expected["y"].items()]
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"

    def read(lines):
        path.write_text(f"Date{separator}y\n" + "".join(lines[:: -1 if newest_first else 1]), encoding)
        return read_data(path, decimal=decimal)

    pd.testing.assert_frame_equal(read(lines), expected, check_exact=True)
    with pytest.raises(DataError, match=f"skips {index[5]} "):
        read(lines[:5] + lines[6:])
    with pytest.raises(DataError, match=f"repeats {index[5]} "):
        read(lines[:6] + lines[5:])


@pytest.mark.parametrize(
    ("dates", "option", "first"),
    [
        (["2000:1", "2000:2"], {"frequency": "quarterly"}, "2000Q1"),
        (["2000:2", "2000:3"], {"frequency": "monthly"}, "2000-02"),
        (["2000-04", "2001-01"], {"frequency": "quarterly"}, "2000Q4"),
        (["2000-05-01"], {"frequency": "quarterly"}, "2000Q2"),
        (["01/02/2000", "01/03/2000"], {"dayfirst": True}, "2000-02"),
    ],
)
def test_ambiguous_dates_name_their_option(read, dates, option, first):
    with pytest.raises(DataError, match=f"{next(iter(option))}="):
        read(table(dates))
    assert str(read(table(dates), **option).index[0]) == first


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["2000Q1", "2001Q1"], r"skips 2000Q2 to 2000Q4 \(between lines 2 and 3\)"),
        (["2000Q3", "2000Q4", "2000Q5"], "line 4: '2000Q5' is not a date"),
        (["2000Q1", "", "2000Q3"], "line 3: there are values but no date"),
        (["2000", "2001", "Total"], "line 4: 'Total'"),
        (["2000Q1", "2000M4"], "not the same kind"),
        (["2000-01-01", "2000-07-01", "2001-01-01"], "6 months apart"),
        (pd.date_range("2000-01-01", periods=70).strftime("%Y-%m-%d"), "daily or weekly"),
        (["3", "2", "1"], "not oldest first"),
    ],
)
def test_refused(read, dates, message):
    with pytest.raises(DataError, match=message):
        read(table(dates))


@pytest.mark.parametrize("name", ["date", "kausi", ""])
def test_unknown_dates_are_not_taken_for_notes(read, name):
    with pytest.raises(DataError, match="2001 syksy"):
        read(f"{name},y\n2001 syksy,1\n2001 kesa,2\n2001 kevat,3\n")


def test_years_under_an_unknown_name_newest_first(read):
    assert read("vuosi,y\n2002,3\n2001,2\n2000,1\n")["y"].tolist() == [1, 2, 3]


def test_series_with_names_or_values_like_dates_stay_series(read):
    data = read("gdp,q,m,year_on_year\n2001,1,3,2\n2017,2,4,2\n2040,3,5,2\n")
    assert data.shape == (3, 4)


def test_shuffled_rows_and_short_years_are_announced(read):
    with pytest.warns(DSGEWarning, match="sorted"):
        assert read(table(["2000Q2", "2000Q1", "2000Q3"]))["y"].tolist() == [1, 0, 2]
    with pytest.warns(DSGEWarning, match="two-digit"):
        assert str(read(table(["Dec-99", "Mar-00"])).index[0]) == "1999Q4"


def test_options_cannot_contradict_the_dates(read):
    text = table(["2000Q1", "2000Q2"])
    assert len(read(text, start="2000Q1", frequency="quarterly")) == 2
    with pytest.raises(DataError, match="dates of its own"):
        read(text, start="1990Q1")
    with pytest.raises(DataError, match="quarterly dates, not monthly"):
        read(text, frequency="monthly")
