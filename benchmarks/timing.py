"""The six models on samples of their papers' lengths, and how a call is timed."""

import time
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.shipped import shipped_data

MODELS = ("smets_wouters", "stock_wealth", "snb_dsge", "sarb_dsge", "nbb_spillovers", "sarb_qpm")
VECTORS, ROUNDS = 10, 7


def repeated(data: pd.DataFrame, periods: int) -> pd.DataFrame:
    """The rows again and again, undated. Their values do not change what a likelihood costs."""
    return data.iloc[np.arange(periods) % len(data)].reset_index(drop=True).rename(index=lambda row: row + 1)


@cache
def problem(name: str) -> tuple[dsge.Model, pd.DataFrame]:
    if name == "smets_wouters":
        return dsge.load(name), repeated(dsge.read_data(shipped_data()["smets_wouters_us"]), 230)
    return dsge.load(name), dsge.read_data(shipped_data()[f"{name}_simulated"])


def changing(calibrated: np.ndarray) -> np.ndarray:
    """Parameter vectors that differ in every entry."""
    return calibrated * np.random.default_rng(0).uniform(0.98, 1.0, (VECTORS, calibrated.size))


def seconds(*calls: Callable[[], object], rounds: int = ROUNDS) -> list[float]:
    """The least CPU time of each call. They take turns for 5 s or more, so that noise falls on all alike."""
    least, until = [np.inf] * len(calls), time.process_time() + 5.0
    while (rounds := rounds - 1) >= 0 or time.process_time() < until:
        for i, call in enumerate(calls):
            started = time.process_time()
            call()
            least[i] = min(least[i], time.process_time() - started)
    return least


def each(function: Callable, arguments: Iterable) -> Callable[[], object]:
    return lambda: [function(argument) for argument in arguments]
