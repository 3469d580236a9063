"""Stata's and Parquet's files, which hold a DataFrame."""

import io
from dataclasses import replace

import pandas as pd

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.options import Options


def stored_format(content: bytes, suffix: str) -> str | None:
    if content.startswith(b"PAR1") or suffix == ".parquet":
        return "Parquet"
    return "Stata" if content.startswith(b"<stata_dta>") or suffix == ".dta" else None


def read_stored(kind: str, content: bytes, source: str, options: Options) -> tuple[pd.DataFrame, Options]:
    """The options gain what the format says of day counts."""
    try:
        frame = _parquet(content, source) if kind == "Parquet" else _stata(content)
    except DataError:
        raise
    except Exception as error:  # On a damaged file the libraries raise almost anything.
        raise DataError(f"{source} cannot be read as a {kind} file ({error}). Save it again, or as CSV.") from error
    frame.attrs = {"source": source}
    return frame, replace(options, usual_origin="stata") if kind == "Stata" else options


def _stata(content: bytes) -> pd.DataFrame:
    # A value's label would turn its number into text.
    return pd.read_stata(io.BytesIO(content), convert_categoricals=False, preserve_dtypes=False)


def _parquet(content: bytes, source: str) -> pd.DataFrame:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(content))
    limits.check_cells(about.num_rows * about.num_columns, source)
    unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    limits.check_bytes(unpacked, limits.UNPACKED_BYTES, f"{source}, once unpacked,")
    return pd.read_parquet(io.BytesIO(content))
