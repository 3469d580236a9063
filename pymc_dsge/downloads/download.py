"""`download`: fetch, read and apply the recipe in a scratch folder, and only then save."""

import tempfile
from pathlib import Path

import pandas as pd

from pymc_dsge.downloads.extract import extract
from pymc_dsge.downloads.fetch import address, fetch
from pymc_dsge.downloads.saving import check_places, save_all
from pymc_dsge.downloads.sources import Raw, ReadyMade, source_of
from pymc_dsge.errors import DataError
from pymc_dsge.io import read_data
from pymc_dsge.recipes import observables, recipe


def download(name: str, folder: str | Path, *, url: str | None = None, overwrite: bool = False) -> list[Path]:
    """Fetch the real data of a shipped model, and save its observables. This uses the network.

    Every file must have the SHA-256 that the model's download.toml gives. After any failure nothing is saved.
    The figures belong to their publishers: see data/README.md.

    Parameters
    ----------
    name : str
        The shipped model's name. `pymc-dsge data list` shows those that have data to download.
    folder : str or Path
        Where to save. It is made if need be.
    url : str, optional
        A mirror: the address of a folder that has the files under their published names. For a model with one file,
        an address that does not end in a slash is that of the file itself.
    overwrite : bool, default False
        Whether to replace files that are already there. Otherwise they are an error, before any connection is made.

    Returns
    -------
    list of Path
        NAME.csv, the observables; NAME_raw.csv, the quarterly series that `observables` made them from; and the files
        as published, in NAME_sources. Where the authors' own observables are published, NAME.csv and their file.

    Examples
    --------
    >>> table, raw, *published = dsge.download("snb_dsge", "real")  # doctest: +SKIP
    >>> longer = dsge.observables("snb_dsge", raw, last="2017Q4")  # doctest: +SKIP
    >>> try:
    ...     dsge.download("smets_wouters", "real")
    ... except dsge.DataError as error:
    ...     print(error)
    There are no data to download for 'smets_wouters'; there are for ...
    """
    source, folder = source_of(name), Path(folder)
    tables, beside = [folder / f"{name}.csv"], folder
    if isinstance(source, Raw):
        # Models share files, so each keeps its own apart, and several can be downloaded to one folder.
        tables, beside = [*tables, folder / f"{name}_raw.csv"], folder / f"{name}_sources"
    originals = {beside / file.name: file for file in source.files}
    addresses = {file: address(file, url, alone=len(originals) == 1) for file in source.files}
    check_places([*originals, *tables], overwrite)
    with tempfile.TemporaryDirectory() as scratch:
        contents = {path: fetch(file, addresses[file], Path(scratch)) for path, file in originals.items()}
        try:
            frames = _tables(name, source, Path(scratch))
        except DataError as error:
            raise DataError(f"{error} Nothing was saved.") from None
    for path, frame in zip(tables, frames, strict=True):
        contents[path] = frame.to_csv(index_label="date").encode()
    # Again, as a download may be slow.
    check_places(contents, overwrite)
    save_all(contents)
    return [*tables, *originals]


def _tables(name: str, source: ReadyMade | Raw, folder: Path) -> list[pd.DataFrame]:
    """The observables, and then the raw series if there are any."""
    if isinstance(source, ReadyMade):
        data = read_data(folder / source.file.name, columns=list(source.columns.values()), start=source.start)
        return [data.rename(columns={theirs: ours for ours, theirs in source.columns.items()})]
    raw = extract(source.series, folder)
    if derived := recipe(name).get("derived"):
        raw = derived(raw)
        raw = raw.loc[raw.first_valid_index() : raw.last_valid_index()]
    return [observables(name, raw), raw]
