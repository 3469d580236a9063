"""How objects show themselves in a notebook."""

from collections.abc import Mapping
from html import escape

import pandas as pd


def as_html(headline: str, shown: pd.DataFrame | None = None, folded: Mapping[str, pd.DataFrame] | None = None) -> str:
    """A line of text, a table, and further tables that open on a click. Empty ones are left out."""
    parts = [f"<p><b>{escape(headline)}</b></p>", "" if shown is None or shown.empty else _table(shown)]
    for title, frame in (folded or {}).items():
        if not frame.empty:
            parts.append(f"<details><summary>{escape(title)} ({len(frame)})</summary>{_table(frame)}</details>")
    return f"<div>{''.join(parts)}</div>"


def _table(frame: pd.DataFrame) -> str:
    blank = [name for name, column in frame.items() if column.dtype.kind == "O" and not column.any()]
    return frame.drop(columns=blank).to_html(float_format=_number, na_rep="")


def _number(value: float) -> str:
    return f"{value:z.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:z.4g}"
