"""The report's sections on the draws themselves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pymc_dsge.core.phrases import listing
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.errors import DSGEError
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.posterior import posterior, rows_of, system_priors, variable_labels
from pymc_dsge.report.run import Run
from pymc_dsge.results.convergence import LARGEST_R_HAT, SMALLEST_ESS, complaints
from pymc_dsge.results.groups import ESTIMATES, counts_system_priors, group
from pymc_dsge.results.kept import METHODS


def convergence(run: Run) -> Iterator[Item]:
    if run.origin.maximised:
        return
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
    if most := run.idata.attrs.get("max_draws"):
        yield Text(f"The chains were to go on until they had converged, or had {most} draws each.")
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
    table, labels, origin = run.summary, variable_labels(run.origin), run.origin
    frame = pd.DataFrame({"Parameter": table.index}, table.index)
    if any(meanings := [labels[name].long_name if name in labels else "" for name in table.index]):
        frame["Description"] = meanings
    if origin.maximised:
        yield from _maximum(run, frame)
        return
    priors = {name: (words.partition(" ~ ")[2], np.nan, np.nan) for name, words in origin.description.items()}
    priors |= {name: (prior.shape, *prior.moments) for name, prior in (run.problem.priors or origin.marginals).items()}
    if priors:
        rows = [priors.get(name.partition("[")[0], ("", np.nan, np.nan)) for name in table.index]
        frame[["Prior", "Prior mean", "Prior s.d."]] = pd.DataFrame(rows, table.index)
    frame[["Mean", "S.d.", "5%", "Median", "95%"]] = table[["mean", "sd", "q05", "q50", "q95"]]
    yield Text("The interval from 5% to 95% has equal tails. A prior's mean and s.d. are those before any truncation.")
    if "values" in (mode := run.finding("mode")):
        frame["Mode"] = _by_row(run, mode["values"]).reindex(table.index)
    elif not origin.latent:
        yield Text(f"The mode could not be found. {mode['failure']}", "note")
    yield from (Text(words, "note") for words in _beyond_the_priors(run))
    yield from _held(run)
    yield Table("Priors and posteriors", frame)
    yield Chart("Each parameter's posterior against its prior", posterior(run.idata))
    if origin.system_priors and counts_system_priors(run.idata):
        yield Chart("What the system priors do to the priors", system_priors(run.idata), subject="system")


def _maximum(run: Run, frame: pd.DataFrame) -> Iterator[Item]:
    table, found = run.summary, run.idata[ESTIMATES].attrs
    yield Text(
        f"These estimates maximise the likelihood, whose logarithm is then {found['log_likelihood']:.4f}. Standard "
        "errors are from its Hessian. The other sections hold the parameters at the estimates, so their bands leave "
        "out that uncertainty."
    )
    yield from (Text(note, "warning") for note in found["notes"].splitlines())
    yield from _held(run)
    columns = {"Estimate": table["estimate"], "Standard error": table["standard_error"]}
    yield Table("Estimates", frame.assign(**columns, Bound=np.where(table["at_bound"], "at a bound", "")))


def _held(run: Run) -> Iterator[Item]:
    if held := ", ".join(f"{name} = {value:g}" for name, value in run.problem.fixed.items()):
        yield Text(f"Held fixed for this run: {held}.")


def peaks(run: Run) -> Iterator[Item]:
    if "mode_rivals" not in group(run.idata, "sampler_state") or not (found := run.finding("peaks")):
        return
    if "failure" in found:
        raise DSGEError(found["failure"])
    yield from (Text(note, "warning") for note in found["notes"])
    yield Text("The search for the mode found these peaks. The table names the parameters in which they differ most.")
    rows = [
        {"Peak": number, "Share": peak["share"], "Standard error": peak["error"], "Log points lower": peak["below"]}
        | peak["values"]
        for number, peak in enumerate(found["peaks"], 1)
    ]
    yield Table("Each peak's share of the draws", pd.DataFrame(rows))


def _by_row(run: Run, mode: dict[str, float]) -> pd.Series:
    """With one likelihood the mode is by parameter, and with several by variable."""
    if (part := run.origin.single) is None:
        return pd.Series(mode)
    return pd.Series({row: value for name, value in mode.items() for row in rows_of(run.likelihood, part, name)})


def _beyond_the_priors(run: Run) -> Iterator[str]:
    if lags := run.problem.objective.var_lags:
        yield (
            f"These are estimates of a DSGE-VAR({lags}), as is the marginal likelihood. The other sections describe "
            "the DSGE model alone at these parameters, and not the VAR."
        )
    if run.problem.objective.endogenous_prior:
        yield "An endogenous prior on the observables' variances was added to the priors shown here."
    if system := run.origin.system_priors:
        yield (
            f"The priors shown here were multiplied by system priors: {listing(system)}. The product is not rescaled, "
            "so compare the marginal likelihood with another only under the convention 'renormalised'."
        )
    if lines := [str(each.where) for each in run.spec.restrictions]:
        yield (
            "As in Dynare, a DSGE-VAR leaves out the file's bounds on responses and moments."
            if run.problem.objective.var_lags
            else f"The priors are zero where the bounds at {listing(lines)} do not hold."
        )
    if offset := run.origin.parts[run.likelihood].offset:
        yield f"An offset was added to the model's prediction of {listing(offset)}. Paths over time include it."
    if run.scaled:
        laws = listing(Law(*law).words for law in run.origin.parts[run.likelihood].laws)
        shocks = listing(run.scaled, 10)
        yield f"The size of {shocks} is stderr times a scale for each period{f': {laws}' * bool(laws)}."
    if potentials := [name for name in run.origin.potentials if name not in system]:
        yield f"The posterior also has the PyMC model's Potentials: {listing(potentials)}."
    if run.origin.single is None:
        yield (
            f"The estimates and the marginal likelihood are those of {listing(run.origin.parts)} together. The other "
            f"sections describe {run.likelihood} alone."
        )


def evidence(run: Run) -> Iterator[Item]:
    if run.origin.maximised:
        return
    found, mode = run.finding("evidence"), run.finding("mode")
    rows = []
    if "value" in found:
        rows.append((f"Log marginal likelihood, by {METHODS[found['method']]}", found["value"], found["error"]))
        yield Text(
            "The marginal likelihood is the density that the model and its priors gave these data. As in Dynare, prior "
            "mass without a unique stable solution is lost. The standard error is that of the simulation alone."
        )
    else:
        yield Text(f"There is no marginal likelihood. {found['failure']}", "note")
    yield from (Text(note, "warning") for note in found["notes"])
    if "log_posterior" in mode:
        rows.append(("Log prior and log-likelihood at the mode", mode["log_posterior"], None))
    if rows:
        frame = pd.DataFrame(rows, columns=["Measure", "Value", "Standard error"])
        yield Table("The evidence", frame.astype({"Standard error": float}), decimals=3)
