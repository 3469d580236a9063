"""The one reader of MATLAB: in model files, beside them and in data scripts. It is parsed here, and never run."""
