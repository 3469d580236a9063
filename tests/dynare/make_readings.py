"""Record Dynare's likelihoods for readings.py: python -m tests.dynare.make_readings."""

import json
import tempfile
from pathlib import Path

import numpy as np

from tests.dynare.cases import HERE
from tests.dynare.octave import run_dynare
from tests.dynare.readings import DATA, POINTS, READINGS, text_of, write

JOB = "for i = 1:2, x = points(i, :)'; out.values(i) = posterior(x, options_) - prior(x); end"

if __name__ == "__main__":
    results, points = {}, np.array([list(point.values()) for point in POINTS])
    for name in READINGS:
        with tempfile.TemporaryDirectory() as folder:
            # Of a range, Dynare estimates each sample in turn.
            text = text_of(name).replace("[20:22]", "20")
            out = run_dynare(
                text, files=write(name, Path(folder)), data=DATA, inputs={"points": points}, estimation_job=JOB
            )
        results[name] = out["values"].tolist()
    (HERE / "readings.json").write_text(json.dumps(results, indent=1) + "\n")
