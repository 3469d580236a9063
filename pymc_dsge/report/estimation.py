"""The report's sections on the draws themselves."""

from collections.abc import Iterator

import pandas as pd

from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.posterior import parameter_labels, posterior
from pymc_dsge.report.run import Run
from pymc_dsge.results.convergence import LARGEST_R_HAT, SMALLEST_ESS, complaints


def convergence(run: Run) -> Iterator[Item]:
    table = run.summary
    found = complaints(run.idata, table)
    yield from (Text(complaint, "warning") for complaint in found)
    if not found:
        yield Text(
            f"The draws show no sign of trouble. The {run.chains} chains agree (R-hat is at most "
            f"{table['r_hat'].max():.3f}), and every parameter has at least {table['ess_bulk'].min():.0f} "
            "effective draws.",
            "good",
        )
    yield Text(
        f"R-hat compares the chains with each other, and should not exceed {LARGEST_R_HAT}. Effective draws count the "
        f"independent draws that the sample is worth, and should reach {SMALLEST_ESS}. Neither can reveal a peak of "
        "the posterior that no chain has found."
    )
    columns = {
        "Parameter": table.index,
        "R-hat": table["r_hat"],
        "Effective draws": table["ess_bulk"].round().astype("Int64"),
        "Effective draws, tails": table["ess_tail"].round().astype("Int64"),
        "Monte Carlo error of the mean": table["mcse_mean"],
    }
    yield Table("Diagnostics by parameter", pd.DataFrame(columns), folded=True)


def estimates(run: Run) -> Iterator[Item]:
    table, labels, priors = run.summary, parameter_labels(run.spec), run.problem.priors or {}
    frame = pd.DataFrame({"Parameter": table.index}, table.index)
    if any(meanings := [labels[name].long_name if name in labels else "" for name in table.index]):
        frame["Description"] = meanings
    if priors:
        described = pd.DataFrame.from_dict(
            {name: (prior.shape, *prior.moments) for name, prior in priors.items()}, orient="index"
        )
        frame[["Prior", "Prior mean", "Prior s.d."]] = described.reindex(table.index).fillna({0: ""})
    frame[["Mean", "S.d.", "5%", "Median", "95%"]] = table[["mean", "sd", "q05", "q50", "q95"]]
    yield Text("The interval from 5% to 95% has equal tails. A prior's mean and s.d. are those before any truncation.")
    if lags := run.problem.objective.var_lags:
        yield Text(
            f"These are estimates of a DSGE-VAR({lags}). The sections below describe the DSGE model alone at these "
            "parameters, and not the VAR.",
            "note",
        )
    if run.problem.objective.endogenous_prior:
        yield Text("An endogenous prior on the observables' variances was added to the priors shown here.", "note")
    if run.problem.fixed:
        held = ", ".join(f"{name} = {value:g}" for name, value in run.problem.fixed.items())
        yield Text(f"Held fixed for this run: {held}.")
    yield Table("Priors and posteriors", frame)
    yield Chart("Each parameter's posterior against its prior", posterior(run.idata))
