"""Record Dynare's likelihood, prior and responses for both rules: python -m tests.papers.make_sarb_qpm."""

import json
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from tests.dynare.octave import in_dynare_order, run_dynare

ROOT = Path(__file__).parents[2]
JOB = """
out.prior = prior(theta');
out.likelihood = posterior(theta', options_) - out.prior;
dr = resol(0, M_, options_, oo_);
out.forward = M_.nsfwrd;
[~, shown] = ismember({'repo_rate', 'output_gap', 'headline_inflation_yoy', 's'}, M_.endo_names);
response = dr.ghu;
for h = 1:40
    irf(:, :, h) = response(dr.inv_order_var(shown), :)';
    response = dr.ghx*response(M_.nstatic + (1:M_.nspred), :);
end
out.irf = irf(1:end - 4, :, [1 5 20]);
[~, demand] = ismember('e_ygap', M_.exo_names);
news = size(irf, 1) + (-3:0);
sizes = -squeeze(irf(news, 1, 1:4))' \\ squeeze(irf(demand, 1, 1:4));
out.hold = squeeze(irf(demand, 1:3, 1:12) + sum(sizes.*irf(news, 1:3, 1:12), 1))';
"""


def record(variant):
    """The rule gains four shocks without variance, known 0 to 3 quarters ahead, for the announced hold."""
    model = dsge.load("sarb_qpm", variant=variant)
    text = f'@#define variant = "{variant}"\n' + (ROOT / "models/sarb_qpm/model.mod").read_text()
    text = text.replace("\nparameters\n", "\nvarexo n0 n1 n2 n3;\nparameters\n")
    text = text.replace("+ e_R@{w};", '+ e_R@{w}\n@#if place == "home"\n+ n0 + n1(-1) + n2(-2) + n3(-3)\n@#endif\n;')
    out = run_dynare(
        text + "estimation(datafile=data, mode_compute=0, mh_replic=0, diffuse_filter);",
        data=dsge.read_data(ROOT / "data/sarb_qpm_simulated.csv"),
        inputs={"theta": np.array([model.parameters[name] for name in in_dynare_order(model)])},
        estimation_job=JOB,
    )
    return {key: np.round(value, 9).tolist() for key, value in out.items()}


if __name__ == "__main__":
    lines = (f'"{variant}": {json.dumps(record(variant))}' for variant in ("sum", "average"))
    Path(__file__).with_name("sarb_qpm.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
