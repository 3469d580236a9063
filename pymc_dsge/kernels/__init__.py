"""Numba kernels: arrays in, arrays and a status code out. All matrices are C-ordered float64."""
