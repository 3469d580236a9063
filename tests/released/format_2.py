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


if __name__ == "__main__":
    for name in sys.argv[1:]:
        context, result = ways.drawn(RUNS[name])
        run = dsge.save_run(result, FORMAT_2 / name, model=context)
        (FORMAT_2 / name / "summary.csv").unlink()
        (FORMAT_2 / name / "found.json").write_text(json.dumps(found_in(run)) + "\n")
