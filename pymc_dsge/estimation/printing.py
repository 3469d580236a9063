"""What a finished run prints."""

import pandas as pd
import xarray as xr

from pymc_dsge.results.convergence import shortfall
from pymc_dsge.results.kept import METHODS, kept, peaks_in_words
from pymc_dsge.results.origin import origin_of


def printed(tree: xr.DataTree, table: pd.DataFrame) -> str:
    """The summary with each prior beside its posterior, and the evidence."""
    origin = origin_of(tree)
    priors = {name: words.partition(" ~ ")[2] for name, words in origin.description.items()}
    priors |= {name: density.words for name, density in origin.marginals.items()}
    column = pd.Series([priors.get(name.partition("[")[0], "") for name in table.index], table.index)
    shown = table[["mean", "sd", "q05", "q95", "ess_bulk", "r_hat"]].assign(prior=column).rename_axis(None)
    formats = {
        "ess_bulk": "{:.0f}".format,
        "r_hat": "{:.3f}".format,
        "prior": lambda words: f" {words:{column.str.len().max()}}",
    }
    with pd.option_context("display.max_colwidth", None):
        lines = shown.to_string(float_format="{:.4g}".format, formatters=formats).splitlines()
    lines += peaks_in_words((kept(tree, "peaks") or {}).get("peaks", []))
    if "max_draws" in tree.attrs:
        length = f"{tree.attrs['draws']} draws a chain, of a budget of {tree.attrs['max_draws']}"
        lines.append(f"Not converged after {length}" if shortfall(tree, table) else f"Converged after {length}")
    if (found := kept(tree, "evidence")) and "failure" in found:
        lines.append(f"There is no log marginal likelihood. {found['failure']}")
    elif found:
        error = "" if found["error"] is None else f", standard error {found['error']:.3f}"
        lines.append(f"Log marginal likelihood {found['value']:.3f}{error}, by {METHODS[found['method']]}")
    return "\n".join(line.rstrip() for line in lines)
