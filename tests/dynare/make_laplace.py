"""Record Dynare's posterior mode and Laplace approximation: python -m tests.dynare.make_laplace.

Dynare's optimiser starts near our mode, rounded to four digits, only to save time; the Hessian is its own.
"""

import json

import numpy as np

import pymc_dsge as dsge
from tests.dynare.cases import CASES, HERE
from tests.dynare.octave import in_dynare_order, run_dynare

JOB = """
options_.riccati_tol = 1e-6;
objective = @(x, varargin) ...
    dsge_likelihood(x, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, bounds, oo_);
[value, out.mode] = csminwel1(objective, near', 1e-4*eye(numel(near)), [], 1e-5, 10, 2, 1e-6, false, false);
H = reshape(hessian(objective, out.mode, options_.gstep), numel(near), numel(near));
out.log_posterior = -value;
out.laplace = 0.5*numel(near)*log(2*pi) - 0.5*log(det(H)) - value;
"""


def record(name):
    case = CASES[name]
    names, mode = in_dynare_order(case.model()), dsge.find_mode(dsge.load(name), case.data())
    near = np.array([float(f"{mode[key]:.4g}") for key in names])
    out = run_dynare(case.text, data=case.data(), inputs={"near": near}, estimation_job=JOB)
    print(name, mode.attrs, out["log_posterior"], out["laplace"], flush=True)
    return {**out, "mode": dict(zip(names, out["mode"].tolist(), strict=True))}


if __name__ == "__main__":
    results = {name: record(name) for name in ("smets_wouters", "sarb_dsge")}
    (HERE / "laplace.json").write_text(json.dumps(results, indent=1) + "\n")
