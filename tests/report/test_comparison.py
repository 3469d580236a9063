"""The page on a comparison."""

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge.cli import main
from tests.released.saved_runs import FORMAT_1

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def test_the_page_holds_the_table_the_diagnostics_and_the_estimates(tmp_path):
    run = dsge.open_run(FORMAT_1 / "smc").idata
    runs = {"<b>whole": run, "first": run.isel(chain=[0]), "given": dsge.evidence(run)}
    table = dsge.compare(runs, prior_probabilities={"<b>whole": 2, "first": 1, "given": 1}, out=tmp_path)
    text = (tmp_path / "comparison.html").read_text(encoding="utf-8")
    assert "<b>" not in text and "Only the evidence was given for given" in text and "first: With one chain" in text
    written = pd.read_csv(tmp_path / "tables" / "comparison.csv", index_col="Model")
    np.testing.assert_allclose(written.iloc[:, :4], table.drop(columns=["bayes_factor", "method"]))
    bars = pd.read_csv(tmp_path / "figures" / "comparison_01.csv", index_col="model")
    np.testing.assert_allclose(bars["log_bayes_factor"], table["log_bayes_factor"])
    estimates = pd.read_csv(tmp_path / "tables" / "estimates_compared.csv", index_col="Parameter")
    assert estimates.loc["rho", "first, mean"] == pytest.approx(run["posterior"]["rho"][0].mean())


def test_the_command_writes_it(tmp_path):
    runs = [str(FORMAT_1 / "smc"), str(FORMAT_1 / "smc" / "posterior.nc")]
    assert main(["compare", *runs, "--out", str(tmp_path)]) == 0
    assert pd.read_csv(tmp_path / "tables" / "comparison.csv")["Probability"].tolist() == [0.5, 0.5]
