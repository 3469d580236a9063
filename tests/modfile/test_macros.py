"""Defines and includes. test_against_dynare.py covers the language itself."""

import pytest

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location
from pymc_dsge.modfile import parse_defines, parse_model, read_model

MODEL = "var y; varexo e; parameters a;\na = @{size};\nmodel; y = a*e; end;\n"
DEFAULT = "@#ifndef size\n@#define size = 1\n@#endif\n"


def test_a_define_beats_a_default_but_not_a_plain_define():
    assert parse_model(DEFAULT + MODEL).calibration["a"] == 1
    assert parse_model(DEFAULT + MODEL, defines={"size": 3}).calibration["a"] == 3
    spec = parse_model("@#define size = 1\n" + MODEL, defines={"size": 3})
    assert spec.calibration["a"] == 1
    assert "line 1: as in Dynare, this @#define overrides" in spec.notices[0]


def test_a_misspelt_define_draws_a_notice():
    (notice,) = parse_model(DEFAULT + MODEL, defines={"sise": 3}).notices
    assert "'sise' is set, but the file does not use it. Did you mean 'size'?" in notice


def test_defines_on_the_first_line():
    assert parse_model("// --+ options: nostrict, -Dsize=2 +--\n" + MODEL).calibration["a"] == 2


def test_command_line_defines():
    items = ["flag", "n=1+2", 'name="EA"', "on=true", 'both=[name, "US"]']
    assert parse_defines(items) == {"flag": 1, "n": 3, "name": "EA", "on": True, "both": ["EA", "US"]}


@pytest.mark.parametrize(
    ("item", "cause"), [("name=EA", "needs double quotes"), ("=1", "write name=value"), ("n=1+", "syntax error")]
)
def test_bad_command_line_defines(item, cause):
    with pytest.raises(ModelFileError, match=f"^-D .*{cause}"):
        parse_defines([item])


def test_a_define_of_another_type_is_refused():
    with pytest.raises(ModelFileError, match=r"defines\['size'\]"):
        parse_model(MODEL, defines={"size": None})


def test_included_lines_keep_their_own_file_and_number(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "equation.inc").write_text("// one for each place\ny_@{place} = e;\n")
    (tmp_path / "m.mod").write_text(
        '@#includepath "parts"\nvar y_US y_EA; varexo e;\nmodel;\n'
        '@#for place in places\n@#include "equation.inc"\n@#endfor\nend;\n'
    )
    spec = read_model(tmp_path / "m.mod", {"places": ["US", "EA"]})
    assert [equation.where for equation in spec.equations] == [Location("parts/equation.inc", 2)] * 2
    with pytest.raises(ModelFileError, match=r"^parts/equation\.inc, line 2: unknown name 'y_JP'"):
        read_model(tmp_path / "m.mod", {"places": ["US", "JP"]})
