"""What can be done with a solved model. Results are labelled xarray objects."""
