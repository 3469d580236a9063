"""Bayesian estimation of DSGE models in PyMC."""

import lazy_loader

__version__ = "0.1.0"

# The names in __init__.pyi are imported on first use, so that nothing waits for PyMC unless it needs it.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
