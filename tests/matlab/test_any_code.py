"""Whatever the code, the reader gives values or a DSGEError, and leaves the disk as it was."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.io import read_data
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.commands import COMMANDS
from pymc_dsge.matlab.interpreter import LIBRARY
from pymc_dsge.modfile import parse_model, read_model
from tests.matlab.programs import START, WRITTEN

MODEL = "var z; varexo e; parameters p; p = 0.5;\nmodel; z = p*z(-1) + e; end;\n"
PIECE = re.compile(r"\s+|\w+|.")
PIECES = sorted({piece for code in WRITTEN for piece in PIECE.findall(code)})
ARGUMENTS = [
    "A",
    "v",
    "w",
    "a",
    "[]",
    "'s'",
    "''",
    "{}",
    "{'s', 1}",
    "{'s'}",
    "@sin",
    "struct()",
    "-1",
    "0",
    "2",
    "NaN",
]
seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=250, suppress_health_check=list(HealthCheck)
)


@pytest.fixture(autouse=True)
def short_leash(monkeypatch):
    monkeypatch.setattr(limits, "STEPS", 200_000)


def check(code):
    """In a model file, and in a steady state file, where the parameter is traced."""
    steady = f"function [ys, params, check] = f(ys, exo, M_, o)\nparams = M_.params; check = 0;\n{START}"
    steady += f"a = params(1); A(2) = a; v(1) = a;\n{code}\nys = y(1);"
    for text, loaded in ((f"{MODEL}{START}{code}\np = y;", {}), (MODEL, {"model_steadystate.m": steady})):
        try:
            with warnings.catch_warnings(action="error"):
                spec = parse_model(text, loaded=loaded)
        except DSGEError as error:
            assert str(error).startswith("model")
        else:
            assert type(spec.calibration["p"]) is float


@seeded
@given(st.sampled_from(WRITTEN), st.data())
def test_mutated_programs(code, data):
    pieces = PIECE.findall(code)
    start = data.draw(st.integers(0, len(pieces)))
    pieces[start : start + data.draw(st.integers(0, 2))] = data.draw(st.lists(st.sampled_from(PIECES), max_size=2))
    check("".join(pieces))


@pytest.mark.parametrize("count", range(4))
def test_every_function_with_any_arguments(count):
    rng = np.random.default_rng(count)
    for name in sorted(LIBRARY | COMMANDS.keys()):
        check(f"{'[y, u]' if rng.random() < 0.2 else 'y'} = {name}({', '.join(rng.choice(ARGUMENTS, count))});")


def test_nothing_is_written_deleted_or_run(tmp_path):
    (tmp_path / "kept.txt").write_text("1 2\n")
    code = """x = 1; save out x
save('out.txt', 'x', '-ascii'); csvwrite('out.csv', x); delete('kept.txt'); mkdir made
f = fopen('kept.txt', 'w'); s = system('echo > ran'); copyfile('kept.txt', 'copy.txt');
clear x; load out
p = x/4;"""
    (tmp_path / "m.mod").write_text(MODEL + code.replace(" s = system('echo > ran');", ""))
    assert read_model(tmp_path / "m.mod").calibration["p"] == 0.25
    (tmp_path / "m.mod").write_text(MODEL + code)
    assert "*" in read_model(tmp_path / "m.mod").written
    assert sorted(path.name for path in tmp_path.iterdir()) == ["kept.txt", "m.mod"]
    assert (tmp_path / "kept.txt").read_text() == "1 2\n"


def test_another_folder_is_read_only_where_the_file_names_it(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "model").mkdir()
    (tmp_path / "lib" / "half.m").write_text("function y = half(x)\ny = x/2;")
    savemat(tmp_path / "lib" / "values.mat", {"s": {"inner": {"x": 0.3}, "odd": np.zeros((2, 2, 2))}})
    (path := tmp_path / "model" / "m.mod").write_text(MODEL + "load ../lib/values\np = half(s.inner.x);")
    with pytest.raises(DSGEError, match="'half' is neither"):
        read_model(path)
    path.write_text("addpath('../lib');\n" + path.read_text())
    spec = read_model(path)
    assert spec.calibration["p"] == parse_model(spec.text, loaded=spec.loaded).calibration["p"] == 0.15
    assert set(spec.loaded) == {"../lib/half.m", "../lib/values.mat"}


@pytest.mark.parametrize(
    ("code", "limit"),
    [
        ("while 1, end", "steps"),
        ("y = f(1);\nfunction y = f(x)\ny = f(x);\nend", "nesting"),
        ("c = 'eval(c)'; eval(c)", "nesting"),
    ],
)
def test_runaway_code_stops_at_a_limit(tmp_path, code, limit):
    (tmp_path / "data.m").write_text(code)
    with pytest.raises(DataError, match=f"{limit}.* over the limit"):
        read_data(tmp_path / "data.m")


def test_a_function_that_takes_too_long_harms_only_what_needs_it():
    loaded = {"slow.m": "function y = slow(x)\nwhile 1, end"}
    assert parse_model(MODEL + "h = slow(1);\np = 0.2;", loaded=loaded).calibration["p"] == 0.2
    with pytest.raises(DSGEError, match=r"over the limit.*The parameter 'p' needs this"):
        parse_model(MODEL + "p = slow(1);", loaded=loaded)
