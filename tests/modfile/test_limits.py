"""Runaway files are refused."""

import pytest

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import limits, parse_model, read_model


def model(right):
    return f"var y; varexo e; model; y = {right}; end;\n"


def doubling(start, twice):
    return f"@#define a = {start}\n@#for i in 1:100\n@#define a = {twice}\n@#endfor\n"


RUNAWAYS = {
    "file's size": " " * (limits.FILE_BYTES + 1),
    "number of lines": "\n" * limits.EXPANDED_LINES,
    "expanded text": "@#for i in 1:10000\n" + "x" * 1000 + "\n@#endfor\n",
    "expanded lines": "@#for i in 1:1000\n" + "\n" * 300 + "@#endfor\n",
    "steps taken by macro": "@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor\n",
    "array's size": doubling("[1]", "[a, a]"),
    "string's length": doubling('"x"', "a + a"),
    "nesting of arrays": doubling("[1]", "[a]"),
    "depth of macro": "@#define f(x) = f(x + 1)\n@{f(1)}",
    "nesting of @#if": "@#if 1\n" * 100 + "@#endif\n" * 100,
    "nesting of brackets": model("(" * 1000 + "e" + ")" * 1000),
    "nesting of MATLAB": model("e") + "if 1\n" * 100 + "end\n" * 100,
    "steps taken by assignments": model("e") + "while 1\nx = zeros(1, 1000);\nend\n",
    "steps taken by diff": model("adl(" + "diff(" * 12 + "e" + ")" * 12 + ", 'w', 900)"),
    "length of a lead": model("e(+1001)"),
    "number of variables": "var\n@#for i in 1:3001\ny@{i}\n@#endfor\n;",
    "each long lead": "varexo a b;" + model("a(-1000) + a(1000) + b(-1000) + b(1000)"),
}


@pytest.mark.parametrize("what", RUNAWAYS)
def test_limit(what):
    with pytest.raises(ModelFileError, match=f"{what}.* is over the limit of"):
        parse_model(RUNAWAYS[what])


def test_a_file_that_includes_itself(tmp_path):
    (tmp_path / "m.mod").write_text('@#include "m.mod"\n')
    with pytest.raises(ModelFileError, match="line 1: the depth of @#include is over the limit"):
        read_model(tmp_path / "m.mod")


def test_a_runaway_loop_after_stoch_simul_stops_only_the_estimation():
    spec = parse_model(model("e") + "varobs y; stoch_simul;\nwhile 1\nx = zeros(1, 1000);\nend\nestimation;")
    assert "over the limit" in spec.estimation_refusal
