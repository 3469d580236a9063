"""Whatever the text, the reader gives a sound Spec or a DSGEError."""

import re
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pymc_dsge.errors import DSGEError
from pymc_dsge.formulas.expr import ARITY, Call, Name
from pymc_dsge.formulas.rewrite import nodes_of
from pymc_dsge.modfile import parse_model

HERE = Path(__file__).parent
FILES = [path.read_text(encoding="utf-8") for path in sorted(HERE.glob("checked/*.mod"))]
FILES.append((HERE / "checked" / "macros.txt").read_text())
FAULTY = [path.read_text(encoding="utf-8") for path in sorted(HERE.glob("faults/*.mod"))]
PIECE = re.compile(r"\s+|[\w.]+|.")
PIECES = sorted({piece for text in FILES + FAULTY for piece in PIECE.findall(text)} | {"1e999", "NaN", "0"})
VALID = "var y; varexo e; parameters a; a = 1;\nmodel; y = a*e; end;\n"

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=300, suppress_health_check=list(HealthCheck)
)


def check(text):
    try:
        spec = parse_model(text)
    except DSGEError as error:
        assert str(error).startswith(("model.mod", "-D"))
        return
    assert len(spec.equations) == len(spec.static_equations) == len(spec.variables)
    assert all(type(value) is float for value in spec.calibration.values())
    assert {entry.name for entry in spec.estimated} <= spec.calibration.keys()
    moving = {symbol.name for symbol in spec.variables + spec.shocks}
    equations = spec.equations + spec.static_equations
    for node in nodes_of(side for equation in equations for side in (equation.left, equation.right)):
        if isinstance(node, Call):
            assert len(node.args) == ARITY[node.op]
        elif isinstance(node, Name) and node.name not in moving:
            assert node.shift == 0
            assert node.name in spec.calibration or node.name in spec.constants


@st.composite
def mutants(draw):
    pieces = PIECE.findall(draw(st.sampled_from(FILES) | st.sampled_from(FAULTY)))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(pieces)))
        pieces[start : start + draw(st.integers(0, 2))] = draw(st.lists(st.sampled_from(PIECES), max_size=2))
    return "".join(pieces)


def expressions(atoms, functions, operators):
    def grow(inner):
        listed = st.lists(inner, max_size=3).map(", ".join)
        return (
            st.builds("({} {} {})".format, inner, st.sampled_from(operators.split()), inner)
            | st.builds("{}({})".format, st.sampled_from(functions.split()), listed)
            | st.builds("[{}]".format, listed)
        )

    return st.recursive(st.sampled_from([*atoms.split(), "0", "1", "-2", "0.5", "1e999", "NaN"]), grow, max_leaves=8)


@seeded
@given(st.text() | st.lists(st.sampled_from(PIECES)).map(" ".join))
def test_any_text(text):
    check(text)
    check(VALID + text)


@seeded
@given(mutants())
def test_mutated_files(text):
    check(text)


@seeded
@given(expressions("y e a 's' y(-1)", "log max diff adl steady_state normcdf y a", "+ * / ^ < =="))
def test_any_equation(expression):
    check(f"var y; varexo e; parameters a; model; y = {expression}; end;")


@seeded
@given(expressions("a 's' {'s',1} [1;2]' :", "a sum zeros diag mod round size sqrt min", "+ * / .^ : && ~="))
def test_any_matlab(expression):
    check(f"{VALID}h = {expression};\nh(2) = {expression};\nif {expression}\nend\nM_.params = {expression};")


@seeded
@given(expressions('"s" true (1,2) [1,2][1]', "length sum mod round gamma (real) (bool)", "+ - * ^ : | & in =="))
def test_any_macro(expression):
    check(f"{VALID}// @{{{expression}}}\n@#for i in {expression}\n@#endfor")
