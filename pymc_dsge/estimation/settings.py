"""How much to sample."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError

# Draws, tuning draws and chains. SMC's draws are particles, and Metropolis keeps one step in several.
DEFAULTS = {"nuts": (1000, 500, 4), "smc": (1000, 1, 4), "metropolis": (2000, 1000, 4)}


@dataclass(frozen=True)
class Settings:
    """All that the draws depend on, beside the posterior."""

    sampler: str
    draws: int
    tune: int
    chains: int
    seed: int
    target_accept: float

    @classmethod
    def of(cls, asked: Mapping[str, Any], earlier: Mapping[str, Any]) -> "Settings":
        """What was not asked for is as in an earlier attempt at the run, or else has its default."""
        given = {name: source[name] for source in (earlier, asked) for name in NAMES if source.get(name) is not None}
        sampler, target = given.pop("sampler", "nuts"), given.pop("target_accept", 0.85)
        if not isinstance(sampler, str) or sampler not in DEFAULTS:
            raise DSGEError(f"sampler must be one of {', '.join(map(repr, DEFAULTS))}; got {sampler!r}.")
        if not (isinstance(target, Real) and 0 < float(target) < 1):
            raise DSGEError(f"target_accept must lie between 0 and 1; got {target!r}.")
        values = dict(zip(("draws", "tune", "chains"), DEFAULTS[sampler], strict=True), seed=secrets.randbelow(2**31))
        values |= {
            name: whole_number(name, value, {"seed": 0, "draws": 4}.get(name, 1)) for name, value in given.items()
        }
        if values["seed"] >= 2**63:
            raise DSGEError(f"seed must be below 2**63; got {values['seed']}.")
        return cls(sampler, target_accept=float(target), **values)


NAMES = tuple(field.name for field in fields(Settings))
