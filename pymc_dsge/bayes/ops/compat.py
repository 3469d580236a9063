"""Every difference between PyMC 5 (Python 3.11) and PyMC 6."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from pytensor.graph import Op
from pytensor.scalar import autocast_float_as

from pymc_dsge.errors import DSGEError

PYMC_6 = int(pm.__version__.split(".")[0]) >= 6


class Differentiable(Op):
    """An Op that defines `pullback`, which PyTensor 2 knows as `L_op`."""

    if not PYMC_6:

        def L_op(self, inputs: Any, outputs: Any, cotangents: Any) -> Any:
            return self.pullback(inputs, outputs, cotangents)


def draw_from(distribution: Any, *parameters: Any, size: Any, rng: Any) -> tuple[Any, Any]:
    """The generator's next state, and the draws."""
    if PYMC_6:
        return distribution(*parameters, size=size, rng=rng, return_next_rng=True)
    return distribution(*parameters, size=size, rng=rng).owner.outputs


def exact_constants() -> AbstractContextManager:
    """PyMC 5 takes a number such as 3.5 for single precision, and derives a gamma's parameters in that."""
    return nullcontext() if PYMC_6 else autocast_float_as("float64")


def nutpie_scales(statistics: dict[str, Any]) -> np.ndarray:
    """The standard deviations in a draw's mass matrix. The nutpie of PyMC 5 reports variances under the same name."""
    return np.power(statistics["mass_matrix_inv"], 1.0 if "transformation_mu" in statistics else 0.5)


def smc_stages(tree: xr.DataTree, name: str) -> np.ndarray:
    """One of SMC's statistics as (chain, stage), padded with NaN. PyMC's own layout depends on the stage counts."""
    values = np.asarray(tree["sample_stats"][name])
    chains = tree["posterior"].sizes["chain"]
    rows = [np.hstack(list(row)).astype(float) for row in values.reshape(chains, -1)]
    return np.array([np.pad(row, (0, max(map(len, rows)) - len(row)), constant_values=np.nan) for row in rows])


@contextmanager
def quiet_pymc() -> Iterator[None]:
    """PyMC would report on the one vector that stands for the parameters, which says nothing to the user."""
    logger = logging.getLogger("pymc")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def as_tree(result: Any) -> xr.DataTree:
    """A sampler's result as a DataTree, which PyMC 6 already returns."""
    if isinstance(result, xr.DataTree):
        return result
    if not hasattr(result, "to_datatree"):
        raise DSGEError(f"Expected a sampler's result, with a posterior group; got {type(result).__name__}.")
    return result.to_datatree()
