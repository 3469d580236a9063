"""Small files in the layouts that publishers use. EXPECTED has each series over 2000Q1-2000Q4."""

import hashlib
from collections import UserDict
from datetime import datetime
from urllib.parse import quote

import numpy as np
import openpyxl
import pandas as pd
import rdata
import xlwt
from rdata.conversion.to_r import DEFAULT_CLASS_MAP

nan = np.nan
MONTHS = pd.period_range("2000-01", "2000-11", freq="M")
# Month m has the value m, and December is lacking.
MEANS = [2, 5, 8, nan]
EXPECTED = {
    "r_dates": MEANS,
    "r_sum": [6, 15, 24, nan],
    "r_names": [1.5, nan, 3.5, 4.5],
    "in_force": [nan, (30 * 10 + 61 * 20) / 91, 20, nan],
    "long": MEANS,
    "annual": [nan, 7, nan, nan],
    "wide": [2, 5, nan, nan],
    "noted": [nan, 5, 8, nan],
    "other_sheet": [20, 50, 80, nan],
    "weighted": MEANS,
    "flagged": [0.5, nan, -0.25, 1],
    "daily": [nan, (20 * 4 + 23 * 5 + 22 * 6) / 65, nan, nan],
    "old_excel": [1, 2, 3, 4],
    "undated": [nan, 0.1, 0.2, 0.3],
}
SERIES = """
[series]
r_dates = { file = "bank", column = "A" }
r_sum = { file = "bank", column = "A", aggregate = "sum" }
r_names = { file = "named", column = "GDP" }
in_force = { file = "fuel", column = "price", where = { region = "inland", fuel = ["93", "93 LRP"] } }
long = { file = "long", column = "Value", where = { LOCATION = "ZAF" } }
annual = { file = "long", column = "Value", where = { LOCATION = "ZAF", F = "A" }, frequency = "annual" }
wide = { file = "wide", where = { Code = "ZAF", Source = "IFS" }, last = "2000Q2" }
noted = { file = "book", column = "Coal **", sheet = "Prices", header = 2 }
other_sheet = { file = "book", column = "Index", sheet = "Indices" }
weighted = { file = "book", sheet = "CPI", across = true, where = { Code = "100_100" } }
flagged = { file = "book", sheet = "G", across = true, shift = 1, frequency = "quarterly", where = { Period = "G7" } }
daily = { file = "book", column = "LIB3M", sheet = "Daily", frequency = "daily" }
old_excel = { file = "old", column = "ys" }
undated = { file = "script", column = "x_" }
"""
FILES = {
    "bank": ("bank.RData", 'frequency = "monthly"\ndates = "date"'),
    "named": ("named.rda", ""),
    "fuel": ("fuel.rda", 'frequency = "daily"\ndates = "date"\naggregate = "in_force"'),
    "long": ("long.csv", 'frequency = "monthly"\ndates = "TIME"'),
    "wide": ("Prices, monthly.csv", 'frequency = "monthly"\nacross = true'),
    "book": ("book.xlsx", 'frequency = "monthly"'),
    "old": ("Data (old).xls", ""),
    "script": ("script.m", 'start = "2000Q2"'),
}


def describe(key, folder, url):
    name, layout = FILES[key]
    digest = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    whose = f'publisher = "the {key} office"\ncredit = "No licence."'
    return f'[files.{key}]\nurl = "{url}/{quote(name)}"\nsha256 = "{digest}"\n{whose}\n{layout}\n'


class Classed(UserDict):
    """An R object: a "value", and its attributes. The library's writer makes neither tibbles nor dates."""

    def to_r(self, converter):
        made = converter.convert_to_r_object(self["value"])
        made.attributes = converter.convert_to_r_attributes({key: x for key, x in self.items() if key != "value"})
        made.info.attributes = made.info.object = True
        return made


def write_r(path, days, **columns):
    dates = Classed({"value": np.array((pd.to_datetime(days) - pd.Timestamp(0)).days, float), "class": "Date"})
    table = Classed(value=[dates, *columns.values()], names=np.array(["date", *columns]))
    table |= {"class": np.array(["tbl_df", "tbl", "data.frame"]), "row.names": np.arange(1, len(days) + 1)}
    rdata.write_rda(path, {"table": table}, constructor_dict={**DEFAULT_CLASS_MAP, Classed: Classed.to_r})


def write_book(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_all(folder):
    numbers, days = list(MONTHS.month), [datetime(2000, month, 1) for month in MONTHS.month]
    write_r(folder / "bank.RData", [*days, None], A=np.r_[numbers, nan])
    quarters = pd.Index(["2000-03-01", "2000-06-01", "2000-09-01", "2000-12-01"], dtype=object)
    rdata.write_rda(folder / "named.rda", {"table": pd.DataFrame({"GDP": EXPECTED["r_names"]}, quarters)})
    write_r(
        folder / "fuel.rda",
        ["2000-01-03", "2000-05-01", "2000-05-01", "2000-05-01", "2000-12-28"],
        region=np.array(["inland", "inland", "coastal", "inland", "inland"]),
        fuel=pd.Categorical(pd.Index(["93", "93 LRP", "93 LRP", "97", "93 LRP"], dtype=object)),
        price=np.array([10.0, 20.0, 99.0, 99.0, 30.0]),
    )
    rows = [
        f'"{place}","M","{month}",{month.month + more}' for place, more in (("AUS", 9), ("ZAF", 0)) for month in MONTHS
    ]
    rows = ['"LOCATION","F","TIME","Value"', '"ZAF","A","2000",7', '"ZAF","Q","2000-Q1",99', *reversed(rows)]
    (folder / "long.csv").write_text("\n".join(rows), "utf-8-sig")
    rows = [["Code", *MONTHS.strftime("%Y%m"), "Source"], ["ZAF", *numbers, "IFS"], ["ZAF", *numbers[::-1], "Other"]]
    (folder / "Prices, monthly.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    spelt, total = [f"2000M{number:02}" for number in numbers], ["100_100", 100, *numbers]
    write_book(
        folder / "book.xlsx",
        Prices=[["A title"], ["date", "Coal **"], [None, "($/mt)"], *zip(spelt, ["…", *numbers[1:]], strict=True)],
        Indices=[[None, "Index"], *zip(spelt, [10 * number for number in numbers], strict=True), ["A note", 1]],
        CPI=[["Code", "2020", *days], total, ["100_1", 10, *numbers[::-1]], total],
        G=[
            ["Period", *(cell for quarter in range(1, 5) for cell in (f"Q{quarter}-2000", None))],
            ["G7", "(E)", 0.5, None, "..", None, -0.25, "(P)", 1],
        ],
        Daily=[["Date", "LIB3M"], *([day, day.month] for day in pd.bdate_range("2000-01-20", "2000-09-11"))],
    )
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row, cells in enumerate([("date", "ys"), *((f"2000Q{quarter}", quarter) for quarter in range(1, 5))]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(str(folder / "Data (old).xls"))
    (folder / "script.m").write_text("data = [9 0.1\n9 0.2\n9 0.3];\nx_ = data(:,2);\n")
