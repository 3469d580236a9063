"""A shipped model states its priors twice, in priors.py and in its file."""

import numpy as np
import pymc as pm

import pymc_dsge as dsge
from pymc_dsge.bayes.distributions.priors import plain_densities
from pymc_dsge.core.densities import file_densities

SHARES = np.array([0.01, 0.4, 0.99])


def agreed_priors(model):
    """Those of priors.py and those of the file, once they are shown to be the same."""
    with pm.Model() as context:
        dsge.declare_priors(model)
    in_python, in_file = plain_densities(context, model.parameters), file_densities(model._compiled.spec)
    assert in_python.keys() == in_file.keys()
    for name, density in in_file.items():
        np.testing.assert_allclose(in_python[name].quantile(SHARES), density.quantile(SHARES), 1e-10, err_msg=name)
    return in_python, in_file


def log_prior(model, densities):
    """At the calibration."""
    return sum(density.uncut.logpdf(model.parameters[name]) for name, density in densities.items())
