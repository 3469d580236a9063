"""Publishers' layouts, each with made-up figures for the same two series."""

import datetime
import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pymc_dsge import DataError, DSGEWarning, read_data

pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")

TIME = pd.period_range("2020Q1", periods=8, freq="Q", name="time")
GDP, RATE = 101.25 + 1.5 * np.arange(8), np.round(1.1 + 0.13 * np.arange(8), 2)
FIELDS = [
    {"y": t.year, "q": t.quarter, "m": 3 * t.quarter, "start": t.start_time, "end": t.end_time, "gdp": g, "r": r}
    | {"flag": "p" * (t.year == 2021)}
    for t, g, r in zip(TIME, GDP, RATE, strict=True)
]


def down(*lines):
    """The lines for each period in turn."""
    return "".join(line.format(**fields) + "\n" for fields in FIELDS for line in lines)


def across(cell):
    return "".join(cell.format(**fields) for fields in FIELDS)


LAYOUTS = {
    "SDMX-CSV": (
        "DATAFLOW,LAST UPDATE,freq,unit,na_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + down("E:N(1.0),15/09/26 23:00:00,Q,MEUR,B1GQ,BE,{y}-Q{q},{gdp},{flag}")
        + down("E:N(1.0),16/09/26 23:00:00,Q,PC,IRT,BE,{y}-Q{q},{r},"),
        ["B1GQ", "IRT"],
    ),
    "OECD, with labels": (
        "REF_AREA,Reference area,MEASURE,Measure,TIME_PERIOD,Time period,OBS_VALUE,Observation value,UNIT_MULT\n"
        + down(
            "ZAF,South Africa,GDP,Real output,{y}-Q{q},,{gdp},,6", "ZAF,South Africa,IR,Short rate,{y}-Q{q},,{r},,0"
        ),
        ["GDP", "IR"],
    ),
    "OECD.Stat": (
        "LOCATION,Country,SUBJECT,Subject,TIME,Time,Value,Flag Codes\n"
        + down(
            "CHE,Switzerland,B1,Output,{y}-Q{q},Q{q}-{y},{gdp},{flag}", "CHE,Switzerland,R,Rate,{y}-Q{q},Q{q}-{y},{r},"
        ),
        ["B1", "R"],
    ),
    "SNB": (
        '"CubeId";"x"\n"PublishingDate";"2026-05-29 09:00"\n\n"Date";"D0";"D1";"Value"\n'
        + down('"{y}-Q{q}";"WMF";"BIP";"{gdp:.3f}"', '"{y}-Q{q}";"WMF";"SARON";"{r:.3f}"'),
        ["BIP", "SARON"],
    ),
    "Statistics Canada": (
        "REF_DATE,GEO,Estimates,UOM,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS\n"
        + down(
            "{start:%Y-%m},Canada,Real GDP,Dollars,v621,1.1,{gdp},,2", "{start:%Y-%m},Canada,Bank rate,%,v39,1.2,{r},,2"
        ),
        ["v621", "v39"],
    ),
    "BLS": (
        "series_id\tyear\tperiod\tperiodName\tvalue\tfootnote_codes\n"
        + down("PRS85\t{y}\tQ0{q}\tQuarter {q}\t{gdp}\t{flag}", "LNS14\t{y}\tQ0{q}\tQuarter {q}\t{r}\t"),
        ["PRS85", "LNS14"],
    ),
    "tidy, the name last": ("date,value,series\n" + down("{end:%F},{gdp},gdp", "{end:%F},{r},r"), ["gdp", "r"]),
    "tidy, the name first": ("item,date,value\n" + down("currency,{y}Q{q},{gdp}", "r,{y}Q{q},{r}"), ["currency", "r"]),
    "two keys": (
        "date,geo,item,value\n" + down("{y}Q{q},ZA,y,{gdp}", "{y}Q{q},CH,r,{r}", "{y}Q{q},ZA,r,0", "{y}Q{q},CH,y,0"),
        ["ZA.y", "CH.r", "ZA.r", "CH.y"],
    ),
    "a panel": (
        "country,date,x,z\n" + down("ZA,{y}Q{q},{gdp},{r}") + down("CH,{y}Q{q},0,0"),
        ["x.ZA", "z.ZA", "x.CH", "z.CH"],
    ),
    "Eurostat's TSV": (
        "freq,unit,geo\\TIME_PERIOD"
        + across("\t{y}-Q{q} ")
        + "\nQ,I15,BE"
        + across("\t{gdp} {flag}")
        + "\nQ,I15,FR"
        + across("\t{r} e")
        + "\nQ,I15,XK"
        + across("\t: c"),
        ["BE", "FR"],
    ),
    "Eurostat's sheet": (
        "Last updated:,15/09/2026\n\nTIME"
        + across(",{y}-Q{q},")
        + "\nGEO (Labels)\nBelgium"
        + across(",{gdp},{flag}")
        + "\nFrance"
        + across(",{r},")
        + "\n\nSpecial value\n:,not available",
        ["Belgium", "France"],
    ),
    "IMF": (
        "Country Name,Country Code,Indicator Name,Indicator Code,Attribute"
        + across(",{y}Q{q}")
        + ",Base Year,\n"
        + "South Africa,199,Real GDP,NGDP_R,Value"
        + across(",{gdp}")
        + ",2015,\n"
        + "South Africa,199,Real GDP,NGDP_R,Status"
        + across(",{flag}")
        + ",,\n"
        + "South Africa,199,Policy rate,FPOLM,Value"
        + across(",{r}")
        + ",,\n",
        ["NGDP_R", "FPOLM"],
    ),
    "World Bank's DataBank": (
        "Country Name,Country Code,Series Name,Series Code"
        + across(",{y}Q{q} [YR{y}Q{q}]")
        + "\nChad,TCD,Real GDP,NY.GDP"
        + across(",{gdp}")
        + "\nChad,TCD,A rate,FR.INR"
        + across(",{r}")
        + "\n,,,\nData from database: WDI\nLast Updated: 01/28/2025",
        ["NY.GDP", "FR.INR"],
    ),
    "Stats SA": (
        "H01,H02,H03,H04,H17,H25"
        + across(",{y}0{q}")
        + "\nP0441,GDP,QRS1000,GDP,R million,Quarterly"
        + across(",{gdp}")
        + "\nP0441,GDP,QRS1001,Farming,R million,Quarterly"
        + across(",{r}"),
        ["QRS1000", "QRS1001"],
    ),
    "BEA, years over quarters": (
        "Table 1.1.5\n[Billions of dollars]\nLine,,2020,,,,2021,,,\nLine,"
        + across(",Q{q}")
        + "\n1,Gross domestic product"
        + across(",{gdp}")
        + "\n2,Goods"
        + across(",{r}"),
        ["Gross domestic product", "Goods"],
    ),
    "FRED-QD": (
        "sasdate,GDPC1,FF\nfactors,0,1\ntransform,5,2\n" + down("{m}/1/{y},{gdp},{r}") + ",,\n",
        ["GDPC1", "FF"],
    ),
    "Datastream": (
        "Start,15/02/2020\nFrequency,Q\nName,US GDP,US RATE\nCode,USGDP...D,USFF\nCURRENCY,U$,NA\n"
        + down("Q{q} {y},{gdp},{r}"),
        ["USGDP...D", "USFF"],
    ),
    "Haver": (
        "20201 20214,GDPH@US,FFED@US\n.DESC,Output,Rate\n.T1,Q1-1947,Q3-1954\n.MAG,9,0\n" + down("{y}{q},{gdp},{r}"),
        ["GDPH@US", "FFED@US"],
    ),
    "IRIS": (",gdp,r\nComment,Output,Rate\n" + down("{y}Q{q},{gdp},{r}"), ["gdp", "r"]),
    "currencies below": (",gdp,r\n,ZAR,USD\n" + down("{y}Q{q},{gdp},{r}"), ["gdp", "r"]),
    "descriptions below": (",gdp,r\n,Output,Rate\n" + down("{y}Q{q},{gdp},{r}"), ["gdp", "r"]),
    "ABS": (
        ",Real GDP ;,Cash rate ;\nUnit,$ Millions,Percent\nSeries Type,Trend,Original\nCollection Month,3,3\n"
        "Series Start,Sep-1959,Sep-1969\nNo. Obs,250,210\nSeries ID,A230X,A85R\n" + down("{end:%b-%Y},{gdp},{r}"),
        ["A230X", "A85R"],
    ),
    "Federal Reserve": (
        "Series Description,Real output,Funds rate\nUnit:,Index,Percent\nMultiplier:,1000,1\nCurrency:,USD,NA\n"
        "Unique Identifier:,G17/IP,H15/FF\nTime Period,IP.Q,FF.Q\n" + down("{y}Q{q},{gdp},{r}"),
        ["IP.Q", "FF.Q"],
    ),
    "Bloomberg": (
        "Start Date,01/01/2020\n\n,SAGDP Index,JIBA3M Index\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n"
        + down("{end:%d/%m/%Y},{gdp},{r}"),
        ["SAGDP Index", "JIBA3M Index"],
    ),
}


