"""Prior and posterior predictive checks: statistics of the data against those of replicates."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any, Unpack

import numpy as np
import pandas as pd

from pymc_dsge.analysis.sample_statistics import correlations, sample_statistics
from pymc_dsge.core.display import as_html
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Data, SampleOptions, whole_number
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, did_you_mean
from pymc_dsge.evaluation.predictive_samples import Group, replicates
from pymc_dsge.kernels.runtime.jit import Floats

Statistic = Callable[[pd.DataFrame], float | pd.Series]
BUILT_IN = ("mean", "std", "autocorr", "corr", "crosscorr")


@dataclass(frozen=True, repr=False)
class PredictiveCheck:
    """Statistics of the data against those of simulated samples. It is made by `predictive_check`.

    Of many statistics, some fall outside their bands by chance, so the verdict rests on one joint p-value. The object
    is true if the check passes.

    Attributes
    ----------
    table : pandas.DataFrame
        By statistic and series: data; q05, median and q95 of the replicates; p_value (two-sided); and flagged, for
        the rows that would fail the joint test alone.
    p_value : float
        The joint one: the chance that a replicate's most extreme statistic is as extreme as the data's.
    alpha : float
        The check fails at a `p_value` of this or less.
    replicates : int
        The number of simulated samples.
    passed : bool
    verdict : str

    Examples
    --------
    >>> check = dsge.predictive_check(idata)
    >>> print(check.verdict)
    >>> check.table[check.table["flagged"]]
    """

    table: pd.DataFrame
    p_value: float
    alpha: float
    replicates: int

    @property
    def passed(self) -> bool:
        """Whether the joint `p_value` exceeds `alpha`."""
        return self.p_value > self.alpha

    def __bool__(self) -> bool:
        return self.passed

    @property
    def verdict(self) -> str:
        """The outcome in a sentence, which names the flagged statistics."""
        flagged = listing(f"{statistic} of {series}" for statistic, series in self.table.index[self.table["flagged"]])
        outcome = "passes" if self.passed else f"fails, on {flagged}"
        grounds = f"joint p-value {self.p_value:.3f} against {self.alpha:g}; {self.replicates} replicates"
        return f"The check {outcome} ({grounds})."

    def __repr__(self) -> str:
        return f"{self._marked().to_string(float_format='{:.3f}'.format)}\n{self.verdict}"

    def _repr_html_(self) -> str:
        return as_html(self.verdict, self.table[self.table["flagged"]].iloc[:, :-1], {"All statistics": self._marked()})

    def _marked(self) -> pd.DataFrame:
        return self.table.assign(flagged=np.where(self.table["flagged"], "*", ""))


@documented
def predictive_check(
    source: Any,
    data: Data | None = None,
    *,
    group: Group | None = None,
    statistics: Sequence[str] = ("mean", "std", "autocorr", "corr"),
    custom: Mapping[str, Statistic] | None = None,
    lags: int = 1,
    draws: int = 1000,
    alpha: float = 0.05,
    seed: int | None = 0,
    model: Any = None,
    **options: Unpack[SampleOptions],
) -> PredictiveCheck:
    """Compare statistics of the data with those of samples of the same length and gaps, simulated by the model.

    Parameters
    ----------
    source : DataTree, InferenceData or Model
        A sampler's result, or a model, which is checked under the priors of its estimated_params block. Only a model
        takes `data` and `options`. See docs/predictive-checks.md.
    {data}
    group : {"posterior", "prior"}, optional
        Where the parameters are drawn from. By default the posterior if there is one, and otherwise the prior.
    statistics : str or list of str, default ("mean", "std", "autocorr", "corr")
        Any of these, and "crosscorr": each series with the others' lags.
    custom : mapping, optional
        More statistics by name: functions of a DataFrame that return a number or a Series.
    lags : int, default 1
        The longest lag of "autocorr" and "crosscorr".
    draws : int, default 1000
        The number of samples to simulate, 20 or more; those with no unique stable solution are left out. A PyMC
        result's predictive draws are taken as they are.
    alpha : float, default 0.05
        The check fails at a joint p-value of this or less.
    seed : int or None, default 0
        For the simulation.
    model : pymc.Model, optional
        The PyMC model that was sampled; by default, that of the enclosing `with` block. It is needed only to check a
        prior with system priors, where the result has no draws that count them.
    {options}

    Returns
    -------
    PredictiveCheck

    Examples
    --------
    >>> before = dsge.predictive_check(model, data)
    >>> after = dsge.predictive_check(idata, lags=4, draws=200, custom={"skew": lambda frame: frame.skew()})
    >>> after.table.loc["skew"]
    """
    statistics = [statistics] if isinstance(statistics, str) else list(statistics)
    for name in statistics:
        if name not in BUILT_IN:
            raise DSGEError(
                f"There is no statistic {name!r}; there are {listing(BUILT_IN)}.{did_you_mean(str(name), BUILT_IN)}"
            )
    if not 0 < alpha < 1:
        raise DSGEError(f"alpha must lie between 0 and 1; got {alpha!r}.")
    rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
    lags = whole_number("lags", lags, 1)
    frame, samples = replicates(source, data, group, whole_number("draws", draws, 20), rng, options, model)
    if lags > len(frame) - 3 or alpha * (len(samples) + 1) < 1:
        raise DSGEError(
            f"{len(samples)} replicates of {len(frame)} periods are too few for alpha={alpha} and lags={lags}."
        )
    # The data come first, and are treated as one more replicate.
    samples = np.concatenate([frame.to_numpy()[None], samples])
    rows = dict([*_built_in(samples, list(frame.columns), statistics, lags), *_custom(samples, frame, custom or {})])
    values = pd.DataFrame(rows).dropna(axis=1)
    if values.empty:
        raise DSGEError("None of the statistics can be computed from these data.")
    return _judge(values, alpha)


def _built_in(samples: Floats, names: list[str], wanted: list[str], lags: int) -> Iterator[tuple[tuple, Floats]]:
    found, series = sample_statistics(samples, lags, None), list(enumerate(names))
    for statistic in wanted:
        if statistic in ("mean", "std"):
            yield from (((statistic, name), found[statistic][:, i]) for i, name in series)
        if statistic == "corr":
            yield from ((("corr", f"{a}, {b}"), found["corr"][:, i, j]) for (i, a), (j, b) in combinations(series, 2))
        for lag in range(1, lags + 1):
            if statistic == "autocorr":
                yield from (((f"autocorr({lag})", name), found["autocorr"][:, i, lag - 1]) for i, name in series)
            if statistic == "crosscorr":
                centred = samples - found["mean"][:, None]
                crossed = correlations(centred[:, lag:], centred[:, :-lag])
                for (i, a), (j, b) in permutations(series, 2):
                    yield (f"crosscorr({lag})", f"{a}, {b}(-{lag})"), crossed[:, i, j]


def _custom(samples: Floats, frame: pd.DataFrame, custom: Mapping[str, Statistic]) -> Iterator[tuple[tuple, Floats]]:
    for name, function in custom.items():
        results = [function(pd.DataFrame(sample, frame.index, frame.columns)) for sample in samples]
        table = pd.DataFrame(
            [result if isinstance(result, pd.Series) else pd.Series({"all": result}) for result in results]
        )
        table = table.apply(pd.to_numeric, errors="coerce").astype(float)
        if not np.isfinite(table).all(axis=None):
            raise DSGEError(f"The statistic '{name}' must give finite numbers, for the data and for every replicate.")
        yield from (((name, str(label)), column.to_numpy()) for label, column in table.items())


def _judge(frame: pd.DataFrame, alpha: float) -> PredictiveCheck:
    values = frame.to_numpy()
    values = np.where(abs(values) < 1e-12, 0.0, values)
    data, copies = values[0], values[1:]
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=0)
    # Distances in half-widths of the band, on the side in question. Ranks could not tell far from very far.
    distances = abs(values - median) / np.maximum(np.where(values > median, high - median, median - low), 1e-12)
    joint = (distances.max(axis=1)[:, None] >= distances[0]).mean(axis=0)
    tails = np.minimum((values >= data).mean(axis=0), (values <= data).mean(axis=0))
    columns = dict(zip(("q05", "median", "q95"), np.quantile(copies, [0.05, 0.5, 0.95], axis=0), strict=True))
    table = {"data": data, **columns, "p_value": np.minimum(2 * tails, 1.0), "flagged": joint <= alpha}
    index = pd.MultiIndex.from_tuples(frame.columns, names=["statistic", "series"])
    return PredictiveCheck(pd.DataFrame(table, index), float(joint.min()), alpha, len(copies))
