"""Runs that go on until they have converged, and posteriors with several peaks or a wall."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal, stats

import pymc_dsge as dsge
from pymc_dsge.core.progress import Clock
from pymc_dsge.estimation import chains, settings
from pymc_dsge.report import estimation, page
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_likelihood

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
HERE = {"cores": 1, "progress": False}
OPEN = {"tune": 60, "chains": 2, "seed": 1, **HERE}
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.fixture(autouse=True)
def short_at_first(monkeypatch):
    monkeypatch.setitem(settings.DEFAULTS, "nuts", (100, 500, 4))


def same_draws(first, second):
    for group in ("posterior", "sample_stats"):
        xr.testing.assert_identical(first[group], second[group])


def test_it_stops_at_the_first_length_that_has_converged(capsys):
    idata = dsge.estimate(MODEL, DATA, **OPEN | {"progress": True})
    length, said = idata["posterior"].sizes["draw"], capsys.readouterr()
    earlier = [int(n) for n in re.findall(r"After (\d+) draws a chain", said.err)]
    assert (
        earlier[:4] == [100, 125, 150, 200]
        and f"Converged after {length} draws a chain, of a budget of 1000" in said.out
    )
    tables = [dsge.summary(idata.isel(draw=slice(n))) for n in (*earlier, length)]
    assert [t["r_hat"].max() <= 1.01 and t["ess_bulk"].min() >= 400 for t in tables] == [False] * len(earlier) + [True]
    same_draws(idata, dsge.estimate(MODEL, DATA, draws=length, **OPEN))


def test_a_run_that_meets_its_budget_says_so_and_can_go_on(tmp_path):
    with pytest.warns(dsge.DSGEWarning, match=r"stopped at its budget of 130 draws.*effective draws.*higher max_draws"):
        dsge.estimate(MODEL, DATA, max_draws=130, out=tmp_path, **OPEN)
    assert dsge.estimate(MODEL, DATA, out=tmp_path, resume=True, **HERE)["posterior"].sizes["draw"] == 130
    same_draws(dsge.open_run(tmp_path).extend(max_draws=1000, **HERE).idata, dsge.estimate(MODEL, DATA, **OPEN))


def interrupted(monkeypatch, when, *arguments, **options):
    """Resume a run that was stopped at the first state for which `when` holds."""
    usual = chains.Nuts._step

    def step(chain, state, rng):
        if when(chain, state):
            raise KeyboardInterrupt
        return usual(chain, state, rng)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(chains.Nuts, "_step", step)
        dsge.estimate(*arguments, checkpoint_interval=1e-3, **options)
    return dsge.estimate(*arguments, out=options["out"], resume=True, **HERE)


def test_a_broken_run_stops_where_an_unbroken_one_does(tmp_path, monkeypatch):
    def when(chain, state):
        return chain.number == 1 and state["iteration"] > 60 + 170

    same_draws(interrupted(monkeypatch, when, MODEL, DATA, out=tmp_path, **OPEN), dsge.estimate(MODEL, DATA, **OPEN))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"draws": 10, "max_draws": 20}, "Give one"),
        ({"max_draws": 0}, "max_draws must be a whole number"),
        ({"sampler": "smc", "max_draws": 20}, "max_draws has no use with SMC"),
        ({"sampler": "smc", "start": {"rho": 0.5}}, "start has no use with SMC"),
    ],
)
def test_settings_that_contradict(options, words):
    with pytest.raises(dsge.DSGEError, match=words):
        dsge.estimate(MODEL, DATA, **options)


def test_the_time_left_follows_the_pace_and_starts_again_when_the_share_falls():
    clock = Clock()
    shown = [clock.left(*each) for each in [(0, 0), (0.1, 50), (0.2, 60), (0.2, 61), (0.1, 70), (0.2, 130)]]
    assert shown == ["", "", ", about 80 s left", ", about 80 s left", "", ", about 8 min left"]


# The likelihood knows only the square of a, so the prior alone weighs the two signs.
SQUARED = model_from(
    """var y; varexo e; parameters a; a = -0.7; model(linear); y = a^2*y(-1) + e; end; shocks; var e; stderr 1; end;
    varobs y; estimated_params; a, 0.7, normal_pdf, 0.5, 0.8; stderr e, gamma_pdf, 1, 0.5; end;"""
)
SERIES = pd.DataFrame({"y": signal.lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=300))})
PEAKED = {"draws": 500, "tune": 120, "chains": 2, "seed": 1, **HERE}


def by_quadrature():
    """The share of positive a, and the log evidence."""
    a, size = np.meshgrid(np.linspace(-0.995, 0.995, 400), np.linspace(0.7, 1.4, 100))
    prior = stats.norm.logpdf(a, 0.5, 0.8) + stats.gamma.logpdf(size, 4, scale=0.25)
    logs = present_value_likelihood(SERIES, a**2, size * (1 - 0.5 * a**2), 0.0) + prior
    weights = np.exp(logs - logs.max())
    return weights[a > 0].sum() / weights.sum(), logs.max() + np.log(weights.sum() * 1.99 / 399 * 0.7 / 99)


@pytest.fixture(scope="module")
def peaked(tmp_path_factory):
    with pytest.warns(dsge.DSGEWarning, match=r"second peak.*Peak 1 has \d\d\.\d% .* a = 0\.7.*Peak 2 .* a = -0\.7"):
        return dsge.estimate(SQUARED, SERIES, out=(folder := tmp_path_factory.mktemp("peaks")), **PEAKED), folder


def test_two_peaks_get_their_weights(peaked):
    (share, evidence), positive = by_quadrature(), (peaked[0]["posterior"]["a"] > 0).astype(float)
    first, second = json.loads(peaked[0].attrs["peaks"])["peaks"]
    assert first["share"] == positive.mean() == pytest.approx(1 - second["share"]) and list(first["values"]) == ["a"]
    assert abs(first["share"] - share) < 3 * first["error"] < 0.06
    found = dsge.evidence(peaked[0])
    assert abs(found.log_marginal_likelihood - evidence) < 3 * found.standard_error < 0.3


def test_the_report_gives_the_shares(peaked, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "SECTIONS", (estimation.peaks,))
    dsge.write_report(peaked[0].isel(draw=slice(300)), tmp_path)
    table = pd.read_csv(tmp_path / "tables" / "peaks.csv")
    assert table["Share"][0] == pytest.approx((peaked[0]["posterior"]["a"][:, :300] > 0).mean())


def test_chains_that_jump_extend_and_resume_exactly(peaked, tmp_path, monkeypatch):
    assert dsge.open_run(peaked[1]).idata.attrs["format_version"] == 2
    short = PEAKED | {"draws": 51, "chains": 1, "out": tmp_path}
    interrupted(monkeypatch, lambda _, state: state.get("surveyed", 0) > 50, SQUARED, SERIES, **short)
    same_draws(dsge.open_run(tmp_path).extend(draws=500, chains=2, cores=2, progress=False).idata, peaked[0])


def test_a_random_walk_is_warned_of_the_other_peak():
    with pytest.warns(dsge.DSGEWarning, match="second peak.*random walk from the highest may miss it"):
        dsge.estimate(SQUARED, SERIES, sampler="metropolis", draws=10, tune=10, chains=1, **HERE)


def test_a_posterior_that_leans_on_the_boundary_of_determinacy():
    """Only the prior tells of phi, and two per cent of it lies above 1, where the solution is unique."""
    text = """var y p; varexo e; parameters phi; phi = 1.5; model(linear); y = e; phi*p = p(+1) + y; end;
    shocks; var e; stderr 1; end; varobs y;
    estimated_params; phi, 1.2, normal_pdf, 0.6, 0.2; stderr e, gamma_pdf, 1, 0.5; end;"""
    idata = dsge.estimate(model_from(text), SERIES, draws=500, tune=200, chains=2, seed=1, **HERE)
    row, exact = dsge.summary(idata).loc["phi"], stats.truncnorm(2, np.inf, 0.6, 0.2)
    assert (idata["sampler_state"]["jumps"] > 0).all() and row["ess_bulk"] > 400
    assert abs(row["mean"] - exact.mean()) < 3 * row["mcse_mean"] and row["sd"] == pytest.approx(exact.std(), rel=0.1)
