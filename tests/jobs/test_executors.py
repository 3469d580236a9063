"""Local processes and a real Dask cluster on loopback give what one process gives, whatever is killed."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pymc as pm
import pytest
import xarray as xr
from threadpoolctl import threadpool_info

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.jobs.cluster import Cluster
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.executors import Inline
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import Store
from pymc_dsge.jobs.tasks import Task, finished
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import PRESENT_VALUE, model_from, present_value_data

MODEL, DATA = model_from(PRESENT_VALUE), present_value_data()
SIZE = {"draws": 100, "tune": 100, "chains": 2, "seed": 1, "progress": False}
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(dsge.__file__).parent.parent)}
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def hierarchical():
    centre = pm.Normal("centre", 0, 0.6, shape=2)
    pm.Deterministic("rho", pm.math.sigmoid(centre.sum()))
    dsge.InvGamma1("stderr_e", mu=0.5, sigma=0.3)


RUNS = {name: {"model": MODEL, "sampler": name} for name in ("nuts", "smc", "metropolis")}
RUNS["smc"]["priors"] = hierarchical


@pytest.fixture(scope="module")
def here():
    before = set(psutil.Process().children())
    runs = dsge.estimate_many(RUNS, DATA, cores=1, **SIZE)
    assert set(psutil.Process().children()) <= before
    return runs


def until(condition):
    deadline = time.monotonic() + 900
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_local_processes_are_the_default_and_give_the_same_draws(here, monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.delattr(Inline, "submit")
    for name, run in dsge.estimate_many(RUNS, DATA, checkpoint_interval=0.05, **SIZE).items():
        xr.testing.assert_identical(run, here[name])


def test_a_dead_process_is_replaced_and_a_fatal_task_fails_alone(tmp_path):
    def work(name):
        if name == "fatal" or (name == "unlucky" and not (tmp_path / name).exists()):
            (tmp_path / name).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return {"pid": os.getpid(), "threads": [pool["num_threads"] for pool in threadpool_info()]}

    jobs = {name: finished([Task.once(Store(), name, work, name)]) for name in ("fatal", "unlucky", "sound")}
    results, errors = run_jobs(jobs, Execution(cores=2, progress=False), "", 3, "numpy", own_code=True)
    assert list(results) == ["unlucky", "sound"]
    assert all(state["pid"] != os.getpid() and set(state["threads"]) == {1} for [state] in results.values())
    assert "lost 3 times" in str(errors["fatal"])


def test_a_script_needs_no_guard_and_its_workers_die_with_it(tmp_path):
    (tmp_path / "script.py").write_text(f"""
import os, pathlib, time
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import Store
from pymc_dsge.jobs.tasks import Task, finished
print("started", flush=True)
def work():
    pathlib.Path({str(tmp_path)!r}, f"{{os.getpid()}}.pid").touch()
    time.sleep(900)
run_jobs({{"": finished([Task.once(Store(), name, work) for name in "ab"])}}, Execution(cores=2), "", 2, "os")
""")
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE, env=ENVIRONMENT) as script:
        until(lambda: len(list(tmp_path.glob("*.pid"))) == 2 or script.poll() is not None)
        workers = [psutil.Process(int(path.stem)) for path in tmp_path.glob("*.pid")]
        script.kill()
        # The pipe closes only when every process that inherited it has ended.
        assert (script.communicate(timeout=60)[0], len(workers)) == (b"started\n", 2)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client, and the processes: the scheduler's, then the workers'. Each has an empty working folder."""
    distributed, processes = pytest.importorskip("distributed"), []
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*arguments):
        line, folder = [sys.executable, "-m", "dask", *arguments, *loopback], tmp_path_factory.mktemp("dask")
        processes.append(subprocess.Popen(line, cwd=folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL))
        return folder

    try:
        file = start("scheduler", "--port", "0", "--scheduler-file", "address.json") / "address.json"
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "2", "--no-nanny", "--local-directory", ".")
        with distributed.Client(address, set_as_default=False, timeout=10) as client:
            client.wait_for_workers(2, timeout=900)
            sockets = [each for process in processes for each in psutil.Process(process.pid).net_connections()]
            assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
            yield client, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_command_on_a_cluster_gives_the_same_draws(here, cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(dsge, "write_report", lambda idata, folder, **_: folder)
    Path("small.mod").write_text(PRESENT_VALUE)
    DATA.to_csv("y.csv")
    line = "estimate small.mod --data y.csv --draws 100 --tune 100 --chains 2 --seed 1 --out run --scheduler"
    assert main([*line.split(), cluster[0].scheduler.address]) == 0
    xr.testing.assert_identical(dsge.open_run("run").idata["posterior"], here["nuts"]["posterior"])


def test_a_forecast_evaluation_survives_a_killed_worker(cluster, monkeypatch):
    (client, (_, *workers)), usual, killed = cluster, Cluster.submit, threading.Event()
    pids = client.run(os.getpid)

    def submit(self, slot, advance, state, seconds):
        """The first worker that is sent a half-run chain freezes with it in hand, and is then killed."""
        victim = state.get("iteration", 0) > 0 and not killed.is_set()
        if victim:
            os.kill(pids[slot], signal.SIGSTOP)
        future = usual(self, slot, advance, state, seconds)
        if victim:
            until(lambda: future.key in client.processing()[slot])
            os.kill(pids[slot], signal.SIGKILL)
            killed.set()
        return future

    monkeypatch.setattr(Cluster, "submit", submit)
    options = {"first_origin": "2008Q4", "reestimate": 2, "sampler": "nuts", "forecast_draws": 20, **SIZE}
    remote = dsge.evaluate_forecasts(MODEL, DATA, client=client, checkpoint_interval=0.02, **options)
    assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
    assert not remote.failures
    xr.testing.assert_identical(
        remote.to_dataset(), dsge.evaluate_forecasts(MODEL, DATA, cores=1, **options).to_dataset()
    )


def test_a_run_outlives_its_scheduler(here, cluster, monkeypatch, tmp_path):
    (client, processes), usual = cluster, Cluster.submit

    def submit(self, slot, advance, state, seconds):
        if state.get("iteration", 0) > 20:
            processes[0].kill()
        return usual(self, slot, advance, state, seconds)

    monkeypatch.setattr(Cluster, "submit", submit)
    options = {**SIZE, "out": tmp_path / "run", "checkpoint_interval": 0.02}
    with pytest.raises(dsge.DSGEError, match="connection to the Dask scheduler is lost"):
        dsge.estimate(MODEL, DATA, client=client, **options)
    assert list(tmp_path.glob("run/checkpoints/chain*"))
    resumed = dsge.estimate(MODEL, DATA, cores=1, resume=True, **options)
    xr.testing.assert_identical(resumed["posterior"], here["nuts"]["posterior"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"client": 3}, "client must be"),
        ({"client": 3, "cores": 2}, "no use with a cluster"),
        ({"resume": True}, "name the run's folder"),
        ({"resume": True, "overwrite": True}, "Choose one"),
        ({"checkpoint_interval": 0}, "positive number of seconds"),
        ({"cores": 0}, "cores must be a whole number"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(dsge.DSGEError, match=message):
        dsge.estimate(MODEL, DATA, **options)
