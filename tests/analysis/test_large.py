"""Every method on a posterior refuses a result that memory cannot hold, and shows its progress when it is slow."""

import numpy as np
import pytest
import xarray as xr

from pymc_dsge import DSGEError, Solution
from pymc_dsge.core import draws, memory, progress
from tests.examples import PRESENT_VALUE, model_from, present_value_data

DATA = present_value_data(40)
# The arguments, and one that the refusal must name.
CALLS = {
    "irf": ((), "shocks="),
    "fevd": (([1, 4],), "groups="),
    "moments": ((), "variables="),
    "simulate": ((), "periods="),
    "filter": ((DATA,), "variables="),
    "smooth": ((DATA,), "variables="),
    "simulation_smoother": ((DATA,), "replications="),
    "shock_decomposition": ((DATA,), "groups="),
    "shock_correlations": ((DATA,), "draws"),
    "shock_sizes": ((DATA,), "draws"),
    "counterfactual": ((DATA,), "variables="),
    "bootstrap": ((DATA,), "periods="),
    "forecast": ((DATA,), "horizon="),
}


@pytest.fixture
def solution():
    return model_from(PRESENT_VALUE).solve(xr.Dataset({"rho": (("chain", "draw"), np.full((2, 3), 0.5))}))


def test_the_table_has_every_method():
    assert set(CALLS) == {name for name in dir(Solution) if name[0] != "_" and callable(getattr(Solution, name))}


@pytest.mark.parametrize("name", CALLS)
def test_refused_before_the_work_starts(solution, name, monkeypatch):
    monkeypatch.setattr(memory, "_SMALL", 0)
    monkeypatch.setattr(memory, "free_bytes", lambda: 10)
    monkeypatch.setattr(draws.Draws, "chunks", lambda self: pytest.fail("The work began.") or (yield))
    with pytest.raises(DSGEError, match=rf"would take .* of memory is free. Ask for less with .*{CALLS[name][1]}"):
        getattr(solution, name)(*CALLS[name][0])


def test_the_size_is_given(solution):
    with pytest.raises(DSGEError, match=r"would take 96,000\.0 GB.* fewer than its 6 draws"):
        solution.irf(10**12)


@pytest.mark.parametrize("name", CALLS)
def test_progress_is_shown_only_when_slow_and_wanted(solution, name, monkeypatch, capsys):
    def said():
        getattr(solution, name)(*CALLS[name][0])
        return capsys.readouterr().err

    solution._draws._length, solution._draws._kept = 2, None
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", -1)
    monkeypatch.setattr(progress, "SECONDS_BEFORE_A_BAR", 1e9)
    assert "Working" not in said()
    monkeypatch.setattr(progress, "SECONDS_BEFORE_A_BAR", -1)
    assert "Working through 6 draws [##########--------------------] 33%" in said()
    with progress.quietly():
        assert not said()
    monkeypatch.setenv("PYMC_DSGE_PROGRESS", "0")
    assert not said()
