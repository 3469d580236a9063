"""The fast filters against the plain one, over the priors of all six models: python -m benchmarks.accuracy."""

import pandas as pd

from benchmarks.timing import MODELS, problem
from tests.core.test_shortcuts import fast_against_plain

DRAWS = {"nbb_spillovers": 1000}

if __name__ == "__main__":
    for name in MODELS:
        gaps = pd.Series(fast_against_plain(*problem(name), DRAWS.get(name, 2000)))
        print(f"{name}: {len(gaps)} draws with a likelihood, largest relative gap {gaps.max():.1e}", flush=True)
