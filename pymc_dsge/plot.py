"""Plots of results. Each returns a Matplotlib Figure, which pyplot does not know of. See docs/reports.md."""

from pymc_dsge.report.paths import filter, forecast, rolling_forecasts, shock_sizes
from pymc_dsge.report.posterior import posterior, system_priors
from pymc_dsge.report.predictive import predictive_check
from pymc_dsge.report.responses import irf
from pymc_dsge.report.stacks import fevd, shock_decomposition

__all__ = [
    "fevd",
    "filter",
    "forecast",
    "irf",
    "posterior",
    "predictive_check",
    "rolling_forecasts",
    "shock_decomposition",
    "shock_sizes",
    "system_priors",
]
