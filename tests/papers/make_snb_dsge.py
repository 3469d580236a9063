"""Record Dynare's likelihood, prior and responses for each variant: python -m tests.papers.make_snb_dsge."""

import json
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from tests.dynare.octave import in_dynare_order, run_dynare

ROOT = Path(__file__).parents[2]
VARIANTS = ["baseline", "traded_only", "no_spillover", "uip_christiano", "uip_standard"]
JOB = """
out.prior = prior(theta');
out.likelihood = posterior(theta', options_) - out.prior;
M_ = set_all_parameters(theta', estim_params_, M_);
dr = resol(0, M_, options_, oo_);
out.impact = dr.ghu(dr.inv_order_var(strmatch('ds', M_.endo_names, 'exact')), :);
"""


def record(variant):
    model = dsge.load("snb_dsge", variant=variant)
    text = f'@#define variant = "{variant}"\n' + (ROOT / "models/snb_dsge/model.mod").read_text()
    out = run_dynare(
        text + "estimation(datafile=data, mode_compute=0, mh_replic=0);",
        data=dsge.read_data(ROOT / "data/snb_dsge_simulated.csv"),
        inputs={"theta": np.array([model.parameters[name] for name in in_dynare_order(model)])},
        estimation_job=JOB,
    )
    return {key: np.asarray(value).tolist() for key, value in out.items()}


if __name__ == "__main__":
    lines = (f'"{variant}": {json.dumps(record(variant))}' for variant in VARIANTS)
    Path(__file__).with_name("snb_dsge.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
