"""Two workers beside one, on the same job: python -m benchmarks.workers [--dask]. It needs two idle cores.

The job is a forecast evaluation of smets_wouters with four estimations by NUTS. Times are wall times of the whole call.
Local processes are started inside the timed call; a Dask cluster is running before it.
"""

import sys
import time
import warnings
from typing import Any

import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.shipped import shipped_data

JOB: dict[str, Any] = {"first_origin": "2000Q4", "reestimate": 4, "sampler": "nuts", "seed": 1, "progress": False}


def timed(**options: Any) -> tuple[float, xr.Dataset]:
    started = time.perf_counter()
    result = dsge.evaluate_forecasts(dsge.load("smets_wouters"), shipped_data()["smets_wouters_us"], **JOB, **options)
    if result.failures:
        raise SystemExit(f"Some origins failed: {result.failures}")
    return time.perf_counter() - started, result.to_dataset()


def on_dask(workers: int) -> tuple[float, xr.Dataset]:
    from distributed import Client, LocalCluster

    loopback: Any = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    loopback["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        return timed(client=client)


def main() -> None:
    warnings.simplefilter("ignore", dsge.DSGEWarning)
    # Fills the caches of compiled code, which would otherwise be charged to whichever run came first.
    timed(cores=1, draws=10, tune=10, chains=1, forecast_draws=2)
    (one, first), (two, second) = (on_dask(n) if "--dask" in sys.argv else timed(cores=n) for n in (1, 2))
    print(f"One worker {one:.1f} s, two workers {two:.1f} s: {one / two:.2f} times as fast.", flush=True)
    xr.testing.assert_identical(first, second)


if __name__ == "__main__":
    main()
