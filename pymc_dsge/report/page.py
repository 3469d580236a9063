"""The report on a run."""

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from pymc_dsge.analysis.names import Names
from pymc_dsge.core.sample import whole_number
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, DSGEWarning, warn
from pymc_dsge.report import estimation, implications, predictive
from pymc_dsge.report.content import Item, Text
from pymc_dsge.report.run import Run
from pymc_dsge.report.writing import write_page
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.groups import drawn_by

# A section yields paragraphs, charts and at most one table. Its name gives its heading and its files.
# One that yields nothing is left off the page.
SECTIONS: tuple[Callable[[Run], Iterator[Item]], ...] = (
    estimation.convergence,
    estimation.estimates,
    estimation.peaks,
    implications.fit,
    estimation.evidence,
    implications.moments,
    predictive.predictive_checks,
    implications.responses,
    implications.variance_decomposition,
    implications.shock_sizes,
    implications.smoothed_shocks,
    implications.historical_decomposition,
    implications.forecast,
)


@documented
def write_report(
    idata: Any, folder: str | Path, *, draws: int = 300, variables: Names = None, model: Any = None
) -> Path:
    """Write one self-contained HTML page on an estimation, with its tables and its figures' numbers as files.

    Parameters
    ----------
    {idata}
    folder : path
        Where report.html goes, with tables/ and figures/. See docs/reports.md.
    draws : int, default 300
        Convergence, estimates and the evidence use the whole posterior, and the other sections about this many of
        its draws.
    variables : str or list of str, optional
        Variables whose responses and smoothed paths to show. They come before those that the file lists after
        stoch_simul or estimation, and the observables.
    {model_again}

    Returns
    -------
    pathlib.Path
        The page's path.

    Examples
    --------
    >>> dsge.write_report(idata, "pages", variables="x").name
    'report.html'
    """
    folder, draws = Path(folder), whole_number("draws", draws, 1)
    # These warnings were given when the model was estimated.
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        run = Run(idata, draws, variables)
    if model is not None:
        run.find(model)
    warn_if_unconverged(run.idata)
    said: set[str] = set()
    with threadpool_limits(1):
        sections = {section.__name__: _gather(section, run, said) for section in SECTIONS}
    return write_page(folder / "report.html", run.problem.name, "estimation report", _lead(run), sections)


def _lead(run: Run) -> str:
    index, presample, seed = run.sample.frame.index, run.sample.presample, run.idata.attrs.get("seed")
    source = run.problem.data.attrs.get("source")
    sample = (
        f"Data: {f'read from {source}' if source else 'a table that names no file'}. "
        f"Observables: {len(run.observables)}. Sample: {index[0]} to {index[-1]}, {len(index)} periods"
        + (f", of which the first {presample} only start the filter" if presample else "")
    )
    if run.origin.maximised:
        return f"{sample}. Estimated by maximum likelihood."
    return (
        f"{sample}. Draws: {run.chains} \N{MULTIPLICATION SIGN} {run.length}"
        + (f", by {sampler}" if (sampler := drawn_by(run.idata)) else "")
        + ("" if seed is None else f", seed {seed}")
        + f". The sections on what the model implies use {run.thinned} of them."
    )


def _gather(section: Callable[[Run], Iterator[Item]], run: Run, said: set[str]) -> list[Item]:
    """As much as the section can give, then why it stopped, and those of its notices not yet `said`."""
    items: list[Item] = []
    failure = None
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            for item in section(run):
                items.append(item)
        except Exception as error:  # The other sections are worth having whatever went wrong here.
            failure = str(error) if isinstance(error, DSGEError) else f"{type(error).__name__}: {error}"
    for notice in caught:
        if issubclass(notice.category, DSGEWarning) and str(notice.message) not in said:
            said.add(str(notice.message))
            items.append(Text(str(notice.message), "note"))
    if failure is not None:
        items.append(Text(f"This section could not be completed. {failure}", "warning"))
        warn(f"The report's section '{section.__name__.replace('_', ' ')}' could not be completed. {failure}")
    return items