def assert_right(data, names):
    assert list(data) == names
    assert data.index.equals(TIME)
    np.testing.assert_array_equal(data.iloc[:, :2].T, [GDP, RATE])


def as_workbook(text):
    def cell(word):
        return float(word) if word.replace(".", "", 1).isdigit() else word or None

    book, content = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([cell(word.strip('"')) for word in line.split("\t" if "\t" in text else text_mark(text))])
    book.save(content)
    return content.getvalue()


def text_mark(text):
    return ";" if text.startswith('"CubeId') else ","


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read, name):
    text, names = LAYOUTS[name]
    assert_right(read(text), names)
    assert_right(read(as_workbook(text), "data.xlsx"), names)
    assert_right(read(text, columns=names[:2]), names[:2])


@pytest.mark.parametrize("name", ["SDMX-CSV", "tidy, the name last", "a panel", "IMF", "Stats SA"])
def test_the_same_as_a_frame_and_as_parquet(read, name):
    text, names = LAYOUTS[name]
    frame = pd.read_csv(io.StringIO(text))
    assert_right(read_data(frame), names)
    assert_right(read(frame.to_parquet(), "data.parquet"), names)


@pytest.mark.parametrize("name", ["FRED-QD", "Stats SA", "SDMX-CSV"])
def test_columns_in_reverse(read, name):
    text, names = LAYOUTS[name]
    mirrored = "\n".join(",".join(line.split(",")[::-1]) for line in text.splitlines())
    assert_right(read(mirrored, columns=names), names)


