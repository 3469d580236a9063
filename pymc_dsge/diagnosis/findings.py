"""The result of a check."""

import textwrap
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pymc_dsge.kernels.runtime.jit import Floats


@dataclass(repr=False)
class Diagnosis:
    """Errors stop an estimation, warnings may spoil one, and notes say what was found in order.

    `roots` are moduli in ascending order; `residuals` are the static equations' at the steady state.
    """

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    roots: Floats = field(default_factory=lambda: np.empty(0))
    residuals: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))

    @property
    def ok(self) -> bool:
        return not self.errors

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        groups = {"ok": self.notes, "warning": self.warnings, "error": self.errors}
        return "\n".join(
            textwrap.fill(text, 110, initial_indent=f"{label:9}", subsequent_indent=" " * 9, break_on_hyphens=False)
            for label, texts in groups.items()
            for text in texts
        )
