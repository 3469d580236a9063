"""Simulation-based calibration of NUTS on a small New Keynesian model.

python -m benchmarks.calibration [jumps | pandemic | student_t | stochastic]
"""

import sys

import numpy as np

from tests.estimation.calibration import LAWS, ranks, ranks_under, uniformity

if __name__ == "__main__":
    way = sys.argv[1] if sys.argv[1:] else ""
    found = ranks_under(way, 200, 1) if way in LAWS else ranks(400, 1, way == "jumps")
    print("p-values of uniform ranks, by parameter:", np.round(uniformity(found), 3))
