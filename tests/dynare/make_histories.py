"""Record Dynare's smoothers, decompositions and forecasts: python -m tests.dynare.make_histories.

Needs Dynare 5.3 on Octave. Each case is run at the first parameter vector of likelihoods.json.
"""

import json
import sys
import warnings

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from tests.dynare.cases import CASES, HERE, recorded
from tests.dynare.octave import in_dynare_order, run_dynare

HORIZON = 6
# Counted from the end where negative.
PERIODS = [0, 1, 2, 20, -2, -1]
N = np.nan

# By case: None, or the paths to condition on and the shock that meets each. Dynare refuses that under prefilter.
SCENARIOS = {
    "smets_wouters": ({"fed_funds_rate": [1.0, 1.0, 1.2, 1.4]}, ["e_R"]),
    "smets_wouters, missing": ({"fed_funds_rate": [1.0, N, 1.2, 1.4], "pi": [0.1, 0.2, N, N]}, ["e_R", "e_p"]),
    "smets_wouters, wide start": None,
    "sarb_dsge, simulated, missing": None,
    "growth": ({"y_obs": [31.0, 30.5, 30.0]}, ["e_a"]),
    "growth, missing": ({"c_obs": [N, 0.5, 1.0], "y": [3.0, 3.1, 3.0]}, ["e_b", "e_a"]),
    "growth, wide start": None,
    "loglinear": ({"h": [0.33, 0.335]}, ["e_g"]),
    "timing": None,
    "timing, missing": ({"i": [0.5, 0.5, 0.2]}, ["e_i"]),
    "timing, missing, prefilter": None,
    "trend": ({"y": [26.0, 27.0, 27.0]}, ["e_cycle"]),
    "trend, missing": ({"c": [24.0, N, 25.0]}, ["e_trend"]),
    "trend, prefilter": None,
}

JOB = """
M_ = set_all_parameters(theta(:), estim_params_, M_);
options_.no_graph.shock_decomposition = true;
options_.nograph = true;
options_.parameter_set = theta(:);
options_.nk = 1;
options_.filter_step_ahead = 1;
[oo_, M_] = shock_decomposition(M_, oo_, options_, {}, bayestopt_, estim_params_);
names = M_.endo_names(1:M_.orig_endo_nbr);
columns = @(source, names) cell2mat(cellfun(@(name) source.(name)(:), names(:)', 'UniformOutput', false));
out.smoothed = columns(oo_.SmoothedVariables, names);
out.updated = columns(oo_.UpdatedVariables, names);
out.shocks = columns(oo_.SmoothedShocks, M_.exo_names);
out.decomposition = permute(oo_.shock_decomposition(1:M_.orig_endo_nbr, 1:end - 1, :), [3, 1, 2]);
options_.forecast = double(horizon);
options_.nobs = dataset_.nobs;
options_.first_obs = double(first_obs);
out.forecast = columns(dyn_forecast(names, M_, options_, oo_, 'smoother', dataset_info).Mean, names);
if exist('paths', 'var')
    % Dynare averages simulations; the randn of this folder gives zeros, so one simulation is their exact mean.
    settings = struct('parameter_set', 'prior_mean', 'replic', 2, 'periods', double(horizon));
    settings.controlled_varexo = M_.exo_names(controlled);
    file = fopen('randn.m', 'w');
    fputs(file, "function z = randn(varargin)\\nz = zeros(varargin{:});\\nend\\n");
    fclose(file);
    rehash();
    bayestopt_.p1 = theta(:);
    imcforecast(paths, double(constrained(:)), settings);
    out.conditional = columns(oo_.conditional_forecast.cond.Mean, names)(2:end, :);
    out.controlled = columns(oo_.conditional_forecast.controlled_exo_variables.Mean, settings.controlled_varexo);
end
"""


def solved(name):
    model = CASES[name].model()
    return model, dict(zip(model.estimated, recorded("likelihoods")[name]["thetas"][0], strict=True))


def shown(model):
    """The positions of the variables recorded: all of a small model's, and a spread of a large one's."""
    return list(range(len(model.variables) - 1, -1, -max(1, len(model.variables) // 7)))


def record(name):
    case, (model, theta) = CASES[name], solved(name)
    options = model._compiled.spec.options
    inputs = {"theta": [theta[key] for key in in_dynare_order(model)], "horizon": HORIZON}
    inputs["first_obs"] = options.first_obs
    if SCENARIOS[name]:
        paths, shocks = pd.DataFrame(SCENARIOS[name][0]), SCENARIOS[name][1]
        inputs["paths"] = (np.log(paths) if options.loglinear else paths).to_numpy().T
        inputs["constrained"] = [model.variables.index(key) + 1 for key in paths]
        inputs["controlled"] = [model.shocks.index(key) + 1 for key in shocks]
    out = run_dynare(case.text, data=case.data(), inputs=inputs, estimation_job=JOB)
    columns = shown(model)
    result = {key: out[key][PERIODS][:, columns] for key in ("smoothed", "updated")}
    result["shocks"] = out["shocks"][PERIODS]
    result["decomposition"] = out["decomposition"][[0, 20, -1]][:, columns]
    result["forecast"] = out["forecast"][:, columns]
    if SCENARIOS[name]:
        result["conditional"] = out["conditional"][:, columns]
        result["controlled"] = np.reshape(out["controlled"], (len(paths), -1))
    return {key: np.round(value, 9).tolist() for key, value in result.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsge.DSGEWarning)
    results = recorded("histories") if sys.argv[1:] else {}
    for name in sys.argv[1:] or SCENARIOS:
        results[name] = record(name)
        print(name, flush=True)
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in results.items())
        (HERE / "histories.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
