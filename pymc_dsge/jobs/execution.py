"""Where work runs, and where it is saved."""

import multiprocessing
import os
from dataclasses import dataclass, fields, replace
from numbers import Real
from pathlib import Path
from typing import Any

from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError
from pymc_dsge.jobs import worker

CHECKPOINT_INTERVAL = 30.0


@dataclass(frozen=True)
class Execution:
    """The keywords that every long call takes. None of them changes a result."""

    cores: int | None = None
    client: Any = None
    out: Path | None = None
    resume: bool = False
    overwrite: bool = False
    checkpoint_interval: float = CHECKPOINT_INTERVAL
    progress: bool = True

    @classmethod
    def of(cls, options: dict[str, Any], **given: Any) -> "Execution":
        """From `given`, and from those of the options that are its own, which are taken out."""
        own = cls(**given, **{field.name: options.pop(field.name) for field in fields(cls) if field.name in options})
        if own.cores is not None:
            whole_number("cores", own.cores, 1)
        if own.cores is not None and own.client is not None:
            raise DSGEError("cores counts local processes, so it has no use with a cluster. Leave one of them out.")
        if own.out is not None and not isinstance(own.out, str | os.PathLike):
            raise DSGEError(f"out must be the path of a folder; got {own.out!r}.")
        if own.resume and own.overwrite:
            raise DSGEError("resume goes on with a run and overwrite replaces it. Choose one.")
        if own.resume and own.out is None:
            raise DSGEError("To resume, name the run's folder too: out= in Python, --out on the command line.")
        if not (isinstance(own.checkpoint_interval, Real) and own.checkpoint_interval > 0):
            raise DSGEError(f"checkpoint_interval must be a positive number of seconds; got {own.checkpoint_interval}.")
        return replace(own, out=None if own.out is None else Path(own.out).absolute())

    def processes(self, useful: int) -> int:
        """How many local processes to use for so many tasks. One stands for this process."""
        if self.cores is not None:
            return min(self.cores, useful)
        if worker.is_busy() or multiprocessing.current_process().daemon:
            return 1
        from loky import cpu_count

        return min(cpu_count(), useful)
