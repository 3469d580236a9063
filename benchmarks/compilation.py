"""CPU seconds from a declared PyMC model to its first draws: python -m benchmarks.compilation [MODEL].

Each call runs in a new process with an empty PyTensor cache, and the kernels already compiled. The peer is the same
model with a sum of squares in place of the DSGE likelihood, and PyMC's InverseGamma in place of ours.
"""

import os
import subprocess
import sys
import tempfile
import time
from unittest import mock

import pandas as pd

ONE = {"chains": 1, "cores": 1, "random_seed": 1, "progressbar": False, "compute_convergence_checks": False}
CALLS = ("nutpie", "pm.NUTS", "pm.Metropolis", "dsge.RandomWalk", "dsge.HamiltonianKernel")


def seconds(name: str, call: str, peer: bool) -> float:
    import pymc as pm

    import pymc_dsge as dsge

    model = dsge.load(name)
    with pm.Model() as context:
        if peer:
            with mock.patch.object(dsge, "InvGamma1", lambda name, **_: pm.InverseGamma(name, 2.0, 1.0)):
                dsge.declare_priors(model)
            pm.Potential("y", -(pm.math.stack(context.free_RVs) ** 2).sum())
        else:
            dsge.declare_priors(model)
            dsge.DSGE("y", model, observed=f"data/{name}_simulated.csv")
        before = time.process_time()
        if call == "nutpie":
            pm.sample(2, tune=2, nuts_sampler="nutpie", **ONE)
        elif call == "dsge.HamiltonianKernel":
            dsge.HamiltonianKernel(draws=10)
        else:
            step = getattr(dsge if call.startswith("dsge") else pm, call.partition(".")[2])
            pm.sample(2, tune=2, step=step(), **ONE)
    return time.process_time() - before


def afresh(name: str, call: str, peer: bool) -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "benchmarks.compilation", name, call, "peer" * peer]
        environment = os.environ | {"PYTENSOR_FLAGS": f"base_compiledir={cache}"}
        return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout.split()[-1])


def main(name: str = "stock_wealth") -> None:
    rows = {call: {"DSGE": afresh(name, call, False)} for call in CALLS}
    for call in CALLS[:3]:
        rows[call]["PyMC alone"] = afresh(name, call, True)
    table = pd.DataFrame(rows).T
    print(table.assign(ratio=table["DSGE"] / table["PyMC alone"]).round(2).to_string())


if __name__ == "__main__":
    if len(sys.argv) == 4:
        print(seconds(sys.argv[1], sys.argv[2], bool(sys.argv[3])))
    else:
        main(*sys.argv[1:])
