"""Sizes beyond which a data file is refused. All lie far above any macroeconomic data set."""

from pymc_dsge.errors import DataError
from pymc_dsge.matlab.limits import CELLS, FILE_BYTES, MB, SCRIPT_BYTES, UNPACKED_BYTES

__all__ = ["CELLS", "FILE_BYTES", "SCRIPT_BYTES", "UNPACKED_BYTES", "check_bytes", "check_cells"]


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise DataError(f"{what} is larger than the limit of {limit // MB} MB. Keep only the series you need.")


def check_cells(count: int, source: str) -> None:
    if count > CELLS:
        raise DataError(f"{source} has more than the limit of {CELLS:,} cells. Keep only the series you need.")
