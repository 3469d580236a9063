"""One self-contained HTML page on a run, and its tables as CSV and LaTeX."""

import warnings
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path

import jinja2
import xarray as xr
from threadpoolctl import threadpool_limits

from pymc_dsge import __version__
from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError, DSGEWarning, warn
from pymc_dsge.io.runs import write_bytes
from pymc_dsge.report import estimation, implications, predictive, tables
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.run import Run

# A section yields paragraphs, charts and at most one table. Its name gives its heading and its table's files.
SECTIONS: tuple[Callable[[Run], Iterator[Item]], ...] = (
    estimation.convergence,
    estimation.estimates,
    implications.fit,
    implications.moments,
    predictive.predictive_checks,
    implications.responses,
    implications.variance_decomposition,
    implications.historical_decomposition,
    implications.forecast,
)


def write_report(idata: xr.DataTree, folder: str | Path, *, draws: int = 300) -> Path:
    """Write one self-contained HTML page on an estimation, and its tables as CSV and LaTeX.

    Parameters
    ----------
    idata : DataTree
        A result of `estimate`.
    folder : path
        Where report.html goes, with the tables in tables/. See docs/reports.md.
    draws : int, default 300
        Convergence and estimates use the whole posterior, and the other sections about this many of its draws.

    Returns
    -------
    pathlib.Path
        The page's path.

    Examples
    --------
    >>> dsge.write_report(idata, "pages").name
    'report.html'
    """
    folder, draws = Path(folder), whole_number("draws", draws, 1)
    # These warnings were given when the model was estimated.
    with warnings.catch_warnings(action="ignore", category=DSGEWarning):
        run = Run(idata, draws)
    said: set[str] = set()
    with threadpool_limits(1):
        sections = {section.__name__: _gather(section, run, said) for section in SECTIONS}

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests.update(table=lambda item: isinstance(item, Table), chart=lambda item: isinstance(item, Chart))
    template = environment.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    page = template.render(run=run, sections=sections, tables=tables, version=__version__)
    write_bytes(folder / "report.html", page.encode(errors="replace"))
    for name, items in sections.items():
        tables.write_table(folder / "tables", name, next((item for item in items if isinstance(item, Table)), None))
    return folder / "report.html"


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
