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


def seconds(function: Callable, arguments: Iterable) -> float:
    """CPU time of a call: the mean over the arguments, in the best of several rounds."""
    arguments, rounds, until = list(arguments), [], time.process_time() + 0.3
    while len(rounds) < ROUNDS or time.process_time() < until:
        started = time.process_time()
        for argument in arguments:
            function(argument)
        rounds.append((time.process_time() - started) / len(arguments))
    return min(rounds)
