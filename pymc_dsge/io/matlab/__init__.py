"""Dynare's own data formats: .mat files and .m scripts, which are parsed and never run."""
