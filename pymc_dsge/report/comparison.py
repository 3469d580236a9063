"""Models compared by marginal likelihood, and the page on that."""

import warnings
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.errors import DSGEWarning, warn
from pymc_dsge.estimation.compare import ranked
from pymc_dsge.estimation.evidence import Convention, Evidence, Method
from pymc_dsge.io.runs import prepare_folder
from pymc_dsge.report.canvas import BLUE, INK, RULE, TEXT, Block, Figure, grid, tint
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.labels import Label
from pymc_dsge.report.writing import write_page
from pymc_dsge.results.convergence import complaints, summary
from pymc_dsge.results.groups import as_tree, drawn_by, posterior_of
from pymc_dsge.results.origin import Origin

_CONVENTIONS = {
    "dynare": "As in Dynare, prior mass without a unique stable solution is lost.",
    "renormalised": "Each prior is rescaled to integrate to one where there is a unique stable solution.",
}
_HEADINGS = {
    "log_marginal_likelihood": "Log marginal likelihood",
    "standard_error": "Standard error",
    "log_bayes_factor": "Log Bayes factor",
    "probability": "Probability",
    "method": "Method",
}


def compare(
    results: Mapping[str, Any],
    method: Method | None = None,
    *,
    convention: Convention | None = None,
    prior_probabilities: Mapping[str, float] | None = None,
    seed: int | None = 0,
    out: str | PathLike | None = None,
) -> pd.DataFrame:
    """Bayes factors and posterior probabilities of models: p(M | data) is proportional to p(data | M) p(M).

    Results on different observables, periods or values are refused. See docs/evidence.md.

    Parameters
    ----------
    results : mapping
        Two or more by name: samplers' results, or what `evidence` made of them. Each is scored under its own model.
    method : {"smc", "bridge", "harmonic_mean", "laplace"}, optional
        As in `evidence`, for those that are not yet an `Evidence`. By default "smc" for a result of SMC, and
        otherwise "bridge".
    convention : {"dynare", "renormalised"}, optional
        As in `evidence`; all must share it. By default that of any `Evidence` given, or else "dynare".
    prior_probabilities : mapping, optional
        A positive weight for each name; they need not sum to one. By default the models are equally likely.
    seed : int or None, default 0
        Passed to `evidence`.
    out : path, optional
        A folder in which to write comparison.html, with this table, each run's diagnostics and their estimates side
        by side. By default nothing is written.

    Returns
    -------
    pandas.DataFrame
        A row for each model, the most probable first, with log_marginal_likelihood, standard_error,
        log_bayes_factor, bayes_factor, probability and method. Bayes factors are against the highest evidence.

    Examples
    --------
    >>> other = dsge.estimate(model, data, fixed={"phi_x": 0.25})
    >>> dsge.compare({"baseline": idata, "output_gap": other})["probability"]
    """
    if out is None:
        return ranked(results, method, convention, prior_probabilities, seed)[0]
    prepare_folder(Path(out))
    with warnings.catch_warnings(record=True, action="always") as caught:
        table, convention = ranked(results, method, convention, prior_probabilities, seed)
    notes = [str(note.message) for note in caught if issubclass(note.category, DSGEWarning)]
    for note in notes:
        warn(note)
    trees = {name: as_tree(results[name]) for name in table.index if not isinstance(results[name], Evidence)}
    summaries = {name: summary(_pooled(tree)) for name, tree in trees.items()}
    sections = {
        "comparison": [*(Text(note, "warning") for note in notes), *_verdict(table, prior_probabilities)],
        "runs_compared": list(_runs(trees, summaries, [str(name) for name in table.index if name not in trees])),
        "estimates_compared": list(_estimates(summaries)),
    }
    lead = f"{len(table)} models of the same data. {_CONVENTIONS[convention]}"
    write_page(Path(out, "comparison.html"), "Model comparison", "marginal likelihoods", lead, sections)
    return table


def _pooled(tree: xr.DataTree) -> xr.DataTree:
    return tree.copy().assign(posterior=xr.DataTree(posterior_of(tree)))


def _verdict(table: pd.DataFrame, prior_probabilities: Mapping[str, float] | None) -> Iterator[Item]:
    top = table.nlargest(2, "log_marginal_likelihood")
    gap, error = -top["log_bayes_factor"].iloc[1], np.hypot(*top["standard_error"])
    noise = "" if np.isnan(error) else f", with a standard error of {error:.2f}"
    yield Text(
        f"{top.index[0]} has the highest evidence. It leads {top.index[1]} by {gap:.2f} log points{noise}. A gap of "
        "about 1 is weak evidence, and one above 5 is very strong."
    )
    weights = ", ".join(f"{name} {weight:g}" for name, weight in (prior_probabilities or {}).items())
    yield Text(f"The probabilities start from {f'the weights {weights}' if weights else 'equal chances'}.")
    frame = table[list(_HEADINGS)].rename(columns=_HEADINGS).rename_axis("Model").reset_index()
    yield Table("Marginal likelihoods", frame, decimals=3)
    yield Chart("Distance from the highest evidence", _bars(table))


def _bars(table: pd.DataFrame) -> Figure:
    units, rows = "Natural logarithms; whiskers are two standard errors of each evidence", np.arange(len(table))
    height = 0.2 + 0.35 * rows.size
    figure, [panel] = grid([Block([Label("Log Bayes factor")])], [], 1, units=units, height=height, margin=2.4)
    figure.data = table[["log_bayes_factor", "standard_error"]].reset_index()
    errors = 2 * table["standard_error"].fillna(0.0)
    panel.barh(rows, table["log_bayes_factor"], 0.6, xerr=errors, color=tint(BLUE, 0.55), ecolor=INK)
    panel.set_yticks(rows, [Label(str(name)).text(36, 2) for name in table.index], **TEXT)
    panel.set(ylim=(rows.size - 0.5, -0.5), xmargin=0.03)
    panel.grid(False, axis="y")
    panel.grid(True, axis="x", color=RULE)
    return figure


def _runs(trees: dict[str, xr.DataTree], summaries: dict[str, pd.DataFrame], without: list[str]) -> Iterator[Item]:
    rows = []
    for name, tree in trees.items():
        table, origin, draws = summaries[name], Origin.of(tree), posterior_of(tree)
        found = complaints(_pooled(tree), table)
        yield from (Text(f"{name}: {complaint}", "warning") for complaint in found)
        rows.append(
            {
                "Model": name,
                "File": ", ".join(part.attributes["model_file"] for part in origin.parts.values()) if origin else "",
                "Sampler": drawn_by(tree),
                "Chains": draws.sizes["chain"],
                "Draws": draws.sizes["draw"],
                "Largest R-hat": table["r_hat"].max(),
                "Fewest effective draws": table["ess_bulk"].min(),
            }
        )
    if without:
        yield Text(f"Only the evidence was given for {', '.join(without)}, and not the draws.", "note")
    if rows:
        yield Table("The draws behind each evidence", pd.DataFrame(rows))


def _estimates(summaries: dict[str, pd.DataFrame]) -> Iterator[Item]:
    if summaries:
        yield Text("A cell is empty where that model does not estimate the parameter.")
        parts = {"mean": "mean", "q05": "5%", "q95": "95%"}
        columns = {f"{name}, {parts[key]}": table[key] for name, table in summaries.items() for key in parts}
        yield Table("Posterior means and intervals", pd.concat(columns, axis=1).rename_axis("Parameter").reset_index())
