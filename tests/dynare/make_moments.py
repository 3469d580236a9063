"""Record stoch_simul's responses, moments and variance decompositions: python -m tests.dynare.make_moments."""

import json
import re

import numpy as np

from tests.dynare.cases import CASES, HERE
from tests.dynare.octave import run_dynare

# Each model with the variables that are recorded; None for all.
MODELS = {
    "growth": None,
    "loglinear": None,
    "timing": None,
    "trend": None,
    "smets_wouters": ["y", "pi", "r", "k", "y_flex", "gdp_growth"],
    "sarb_dsge, simulated": ["y", "a", "gamma_s", "repo_rate", "cpi_inflation", "gdp_growth"],
}
HORIZONS, IRF_LENGTH, LAGS = [1, 4, 40], 10, 3

JOB = """
stoch_simul(order=1, irf={length}, ar={lags}, conditional_variance_decomposition={horizons}, nograph{more}) {names};
out.irfs = oo_.irfs;
out.mean = oo_.mean;
out.var = oo_.var;
out.autocorr = cat(3, oo_.autocorr{{:}});
for field = {{'variance_decomposition', 'conditional_variance_decomposition'}}
    if isfield(oo_, field{{1}}), out.(field{{1}}) = oo_.(field{{1}}); end
    if isfield(oo_, [field{{1}} '_ME']), out.([field{{1}} '_ME']) = oo_.([field{{1}} '_ME']); end
end
stoch_simul(order=1, irf=0, ar={lags}, hp_filter=1600, filtered_theoretical_moments_grid=2048, nodecomposition) {names};
out.hp_var = oo_.var;
out.hp_autocorr = cat(3, oo_.autocorr{{:}});
"""


def record(case, variables):
    model = case.model()
    variables = variables or model.variables
    more = ", loglinear" if model._compiled.spec.options.loglinear else ""
    job = JOB.format(length=IRF_LENGTH, lags=LAGS, horizons=HORIZONS, more=more, names=" ".join(variables))
    out = run_dynare(re.sub(r"^estimation\(.*$", "", case.file.read_text(), flags=re.MULTILINE) + job)
    # Dynare stores no responses to a shock that has no variance.
    irfs, nothing = out.pop("irfs"), np.zeros(IRF_LENGTH)
    out["irf"] = [[irfs.get(f"{name}_{shock}", nothing) for name in variables] for shock in model.shocks]
    for key in ("autocorr", "hp_autocorr"):
        out[key] = np.diagonal(out[key]).T
    rounded = np.vectorize(lambda x: float(f"{x:.11g}"))
    return {"variables": variables, **{key: rounded(value).tolist() for key, value in out.items() if np.size(value)}}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(record(CASES[name], chosen))}" for name, chosen in MODELS.items())
    (HERE / "moments.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
