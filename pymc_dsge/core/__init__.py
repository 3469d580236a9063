"""Names on the outside, kernels on the inside: solve, evaluate the likelihood, and say why either failed."""