def test_wide_digits_and_spaces_for_underscores(read):
    assert read("GDP growth\n\uff11\uff0e\uff15\n", columns="gdp_growth")["gdp_growth"].item() == 1.5


def test_a_frame_on_its_side():
    assert_right(read_data(pd.DataFrame([GDP, RATE], ["gdp", "r"], TIME)), ["gdp", "r"])


def test_rows_of_a_long_table_may_come_in_any_order_or_be_absent(read):
    head, *lines = LAYOUTS["SDMX-CSV"][0].splitlines()
    data = read("\n".join([head, *np.random.default_rng(0).permutation(lines[1:])]))
    np.testing.assert_array_equal(data[["B1GQ", "IRT"]].T, [[np.nan, *GDP[1:]], RATE])


def test_series_of_different_years_are_not_spliced(read):
    data = read("geo,TIME_PERIOD,OBS_VALUE\n" + "".join(f"{'BE' if t.year == 2020 else 'FR'},{t},1\n" for t in TIME))
    assert data.count().to_dict() == {"BE": 4, "FR": 4}


def test_one_series_in_long_form_keeps_its_heading(read):
    assert read('"CubeId";"x"\n\n"Date";"D0";"Value"\n' + down('"{y}-Q{q}";"S";"{r:.3f}"'))["Value"].tolist() == [*RATE]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date;D0;Value\n" + down("{y}-Q{q};S;{r:.3f}"), "Pass decimal="),
        ("date,item,value\n" + down("{y}Q{q},a,1", "{y}Q{q},b,2") + "2020Q2,b,3\n", "b twice .* lines 5 and 18"),
        ("date,x,note\n" + down("{y}Q{q},1,first") + "2021Q4,2,revised\n", "repeats 2021Q4"),
        ("x,2020Q1,2020Q2,2020Q4\ngdp,1,2,3\n", "skips 2020Q3 .between columns 3 and 4"),
        ("x,2020Q1,2020Q2,2020Q3\ngdp,1,2,3,4\n", "line 2 has 5 cells"),
    ],
)
def test_refused(read, text, message):
    with pytest.raises(DataError, match=message), warnings.catch_warnings(action="ignore"):
        read(text)


