"""The manual's pages, and the code on them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
_FILES = [ROOT / "README.md", *(file for top in ("docs", "models", "data") for file in (ROOT / top).rglob("*.md"))]
PAGES = sorted(file.relative_to(ROOT).as_posix() for file in _FILES)


class Block(NamedTuple):
    language: str
    text: str
    line: int


class Row(NamedTuple):
    """The code spans in each cell of a table's row, and the second-level heading above it."""

    section: str
    cells: list[list[str]]
    text: str


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse((ROOT / page).read_text(encoding="utf-8"))


def blocks(page):
    """A block that names no language holds commands."""
    code = [token for token in tokens(page) if token.type in ("fence", "code_block")]
    return [Block(token.info or "sh", token.content, token.map[0] + 1) for token in code]


def _spans(token):
    return [child.content for child in token.children or () if child.type == "code_inline"]


def spans(page):
    return [span for token in tokens(page) for span in _spans(token)]


def links(page):
    children = [child for token in tokens(page) for child in token.children or ()]
    return [child.attrs.get("href") or child.attrs["src"] for child in children if child.type in ("link_open", "image")]


def headings(page):
    found = tokens(page)
    return [found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open"]


def rows(page):
    found, section, cells = tokens(page), "", []
    for i, token in enumerate(found):
        if token.type == "heading_open" and token.tag == "h2":
            section = found[i + 1].content
        elif token.type == "td_open":
            cells.append(found[i + 1])
        elif token.type == "tr_close" and cells:
            yield Row(section, [_spans(cell) for cell in cells], " | ".join(cell.content for cell in cells))
            cells = []
