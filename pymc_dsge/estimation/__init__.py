"""A run from start to finish: its posterior, its chains, its result and evidence, and opening it again."""

from pymc_dsge.caches import make_room_for_pytensor

make_room_for_pytensor()
