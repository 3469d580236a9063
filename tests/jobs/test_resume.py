"""Real processes are killed, interrupted and refused disk space, and their runs then resumed."""

import multiprocessing
import os
import resource
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pymc as pm
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.estimation.chains import Chain
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import PRESENT_VALUE, model_from, present_value_data

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
SIZE = {"draws": 200, "tune": 100, "chains": 2, "seed": 1}
HERE = {"cores": 1, "progress": False}
COMMAND = "estimate small.mod --data y.csv --out run --cores 1 --quiet"
FLAGS = " ".join(f"--{name} {value}" for name, value in SIZE.items())
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning", "ignore:.*fork:DeprecationWarning")


@pytest.fixture(scope="module")
def unbroken():
    """tests/estimation/test_estimate.py holds unbroken runs to the true posterior."""
    names = ("nuts", "smc", "metropolis")
    return dsge.estimate_many({name: {"model": MODEL, "sampler": name} for name in names}, DATA, **SIZE, **HERE)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(dsge, "write_report", lambda idata, folder, **_: folder)
    Path("small.mod").write_text(PRESENT_VALUE)
    DATA.to_csv("y.csv")


@pytest.fixture
def steps(monkeypatch):
    """The chain and iteration of each step taken in this process."""
    taken, usual = [], Chain._rng
    monkeypatch.setattr(Chain, "_rng", lambda self, i: taken.append((self.number, i)) or usual(self, i))
    return taken


def stopped(work, sabotage, by=signal.SIGKILL):
    """The exit code of a process that does the work, and gets the signal once its sabotage has called `wait`."""
    context = multiprocessing.get_context("fork")
    reached = context.Event()

    def child():
        # A test run that was started in the background inherits an ignored Ctrl-C.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sabotage(lambda: (reached.set(), time.sleep(600)))
        sys.exit(work())

    (process := context.Process(target=child)).start()
    while process.is_alive() and not reached.wait(0.05):
        pass
    if reached.is_set():
        os.kill(process.pid, by)
    process.join()
    return process.exitcode


def at_step(step):
    def sabotage(wait):
        usual = Chain._rng
        Chain._rng = lambda self, i: wait() if (self.number, i) == step else usual(self, i)

    return sabotage


def command(flags=""):
    return lambda: main(f"{COMMAND} {flags}".split())


def assert_same(found, expected):
    for group in ("posterior", "sample_stats", "sampler_state"):
        xr.testing.assert_identical(found[group].to_dataset(), expected[group].to_dataset())


@pytest.mark.parametrize(("sampler", "step"), [("nuts", 61), ("metropolis", 70), ("smc", 3)])
def test_kill_while_sampling(unbroken, steps, sampler, step):
    # At this interval every step is followed by a checkpoint.
    assert stopped(command(f"{FLAGS} --sampler {sampler} --checkpoint-interval 1e-9"), at_step((1, step))) == -9
    with pytest.raises(dsge.DSGEError, match="no finished run"):
        dsge.open_run("run")
    assert command()() == 1
    assert command("--resume")() == 0
    assert steps[0] == (1, step)
    assert_same(dsge.open_run("run").idata, unbroken[sampler])
    assert {path.name for path in Path("run").glob("[!.]*")} == {"posterior.nc", "summary.csv"}


def test_ctrl_c_saves_what_is_in_hand_and_changes_are_refused(unbroken, steps, capfd):
    def sabotage(wait):
        import pymc_dsge.jobs.scheduler

        pymc_dsge.jobs.scheduler.STRETCH = 1e-9
        at_step((0, 151))(wait)

    assert stopped(command(f"{FLAGS} --checkpoint-interval 1000"), sabotage, signal.SIGINT) == 130
    assert "--out run --resume" in capfd.readouterr().err
    edited, nudged = model_from(PRESENT_VALUE, ("beta = 0.5", "beta = 0.51")), DATA.copy()
    nudged.iloc[3] += 1e-9
    for change, message in [
        ({"model": edited}, "the model has changed"),
        ({"data": nudged}, "the data or the sample have changed"),
        ({"presample": 2}, "the data or the sample have changed"),
        ({"priors": lambda: (pm.Beta("rho", 2, 2), pm.Gamma("stderr_e", 2, 4))}, "the priors have changed"),
        ({"fixed": {"mu": 1.1}}, "fixed was {} and is now {'mu': 1.1}"),
        ({"seed": 2}, "seed was 1 and is now 2"),
        ({"draws": 100}, "not cut short"),
    ]:
        with pytest.raises(dsge.DSGEError, match=message):
            dsge.estimate(**{"model": MODEL, "data": DATA, **change}, out="run", resume=True, **HERE)
    assert_same(dsge.estimate(MODEL, DATA, out="run", resume=True, **HERE), unbroken["nuts"])
    assert steps[0] == (0, 151)


