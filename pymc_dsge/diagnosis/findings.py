"""The result of a check."""

import textwrap
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pymc_dsge.kernels.runtime.jit import Floats


@dataclass(repr=False)
class Diagnosis:
    """What `Model.check` found. It prints as a list of findings, and is true if there is no error.

    Attributes
    ----------
    errors : list of str
        What would stop an estimation.
    warnings : list of str
        What may spoil one.
    notes : list of str
        What was found in order.
    roots : ndarray
        The moduli of the model's roots, in ascending order; empty if they could not be found.
    residuals : pandas.Series
        Those of the static equations at the steady state, by equation.
    ok : bool

    Examples
    --------
    >>> diagnosis = model.check(data)
    >>> diagnosis.errors
    []
    >>> print(diagnosis)
    """

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    roots: Floats = field(default_factory=lambda: np.empty(0))
    residuals: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))

    @property
    def ok(self) -> bool:
        """Whether there is no error."""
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
