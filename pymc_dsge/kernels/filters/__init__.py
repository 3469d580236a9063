"""From a solved model and data to the log-likelihood, and the gradient back."""
