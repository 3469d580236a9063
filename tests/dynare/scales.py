"""Files with heteroskedastic_shocks. Record Dynare's likelihoods and smoothers: python -m tests.dynare.scales."""

import json

import numpy as np

from tests.dynare.cases import HERE
from tests.dynare.octave import run_dynare
from tests.examples import quarterly

MODEL = """var y x w; varexo e u v; parameters a b root; a = 0.5; b = 0.2; root = 0.6;
model(linear); y = a*y(-1) + b*x(-1) + 0.1*y(+1) + e + w; x = -0.2*y(-1) + 0.3*x(-1) + u; w = root*w(-1) + v; end;
shocks; var e; stderr 0.7; var u; stderr 0.5; var v; stderr 0.3; end;
varobs y x;
estimated_params; stderr e, gamma_pdf, 0.7, 0.2; a, normal_pdf, 0.3, 0.3; b, normal_pdf, 0, 0.4; end;
heteroskedastic_shocks; var e; periods 9, 10:11; scales 8, 3; var u; periods 10; scales 5; end;
estimation(datafile=data, mode_compute=0, mh_replic=0, heteroskedastic_filter);
"""
SQUARE, OPTION = ("stderr 0.3;", "stderr 0;"), "heteroskedastic_filter"
CORRELATED = ("var v; stderr", "corr e, u = 0.4; var v; stderr")
EVERY = " ".join(f"{1 + np.sin(t) ** 2:.2f}" for t in range(23))
# Edits of the file. Those named "gaps" have missing values.
CASES = {
    "more shocks than observables": [],
    "as many": [SQUARE],
    "correlated": [CORRELATED],
    "correlated, as many": [CORRELATED, SQUARE],
    "values": [("scales 8, 3", "values 4, 2"), CORRELATED],
    "a value for a shock of no size": [SQUARE, ("var u; periods 10; scales 5", "var v; periods 10:12; values 2")],
    "a zero": [("scales 8, 3", "scales 8, 0")],
    "every period": [("periods 9, 10:11; scales 8, 3", f"periods {' '.join(map(str, range(2, 25)))}; scales {EVERY}")],
    "first_obs and presample": [(OPTION, OPTION + ", first_obs=3, nobs=20, presample=7")],
    "the first period": [(OPTION, OPTION + ", first_obs=9")],
    "measurement error": [("var v; stderr", "var y; stderr 0.2; var v; stderr")],
    "gaps": [],
    "gaps, as many": [SQUARE],
    "diffuse": [("root = 0.6", "root = 1"), (OPTION, OPTION + ", diffuse_filter")],
    "wide start": [(OPTION, OPTION + ", lik_init=2")],
    "overwritten": [
        ("estimation(", "heteroskedastic_shocks(overwrite); var v; periods 5; scales 4; end;\nestimation(")
    ],
    "two blocks": [("estimation(", "heteroskedastic_shocks; var v; periods 5; scales 4; end;\nestimation(")],
    "without the option": [(", " + OPTION, "")],
}
POINT = {"stderr_e": 0.9, "a": 0.4, "b": -0.1}
JOB = """x = point(:);
out.value = posterior(x, options_) - prior(x);
[oo_, M_] = evaluate_smoother(x, {}, M_, oo_, options_, bayestopt_, estim_params_);
columns = @(source, names) cell2mat(cellfun(@(name) source.(name)(:), names(:)', 'UniformOutput', false));
out.variables = columns(oo_.SmoothedVariables, M_.endo_names);
out.shocks = columns(oo_.SmoothedShocks, M_.exo_names);"""


def text_of(name):
    text = MODEL
    for old, new in CASES[name]:
        assert old in text
        text = text.replace(old, new)
    return text


def data_of(name):
    values = np.round(np.sin(np.arange(24)[:, None] * [1.7, 0.9]), 3)
    values[8:10] *= [[-6, 1], [4, 5]]
    if name.startswith("gaps"):
        values[9, 0] = values[15] = values[-1, 1] = np.nan
    return quarterly(values, ["y", "x"])


if __name__ == "__main__":
    lines = []
    for name in CASES:
        out = run_dynare(text_of(name), data=data_of(name), inputs={"point": [*POINT.values()]}, estimation_job=JOB)
        lines.append(json.dumps({name: {key: np.round(value, 9).tolist() for key, value in out.items()}})[1:-1])
    (HERE / "scales.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
