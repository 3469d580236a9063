"""A table as CSV, as LaTeX and as cells of text. Names come from users' files, and must stay text in each."""

import csv
import math
import re
from contextlib import suppress
from pathlib import Path

import pandas as pd

from pymc_dsge.io.runs import write_bytes
from pymc_dsge.report.content import Table

# A spreadsheet may split a cell at a semicolon or a line's end, and runs whatever then starts like a formula.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")
_LATEX = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "&%$#_{}"},
        # After the end of a row, [ and * would be read as arguments.
        **{letter: f"{{{letter}}}" for letter in "[]*"},
        **dict.fromkeys(map(chr, [*range(32), 127]), " "),
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def numeric_columns(table: Table) -> list[bool]:
    return [dtype.kind in "iuf" for dtype in table.frame.dtypes]


def cells(table: Table) -> list[list[str]]:
    """Row by row, rounded for reading."""
    columns = [_texts(column, table.decimals) for _, column in table.frame.items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _texts(column: pd.Series, decimals: int | None) -> list[str]:
    if column.dtype.kind != "f":
        return ["" if pd.isna(value) else str(value) for value in column]

    def text(value: float) -> str:
        if not math.isfinite(value):
            return "" if math.isnan(value) else str(value)
        if decimals is not None:
            return f"{value:z.{decimals}f}"
        return f"{value:z.3f}" if value == 0 or 0.01 <= abs(value) < 1e7 else f"{value:#.2g}"

    return [text(value) for value in column]


def as_csv(table: Table) -> str:
    def inert(value: object) -> object:
        return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value

    safe = table.frame.map(inert).rename(columns=inert)
    return safe.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")


def as_latex(table: Table) -> str:
    """A tabular for the package booktabs."""
    numeric = numeric_columns(table)

    def number(text: str) -> str:
        maths = re.sub(r"e([+-]\d+)", lambda power: rf"\times 10^{{{int(power[1])}}}", text)
        return text and f"${maths}$".replace("inf", r"\infty")

    rows = [[str(name).translate(_LATEX) for name in table.frame.columns]]
    for row in cells(table):
        rows.append([number(text) if flag else text.translate(_LATEX) for text, flag in zip(row, numeric, strict=True)])
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    start = r"\begin{tabular}{" + "".join("r" if flag else "l" for flag in numeric) + "}"
    return "\n".join([start, r"\toprule", head, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""])


def write_table(folder: Path, name: str, table: Table | None) -> None:
    """NAME.csv and NAME.tex. Without a table they are removed, so that an earlier one cannot pass for it."""
    for suffix, convert in ((".csv", as_csv), (".tex", as_latex)):
        path = folder / f"{name}{suffix}"
        if table is not None:
            write_bytes(path, convert(table).encode(errors="replace"))
        else:
            with suppress(OSError):
                path.unlink()
