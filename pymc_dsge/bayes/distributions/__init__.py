"""What can be declared in a PyMC model."""
