"""How the scales of the ready-made priors go on beyond their sample. bayes/distributions/scale_priors.py has them."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from pymc_dsge.kernels.runtime.jit import Floats

Kind = Literal["pandemic", "student_t", "stochastic"]
# The periods of a pandemic that have scales of their own.
FREE_PERIODS = 3
_PRIORS = {
    "pandemic": {"scale": "Pareto(1, 1)", "decay": "Beta(3.04, 1.51)"},
    "student_t": {"excess": "Gamma(2, rate 0.2)", "variance": "InverseGamma(nu / 2, nu / 2 - 1)"},
    "stochastic": {"persistence": "Beta(18, 2)", "spread": "Gamma(2, rate 6)", "innovation": "Normal(0, 1)"},
}
_WORDS = {"pandemic": "pandemic scales", "student_t": "Student's t", "stochastic": "stochastic volatility"}


class Law(NamedTuple):
    """It was declared for `periods` periods from `first`. A pandemic begins in `start`."""

    kind: Kind
    name: str
    shocks: Sequence[str]
    first: str
    periods: int
    start: str = ""

    @property
    def variables(self) -> list[str]:
        """Its free PyMC variables."""
        return list(self.priors)

    @property
    def priors(self) -> dict[str, str]:
        return {f"{self.name}_{ending}": words for ending, words in _PRIORS[self.kind].items()}

    @property
    def words(self) -> str:
        return _WORDS[self.kind] + f" from {self.start}" * bool(self.start)

    def over(self, values: Sequence[Floats], time: pd.Index) -> Floats:
        """(draw, period, shock), for periods with data. NaN if only those data could tell."""
        if self.kind != "pandemic":
            return np.full((1, len(time), len(self.shocks)), np.nan)
        (free, decay), since = values, np.arange(len(time)) + since_label(time, self.start)
        later = np.maximum(since - FREE_PERIODS + 1, 0)[:, None]
        scales = 1 + (free[:, since.clip(0, FREE_PERIODS - 1)] - 1) * decay[:, None, None] ** later
        return np.where(since[:, None] < 0, 1.0, scales)

    def ahead(self, values: Sequence[Floats], time: pd.Index | int, rng: np.random.Generator) -> Floats:
        """(draw, period, shock): for each draw one future, in these periods or in so many that have no dates."""
        shape = (len(values[0]), time if isinstance(time, int) else len(time), len(self.shocks))
        if self.kind == "pandemic":
            return np.ones(shape) if isinstance(time, int) else self.over(values, time)
        if self.kind == "student_t":
            excess = values[0][:, None]
            return np.sqrt(excess / rng.chisquare(2 + excess, shape))
        persistence, spread, past = values
        past = past[:, : 0 if isinstance(time, int) else max(since_label(time, self.first), 0)]
        # From the last period that has an innovation, however long ago that is.
        gap = 0 if isinstance(time, int) else max(since_label(time, self.first) - past.shape[1], 0)
        logs = np.concatenate([past, rng.standard_normal((shape[0], gap + shape[1], shape[2]))], axis=1)
        for t in range(1, logs.shape[1]):
            logs[:, t] = persistence * logs[:, t - 1] + np.sqrt(1 - persistence**2) * logs[:, t]
        return np.exp(spread[:, None] * logs[:, -shape[1] :] - spread[:, None] ** 2)


def period_like(time: pd.Index, label: str) -> pd.Period | int:
    return pd.Period(label, time.freqstr) if isinstance(time, pd.PeriodIndex) else int(label)


def since_label(time: pd.Index, label: str) -> int:
    """How many periods the first of these lies after the label."""
    then = period_like(time, label)
    return int(time[0].ordinal - then.ordinal if isinstance(then, pd.Period) else time[0] - then)
