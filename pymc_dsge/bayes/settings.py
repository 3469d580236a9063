"""How much to sample."""

import os
import secrets
from dataclasses import dataclass

from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError

# Draws, tuning draws and chains. SMC's draws are particles, and Metropolis keeps one step in several.
DEFAULTS = {"nuts": (1000, 500, 4), "smc": (1000, 1, 4), "metropolis": (2000, 1000, 4)}


@dataclass(frozen=True)
class Settings:
    sampler: str
    draws: int
    tune: int
    chains: int
    cores: int
    seed: int
    target_accept: float
    progress: bool

    @classmethod
    def of(cls, sampler: str, target_accept: float, progress: bool, **counts: int | None) -> "Settings":
        """With defaults in place of the counts that are None."""
        if sampler not in DEFAULTS:
            raise DSGEError(f"sampler must be one of {', '.join(map(repr, DEFAULTS))}; got {sampler!r}.")
        if not 0 < target_accept < 1:
            raise DSGEError(f"target_accept must lie between 0 and 1; got {target_accept!r}.")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        values = dict(zip(("draws", "tune", "chains"), DEFAULTS[sampler], strict=True))
        values |= {"cores": cores, "seed": secrets.randbelow(2**31)}
        for name, value in counts.items():
            if value is not None:
                values[name] = whole_number(name, value, {"seed": 0, "draws": 4}.get(name, 1))
        if values["seed"] >= 2**63:
            raise DSGEError(f"seed must be below 2**63; got {values['seed']}.")
        values["cores"] = min(values["cores"], values["chains"])
        return cls(sampler, target_accept=target_accept, progress=progress, **values)
