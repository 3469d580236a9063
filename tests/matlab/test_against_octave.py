import json

import numpy as np
import pytest

from pymc_dsge.formulas.places import Location
from pymc_dsge.formulas.scalars import values_of
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.tracing import READINGS, Tracer
from tests.matlab.make_reference import REFERENCE
from tests.matlab.programs import DRAWN, START, WRITTEN, run

OCTAVE = json.loads(REFERENCE.read_text())


@pytest.mark.parametrize("code", WRITTEN)
def test_written_programs(code):
    np.testing.assert_allclose(run(START + code).astype(float), OCTAVE[code], rtol=1e-7, atol=1e-12, strict=True)


def test_drawn_programs():
    for code in DRAWN:
        found = run(START + code).astype(float)
        np.testing.assert_allclose(found, OCTAVE[code], rtol=1e-10, atol=1e-10, strict=True, err_msg=code)


def test_a_formula_traced_at_other_numbers_gives_octaves_result():
    start = START.replace("a = 0.7; b = -1.3;", "").replace("[2 -1 0.5", "[2 -1 c").replace("[0.5;", "[c;")
    for code in DRAWN:
        interpreter = Interpreter(Folder(None), where := Location("program.m", 1))
        tracer = interpreter.tracer = Tracer("abc", lambda where=where: where, "root", READINGS)
        for name, value in {"a": -0.4, "b": 2.2, "c": 0.9}.items():
            interpreter.write(name, np.array([[tracer.input(name, value)]]))
        formulas = [tracer.expr(x) for x in run(start + code, interpreter).flat]
        found = values_of(formulas, {"a": 0.7, "b": -1.3, "c": 0.5})
        np.testing.assert_allclose(found, np.ravel(OCTAVE[code]), rtol=1e-9, atol=1e-9, err_msg=code)
        assert not tracer.pinned
