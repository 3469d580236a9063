"""What a solved model expects of the future."""

from pymc_dsge.core.draws import Draws


class Forecasts:
    _draws: Draws
