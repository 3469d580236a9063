"""Finding a data file, reading its bytes and decoding its text."""

import codecs
import re
from pathlib import Path

from pymc_dsge.errors import DataError, did_you_mean, warn
from pymc_dsge.io import limits
from pymc_dsge.shipped import shipped_data

DYNARE_EXTENSIONS = (".m", ".mat", ".csv", ".xls", ".xlsx")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def locate(source: str | Path) -> Path:
    """The file itself; as for Dynare's datafile, the only one that adds a known extension; or a shipped sample."""
    try:
        path = Path(source).expanduser()
        if path.suffix and path.is_file():
            return path
        found = [file for ending in DYNARE_EXTENSIONS if (file := Path(f"{path}{ending}")).is_file()]
        if len(found) > 1:
            names = " and ".join(file.name for file in found)
            raise DataError(f"'{source}' could mean {names}. Add the extension of the one to read.")
        if found or path.is_file():
            return found[0] if found else path
        if path.exists():
            raise DataError(f"'{source}' is {'a folder, ' if path.is_dir() else ''}not a data file.")
        if shipped := shipped_data().get(str(source)):
            return shipped
        neighbours = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
    except (OSError, ValueError, RuntimeError) as error:
        raise DataError(f"The data file '{source}' cannot be opened: {error}.") from error
    tried = "" if path.suffix else f" (tried {', '.join(DYNARE_EXTENSIONS)})"
    raise DataError(f"There is no data file '{source}'{tried}.{did_you_mean(path.name, neighbours)}")


def read_bytes(path: Path) -> bytes:
    limit = limits.SCRIPT_BYTES if path.suffix.lower() == ".m" else limits.FILE_BYTES
    try:
        limits.check_bytes(path.stat().st_size, limit, path.name)
        content = path.read_bytes()
    except OSError as error:
        raise DataError(f"The data file '{path}' cannot be opened: {error.strerror}.") from error
    if not content:
        raise DataError(f"{path.name} is empty.")
    return content


def decode(content: bytes, source: str, encoding: str | None, *, quiet: bool = False) -> str:
    """The file's text with plain line ends. `quiet` is for formats whose names can only be ASCII."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
        guessed = False
    except LookupError:
        raise DataError(f"encoding={encoding!r} is not a known text encoding.") from None
    except UnicodeError as error:
        if encoding:
            raise DataError(f"{source} is not valid {encoding} text. Name the right one with encoding=.") from error
        text, guessed = content.decode("cp1252", errors="replace"), True
    if "\0" in text:
        raise DataError(
            f"{source} is neither text nor a file of Excel, MATLAB, Stata or Parquet. Save the data as CSV."
        )
    if guessed and not quiet:
        warn(f"{source} is not UTF-8 and was read as Windows-1252. If its names look wrong, pass encoding=.")
    # Windows programs that translate line ends twice write \r\r\n, and old ones end a file with Ctrl-Z.
    return re.sub(r"\r\r\n|\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
