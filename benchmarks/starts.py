"""What a new process pays: the first compilation, the start on a new model, and memory."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.likelihood import dynare_text
from benchmarks.peers import geconpy
from benchmarks.timing import MODELS, problem, repeated
from tests.dynare.octave import run_dynare

# Each program prints one number. Its arguments are a model and a data file.
FIRST_LIKELIHOOD = """
import sys, time, pymc_dsge as dsge
load, read = dsge.load, dsge.read_data
started = time.process_time()
likelihood = load(sys.argv[1]).likelihood(read(sys.argv[2]))
likelihood.value_and_grad(likelihood.calibrated)
print(time.process_time() - started)
"""
_PEAK = "def peak(): return int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) / 1024"
GROWTH_IN_A_CALL = f"""
import sys, pymc_dsge as dsge
{_PEAK}
model, data = dsge.load(sys.argv[1]), dsge.read_data(sys.argv[2])
short, long = model.likelihood(data.iloc[: len(data) // 10]), model.likelihood(data)
short(short.calibrated)
open('/proc/self/clear_refs', 'w').write('5')
before = peak()
long(long.calibrated)
print(peak() - before)
"""
PEAK_OF_A_CHAIN = f"""
import sys, warnings, pymc_dsge as dsge
{_PEAK}
warnings.simplefilter('ignore')
dsge.estimate(dsge.load(sys.argv[1]), sys.argv[2], chains=1, cores=1, tune=20, draws=20, seed=1, progress=False)
print(peak())
"""


def _run(program: str, name: str, times: int = 1, **environment: str) -> float:
    data = problem(name)[1]
    with tempfile.TemporaryDirectory() as folder:
        repeated(data, times * len(data)).to_csv(Path(folder, "data.csv"), index=False)
        command = [sys.executable, "-c", program, name, str(Path(folder, "data.csv"))]
        return json.loads(subprocess.check_output(command, env=os.environ | environment))


def _dynare_start(name: str) -> float:
    """CPU seconds of Octave and the preprocessor, less those of an Octave that does nothing."""
    model, data = problem(name)
    before = sum(os.times()[2:4])
    run_dynare(dynare_text(model), data=data, estimation_job="out.value = posterior(start, options_);")
    between = sum(os.times()[2:4])
    subprocess.run(["octave-cli", "--quiet", "--eval", "1;"], check=True, capture_output=True)
    return 2 * between - before - sum(os.times()[2:4])


def measure() -> pd.DataFrame:
    rows = {}
    for name in MODELS:
        rows[name] = {
            "first likelihood, s": min(_run(FIRST_LIKELIHOOD, name) for _ in range(2)),
            "Dynare's, s": min(_dynare_start(name) for _ in range(2)),
            "more memory at ten times the periods, MB": _run(GROWTH_IN_A_CALL, name, 10),
        }
    with tempfile.TemporaryDirectory() as empty:
        rows["smets_wouters"]["first compilation, s"] = _run(FIRST_LIKELIHOOD, "smets_wouters", NUMBA_CACHE_DIR=empty)
    rows["smets_wouters"]["gEconpy's, s"] = geconpy()["first"]
    rows["nbb_spillovers"]["peak memory of a chain, MB"] = _run(PEAK_OF_A_CHAIN, "nbb_spillovers")
    return pd.DataFrame(rows)
