"""Data that the file itself would write before it estimates. The copy on disk is then not what Dynare reads."""

import numpy as np

from pymc_dsge.formulas.places import Location
from pymc_dsge.modfile.state import State

_ENDINGS = (".m", ".mat", ".csv", ".xls", ".xlsx")


def own_data(state: State, where: Location) -> dict[str, tuple[float, ...]] | str | None:
    """The observables as the file would save them, or why they cannot be known; None if it leaves its data alone."""
    folder, name = state.script.folder, state.options.datafile
    if not name:
        return None
    if folder.here not in ("", "."):
        return f"{where}: cd has changed where the datafile is found, which is not supported. Give the data yourself."
    names = [folder.named(name + ending) for ending in ([""] if name.lower().endswith(_ENDINGS) else _ENDINGS)]
    for file in names:
        if by := folder.writer_of(file):
            series = {name: folder.saved.get(file, {}).get(name) for name in state.structure.observables}
            vectors = {
                k: x for k, x in series.items() if isinstance(x, np.ndarray) and 1 in x.shape and x.dtype != object
            }
            if len(vectors) == len(series) and len({x.size for x in vectors.values()}) == 1:
                return {name: tuple(x.ravel().astype(float).tolist()) for name, x in vectors.items()}
            return (
                f"{where}: the datafile '{name}' is written by {by}, which is not carried out here, so a copy on disk "
                "may be stale. If it holds the data that you mean, give its path as the data."
            )
    return None
