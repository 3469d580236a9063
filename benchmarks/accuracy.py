"""The fast filters against the plain one, over the priors of all six models: python -m benchmarks.accuracy."""

import pandas as pd

from benchmarks.timing import MODELS, problem
from tests.core.test_shortcuts import fast_against_plain, with_gaps

DRAWS = {"nbb_spillovers": 1000}

if __name__ == "__main__":
    for name in MODELS:
        model, complete = problem(name)
        for pattern, data in with_gaps(complete).items():
            gaps = pd.Series(fast_against_plain(model, data, DRAWS.get(name, 2000)))
            print(f"{name}, {pattern}: {len(gaps)} likelihoods, largest relative gap {gaps.max():.1e}", flush=True)
