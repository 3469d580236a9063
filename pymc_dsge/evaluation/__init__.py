"""A model against what happened: predictive checks, and forecasts from many origins."""
