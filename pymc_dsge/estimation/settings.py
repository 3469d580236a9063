"""How much to sample."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.starts import start_as_text

# Draws, tuning draws and chains. SMC's draws are particles, and Metropolis keeps one step in several.
DEFAULTS = {"nuts": (1000, 500, 4), "smc": (1000, 1, 4), "metropolis": (2000, 1000, 4)}
# How many times its default draws a run may take to converge.
BUDGET = 10


@dataclass(frozen=True)
class Settings:
    """All that the draws depend on, beside the posterior."""

    sampler: str
    draws: int
    tune: int
    chains: int
    seed: int
    target_accept: float
    # If this is set, `draws` is only the least, and the chains go on until they have converged.
    max_draws: int | None = None
    # As JSON.
    start: str | None = None

    @classmethod
    def of(cls, asked: Mapping[str, Any], earlier: Mapping[str, Any]) -> "Settings":
        """What was not asked for is as in an earlier attempt at the run, or else has its default."""
        given = {name: source[name] for source in (earlier, asked) for name in NAMES if source.get(name) is not None}
        sampler, target = given.pop("sampler", "nuts"), given.pop("target_accept", 0.85)
        start, most = start_as_text(given.pop("start", None)), given.pop("max_draws", None)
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
        if sampler == "smc" and (start or most is not None):
            why = "starts from the prior" if start else "cannot add to its particles"
            raise DSGEError(f"{'start' if start else 'max_draws'} has no use with SMC, which {why}.")
        if asked.get("draws") is not None:
            if asked.get("max_draws") is not None:
                raise DSGEError("draws fixes a run's length, and max_draws bounds one that is left open. Give one.")
            most = None
        elif most is not None:
            most = whole_number("max_draws", most, 4)
            values["draws"] = min(values["draws"], most)
        elif "draws" not in given and sampler != "smc":
            most = BUDGET * values["draws"]
        return cls(sampler, target_accept=float(target), max_draws=most, start=start, **values)

    def lengths(self) -> list[int]:
        """Those at which convergence is judged. They do not depend on the draws, so a resumed run stops where an
        unbroken one would."""
        most, base = self.max_draws or self.draws, DEFAULTS[self.sampler][0]
        rungs = (round(base * rung * 2**power) for power in range(most.bit_length()) for rung in (1, 1.25, 1.5))
        return sorted({self.draws, most, *(length for length in rungs if self.draws < length < most)})


NAMES = tuple(field.name for field in fields(Settings))
