"""Model files that lean on MATLAB or on Dynare's rarer statements, each with the files beside it."""

import numpy as np
import pandas as pd

import pymc_dsge as dsge

MODEL = """var y x; varexo e u; parameters rho level slope;
rho = 0.6; level = 2; slope = 0.5;
@before
model;
  y = level + slope*(@x - 1) + 0.2*(y(-2) - level) + u;
  log(x) = rho*log(x(-1)) + e;
end;
@steady
shocks; var e; stderr 0.3; var u; stderr 0.5; end;
varobs y;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.4, 2; end;
@after
estimation(@data mode_compute=0, mh_replic=0 @options);
"""
USUAL = {"before": "", "x": "x", "steady": "steady_state_model; y = level; x = 1; end;", "after": ""}
USUAL |= {"data": "datafile=data,", "options": ""}
STEADY = """function [ys, params, check] = reference_steadystate(ys, exo, M_, options_)
check = 0; params = M_.params;
for i = 1:M_.param_nbr, eval([M_.param_names{i} ' = params(' int2str(i) ');']); end
%s
for i = 1:M_.param_nbr, params(i) = eval(M_.param_names{i}); end
ys = [level; 1];
end
function f = gaps(z, rho)
f = [z(1)^2 + z(2) - 5*rho - 2; z(2) - rho*exp(-z(1))];
end
"""
TIGHT = "optimset('TolX', 1e-15, 'TolFun', 1e-15)"
BODIES = {
    "fzero": f"level = fzero(@(v) v^3 + rho*v - 10, 2, {TIGHT});",
    "fsolve": f"z = fsolve(@(z) gaps(z, rho), [2; 0], {TIGHT}); level = z(1); slope = z(2);",
    "csolve": "[level, rc] = csolve(@(v) v.^3 + rho*v - 10, 2, [], 1e-14, 100); check = rc;",
    "nested": f"level = fzero(@(v) v + fzero(@(q) q^3 - rho*v, 1, {TIGHT}) - 3, 2, {TIGHT});",
    "roots": "r = roots([1 -rho -3]); level = r(r > 0); r = roots([1 0 1 -rho]); slope = real(r(imag(r) == 0));",
    "matrices": "P = reshape([rho 0.1 0.2 0.3], 2, 2); z = inv(eye(2) - P)*[0.5; 0.2]; level = z(1); slope = det(P);",
    "branches": "if rho < 0.55, level = 2 + sqrt(0.55 - rho); elseif rho == 1, level = 0; else, level = 2*rho; end",
    "special": "level = gamma(1 + rho) + norminv(rho) + 1; slope = logncdf(rho, 0.1, 2);",
}
HELPER = f"function [a, b] = helper(rho, k)\na = fzero(@(v) v^3 + rho*v - k, 2, {TIGHT}); b = rho*a;"
INITIAL = "filter_initial_state; y(0) = 3*rho; y(-1) = 1; x(0) = 1.5; end;"
SERIES = np.round(2 + np.sin(1.7 * np.arange(24)) + 0.3 * np.cos(0.4 * np.arange(24)), 3)
DATA = pd.DataFrame({"y": SERIES})
READINGS = {
    **{name: ({"steady": ""}, {"reference_steadystate.m": STEADY % body}) for name, body in BODIES.items()},
    "helper": (
        {"steady": "steady_state_model; [level, slope] = helper(rho, 10); y = level; x = 1; end;"},
        {"helper.m": HELPER},
    ),
    "external": (
        {"before": "external_function(name=bent, nargs=2);", "x": "bent(x, rho)"},
        {"bent.m": "function f = bent(x, k)\nif x > 0, f = x^k + normcdf(x - 1) - 0.5; else, f = 0; end"},
    ),
    "script": (
        {"before": "targets;\nset_param_value('level', twice(wanted.level));\nslope = table(2);"},
        {
            "targets.m": "wanted.level = 1.05;\nload table.txt",
            "twice.m": "function y = twice(x)\ny = 2*x;",
            "table.txt": "1 0.4",
        },
    ),
    "saved data": (
        {"after": "load data\nh = 0; y = 1.1*y(3:end);\nsave('-v7', 'made.mat', 'y');", "data": "datafile=made,"},
        {},
    ),
    "data script": (
        {"data": "datafile=obs,"},
        {"obs.m": "raw = load('data.mat'); n = {'y'};\nfor i = 1:1, eval([n{i} ' = raw.(n{i})(2:end);']); end"},
    ),
    "initial state": ({"after": INITIAL}, {}),
    "initial state, wide": ({"after": INITIAL, "options": ", lik_init=2"}, {}),
    "initial state, logs": ({"after": INITIAL, "options": ", loglinear"}, {}),
    "data command": ({"after": "set_time(2001Q1); data(file='data.mat', first_obs=2001Q3, nobs=20);", "data": ""}, {}),
    "last_obs": (
        {"after": "set_time(2001Q1); data(file='data.mat', first_obs=2002Q1, last_obs=2005Q2);", "data": ""},
        {},
    ),
    "range": ({"options": ", first_obs=2, nobs=[20:22]"}, {}),
}
# In Dynare's order.
POINTS = [{"stderr_e": 0.4, "rho": 0.5}, {"stderr_e": 0.2, "rho": 0.8}]


def text_of(name):
    text = MODEL
    for key, value in (USUAL | READINGS[name][0]).items():
        text = text.replace(f"@{key}", value)
    return text


def write(name, folder):
    """The files beside the model."""
    for file, text in READINGS[name][1].items():
        (folder / file).write_text(text + "\n")
    return [folder / file for file in READINGS[name][1]]


def model_in(name, folder):
    from scipy.io import savemat

    write(name, folder)
    savemat(folder / "data.mat", {"y": SERIES[:, None]})
    (folder / "reference.mod").write_text(text_of(name))
    return dsge.load(folder / "reference.mod")
