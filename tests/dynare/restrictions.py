"""Blocks that bound responses and moments. Record Dynare's verdicts: python -m tests.dynare.restrictions."""

import json

import numpy as np

from tests.dynare.cases import HERE
from tests.dynare.octave import run_dynare
from tests.examples import quarterly

MODEL = """var y x p; varexo e u; parameters a b top; a = 0.5; b = 0.2; top = 0.6;
model(linear); y = a*y(-1) + b*x(-1) + 0.1*y(+1) + e; x = -0.4*y(-2) + 0.3*x(-1) + b*y + u; p = p(-1) + x; end;
shocks; var e; stderr 0.7; var u; stderr 0.5; corr e, u = 0.4; var y; stderr 0.2; end;
varobs y;
estimated_params; stderr e, gamma_pdf, 0.7, 0.2; a, normal_pdf, 0.3, 0.3; b, normal_pdf, 0, 0.4; end;
BLOCKS
estimation(datafile=data, mode_compute=0, mh_replic=0, diffuse_filter);
"""
BLOCKS = {
    "sign on impact": "irf_calibration; x, e, +; end;",
    "any period of a range": "irf_calibration; x(2:4), e, [-0.1, top - 0.65]; end;",
    "every line": "irf_calibration; y(2), u, +; y(3), e, [0.05, Inf]; end;",
    "relative": "irf_calibration(relative_irf); y(2), e, [20, 50]; end;",
    "relative earlier": "stoch_simul(irf=0, relative_irf, noprint);\nirf_calibration; y(2), e, [20, 50]; end;",
    "the last block": "irf_calibration; x, e, +; end;\nirf_calibration; x, e, -; end;",
    "variance": "moment_calibration; y, y, [0.4, 0.9]; end;",
    "correlation": "moment_calibration; y, x, [0.2, 1]; end;",
    "lag": "moment_calibration; y, x(-1), +; end;",
    "lead": "moment_calibration; y, x(1), [-0.2, 0.1]; end;",
    "autocorrelation": "moment_calibration; y, y(-(1:2)), [0.3, 0.5]; end;",
    "lags and leads": "moment_calibration; x, y(-1:1), [0.5, 1]; end;",
    "both": "irf_calibration; x, e, +; end;\nmoment_calibration; y, y(1), [0.4, 1]; end;",
}
DATA = quarterly(np.round(np.sin(1.7 * np.arange(20)), 3), ["y"])
NAMES = ["stderr_e", "a", "b"]
POINTS = np.round(np.random.default_rng(0).uniform([0.4, -0.1, -0.3], [1.0, 0.5, 0.5], (24, 3)), 3)
JOB = """for i = 1:size(points, 1)
  x = points(i, :)';
  [value, info] = dsge_likelihood(x, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, bounds, oo_);
  out.values(i) = -value - prior(x); out.codes(i) = info(1);
end"""

if __name__ == "__main__":
    results = {}
    for name, blocks in BLOCKS.items():
        out = run_dynare(MODEL.replace("BLOCKS", blocks), data=DATA, inputs={"points": POINTS}, estimation_job=JOB)
        assert set(out["codes"]) <= {0, 49}, out["codes"]
        results[name] = [None if code else value for value, code in zip(out["values"], out["codes"], strict=True)]
    (HERE / "restrictions.json").write_text(
        "{\n" + ",\n".join(json.dumps({k: v})[1:-1] for k, v in results.items()) + "\n}\n"
    )
