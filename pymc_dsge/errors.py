"""Errors and warnings meant for users."""

import inspect
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class DSGEError(Exception):
    """Base of every error that a user can mend. Its message gives the cause and, where known, the cure.

    docs/errors.md lists the messages of this class and its subclasses.

    Examples
    --------
    >>> try:
    ...     solution.irf(shocks="e_r")
    ... except dsge.DSGEError as error:
    ...     print(error)
    There is no shock 'e_r'. Did you mean 'e_R'?
    """


class ModelFileError(DSGEError):
    """A model file cannot be read, or asks for something that is not supported.

    Examples
    --------
    >>> try:
    ...     dsge.load("docs/nk.mod", variant="unknown")
    ... except dsge.ModelFileError as error:
    ...     print(error)
    nk.mod, line 15: the file stops itself with @#error: variant must be baseline or output_gap
    """


class DataError(DSGEError):
    """Data cannot be read, or do not fit the model.

    Examples
    --------
    >>> try:
    ...     model.likelihood(data, nobs=200)
    ... except dsge.DataError as error:
    ...     print(error)
    The sample runs from row 1 to row 200, but the data have 156 rows.
    """


class SolutionError(DSGEError):
    """The model has no steady state, no unique stable solution or no likelihood at these parameters.

    Examples
    --------
    >>> try:
    ...     model.solve({"phi_pi": 0.5})
    ... except dsge.SolutionError as error:
    ...     print(error)
    nk.mod, line 18: the model has no unique stable solution at these parameters: ...
    """


class DSGEWarning(UserWarning):
    """Something was skipped or assumed, and may not be what was meant.

    Examples
    --------
    To stop at the first one:

    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=dsge.DSGEWarning):
    ...     model = dsge.load("docs/nk.mod")
    """


def warn(message: str) -> None:
    """Issue a DSGEWarning, attributed to the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("pymc_dsge", "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DSGEWarning, stacklevel=level)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` most likely misspells, letter case aside."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, with a leading space; empty when no name is near."""
    match = nearest(name, known)
    return f" Did you mean '{match}'?" if match else ""
