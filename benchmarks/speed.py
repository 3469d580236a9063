"""Everything on the page docs/speed.md, on one thread: python -m benchmarks.speed [PART ...]. Needs Dynare."""

import importlib
import os
import sys

PARTS = ("likelihood", "peers", "starts", "efficiency", "implied", "scales")

if __name__ == "__main__":
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"))
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {', '.join(unknown)}; there are {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        module = importlib.import_module(f"benchmarks.{part}")
        table = module.measure().to_string(float_format="{:.3g}".format, na_rep="")
        print(str(module.__doc__).splitlines()[0], table, sep="\n", end="\n\n", flush=True)
