"""A shipped model's published figures beside those that it gives today."""

import runpy
import tomllib

import pandas as pd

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


def headline(name: str, figures: pd.DataFrame) -> str:
    """The paper's result in one line."""
    return f"{name}: {runpy.run_path(str(shipped_models()[name] / 'replicate.py'))['headline'](figures)}"
