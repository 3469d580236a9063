import datetime
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlwt

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits

ROWS = [
    ["National accounts"],
    [],
    ["Date", "y", "r"],
    [datetime.date(2001, 3, 31), 3, "#N/A"],
    [datetime.date(2000, 12, 31), " 0.5", 2],
    [],
    ["Source: the bank"],
]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                style = "yyyy-mm-dd" if isinstance(cell, datetime.date) else "General"
                sheet.write(i, j, cell, xlwt.easyxf(num_format_str=style))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("write", [xlsx, xls])
def test_sheets_and_cells(read, write):
    name = f"data.{write.__name__}"
    content = write(About=[["No numbers here"]], ZA=ROWS, US=[["a", "b", "c"], [1, 2, 3], [4, 5, 6], [7, 8, 9]])
    assert read(content, name).equals(read("date,y,r\n2000Q4,0.5,2\n2001Q1,3,\n"))
    for sheet in ("US", "us", 3, "3"):
        assert read(content, name, sheet=sheet, cells="B1:C3").to_dict("list") == {"b": [2, 5], "c": [3, 6]}
    for sheet in ("UK", 0, 4):
        with pytest.raises(DataError, match="About, ZA, US"):
            read(content, name, sheet=sheet)


@pytest.mark.parametrize("cell", ["=A2*2", "#DIV/0!", True, datetime.date(2000, 1, 1)])
def test_cell_that_is_no_number_is_not_missing(read, cell):
    with pytest.raises(DataError, match="row 3, column 'r'"):
        read(xlsx(S=[["y", "r"], [1, 2], [3, cell]]), "data.xlsx", columns=["r"])


def test_text_under_an_excel_name(read):
    assert read("y\tr\n1\t2\n", "data.xls")["r"].tolist() == [2]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_cut_short(read, write):
    with pytest.raises(DataError, match="damaged"):
        read(write(S=ROWS)[:900], "data.xlsx")


def test_unpacked_size(read):
    buffer = io.BytesIO(xlsx(S=ROWS))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("padding", bytes(limits.UNPACKED_BYTES))
    with pytest.raises(DataError, match="once unpacked"):
        read(buffer.getvalue(), "data.xlsx")


def test_sectors_in_a_loop(read):
    content = bytearray(xls(S=[["y"], [1]]))
    root = content.index("Root Entry".encode("utf-16-le"))
    # The workbook becomes a short stream, and a sector of zeros its table: sector 0 leads to itself.
    struct.pack_into("<ii", content, 60, 7, 1)
    struct.pack_into("<ii", content, root + 116, -2, 512)
    struct.pack_into("<ii", content, root + 128 + 116, 0, 100)
    with pytest.raises(DataError, match="loop"):
        read(bytes(content), "data.xls")


def edited(content, member, edit):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if member in name else old.read(name))
    return buffer.getvalue()


def with_results(results, asks_to_calculate):
    """A workbook whose formulas have these stored results."""
    content, stored = xlsx(a=[["x", "y"], *([i + 0.5, "=A2*2"] for i in range(3))]), iter(results)
    content = edited(
        content, "sheet1", lambda xml: re.sub(rb"<v ?/>|<v></v>", lambda _: b"<v>%d</v>" % next(stored), xml)
    )
    return edited(
        content, "workbook.xml", lambda xml: xml if asks_to_calculate else xml.replace(b'fullCalcOnLoad="1"', b"")
    )


def test_a_zero_in_the_place_of_a_formulas_result(read):
    with pytest.raises(DataError, match="row 2, column 'y' has a formula that was never calculated"):
        read(with_results([0, 0, 0], True), "data.xlsx", columns="y")
    assert read(with_results([0, 3, 0], True), "data.xlsx")["y"].tolist() == [0, 3, 0]
    with pytest.warns(UserWarning, match="every formula has the result 0"):
        assert read(with_results([0, 0, 0], False), "data.xlsx")["y"].tolist() == [0, 0, 0]


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_hidden_sheet_is_read_only_if_asked_for_or_alone(read, kind):
    def first_hidden(**sheets):
        if kind == "xlsx":
            return edited(
                xlsx(**sheets), "workbook.xml", lambda xml: xml.replace(b'state="visible"', b'state="hidden"', 1)
            )
        book = xlwt.Workbook()
        for name, ([heading], [value]) in sheets.items():
            sheet = book.add_sheet(name)
            sheet.write(0, 0, heading), sheet.write(1, 0, value)
        book.get_sheet(0).visibility = 1
        book.save(buffer := io.BytesIO())
        return buffer.getvalue()

    both = first_hidden(old=[["y"], [9]], new=[["y"], [1]])
    assert read(both, f"data.{kind}")["y"].item() == 1
    assert read(both, f"data.{kind}", sheet=1)["y"].item() == 9
    with pytest.warns(UserWarning, match="only in hidden sheets"):
        assert read(first_hidden(old=[["y"], [9]], notes=[["y"], ["none"]]), f"data.{kind}")["y"].item() == 9
