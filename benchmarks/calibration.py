"""Simulation-based calibration of NUTS on a small New Keynesian model: python -m benchmarks.calibration [jumps]."""

import sys

import numpy as np

from tests.estimation.calibration import ranks, uniformity

if __name__ == "__main__":
    print("p-values of uniform ranks, by parameter:", np.round(uniformity(ranks(400, 1, "jumps" in sys.argv)), 3))
