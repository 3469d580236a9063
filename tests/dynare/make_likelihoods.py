"""Record Dynare's likelihoods, priors, steady states and responses: python -m tests.dynare.make_likelihoods.

Needs Dynare 5.3 on Octave (Debian: apt-get install dynare octave). Samples that are absent are simulated first.
"""

import json
import sys
import warnings

import numpy as np
import pandas as pd
import pymc as pm

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities, quantiles
from tests.dynare.cases import CASES, HERE, recorded
from tests.dynare.octave import in_dynare_order, run_dynare

JOB = """
out.names = bayestopt_.name;
for i = 1:rows(thetas)
    out.prior(i) = prior(thetas(i, :)');
    out.likelihood(i) = posterior(thetas(i, :)', options_) - out.prior(i);
end
M_ = set_all_parameters(thetas(1, :)', estim_params_, M_);
[dr, ~, M_] = resol(0, M_, options_, oo_);
out.steady = dr.ys(1:M_.orig_endo_nbr);
if options_.loglinear, out.steady = log(out.steady); end
response = dr.ghu;
for h = 1:8
    out.irf(:, :, h) = response(dr.inv_order_var(1:M_.orig_endo_nbr), :)';
    response = dr.ghx*response(M_.nstatic + (1:M_.nspred), :);
end
"""


def simulate(case):
    model = case.model()
    template = pd.DataFrame(1.0, index=pd.period_range("2000Q1", periods=60, freq="Q"), columns=model.observables)
    with pm.Model():
        variable = dsge.DSGE("y", model, observed=template, first_obs=1, nobs=None, prefilter=False)
    values = pm.draw(variable, random_seed=1)
    template[:] = np.exp(values) if model._compiled.spec.options.loglinear else values
    template.to_csv(case.data_file, index_label="date", float_format="%.6g")


def record(case):
    model, likelihood = case.model(), case.likelihood()
    densities = file_densities(model._compiled.spec)
    draws = quantiles(densities.values(), np.random.default_rng(0).uniform(0.05, 0.95, (4, len(densities))))
    points = [likelihood.calibrated, *(0.8 * likelihood.calibrated + 0.2 * draws[:3]), *draws]
    thetas = pd.DataFrame(points, columns=likelihood.names).map(lambda x: float(f"{x:.5g}"))
    inputs = {"thetas": thetas[in_dynare_order(model)].to_numpy()}
    out = run_dynare(case.text, data=case.data(), inputs=inputs, estimation_job=JOB)
    result = {"thetas": thetas.to_numpy(), "likelihood": out["likelihood"], "prior": out["prior"]}
    if not case.missing and case.edit == ("", "") and case.options is None:
        result |= {"steady": out["steady"], "irf": np.reshape(out["irf"], (len(model.shocks), -1, 8))}
    return {key: np.asarray(value).tolist() for key, value in result.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsge.DSGEWarning)
    results = recorded("likelihoods") if sys.argv[1:] else {}
    for name in sys.argv[1:] or CASES:
        if not CASES[name].data_file.exists():
            simulate(CASES[name])
        results[name] = record(CASES[name])
        print(name, results[name]["likelihood"], flush=True)
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in results.items())
        (HERE / "likelihoods.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
