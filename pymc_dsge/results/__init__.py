"""Reading a sampler's result, whatever drew it: what it came from, its parameters, and whether it has converged."""
