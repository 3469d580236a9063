"""Record what Dynare makes of the papers' models, in NAME.json: python -m tests.papers.make_references [NAME ...]."""

import json
import sys
import tomllib
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from tests.dynare.octave import in_dynare_order, run_dynare

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
# Every job starts with the prior, the likelihood and the solution `dr` at the calibration.
START = """
out.prior = prior(theta');
plain = posterior(theta', options_);
out.likelihood = plain - out.prior;
M_ = set_all_parameters(theta', estim_params_, M_);
dr = resol(0, M_, options_, oo_);
"""
IMPACT = "out.impact = dr.ghu(dr.inv_order_var(strmatch('{}', M_.endo_names, 'exact')), :);"
# "response" is that of the first observable to a unit of each shock, four quarters after the impact.
ENDOGENOUS_PRIOR_AND_RESPONSE = """
options_.endogenous_prior = 1;
out.endogenous_prior = posterior(theta', options_) - plain;
response = dr.ghu;
for h = 1:4
    response = dr.ghx*response(M_.nstatic + (1:M_.nspred), :);
end
out.response = response(dr.inv_order_var(strmatch(options_.varobs{1}, M_.endo_names, 'exact')), :);
"""
RESPONSES_AND_HOLD = """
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


def record(name, defines, job, edits=(), options=""):
    """`edits` are pairs of old and new text for the model file, and `options` go to its estimation command."""
    model, text = dsge.load(name, defines=defines), (ROOT / "models" / name / "model.mod").read_text()
    for old, new in edits:
        text = text.replace(old, new)
    macros = "".join(f'@#define {macro} = "{value}"\n' for macro, value in defines.items())
    out = run_dynare(
        f"{macros}{text}estimation(datafile=data, mode_compute=0, mh_replic=0{options});",
        data=dsge.read_data(ROOT / "data" / f"{name}_simulated.csv"),
        inputs={"theta": np.array([model.parameters[parameter] for parameter in in_dynare_order(model)])},
        estimation_job=START + job,
    )
    return {key: np.asarray(value).tolist() for key, value in out.items()}


def by_variant(name, variants, job, **changes):
    records = {variant: record(name, {"variant": variant}, job, **changes) for variant in variants}
    lines = (f'"{variant}": {json.dumps(found)}' for variant, found in records.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def nbb_spillovers():
    table = tomllib.loads((ROOT / "models/nbb_spillovers/published.toml").read_text())["table_4"]
    others = ["commodities_consumed", "rule_of_thumb", "two_trade_shocks"]
    return by_variant("nbb_spillovers", [*table["columns"], "foreign_block", *others], ENDOGENOUS_PRIOR_AND_RESPONSE)


def sarb_qpm():
    """The rule gains four shocks without variance, known 0 to 3 quarters ahead, for the announced hold."""
    edits = [
        ("\nparameters\n", "\nvarexo n0 n1 n2 n3;\nparameters\n"),
        ("+ e_R@{w};", '+ e_R@{w}\n@#if place == "home"\n+ n0 + n1(-1) + n2(-2) + n3(-3)\n@#endif\n;'),
    ]
    return by_variant("sarb_qpm", ["sum", "average"], RESPONSES_AND_HOLD, edits=edits, options=", diffuse_filter")


def snb_dsge():
    variants = ["baseline", "traded_only", "no_spillover", "uip_christiano", "uip_standard"]
    return by_variant("snb_dsge", variants, IMPACT.format("ds"))


def stock_wealth():
    cases = [{}, {"variant": "standard"}, {"equations": "printed"}, {"equations": "derived", "wealth": "present_value"}]
    lines = (json.dumps({"defines": case, **record("stock_wealth", case, IMPACT.format("output"))}) for case in cases)
    return "[\n" + ",\n".join(lines) + "\n]\n"


if __name__ == "__main__":
    papers = {paper.__name__: paper for paper in (nbb_spillovers, sarb_qpm, snb_dsge, stock_wealth)}
    if unknown := set(sys.argv[1:]) - set(papers):
        raise SystemExit(f"There is no record of {unknown.pop()}; there are {', '.join(papers)}.")
    for name in sys.argv[1:] or papers:
        (HERE / f"{name}.json").write_text(papers[name]())
