"""From a Spec to a first-order system that the kernels can run."""
