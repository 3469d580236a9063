"""How format_1/posterior.nc was made. It stands for users' old runs, so it is never made again.

python -m tests.jobs.make_saved_run DIR
"""

import sys

import pymc_dsge as dsge
from tests.examples import PRESENT_VALUE, model_from, present_value_data

if __name__ == "__main__":
    options = {"fixed": {"mu": 1.2}, "first_obs": 3, "nobs": 36, "presample": 2, "draws": 50, "chains": 2, "seed": 1}
    dsge.estimate(model_from(PRESENT_VALUE), present_value_data(), cores=1, out=sys.argv[1], **options)
