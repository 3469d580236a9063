"""The MATLAB that model files hold. It is parsed and evaluated here, and never run."""
