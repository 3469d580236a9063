"""smets_wouters beside statsmodels' filter and gEconpy.

gEconpy is installed from PyPI under runs/benchmark, unless GECONPY_PYTHON names a Python that has it.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from benchmarks.timing import VECTORS, changing, each, problem, seconds
from pymc_dsge.formulas.expr import Expr, Name, Number, fold
from pymc_dsge.kernels.solve.program import Section


def _statsmodels() -> tuple[float, float]:
    """Seconds for the filter alone, on a model already solved, and its value."""
    model, data = problem("smets_wouters")
    sections, solved = model._compiled.system.sections, model._compiled.program([]).solve([])[1]
    s, k = sections[Section.STATES].size, len(model.shocks)
    policy = solved.policy[:, : s + k]
    kalman = KalmanFilter(k_endog=data.shape[1], k_states=s + k, k_posdef=k)
    kalman.bind(np.ascontiguousarray(_deviations()))
    kalman["design"], kalman["selection"] = policy[sections[Section.OBSERVED]], np.eye(s + k)[:, s:]
    kalman["transition"] = np.vstack([policy[sections[Section.STATES]], np.zeros((k, s + k))])
    kalman["state_cov"] = solved.covariance[:k, :k]
    kalman.initialize_stationary()
    return seconds(kalman.loglike)[0], kalman.loglike()


def _deviations() -> pd.DataFrame:
    model, data = problem("smets_wouters")
    return data[model.observables] - model.solve().steady_state.to_series()[model.observables]


def _gcn() -> str:
    """The model in gEconpy's language, in deviations from its steady state."""
    model = problem("smets_wouters")[0]
    dated, spec = {*model.variables, *model.shocks}, model._compiled.spec

    def write(node: Expr, parts: list[str]) -> str:
        if isinstance(node, Number):
            return repr(node.value)
        if isinstance(node, Name):
            forms = {-1: "{}[-1]", 0: "{}[]", 1: "E[][{}[1]]"}
            return forms[node.shift].format(node.name) if node.name in dated else f"p_{node.name}"
        return f"(0 - {parts[0]})" if node.op == "neg" else f"({parts[0]} {node.op} {parts[1]})"

    def at_rest(node: Expr, parts: list[str]) -> str:
        return "0" if isinstance(node, Name) and node.name in dated else write(node, parts)

    equations = [f"{fold(e.left, write)} = {fold(e.right, write)} - {fold(e.right, at_rest)};" for e in spec.equations]
    levels = [f"{name}[ss] = 0;" for name in model.variables]
    values = [f"p_{symbol.name} = {spec.calibration[symbol.name]};" for symbol in spec.parameters]
    return "\n".join(
        [
            "options { linear = True; };",
            *("block STEADY_STATE { identities {", *levels, "}; };"),
            *("block ECONOMY { identities {", *equations, "};"),
            *("shocks {", ", ".join(f"{name}[]" for name in model.shocks), "; };"),
            *("calibration {", *values, "}; };"),
        ]
    )


def _geconpy_python() -> str:
    folder = Path("runs", "benchmark", "geconpy").absolute()
    if "GECONPY_PYTHON" not in os.environ and not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", "gEconpy==2.4.0"], check=True)
    return os.environ.get("GECONPY_PYTHON", str(folder / "bin" / "python"))


@cache
def geconpy() -> dict[str, float]:
    """Its times, from empty caches."""
    model = problem("smets_wouters")[0]
    names = {name: name.replace("stderr_", "sigma_") if "stderr_" in name else f"p_{name}" for name in model.parameters}
    job = {
        "values": {names[name]: value for name, value in model.parameters.items()},
        # Two parameters enter only the means, which are already out of the data.
        "constant": [names[name] for name in model.parameters if name not in {*model.estimated} - {"l_bar", "pi_bar"}],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.gcn").write_text(_gcn())
        Path(folder, "job.json").write_text(json.dumps(job))
        _deviations().to_csv(Path(folder, "data.csv"), index=False)
        caches = {"PYTENSOR_FLAGS": f"base_compiledir={folder}", "NUMBA_CACHE_DIR": folder}
        command = [_geconpy_python(), str(Path(__file__).with_name("geconpy_job.py").absolute())]
        output = subprocess.check_output(command, cwd=folder, env=os.environ | caches, text=True)
    return json.loads(output.splitlines()[-1])


def measure() -> pd.DataFrame:
    model, data = problem("smets_wouters")
    likelihood, other = model.likelihood(data), geconpy()
    thetas, ours = changing(likelihood.calibrated), likelihood(likelihood.calibrated)
    value, both = np.array(seconds(each(likelihood, thetas), each(likelihood.value_and_grad, thetas))) / VECTORS
    rows = {
        "statsmodels, filter alone": (*_statsmodels(), value),
        "gEconpy": (other["value"], other["log_likelihood"], value),
        "gEconpy, with gradient": (other["both"], other["log_likelihood"], both),
    }
    return pd.DataFrame(
        {
            name: {"peer, ms": 1e3 * time, "here, ms": 1e3 * own, "times faster": time / own, "gap": abs(result - ours)}
            for name, (time, result, own) in rows.items()
        }
    )
