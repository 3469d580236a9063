"""Whether other people's files converge with the defaults: python -m benchmarks.convergence FOLDER SEED [NAME ...].

FOLDER has a subfolder for each name in benchmarks/public_files.csv, with the model file and its data as the repository
has them. Each is estimated on one core in a new process, and stopped at its limit. Results are kept under
runs/benchmark and reused. Once there are two seeds, their means are compared.
"""

import json
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

FILES = pd.read_csv(Path(__file__).with_name("public_files.csv"), index_col="name")
RESULTS = Path("runs", "benchmark", "convergence")


def estimate(folder: str, seed: str, name: str) -> None:
    import resource

    import pymc_dsge as dsge

    limit = int(FILES.loc[name, "seconds"])
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = dsge.load(Path(folder, name, Path(FILES.loc[name, "path"]).name))
        idata = dsge.estimate(model, seed=int(seed), cores=1)
    table, state = dsge.summary(idata), idata["sampler_state"]
    found = {
        "seconds": time.process_time(),
        "draws": idata["posterior"].sizes["draw"],
        "r_hat": table["r_hat"].max(),
        "ess": table["ess_bulk"].min(),
        "jumping": int((state["jumps"] > 0).sum()) if "jumps" in state else 0,
        "peaks": len(json.loads(idata.attrs.get("peaks", "{}")).get("peaks", [0])),
        "raw warnings": sum(not issubclass(each.category, dsge.DSGEWarning) for each in caught),
        "warnings": [str(each.message) for each in caught],
        "table": table[["mean", "mcse_mean"]].to_dict(),
    }
    (RESULTS / f"{name}-{seed}.json").write_text(json.dumps(found))


def result(name: str, seed: str) -> dict:
    path = RESULTS / f"{name}-{seed}.json"
    return json.loads(path.read_text()) if path.exists() else {}


def main(folder: str, seed: str, *names: str) -> None:
    RESULTS.mkdir(parents=True, exist_ok=True)
    rows = {}
    for name in names or FILES.index:
        if not (log := RESULTS / f"{name}-{seed}.log").exists():
            with log.open("w") as file:
                command = [sys.executable, "-m", "benchmarks.convergence", "--one", folder, seed, name]
                subprocess.run(command, stdout=file, stderr=file, check=False)
        found, first = result(name, seed), result(name, "1")
        rows[name] = {key: value for key, value in found.items() if key not in ("warnings", "table")}
        rows[name]["converged"] = bool(found) and found["r_hat"] <= 1.01 and found["ess"] >= 400
        if found and first and seed != "1":
            a, b = pd.DataFrame(found["table"]), pd.DataFrame(first["table"])
            gaps = (a["mean"] - b["mean"]) / np.hypot(a["mcse_mean"], b["mcse_mean"])
            rows[name] |= {"gap r.m.s.": np.sqrt((gaps**2).mean()), "largest": gaps.abs().max()}
    table = pd.DataFrame.from_dict(rows, orient="index")
    print(table.round(3).to_string(), f"{table['converged'].sum()} of {len(table)} converged.", sep="\n")


if __name__ == "__main__":
    estimate(*sys.argv[2:]) if sys.argv[1] == "--one" else main(*sys.argv[1:])
