"""One pinned file, from its address or a mirror. Nothing else in the library uses the network to get data."""

from pathlib import Path
from urllib.parse import quote

from pymc_dsge.downloads.sources import File
from pymc_dsge.errors import DataError

TIMEOUT_SECONDS = 30.0


def address(file: File, mirror: str | None, *, alone: bool) -> str:
    """A mirror is a folder, unless the file is the only one and the mirror does not end in a slash."""
    if mirror is None:
        return file.url
    if not mirror.lower().startswith(("http://", "https://")):
        raise DataError(f"The address must start with http:// or https://; got '{mirror}'.")
    return mirror if alone and not mirror.endswith("/") else f"{mirror.removesuffix('/')}/{quote(file.name)}"


def fetch(file: File, url: str, folder: Path) -> bytes:
    """Leave the file in `folder` under its published name, and return what it holds."""
    import pooch

    downloader, logger = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS), pooch.get_logger()
    level = logger.level
    # Its message would name the scratch folder as the destination.
    logger.setLevel("WARNING")
    try:
        return Path(pooch.retrieve(url, f"sha256:{file.sha256}", file.name, folder, downloader=downloader)).read_bytes()
    except (OSError, ValueError) as error:
        # The errors of requests are OSErrors, and pooch reports a wrong hash by a plain ValueError.
        if (response := getattr(error, "response", None)) is not None:
            cause = f"the server answered {response.status_code} {response.reason}"
        elif type(error) is ValueError and file.sha256 in str(error):
            cause = f"its SHA-256 is not {file.sha256}, so it is damaged or another file"
        else:
            cause = str(error).rstrip(".")
        whose = f"Its publisher is {file.publisher}." if file.publisher else file.credit
        raise DataError(
            f"Cannot download {file.name} from {url}: {cause}. {whose} Nothing was saved; --url names a mirror."
        ) from None
    finally:
        logger.setLevel(level)
