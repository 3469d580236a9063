"""What is wrong with a model, or between a model and its data, found before any time goes into estimating it."""
