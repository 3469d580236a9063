"""Print a paper's published figures beside those computed afresh from its shipped model. Needs no data."""

from argparse import ArgumentParser, Namespace

import pymc_dsge as dsge


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="a shipped model; without one, a line for each paper")
    parser.add_argument("--json", action="store_true", help="a list of {table, row, column, published, obtained}")


def run(arguments: Namespace) -> int:
    from pymc_dsge.papers import headline, replicable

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
