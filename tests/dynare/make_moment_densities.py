"""Record Dynare's DSGE-VAR likelihoods and endogenous priors: python -m tests.dynare.make_moment_densities."""

import json
import re
import warnings

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from tests.dynare.cases import HERE
from tests.dynare.moment_cases import LAGS, PRIOR_CASES, VAR_CASES, WEIGHTS, prior_inputs, thetas_of
from tests.dynare.octave import in_dynare_order, run_dynare

# "as_released" is what an estimation computes: a constant always, and the initial lags counted as observations.
# "var" is the same routine, given the regression's own rows to count, and no constant for prefiltered data.
VAR_JOB = """
value = @(x, data, info, options, M) ...
    -dsge_var_likelihood(x, data, info, options, M, estim_params_, bayestopt_, bounds, oo_) - prior(x);
lags = options_.dsge_varlag;
own_rows = dataset_(dataset_.dates(1 + lags):dataset_.dates(end));
intended = options_;
intended.noconstant = options_.prefilter;
released_info = var_sample_moments(lags, -options_.noconstant, dataset_, dataset_info);
intended_info = var_sample_moments(lags, -intended.noconstant, dataset_, dataset_info);
for j = 1:numel(weights)
    M_.params(strcmp(M_.param_names, 'dsge_prior_weight')) = weights(j);
    for i = 1:rows(thetas)
        out.as_released(j, i) = value(thetas(i, :)', dataset_, released_info, options_, M_);
        out.var(j, i) = value(thetas(i, :)', own_rows, intended_info, intended, M_);
    end
end
"""
PRIOR_JOB = """
endogenous = options_;
endogenous.endogenous_prior = 1;
for i = 1:rows(thetas)
    out.prior(i) = posterior(thetas(i, :)', endogenous) - posterior(thetas(i, :)', options_);
end
"""


def inputs(name, case):
    model = case.model()
    thetas = pd.DataFrame(thetas_of(name), columns=model.estimated)
    return {"thetas": thetas[in_dynare_order(model)].to_numpy(), "weights": np.array(WEIGHTS)}


def record_var(name, lags):
    case, options = VAR_CASES[name], f"dsge_var=1, dsge_varlag={lags}, first_obs={lags + 1}, "
    text = re.sub(r"^estimation\(", rf"\g<0>{options}", case.text, flags=re.MULTILINE)
    out = run_dynare(text, data=case.data(), inputs=inputs(name, case), estimation_job=VAR_JOB)
    return {key: out[key].tolist() for key in ("var", "as_released")}


def record_prior(name):
    text, data = prior_inputs(name)
    return run_dynare(text, data=data, inputs=inputs(name, PRIOR_CASES[name]), estimation_job=PRIOR_JOB)[
        "prior"
    ].tolist()


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsge.DSGEWarning)
    results = {f"{name}, VAR({lags})": record_var(name, lags) for name in VAR_CASES for lags in LAGS}
    results |= {f"{name}, endogenous prior": record_prior(name) for name in PRIOR_CASES}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in results.items())
    (HERE / "moment_densities.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
