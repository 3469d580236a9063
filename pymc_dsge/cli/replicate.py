"""Print a paper's published figures beside those computed afresh, or write a page with all its tables and figures."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.cli.inputs import add_reading, reading_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="a shipped model; without one, a line for each paper")
    parser.add_argument("--json", action="store_true", help="a list of {table, row, column, published, obtained}")
    page = parser.add_argument_group("the page (by default at the published estimates, without data)")
    page.add_argument("--out", type=Path, metavar="DIR", help="write NAME.html there; estimates are kept in DIR/runs")
    page.add_argument(
        "--data", metavar="FILE", help="observables or raw series, as from `data download`; estimates all"
    )
    page.add_argument(
        "--run", dest="saved", metavar="RUN", help="a saved run of the baseline, with its data; estimates nothing more"
    )
    page.add_argument("--items", nargs="+", metavar="NAME", help="only these, such as table_3 figure_2")
    page.add_argument("--draws", type=int, metavar="N", help="of each chain (default: until the run has converged)")
    page.add_argument("--seed", type=int, metavar="N", help="default: 1")
    page.add_argument("--cores", type=int, metavar="N", help="local processes (default: one for each core)")
    add_reading(parser.add_argument_group("reading --data"))


def run(arguments: Namespace) -> int:
    from pymc_dsge.papers import headline, replicable

    names = ("data", "saved", "items", "draws", "seed", "cores")
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if (reading := reading_of(arguments)) and arguments.data is None:
        raise dsge.DSGEError(f"--{next(iter(reading))} says how to read --data, which was not given.")
    if given and arguments.out is None:
        raise dsge.DSGEError(f"--{next(iter(given)).replace('saved', 'run')} is for the page, so give --out DIR.")
    if arguments.out is not None:
        from pymc_dsge.paper.writing import write_paper

        if arguments.json or arguments.name is None:
            raise dsge.DSGEError(f"--out takes no --json, and needs the name of a model: {', '.join(replicable())}.")
        path, failed = write_paper(arguments.name, arguments.out, reading=reading, **given)
        print(f"Wrote {path}")
        return int(failed)
    if arguments.name is None:
        if arguments.json:
            raise dsge.DSGEError(f"--json needs the name of a model: {', '.join(replicable())}.")
        for name in replicable():
            print(headline(name, dsge.replicate(name)), flush=True)
        return 0
    figures = dsge.replicate(arguments.name)
    if arguments.json:
        print(figures.to_json(orient="records", double_precision=15, indent=1))
        return 0
    for table, rows in figures.groupby("table", sort=False):
        shown = rows.drop(columns="table").assign(gap=rows["obtained"] - rows["published"])
        print(table, shown.to_string(index=False, float_format="{:.3f}".format), "", sep="\n")
    print(headline(arguments.name, figures))
    return 0
