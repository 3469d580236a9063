"""Forecasts from many origins, scored against what happened."""
