"""The parsers' tables are kept on disk, and no state of that cache changes what is read."""

import lark
import pytest

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import parse_model, parsers

TEXT = "@#define n = 1 + 2\nvar y; varexo e; parameters a;\nh = 2^@{n};\na = h/16;\nmodel; y = a*y(-1) + e; end;"


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(parsers, "cache_root", lambda: tmp_path)
    yield tmp_path / "grammars"
    parsers.parser.cache_clear()


def read_afresh():
    parsers.parser.cache_clear()
    assert parse_model(TEXT).calibration["a"] == 0.5
    with pytest.raises(ModelFileError, match="line 5: syntax error: unexpected 'e'"):
        parse_model(TEXT.replace("+ e", "e"))


def test_tables_are_built_once_and_again_if_damaged(kept, monkeypatch):
    read_afresh()
    files = list(kept.iterdir())
    assert len(files) == 2
    for file in files:
        file.write_bytes(file.read_bytes()[:1000])
    read_afresh()
    monkeypatch.setattr(lark.Lark, "__init__", lambda *args, **options: pytest.fail("built again"))
    read_afresh()


def test_another_version_of_lark_has_tables_of_its_own(kept, monkeypatch):
    read_afresh()
    monkeypatch.setattr(lark, "__version__", "0")
    read_afresh()
    assert len(list(kept.iterdir())) == 4


def test_a_cache_that_cannot_be_written_does_no_harm(kept):
    kept.touch()
    read_afresh()
