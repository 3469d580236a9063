"""Data files and their transformations."""

from pymc_dsge.io import transform
from pymc_dsge.io.read import read_data
from pymc_dsge.io.selection import select_columns, select_periods

__all__ = ["read_data", "select_columns", "select_periods", "transform"]
