"""Bayesian estimation of DSGE models in PyMC.

`load` opens a model, `estimate` samples its posterior, and `DSGE` puts its likelihood in a PyMC model of your own.
Paths that begin with docs/ are in the project's repository, where docs/api.md lists every public name.

Examples
--------
The examples in every other docstring assume these names:

>>> import numpy as np, pandas as pd, pymc as pm, pymc_dsge as dsge
>>> model = dsge.load("docs/nk.mod")
>>> data = dsge.read_data("smets_wouters_us")
>>> solution = model.solve()
>>> idata = dsge.estimate(model, data, seed=1)
>>> evaluation = dsge.evaluate_forecasts(model, data, first_origin="2002Q4", horizon=4)
"""

import lazy_loader

__version__ = "0.1.0"

# The names in __init__.pyi are imported on first use, so that nothing waits for PyMC unless it needs it.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
