"""How the runs in tests/jobs/format_2 were made. They stand for users' old runs, so they are never made again.

python -m tests.released.format_2 NAME ...
"""

import json
import sys

import pymc_dsge as dsge
from tests.released.saved_runs import FORMAT_1, found_in
from tests.results import ways

FORMAT_2 = FORMAT_1.with_name("format_2")
# By folder: the way of drawing.
RUNS = {"pymc_smc": "hamiltonian smc", "pymc_do": "do", "nested": "sample, nested"}


def model_of(name):
    return ways.WAYS[RUNS[name]][0]()


def sizes_in(run):
    return run.solve().shock_sizes(run.data, 2).mean(("chain", "draw")).values.ravel().tolist()


if __name__ == "__main__":
    if "scales" in sys.argv:
        sys.argv.remove("scales")
        laws = {"pandemic": "2009Q1", "volatility": "student_t", "scales": {"e": {"2003Q1": 2.0, "2010Q1": 3.0}}}
        dsge.estimate(ways.MODEL, ways.DATA, draws=20, tune=100, chains=2, seed=1, out=FORMAT_2 / "scales", **laws)
        (FORMAT_2 / "scales" / "summary.csv").unlink()
        (FORMAT_2 / "scales" / "found.json").write_text(json.dumps(sizes_in(dsge.open_run(FORMAT_2 / "scales"))) + "\n")
    for name in sys.argv[1:]:
        context, result = ways.drawn(RUNS[name])
        run = dsge.save_run(result, FORMAT_2 / name, model=context)
        (FORMAT_2 / name / "summary.csv").unlink()
        (FORMAT_2 / name / "found.json").write_text(json.dumps(found_in(run)) + "\n")
