"""Sections as one self-contained HTML page, with their tables and their charts' numbers as files beside it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import jinja2

from pymc_dsge import __version__
from pymc_dsge.io.runs import write_bytes
from pymc_dsge.report import tables
from pymc_dsge.report.content import Chart, Item, Table


def write_page(
    path: Path,
    title: str,
    kind: str,
    lead: str,
    sections: Mapping[str, list[Item]],
    headings: Mapping[str, str] | None = None,
) -> Path:
    """A section's name gives its files' names, and by default its heading."""
    headings = {name: name.replace("_", " ").capitalize() for name in sections} | dict(headings or {})
    figures = {}
    for name, items in sections.items():
        # Numbered, since Windows would take the files of e_R and e_r for one.
        for number, chart in enumerate((item for item in items if isinstance(item, Chart)), 1):
            figures[chart] = f"figures/{name}_{number:02}{'_' if chart.subject else ''}{chart.subject}.csv"
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests.update(table=lambda item: isinstance(item, Table), chart=lambda item: isinstance(item, Chart))
    template = environment.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    words = {"title": title, "kind": kind, "lead": lead, "version": __version__}
    shown = {name: items for name, items in sections.items() if items}
    write_bytes(
        path,
        template.render(words, sections=shown, headings=headings, figures=figures, tables=tables).encode(
            errors="replace"
        ),
    )

    folder = path.parent
    for name, items in sections.items():
        own = [item for item in items if isinstance(item, Table)]
        tables.write_table(folder / "tables", name, own[0] if own else None)
        for number, table in enumerate(own[1:], 2):
            tables.write_table(folder / "tables", f"{name}_part_{number}", table)
        # Those of an earlier page must not pass for this one's.
        for earlier in (folder / "figures").glob(f"{name}_*.csv"):
            if re.fullmatch(rf"{name}_\d\d+(_\w+)?", earlier.stem):
                with suppress(OSError):
                    earlier.unlink()
    for chart, file in figures.items():
        write_bytes(folder / file, tables.as_csv(Table("", chart.data)).encode(errors="replace"))
    return path
