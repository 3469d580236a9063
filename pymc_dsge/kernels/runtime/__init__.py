"""How kernels are compiled, linked, cached and called."""