@pytest.mark.parametrize(
    ("name", "place"), [("SDMX-CSV", "line 12, column 'OBS_VALUE'"), ("Stats SA", "line 3, under 202003")]
)
def test_a_bad_cell_is_found_where_the_file_has_it(read, name, place):
    text, names = LAYOUTS[name]
    with pytest.raises(DataError, match=f"{place}: '1.3x' is not a number"):
        read(text.replace("1.36", "1.3x"), columns=names)


SEVERAL = {
    "ONS": "Title,Real GDP\nCDID,y\nUnit,m\nRelease date,12-02-2025\n2020,7\n2021,8\n" + down("{y} Q{q},{gdp}"),
    "IMF": "Indicator Code,2020,2021" + across(",{y}Q{q}") + "\ny,7,8" + across(",{gdp}"),
    "SDMX": "FREQ,ITEM,TIME_PERIOD,OBS_VALUE\nA,y,2020,7\nA,y,2021,8\n" + down("Q,y,{y}-Q{q},{gdp}", "Q,r,{y}-Q{q},1"),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_one_of_several_frequencies_is_read(read, name):
    with pytest.warns(DSGEWarning, match="annual and quarterly figures. The quarterly ones were read"):
        assert read(SEVERAL[name])["y"].tolist() == [*GDP]
    assert read(SEVERAL[name], frequency="annual", columns="y")["y"].tolist() == [7, 8]
    with pytest.raises(DataError, match="no monthly ones"):
        read(SEVERAL[name], frequency="monthly")


def test_a_long_tables_monthly_series_does_not_make_a_quarterly_one_monthly(read):
    months = "".join(f"{day:%F},cpi,1\n" for day in pd.date_range("2020-01-01", periods=24, freq="MS"))
    text = "date,series,value\n" + months + down("{start:%F},gdp,{gdp}")
    assert read(text, columns="gdp").index.equals(TIME)
    assert len(read(text, columns="cpi")) == 24
    with pytest.raises(DataError, match="no quarterly figures for 'cpi'"), warnings.catch_warnings(action="ignore"):
        read(text, columns=["gdp", "cpi"])


def test_fred_md_has_the_month_first(read):
    data = read("sasdate,IP\nTransform:,5\n" + "".join(f"{month}/1/2020,{month}\n" for month in range(1, 8)))
    assert data.index.equals(pd.period_range("2020-01", periods=7, freq="M"))


def test_a_row_of_names_that_could_be_either_is_named_and_can_be_chosen(read):
    text = ",y1,y2\n,gdp,r\n" + down("{y}Q{q},{gdp},{r}")
    with pytest.warns(DSGEWarning, match="names in rows 1 and 2"):
        assert_right(read(text), ["gdp", "r"])
    assert_right(read(text, columns=["y1", "y2"]), ["y1", "y2"])


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("unit", ["tq", "td", None])
def test_stata(read, unit, version):
    days = TIME.to_timestamp()
    dates = days if unit else (days - datetime.datetime(1960, 1, 1)).days
    frame, content = pd.DataFrame({"date": dates, "gdp": GDP, "r": RATE}), io.BytesIO()
    frame.to_stata(content, convert_dates=unit and {"date": unit}, write_index=False, version=version)
    assert_right(read(content.getvalue(), "data.dta"), ["gdp", "r"])


@pytest.mark.parametrize("index", [TIME, TIME.to_timestamp(), TIME.to_timestamp().tz_localize("Asia/Tokyo")])
def test_parquet(read, index):
    assert_right(read(pd.DataFrame({"gdp": GDP, "r": RATE}, index).to_parquet(), "data.parquet"), ["gdp", "r"])


@pytest.mark.parametrize(("name", "kind"), [("data.dta", "Stata"), ("data.parquet", "Parquet")])
def test_a_damaged_file(read, name, kind):
    with pytest.raises(DataError, match=f"cannot be read as a {kind} file"):
        read(b"\x01\x02" * 100, name)
    with pytest.raises(DataError, match="sheet= does not apply"):
        read(b"\x01\x02" * 100, name, sheet=1)
