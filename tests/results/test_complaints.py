"""What is said when there is nothing to judge."""

import numpy as np
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.results.convergence import complaints
from tests.examples import PRESENT_VALUE, model_from


def test_draws_that_never_move_do_not_pass_for_converged():
    values = {"stuck": np.ones((4, 500)), "good": np.random.default_rng(0).normal(size=(4, 500))}
    tree = xr.DataTree.from_dict({"posterior": xr.Dataset({k: (("chain", "draw"), v) for k, v in values.items()})})
    [complaint] = complaints(tree, dsge.summary(tree))
    assert "cannot be checked for stuck:" in complaint


def test_a_parameter_with_neither_a_value_nor_a_prior_is_named():
    diagnosis = model_from(PRESENT_VALUE, ("rho = 0.6;", ""), ("rho, beta_pdf, 0.5, 0.2;", "rho;")).check()
    assert "gives no value to rho" in diagnosis.errors[0]
