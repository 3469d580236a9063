"""The states and shocks given the data, period by period."""
