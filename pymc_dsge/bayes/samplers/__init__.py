"""Algorithms on the density of any PyMC model: its mode, draws from it, and its normalising constant."""
