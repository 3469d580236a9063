"""The shock sizes, which the paper does not report, under both readings of the rule."""

from functools import cache, partial
from typing import Any

import pandas as pd
import xarray as xr

import pymc_dsge as dsge
from replication.common import cached_run, cached_table, evidence_row, publish
from replication.sarb_qpm.sample import NAME, real_data

SAMPLING: dict[str, Any] = {"chains": 4, "tune": 500, "draws": 1000, "cores": 1, "seed": 1, "progress": False}
VARIANTS = ["sum", "average"]


def run(variant: str) -> xr.DataTree:
    model, data = dsge.load(NAME, variant=variant), real_data()
    # Section 2 gives lending standards unit variance. Unobserved and free, they would become a second demand shock.
    fixed = {} if data["lending_standards"].count() else {"stderr_e_cls": model.parameters["stderr_e_cls"]}
    return cached_run(f"{NAME}/{variant}", partial(dsge.estimate, model, data, fixed=fixed, **SAMPLING))


@cache
def sizes(variant: str = "sum") -> dict[str, float]:
    """The posterior means, at which the paper's exercises are done."""
    return dsge.summary(run(variant))["mean"].to_dict()


@cache
def solved(variant: str = "sum") -> dsge.Solution:
    return dsge.load(NAME, variant=variant).solve(sizes(variant))


def posterior() -> None:
    """The shock sizes under each rule, and which rule the data prefer."""

    def evidence(variant: str) -> pd.DataFrame:
        return evidence_row(run(variant), variant, "log_marginal_likelihood")

    for variant in VARIANTS:
        table = dsge.summary(run(variant))[["mean", "q05", "q95", "ess_bulk", "r_hat"]]
        table.insert(0, "prior_mean", pd.Series(dsge.load(NAME).parameters))
        publish(NAME, f"posterior_{variant}", table)
    rows = [cached_table(f"{NAME}/{variant}_evidence", partial(evidence, variant)) for variant in VARIANTS]
    publish(NAME, "rules", pd.concat(rows).rename_axis("variant"))


def predictive() -> None:
    check = dsge.predictive_check(run("sum"), statistics=["mean", "std", "autocorr"], draws=500)
    publish(NAME, "predictive", check.table)
    print(check.verdict)