def test_kill_while_saving_leaves_the_old_run_and_loses_no_draw(unbroken, steps):
    def sabotage(wait):
        usual = Path.write_bytes

        def write(path, content):
            if "posterior.nc" in path.name:
                usual(path, content[: len(content) // 2])
                with pytest.raises(dsge.DSGEError, match="Another process is writing"):
                    dsge.estimate(MODEL, DATA, out="run", resume=True, **HERE)
                wait()
            return usual(path, content)

        Path.write_bytes = write

    Path("run").mkdir()
    unbroken["smc"].to_netcdf("run/posterior.nc", engine="h5netcdf")
    assert stopped(command(f"{FLAGS} --overwrite"), sabotage) == -9
    assert len(list(Path("run").glob(".posterior.nc.*.partial"))) == 1
    assert_same(dsge.open_run("run").idata, unbroken["smc"])
    assert command("--resume")() == 0
    assert_same(dsge.open_run("run").idata, unbroken["nuts"])
    assert steps == [] == list(Path("run").glob(".*.partial"))


def test_a_full_disk_stops_the_run_and_keeps_the_last_checkpoint(unbroken, steps):
    def sabotage(wait):
        usual = Chain._rng

        def rng(self, i):
            # From here on, the system cuts every write short.
            if (self.number, i) == (0, 121):
                resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
            return usual(self, i)

        Chain._rng = rng

    assert stopped(command(f"{FLAGS} --checkpoint-interval 1e-9"), sabotage) == 1
    assert command("--resume")() == 0
    assert steps[0] == (0, 121)
    assert_same(dsge.open_run("run").idata, unbroken["nuts"])


@pytest.mark.parametrize(("sampler", "draws"), [("nuts", 50), ("metropolis", 50), ("smc", 200)])
def test_an_extended_run_is_the_longer_run(unbroken, steps, sampler, draws):
    dsge.estimate(MODEL, DATA, sampler=sampler, out="run", **SIZE | {"draws": draws, "chains": 1}, **HERE)
    first = set(steps)
    steps.clear()
    if sampler == "smc":
        with pytest.raises(dsge.DSGEError, match="more chains"):
            dsge.open_run("run").extend(draws=300)
    if sampler == "nuts":
        assert command("--resume --draws 200 --chains 2")() == 0
    else:
        dsge.open_run("run").extend(draws=200, chains=2, **HERE)
    assert_same(dsge.open_run("run").idata, unbroken[sampler])
    assert not first & set(steps)


def test_nuts_is_extended_from_within_a_block_of_draws(unbroken):
    short = dsge.estimate(MODEL, DATA, **SIZE | {"draws": 53}, **HERE)
    assert_same(dsge.open_run(short).extend(draws=200, **HERE).idata, unbroken["nuts"])


def test_a_failed_chain_is_reported_and_can_be_made_up(unbroken, monkeypatch, capsys):
    usual = Chain._rng
    with monkeypatch.context() as patch:
        patch.setattr(Chain, "_rng", lambda self, i: 1 / 0 if (self.number, i) == (0, 9) else usual(self, i))
        assert command(FLAGS)() == 1
    assert "Chain 0 failed, and is left out of the result. ZeroDivisionError" in capsys.readouterr().err
    kept = dsge.open_run("run").idata["posterior"].to_dataset()
    xr.testing.assert_equal(kept, unbroken["nuts"]["posterior"].to_dataset().sel(chain=[1]))
    Path("run/checkpoints/chain-1.npz").write_bytes(b"damaged")
    assert command("--resume")() == 0
    assert "chain-1.npz is damaged" in capsys.readouterr().err
    assert_same(dsge.open_run("run").idata, unbroken["nuts"])


def test_variants_are_saved_apart_and_one_may_fail(unbroken, capsys):
    Path("small.mod").write_text(PRESENT_VALUE + '@#if variant == "bad"\nbeta = 2;\n@#endif\n')
    assert command(f"{FLAGS} --variants bad good")() == 1
    assert "bad: The run failed, and is left out." in capsys.readouterr().err
    assert_same(dsge.open_run("run/good").idata, unbroken["nuts"])
    assert not Path("run/bad").exists()


def test_kill_in_a_comparison_of_dsge_vars(steps):
    def compare(**options):
        return dsge.compare_dsge_var(MODEL, DATA, lags=1, **SIZE, **HERE, **{"weights": [2], **options})

    def sabotage(wait):
        usual = Chain._rng
        in_var = lambda chain: chain.posterior.problem.objective.var_lags  # noqa: E731
        Chain._rng = lambda self, i: wait() if in_var(self) and (self.number, i) == (1, 41) else usual(self, i)

    assert stopped(lambda: compare(out="grid", checkpoint_interval=1e-9), sabotage) == -9
    table = compare(out="grid", resume=True)
    assert sorted(set(steps)) == [(1, i) for i in (*range(41, 101, 2), *range(101, 301, 10))]
    np.testing.assert_array_equal(table["log_marginal_likelihood"], compare()["log_marginal_likelihood"])
    with pytest.raises(dsge.DSGEError, match="method was bridge and is now laplace"):
        compare(out="grid", resume=True, method="laplace")
    with pytest.raises(dsge.DSGEError, match="written by compare_dsge_var"):
        dsge.estimate(MODEL, DATA, out="grid", resume=True)


def test_kill_in_a_forecast_evaluation():
    seen, hooks = [], []

    def estimator(data, **options):
        seen.append(len(data))
        [wait() for wait in hooks if len(data) == 35]
        return {"rho": data["y"].autocorr()}

    def evaluate(data=DATA, **options):
        options |= {"first_origin": "2007Q3", "reestimate": 2, "parameters": estimator}
        return dsge.evaluate_forecasts(MODEL, data, **options, **HERE).to_dataset()

    assert stopped(lambda: evaluate(out="evaluation"), hooks.append) == -9
    resumed = evaluate(out="evaluation", resume=True)
    assert seen == [35, 37, 39]
    xr.testing.assert_identical(resumed, evaluate())
    with pytest.raises(dsge.DSGEError, match="the data or the sample have changed; horizon was 8 and is now 2"):
        evaluate(DATA + 1, out="evaluation", resume=True, horizon=2)
