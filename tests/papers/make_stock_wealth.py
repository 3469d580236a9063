"""Record Dynare's likelihood, prior and impact responses: python -m tests.papers.make_stock_wealth."""

import json
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from tests.dynare.octave import in_dynare_order, run_dynare

ROOT = Path(__file__).parents[2]
CASES = [
    {},
    {"variant": "standard"},
    {"equations": "printed"},
    {"equations": "derived", "wealth": "present_value"},
]
JOB = """
out.prior = prior(theta');
out.likelihood = posterior(theta', options_) - out.prior;
M_ = set_all_parameters(theta', estim_params_, M_);
dr = resol(0, M_, options_, oo_);
out.impact = dr.ghu(dr.inv_order_var(strmatch('output', M_.endo_names, 'exact')), :);
"""


def record(defines):
    model = dsge.load("stock_wealth", defines=defines)
    text = "".join(f'@#define {name} = "{value}"\n' for name, value in defines.items())
    out = run_dynare(
        text + (ROOT / "models/stock_wealth/model.mod").read_text() + "estimation(datafile=data, mode_compute=0);",
        data=dsge.read_data(ROOT / "data/stock_wealth_simulated.csv"),
        inputs={"theta": np.array([model.parameters[name] for name in in_dynare_order(model)])},
        estimation_job=JOB,
    )
    return {"defines": defines, **{key: np.asarray(value).tolist() for key, value in out.items()}}


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(record(defines)) for defines in CASES)
    Path(__file__).with_name("stock_wealth.json").write_text(f"[\n{lines}\n]\n")
