"""What extends PyMC: Ops, distributions and samplers."""

from pymc_dsge.caches import make_room_for_pytensor

make_room_for_pytensor()
