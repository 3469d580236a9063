"""Why MATLAB has no value here. The library raises ValueError with the reason, and the statement adds its line."""

from pymc_dsge.errors import ModelFileError


class UnknownValueError(ModelFileError):
    """Why a value cannot be known. It is stored in place of the value, and raised once that is needed."""


class Mistake(ValueError):
    """MATLAB would raise an error here too, which `try` would catch."""


class Raised(UnknownValueError):
    """A `Mistake` with its line."""


class Stopped(Raised):
    """The code calls `error`."""

    identifier = ""
