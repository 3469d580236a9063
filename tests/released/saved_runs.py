"""How the runs in tests/jobs/format_1 were made, at commit 9bb0166. They stand for users' old runs, so they are never
made again.

python -m tests.released.saved_runs DIR NAME ...    also records, in found.json, what that release made of each
"""

import json
import sys
from pathlib import Path

import pymc as pm

import pymc_dsge as dsge
from tests.examples import NEW_KEYNESIAN, PRESENT_VALUE, model_from, new_keynesian_data, present_value_data

FORMAT_1 = Path(__file__).parents[1] / "jobs" / "format_1"


def hierarchical():
    pm.Beta("rho", mu=pm.Beta("centre", 6, 4), nu=10)
    dsge.InvGamma1("stderr_e", mu=0.5, sigma=0.3)


SMALL = PRESENT_VALUE, present_value_data()
# By folder: the model's text, the data, and the arguments of estimate.
RUNS = {
    ".": (*SMALL, {"fixed": {"mu": 1.2}, "first_obs": 3, "nobs": 36, "presample": 2, "draws": 50}),
    "smc": (*SMALL, {"sampler": "smc", "draws": 150}),
    "metropolis": (
        NEW_KEYNESIAN,
        new_keynesian_data(),
        {"sampler": "metropolis", "fixed": {"phi": 1.7, "rho_u": 0.45}, "endogenous_prior": True, "draws": 150},
    ),
    "dsge_var": (NEW_KEYNESIAN, new_keynesian_data(), {"var_lags": 2, "var_weight": (0.3, 5.0), "draws": 100}),
    "hierarchical": (*SMALL, {"priors": hierarchical, "draws": 100}),
}


def priors_of(name):
    return {key: value for key, value in RUNS[name][2].items() if key == "priors"}


def found_in(run, name=None):
    evidence = dsge.evidence(run.idata, **priors_of(name) if name else {})
    return {
        "means": dsge.summary(run.idata)["mean"].to_dict(),
        "responses": run.solve().irf(2).mean(("chain", "draw")).values.ravel().tolist(),
        "evidence": [evidence.log_marginal_likelihood, evidence.standard_error],
    }


if __name__ == "__main__":
    for name in sys.argv[2:]:
        (text, data, options), folder = RUNS[name], Path(sys.argv[1], name)
        if not (folder / "posterior.nc").exists():
            dsge.estimate(model_from(text), data, chains=2, seed=1, cores=1, out=folder, **options)
            (folder / "summary.csv").unlink()
        (folder / "found.json").write_text(json.dumps(found_in(dsge.open_run(folder), name)) + "\n")
