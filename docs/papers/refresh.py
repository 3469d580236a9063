"""Write a paper's page here again, below its findings: python docs/papers/refresh.py NAME DATA [FOLDER].

DATA is a file from `pymc-dsge data download`. FOLDER, by default runs/NAME, keeps the estimates and the HTML page.
"""

import io
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from pymc_dsge.paper.writing import Section, gather, lead, open_paper, write_html
from pymc_dsge.report import tables
from pymc_dsge.report.content import Chart, Table, Text

HERE = Path(__file__).parent
MARK = "<!-- docs/papers/refresh.py writes all that follows. -->"


def row(cells: list[str]) -> str:
    return "| " + " | ".join(escaped(str(cell)) for cell in cells) + " |"


def escaped(text: str) -> str:
    return re.sub(r"\n *", " ", text.replace("*", r"\*").replace("|", r"\|"))


def as_markdown(paper: str, name: str, section: Section) -> Iterator[str]:
    yield f"## {section.heading}"
    for number, item in enumerate(section.items, 1):
        if isinstance(item, Text):
            yield "> " * (item.tone != "plain") + escaped(item.words)
        elif isinstance(item, Table):
            rule = "|" + "".join("--:|" if flag else "---|" for flag in tables.numeric_columns(item))
            yield escaped(item.caption) + ":"
            yield "\n".join([row(list(item.frame.columns)), rule, *map(row, tables.cells(item))])
        elif item.caption == "The data":
            yield "The series may not be redistributed, so this chart is only on the page that the command writes."
        else:
            save(item, HERE / (file := f"{paper}/{name}_{number}.png"))
            yield f"{escaped(item.caption)}:\n\n![{escaped(item.caption)}]({file})"


def save(chart: Chart, path: Path) -> None:
    """In few colours, which takes a third of the room."""
    chart.figure.savefig(picture := io.BytesIO(), format="png", dpi=80)
    Image.open(picture).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def refresh(name: str, data: str, folder: Path) -> None:
    paper = open_paper(name, folder, data=data)
    sections = gather(paper)
    write_html(paper, sections, folder)
    if failed := [each.heading for each in sections.values() if each.failed]:
        raise SystemExit(f"Nothing here was changed, since these failed: {', '.join(failed)}.")
    shutil.rmtree(HERE / name, ignore_errors=True)
    (HERE / name).mkdir()
    blocks = [lead(paper), *(text for key, each in sections.items() for text in as_markdown(name, key, each))]
    findings = (page := HERE / f"{name}.md").read_text(encoding="utf-8").partition(MARK)[0]
    page.write_text(findings + "\n\n".join([MARK, *blocks]) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    refresh(sys.argv[1], sys.argv[2], Path(sys.argv[3] if sys.argv[3:] else f"runs/{sys.argv[1]}"))
