"""Record Dynare's estimates by maximum likelihood: python -m tests.dynare.make_maxima. It starts from the file."""

import json

from tests.dynare.cases import HERE
from tests.dynare.octave import in_dynare_order, run_dynare
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data

BLOCK = """estimated_params; kappa, 0.3, 0, 2; phi, 1.8, 1.01, 5; rho_g, 0.5, 0, 0.99; rho_u, 0.4, 0, 0.99;
stderr e_g, 0.4, 0.001, 5; stderr e_u, 0.3, 0.001, 5; stderr e_i, 0.3, 0.001, 5; %s end;"""
TEXTS = {
    name: NEW_KEYNESIAN[: NEW_KEYNESIAN.index("estimated_params")] + BLOCK % more
    for name, more in {"plain": "", "correlated": "corr e_u, e_g, 0.1, -0.9, 0.9;"}.items()
}
COMMANDS = """
estimation(datafile=data, mode_compute=4, mh_replic=0, nograph, optim=('TolFun', 1e-10));
load(fullfile('reference', 'Output', 'reference_mode.mat'));
out.estimate = xparam1; out.standard_error = sqrt(diag(inv(hh))); out.log_likelihood = -fval;
"""

if __name__ == "__main__":
    results = {}
    for name, text in TEXTS.items():
        out, names = run_dynare(text + COMMANDS, data=new_keynesian_data()), in_dynare_order(model_from(text))
        results[name] = {
            key: dict(zip(names, out[key].tolist(), strict=True)) for key in ("estimate", "standard_error")
        }
        results[name]["log_likelihood"] = out["log_likelihood"]
    (HERE / "maxima.json").write_text(json.dumps(results, indent=1) + "\n")
