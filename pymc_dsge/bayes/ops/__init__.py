"""The kernels as PyTensor Ops."""
