"""Fetch the data that a shipped model's download.toml names. Nothing else in the library uses the network."""

import os
import shutil
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from pymc_dsge.errors import DataError, did_you_mean
from pymc_dsge.io.read import read_data
from pymc_dsge.io.runs import write_whole
from pymc_dsge.shipped import shipped_models

TIMEOUT_SECONDS = 30.0


@dataclass(frozen=True)
class Source:
    """`columns` gives each observable's name in the file, and `start` dates the file if it is undated."""

    url: str
    sha256: str
    credit: str
    columns: dict[str, str]
    start: str | None = None


def sources() -> dict[str, Source]:
    files = {name: folder / "download.toml" for name, folder in shipped_models().items()}
    return {name: Source(**tomllib.loads(file.read_text("utf-8"))) for name, file in files.items() if file.exists()}


def download(name: str, folder: Path, *, url: str | None = None, overwrite: bool = False) -> tuple[Path, Path]:
    """Write the published file and NAME.csv, its observables dated and named as in the model. Returns both paths.

    `url` is a mirror, whose file must have the same SHA-256.
    """
    if name not in (known := sources()):
        raise DataError(
            f"There are no data to download for '{name}'; there are for {', '.join(known)}.{did_you_mean(name, known)}"
        )
    source = known[name]
    original, table = folder / PurePosixPath(urlsplit(source.url).path).name, folder / f"{name}.csv"
    for path in (original, table):
        if os.path.lexists(path) and not overwrite:
            raise DataError(f"{path} already exists. Choose another folder, or pass --overwrite.")
    with tempfile.TemporaryDirectory() as scratch:
        fetched = Path(scratch, original.name)
        _fetch(source.url if url is None else url, source.sha256, fetched)
        data = read_data(fetched, columns=list(source.columns.values()), start=source.start)
        data = data.rename(columns={theirs: ours for ours, theirs in source.columns.items()})
        write_whole(original, lambda path: shutil.copyfile(fetched, path))
    write_whole(table, lambda path: data.to_csv(path, index_label="date"))
    return original, table


def _fetch(url: str, sha256: str, path: Path) -> None:
    import pooch

    if not url.lower().startswith(("http://", "https://")):
        raise DataError(f"The address must start with http:// or https://; got '{url}'.")
    downloader, logger = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS), pooch.get_logger()
    level = logger.level
    # Its message would name the scratch folder as the destination.
    logger.setLevel("WARNING")
    try:
        pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=downloader)
    except (OSError, ValueError) as error:
        # The errors of requests are OSErrors, and pooch reports a wrong hash by a plain ValueError.
        if (response := getattr(error, "response", None)) is not None:
            cause = f"the server answered {response.status_code} {response.reason}"
        elif type(error) is ValueError and sha256 in str(error):
            cause = f"its SHA-256 is not {sha256}, so it is damaged or another file"
        else:
            cause = str(error).rstrip(".")
        raise DataError(f"Cannot download {url}: {cause}. Nothing was saved; --url names a mirror.") from None
    finally:
        logger.setLevel(level)
