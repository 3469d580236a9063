"""The files in checked/ against Dynare 5.3's results for them, which make_reference.py stores."""

import json
from pathlib import Path

import numpy as np
import pytest

from pymc_dsge.formulas import scalars
from pymc_dsge.formulas.expr import ARITY, Call, Name, Number, fold
from pymc_dsge.modfile import read_model
from pymc_dsge.modfile.macro.directives import expand

CHECKED = Path(__file__).parent / "checked"
DYNARE = json.loads((CHECKED / "dynare.json").read_text())
SOLVED = [name for name, result in DYNARE.items() if "path" in result]


def covariance(spec):
    names = [shock.name for shock in spec.shocks]
    sizes = np.array([spec.calibration[f"stderr_{name}"] for name in names])
    matrix = np.diag(sizes**2)
    for pair in spec.comovements:
        i, j = names.index(pair.first), names.index(pair.second)
        scale = sizes[i] * sizes[j] if pair.kind == "corr" else 1
        matrix[i, j] = matrix[j, i] = spec.calibration[pair.parameter] * scale
    return matrix


def residual(equation, steady, paths, date, size):
    """The residual at `date`, when a surprise at date 0 sets off `size` times the paths."""

    def visit(node, args):
        if isinstance(node, Number):
            return node.value, node.value
        if isinstance(node, Name):
            moved = node.name in paths and date + node.shift >= 0
            return steady[node.name], steady[node.name] + (size * paths[node.name][date + node.shift] if moved else 0)
        assert len(args) == ARITY[node.op]
        if node.op == "steady_state":
            return args[0][0], args[0][0]
        if node.op == "expectation":
            return args[1][0], args[1][date + args[0][0] >= 0]
        return tuple(scalars.apply(node.op, *each) for each in zip(*args, strict=True))

    return fold(Call("-", (equation.left, equation.right)), visit)[1]


@pytest.mark.parametrize("name", SOLVED)
def test_calibration_and_covariance(name):
    spec, dynare = read_model(CHECKED / f"{name}.mod"), DYNARE[name]
    values = {symbol.name: spec.calibration[symbol.name] for symbol in spec.parameters}
    assert list(values) == list(dynare["parameters"])
    assert values == pytest.approx(dynare["parameters"], rel=1e-14)
    np.testing.assert_allclose(covariance(spec), dynare["covariance"], rtol=1e-14)


@pytest.mark.parametrize("name", SOLVED)
def test_equations_hold_at_dynares_steady_state_and_along_its_response(name):
    spec, dynare = read_model(CHECKED / f"{name}.mod"), DYNARE[name]
    variables = [symbol.name for symbol in spec.variables]
    steady = {**spec.calibration, **spec.constants, **dict(zip(variables, dynare["steady_state"], strict=True))}
    paths = dict(zip(variables, dynare["path"], strict=True))
    for size, shock in enumerate(spec.shocks, start=1):
        steady[shock.name], paths[shock.name] = 0.0, [size] + [0] * 9
    for equation in spec.static_equations:
        assert residual(equation, steady, {}, 0, 0) == pytest.approx(0, abs=1e-9)
    for equation in spec.equations:
        for date in range(6):
            up, down = (residual(equation, steady, paths, date, size) for size in (1e-6, -1e-6))
            assert (up - down) / 2e-6 == pytest.approx(0, abs=1e-7), (equation.where, date)


@pytest.mark.parametrize("name", ["priors", "use_calibration"])
def test_starting_values(name):
    ours = {"e": "stderr_e", "y": "stderr_y", "corr u, e": "corr_e_u"}
    expected = {ours.get(key, key): value for key, value in DYNARE[name]["initial"].items()}
    spec = read_model(CHECKED / f"{name}.mod")
    assert {entry.name: entry.initial for entry in spec.estimated} == pytest.approx(expected, rel=1e-14)


def test_macro_expansion():
    lines, _ = expand((CHECKED / "macros.txt").read_text(), "macros.txt", None, {}, [])
    assert [line for line in lines if line.strip()] == DYNARE["macros"]
