"""Run by gEconpy's own Python, in a folder that `peers` has filled. Prints its times as JSON."""

import json
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pymc as pm
from gEconpy import statespace_from_gcn


def compiled(build: Callable, point: dict) -> tuple[float, float, float]:
    """CPU seconds to the first result and for a later one, and that result's first number."""
    started = time.process_time()
    function = build()
    result = function(point)
    first, later = time.process_time() - started, []
    for _ in range(30):
        started = time.process_time()
        function(point)
        later.append(time.process_time() - started)
    return first, min(later), float(result[0])


def main() -> None:
    started = time.process_time()
    data, job = pd.read_csv("data.csv"), json.loads(Path("job.json").read_text())
    space = statespace_from_gcn("model.gcn", verbose=False, log_linearize=False, on_unused_parameters="ignore")
    space.configure(list(data), constant_params=job["constant"], solver="cycle_reduction", verbose=False)
    with pm.Model(coords=space.coords) as model:
        for name in space.param_names:
            pm.Flat(name)
        space.build_statespace_graph(data.to_numpy(), add_norm_check=False)
    point, setup = {name: job["values"][name] for name in space.param_names}, time.process_time() - started
    both = compiled(lambda: model.compile_fn([model.logp(), model.dlogp()], inputs=model.value_vars), point)
    value = compiled(lambda: model.compile_fn([model.logp()], inputs=model.value_vars), point)
    print(json.dumps({"first": setup + both[0], "both": both[1], "value": value[1], "log_likelihood": value[2]}))


if __name__ == "__main__":
    main()
