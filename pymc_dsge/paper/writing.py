"""A paper's items gathered, counted and written as one page."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from pymc_dsge.analysis.names import select
from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, DSGEWarning, did_you_mean, warn
from pymc_dsge.io.runs import prepare_folder
from pymc_dsge.paper.outline import Entry, LackingError
from pymc_dsge.paper.paper import Paper
from pymc_dsge.paper.pieces import table
from pymc_dsge.papers import gaps
from pymc_dsge.report.content import Item, Table, Text
from pymc_dsge.report.writing import write_page
from pymc_dsge.results.convergence import LARGEST_R_HAT, complaints, summary
from pymc_dsge.results.groups import posterior_of
from pymc_dsge.shipped import shipped_models


@dataclass
class Section:
    """`shown` counts the paper's items that it has whole."""

    heading: str
    items: list[Item] = field(default_factory=list)
    shown: int = 0
    lacks: str = ""
    failed: bool = False


def open_paper(name: str, folder: Path, **inputs: Any) -> Paper:
    if name not in (known := [each for each, home in shipped_models().items() if (home / "page.py").exists()]):
        raise DSGEError(f"There is no page for '{name}'; there are {', '.join(known)}.{did_you_mean(name, known)}")
    return Paper(name, folder / "runs", **inputs)


def write_paper(name: str, folder: Path, items: Sequence[str] | None = None, **inputs: Any) -> tuple[Path, bool]:
    """The page's path, and whether an item failed."""
    paper = open_paper(name, folder, **inputs)
    prepare_folder(folder)
    sections = gather(paper, items)
    return write_html(paper, sections, folder), any(each.failed for each in sections.values())


def write_html(paper: Paper, sections: dict[str, Section], folder: Path) -> Path:
    items, headings = ({name: getattr(x, part) for name, x in sections.items()} for part in ("items", "heading"))
    return write_page(folder / f"{paper.name}.html", paper.outline.source, paper.name, lead(paper), items, headings)


def lead(paper: Paper) -> str:
    first, last = paper.published["sample"]
    if not paper.has_data:
        return f"The model {paper.name} at its published estimates, without data."
    simulated = " These data are simulated, and describe no real economy." * ("simulated" in paper.source)
    source = f"the saved run {paper.source}" if paper.is_saved else paper.source
    return f"The model {paper.name} on {first} to {last}, from {source}.{simulated}"


def gather(paper: Paper, names: Sequence[str] | None = None) -> dict[str, Section]:
    entries = paper.outline.entries
    entries = [entries[i] for i in sorted(select(names, [entry.name for entry in entries], "item"))]
    with threadpool_limits(1):
        made = {entry: _section(entry, paper) for entry in entries}
    sections = {"summary": Section("Summary", list(_summary(paper, made)))}
    sections |= {entry.name: each for entry, each in made.items() if each.items}
    return sections | ({"runs": Section("Runs", list(_runs(paper)))} if paper.runs or paper.modes else {})


def _section(entry: Entry, paper: Paper) -> Section:
    section = Section(f"{entry.label}: {entry.title}", lacks=entry.lacks)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            for item in entry.make(paper):
                section.items.append(item)
            section.shown = entry.count - entry.absent
        except LackingError as error:
            section.lacks = f"{error} {entry.lacks}".strip()
        except Exception as error:  # The other items are worth having whatever went wrong here.
            cause = str(error) if isinstance(error, DSGEError) else f"{type(error).__name__}: {error}"
            section.lacks, section.failed = f"It could not be completed. {cause}", True
    notices = dict.fromkeys(str(each.message) for each in caught if issubclass(each.category, DSGEWarning))
    section.items += [Text(notice, "note") for notice in notices]
    if section.failed:
        warn(f"{entry.label}: {section.lacks}")
    if section.lacks and (entry.count or section.items or section.failed):
        section.items.append(Text(section.lacks, "warning" if section.failed else "note"))
    return section


def _summary(paper: Paper, made: dict[Entry, Section]) -> Iterator[Item]:
    shown, count = sum(each.shown for each in made.values()), sum(entry.count for entry in paper.outline.entries)
    yield Text(
        f"This page shows {shown} of the paper's {count} tables, figures and exercises whole. That is no claim that "
        "they agree. Only the paper's text was at hand, so figures follow its captions and prose."
    )
    rows = [(entry.label, each.lacks) for entry, each in made.items() if entry.count and each.lacks]
    if rows:
        yield Table("What the others lack", pd.DataFrame(rows, columns=["Item", "Why"]), folded=not paper.has_data)
    frame = gaps(paper.figures(), paper.script("replicate")["KINDS"]).rename(str.capitalize)
    yield table("Gaps at the published estimates, over all the tables that need no data", frame)
    yield Text("Some readings of the paper were fitted to these same tables. The model's README says which.")
    if apart := [label for label, run in paper.runs.items() if not summary(run)["r_hat"].max() <= LARGEST_R_HAT]:
        yield Text(f"These runs have not converged, so what rests on them is rough: {listing(apart, 20)}.", "warning")


def _runs(paper: Paper) -> Iterator[Item]:
    rows = {}
    for label, run in paper.runs.items():
        found, sizes = summary(run), posterior_of(run).sizes
        rows[label] = [sizes["chain"], sizes["draw"], found["r_hat"].max(), int(found["ess_bulk"].fillna(0).min())]
        yield from (Text(f"{label}: {words}", "note") for words in complaints(run, found))
    if rows:
        columns = ["Chains", "Draws", "Largest R-hat", "Fewest effective draws"]
        yield table("The posteriors", pd.DataFrame.from_dict(rows, "index", columns=columns), 4)
    if rivals := [label for label, notes in paper.modes.items() if any("peak" in note for note in notes)]:
        yield Text(
            f"Of {len(paper.modes)} modes, {len(rivals)} have another peak nearly as high: {listing(rivals, 20)}."
        )
    bounded = [label for label, notes in paper.modes.items() if any("bound" in n or "Hessian" in n for n in notes)]
    if bounded:
        yield Text(f"These modes lie at a bound or on a ridge: {listing(bounded, 20)}.", "note")
