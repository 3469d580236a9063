"""A shipped model's published figures beside those that it gives today."""

import runpy
import tomllib
from collections.abc import Mapping

import pandas as pd

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, did_you_mean
from pymc_dsge.shipped import shipped_models

COLUMNS = ["table", "row", "column", "published", "obtained"]


def replicable() -> list[str]:
    return [name for name, folder in shipped_models().items() if (folder / "replicate.py").exists()]


def replicate(name: str) -> pd.DataFrame:
    """Set a paper's published figures beside those that its shipped model gives, for each that needs no data.

    Parameters
    ----------
    name : str
        The shipped model's name. `pymc-dsge replicate` prints a line for each that has a replication.

    Returns
    -------
    pandas.DataFrame
        One row for each figure, with table, row, column, published and obtained.

    Examples
    --------
    >>> figures = dsge.replicate("stock_wealth")
    >>> (figures["obtained"] - figures["published"]).abs().groupby(figures["table"]).max()
    """
    if name not in (known := replicable()):
        raise DSGEError(
            f"There is no replication of '{name}'; there are {', '.join(known)}.{did_you_mean(name, known)}"
        )
    folder = shipped_models()[name]
    published = tomllib.loads((folder / "published.toml").read_text(encoding="utf-8"))
    rows = runpy.run_path(str(folder / "replicate.py"))["figures"](published)
    return pd.DataFrame(rows, columns=COLUMNS).astype({"published": float, "obtained": float})


def gaps(figures: pd.DataFrame, kinds: Mapping[str, str]) -> pd.DataFrame:
    """By kind of figure, which a query selects. A kind whose name ends in "%" is measured against the paper's."""
    rows = {}
    for kind, query in kinds.items():
        cells = figures.query(query)
        sizes = (cells["obtained"] - cells["published"]).abs()
        sizes *= 100 / cells["published"] if kind.endswith("%") else 100 if kind.endswith("hundredths") else 1
        worst = ", ".join(cells.loc[sizes.idxmax(), ["table", "row", "column"]])
        rows[kind] = listing(cells["table"].unique(), 9), len(cells), sizes.mean(), sizes.max(), worst
    return pd.DataFrame.from_dict(rows, "index", columns=["Tables", "Cells", "Mean gap", "Largest", "Where"])


def gaps_in_words(figures: pd.DataFrame, kinds: Mapping[str, str]) -> str:
    parts = []
    for kind, mean, most in gaps(figures, kinds)[["Mean gap", "Largest"]].itertuples():
        name, _, unit = kind.partition(", ")
        parts.append(f"{mean:.2g}{' ' * (len(unit) > 1)}{unit} in {name} (at most {most:.2g})")
    return f"mean gaps of {listing(parts)}"


def headline(name: str, figures: pd.DataFrame) -> str:
    """The paper's result in one line."""
    return f"{name}: {runpy.run_path(str(shipped_models()[name] / 'replicate.py'))['headline'](figures)}"
