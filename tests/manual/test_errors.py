"""docs/errors.md names every class of error, and quotes only messages that real mistakes produce."""

import re
import warnings

import pymc_dsge as dsge
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.manual.economies import fewer_prior_draws
from tests.manual.mistakes import MISTAKES
from tests.manual.pages import ROOT, headings, rows, spans

PAGE = "docs/errors.md"
CLASSES = ("ModelFileError", "DataError", "SolutionError", "DSGEError", "DSGEWarning")


def test_every_class_is_there():
    sources = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "pymc_dsge").rglob("*.py"))
    defined = set(re.findall(r"^class ([A-Z]\w*)\(\w*(?:Error|Exception|Warning)\)", sources, re.MULTILINE))
    named = {span for span in spans(PAGE) if re.fullmatch(r"[A-Z]\w+Error", span)}
    # The signals of the MATLAB reader and of a paper's page, which catch their own.
    assert {*CLASSES, *named} == defined - {"Jump", "Mistake", "Raised", "LackingError"}
    assert set(CLASSES) <= set(headings(PAGE))


def test_every_quoted_message_is_produced_by_its_class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fewer_prior_draws(monkeypatch)
    produced = {name: [] for name in CLASSES}
    for mistake in MISTAKES:
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                mistake()
            except dsge.DSGEError as error:
                produced[next(name for name in CLASSES if isinstance(error, getattr(dsge, name)))].append(str(error))
        produced["DSGEWarning"] += [str(each.message) for each in caught if each.category is dsge.DSGEWarning]

    def found(quote, messages):
        return any(re.search(".+".join(map(re.escape, quote.split("…"))), message) for message in messages)

    table = list(rows(PAGE))
    assert {row.section for row in table} == set(CLASSES)
    assert [row.text for row in table if not row.cells[0]] == []
    assert [quote for row in table for quote in row.cells[0] if not found(quote, produced[row.section])] == []
