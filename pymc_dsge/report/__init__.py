"""Plots, and the report on a run."""
