import numpy as np
import pytest
import xarray as xr

from pymc_dsge.core.densities import file_densities
from pymc_dsge.core.problem import Problem


@pytest.fixture(scope="session")
def fake_run():
    """Makes what `estimate` returns, with independent draws close to the calibration."""

    def make(model, data, draws=1000, **options):
        rng, calibration = np.random.default_rng(0), model.parameters
        values = {n: (("chain", "draw"), calibration[n] + rng.normal(0, 0.002, (4, draws))) for n in model.estimated}
        tree = xr.DataTree.from_dict({"posterior": xr.Dataset(values, {"chain": range(4), "draw": range(draws)})})
        Problem(model.name, model._compiled, data, options, file_densities(model._compiled.spec)).store(tree)
        return tree

    return make
