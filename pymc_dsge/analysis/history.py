"""What a solved model makes of the past."""

from pymc_dsge.core.draws import Draws


class History:
    _draws: Draws
