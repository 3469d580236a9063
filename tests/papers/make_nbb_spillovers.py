"""Record Dynare's likelihood, priors and responses for each variant: python -m tests.papers.make_nbb_spillovers."""

import json
import tomllib
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from tests.dynare.octave import in_dynare_order, run_dynare

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "models/nbb_spillovers"
VARIANTS = [*tomllib.loads((FOLDER / "published.toml").read_text())["table_4"]["columns"], "foreign_block"]
# "response" is that of the first observable to a unit of each shock, four quarters after the impact.
JOB = """
out.prior = prior(theta');
plain = posterior(theta', options_);
out.likelihood = plain - out.prior;
options_.endogenous_prior = 1;
out.endogenous_prior = posterior(theta', options_) - plain;
M_ = set_all_parameters(theta', estim_params_, M_);
dr = resol(0, M_, options_, oo_);
response = dr.ghu;
for h = 1:4
    response = dr.ghx*response(M_.nstatic + (1:M_.nspred), :);
end
out.response = response(dr.inv_order_var(strmatch(options_.varobs{1}, M_.endo_names, 'exact')), :);
"""


def record(variant):
    model = dsge.load("nbb_spillovers", variant=variant)
    text = f'@#define variant = "{variant}"\n' + (FOLDER / "model.mod").read_text()
    out = run_dynare(
        text + "estimation(datafile=data, mode_compute=0);",
        data=dsge.read_data(ROOT / "data/nbb_spillovers_simulated.csv"),
        inputs={"theta": np.array([model.parameters[name] for name in in_dynare_order(model)])},
        estimation_job=JOB,
    )
    return {key: np.asarray(value).tolist() for key, value in out.items()}


if __name__ == "__main__":
    lines = ",\n".join(f'"{variant}": {json.dumps(record(variant))}' for variant in VARIANTS)
    Path(__file__).with_name("nbb_spillovers.json").write_text(f"{{\n{lines}\n}}\n")
