"""Everything that needs PyMC."""

from pymc_dsge.caches import make_room_for_pytensor

make_room_for_pytensor()
