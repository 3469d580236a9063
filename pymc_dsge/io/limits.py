"""Sizes beyond which a data file is refused. All lie far above any macroeconomic data set."""

from pymc_dsge.errors import DataError

MB = 2**20
FILE_BYTES = 32 * MB
SCRIPT_BYTES = 2 * MB
UNPACKED_BYTES = 64 * MB
CELLS = 2_000_000
SCRIPT_NUMBERS = 20_000_000
SCRIPT_LOADS = 50
NESTING = 40


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise DataError(f"{what} is larger than the limit of {limit // MB} MB. Keep only the series you need.")


def check_cells(count: int, source: str) -> None:
    if count > CELLS:
        raise DataError(f"{source} has more than the limit of {CELLS:,} cells. Keep only the series you need.")
