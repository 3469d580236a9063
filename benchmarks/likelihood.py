"""Time the likelihood beside Dynare's, on one thread: python -m benchmarks.likelihood.

Both sides go from parameters to the log-likelihood, cycling through the same parameter vectors. Each time is
the best of several rounds, and Dynare's is that of the faster of its two filters, with its default tolerances.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from tests.dynare.cases import CASES
from tests.dynare.octave import in_dynare_order, run_dynare

VECTORS, ROUNDS = 20, 7
JOB = f"""
options_.riccati_tol = 1e-6;
for fast = 0:1
    options_.fast_kalman_filter = fast;
    for round = 1:{ROUNDS}
        started = cputime;
        for i = 1:rows(thetas), values(i) = posterior(thetas(i, :)', options_); end
        out.seconds(fast + 1, round) = (cputime - started)/rows(thetas);
    end
    out.value(fast + 1) = values(end) - prior(thetas(end, :)');
end
"""


def seconds(function: Callable, thetas: np.ndarray) -> float:
    def once() -> float:
        started = time.process_time()
        for theta in thetas:
            function(theta)
        return (time.process_time() - started) / len(thetas)

    return min(once() for _ in range(ROUNDS))


def measure(name: str) -> dict[str, float]:
    case = CASES[name]
    likelihood = case.likelihood()
    thetas = likelihood.calibrated * np.random.default_rng(0).uniform(0.98, 1.0, (VECTORS, len(likelihood.names)))
    ordered = pd.DataFrame(thetas, columns=likelihood.names)[in_dynare_order(case.model())]
    dynare = run_dynare(case.text, data=case.data(), inputs={"thetas": ordered.to_numpy()}, estimation_job=JOB)
    value, both = seconds(likelihood, thetas), seconds(likelihood.value_and_grad, thetas)
    return {
        "periods": len(likelihood.data),
        "Dynare, ms": 1e3 * dynare["seconds"].min(),
        "value, ms": 1e3 * value,
        "times faster": dynare["seconds"].min() / value,
        "with gradient, ms": 1e3 * both,
        "times the value": both / value,
        "gap in value": abs(dynare["value"] - likelihood(thetas[-1])).max(),
    }


if __name__ == "__main__":
    with threadpool_limits(1):
        table = pd.DataFrame({name: measure(name) for name in ("smets_wouters", "sarb_dsge, simulated")})
    print(table.to_string(float_format="{:.3g}".format))
