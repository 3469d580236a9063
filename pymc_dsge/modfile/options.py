"""Options of commands, and fields of `options_`. Each is honoured, known to be harmless, or refused."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lark import Token

from pymc_dsge.errors import ModelFileError, did_you_mean
from pymc_dsge.formulas.places import Location, excerpt, fault, words
from pymc_dsge.modfile.option_names import HARMLESS
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import Options
from pymc_dsge.modfile.syntax import first_token, number, parse, subtrees

_NUMERAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_SEVERAL = re.compile(r"\[\s*(\d+)[\d\s,:]*\]")
_DATE = re.compile(r"(\d{1,4})(?:[YA]|(Q[1-4]|M\d\d?))", re.IGNORECASE)
_FLAGS = words(
    "loglinear steady_nocheck logdata prefilter noconstant diffuse_filter endogenous_prior heteroskedastic_filter"
)
_LEAST = {"first_obs": 1, "nobs": 1, "presample": 0, "dsge_varlag": 1}
_ALIASES = {"nocheck": "steady_nocheck", "steadystate.nocheck": "steady_nocheck"}
HONOURED = _FLAGS | words(
    """first_obs nobs presample qz_criterium prior_trunc lik_init kalman_algo datafile xls_sheet xls_range
    dsge_var dsge_varlag"""
)
_OF_THE_SOLUTION = words("loglinear steady_nocheck qz_criterium")
_OTHER_LIKELIHOOD = words(
    """prior_restrictions endogenous_prior_restrictions
    dataset trend_coeffs varobs initialize_estimated_parameters_with_the_prior_mode
    use_calibration_initialization conditional_likelihood"""
)
_OTHER_SOLUTION = words(
    "partial_information aces_solver ramsey_policy discretionary_policy risky_steadystate homotopy_mode"
)
_FILTERS = words("hp_filter one_sided_hp_filter bandpass_filter")


@dataclass(frozen=True)
class Option:
    """A flag has the value 1. What is neither a number nor a string is kept as its text, or else as None."""

    value: float | str | None
    where: Location
    is_flag: bool = False


def read_command(chunk: Chunk) -> tuple[dict[str, Option], list[Token]]:
    """The options, by name in lower case, and the names of `(options) names`."""
    written, *names = parse("dynare", "command", chunk).children
    options = {}
    for key, value in (option.children for option in written.children):
        text = _text(value, chunk) if value else "1"
        content = number(text) if _NUMERAL.fullmatch(text) else text.strip("'\"")
        options[_text(key, chunk).lower()] = Option(content, chunk.at(first_token(key)), not value)
    return options, names


def _text(tree: Any, chunk: Chunk) -> str:
    ends = [child.end_pos for node in subtrees(tree) for child in node.children if isinstance(child, Token)]
    return chunk.text[first_token(tree).start_pos : max(end or 0 for end in ends)]


def _date(text: str) -> str | None:
    """As the data's reader takes it."""
    match = _DATE.fullmatch(text.strip())
    return match and f"{int(match[1]):04d}{(match[2] or '').upper()}"


class OptionState:
    """Options as they stand. As in Dynare, each lasts until it is set again."""

    def __init__(self, folder: Path | None, notices: list[str]) -> None:
        self.values = Options()
        self.order: Option | None = None
        # As the file writes it.
        self.datafile = ""
        self._folder = folder
        self._fast_filter: Option | None = None
        self._of_data_command: dict[str, Any] = {}
        self._notices = notices
        self._diffuse_algorithm = False
        self._refusals: dict[str, ModelFileError] = {}

    def set(self, name: str, option: Option, command: str) -> None:
        """`command` is the one that the option was given to, or "options_" for a field set in MATLAB."""
        name = _ALIASES.get(name, name)
        root, value, where = name.split(".")[0], option.value, option.where
        shown = f"options_.{name}" if command == "options_" else f"the {command} option {excerpt(name)}"
        self._refusals.pop(name, None)
        if name in ("nobs", "first_obs") and (several := _SEVERAL.fullmatch(str(value))):
            value = float(several[1])
            self._notices.append(
                f"{where}: {name} is a range, and only its first sample is taken. dsge.evaluate_forecasts estimates "
                "and forecasts on each."
            )
        if name == "fast_kalman_filter":
            self._fast_filter = option if value else None
        if name == "dsge_var" and (option.is_flag or command == "options_") and value in (0, 1):
            self.values = replace(self.values, dsge_var=math.nan if value else None)
        elif name in HONOURED:
            if wanted := self._honour(name, value):
                error = fault(where, f"{shown} is supported only as {wanted}.")
                if name in _OF_THE_SOLUTION:
                    raise error
                self._refusals[name] = error
        elif name == "order":
            self.order = option
        elif name == "mode_file":
            named = value if isinstance(value, str) else ""
            path = (self._folder or Path()) / named.replace("\\", "/") if named else None
            self.values = replace(self.values, mode_file=path)
        elif name in _FILTERS:
            if value:
                self._notices.append(f"{where}: {name} is ignored, so moments are those of unfiltered variables.")
        elif root in _OTHER_LIKELIHOOD or name == "harvey_scale_factor":
            if value != (10 if name == "harvey_scale_factor" else 0):
                self._refusals[name] = fault(where, f"{shown} changes the estimation and is not supported.")
        elif root in _OTHER_SOLUTION:
            if value != 0:
                raise fault(where, f"{shown} changes the solution and is not supported.")
        elif root not in HARMLESS:
            error = fault(where, f"{shown} is unknown or not supported.{did_you_mean(name, HARMLESS | HONOURED)}")
            if command != "estimation":
                raise error
            self._refusals[name] = error

    def _honour(self, name: str, value: float | str | None) -> str | None:
        """Set the option, or return what its value should have been."""
        whole = int(value) if isinstance(value, float) and value.is_integer() else None
        result: Any
        if name in _FLAGS:
            if whole not in (0, 1):
                return "a flag, 0 or 1"
            result = bool(whole)
        elif name in _LEAST:
            if whole is None or whole < _LEAST[name]:
                return f"one whole number of at least {_LEAST[name]}"
            result = whole
        elif name in ("qz_criterium", "prior_trunc"):
            low, high = (0.5, 2.0) if name == "qz_criterium" else (0.0, 0.5)
            if not isinstance(value, float) or not low <= value < high:
                return f"a number from {low:g} to {high:g}"
            result = value
        elif name == "dsge_var":
            result = math.inf if str(value).lower() == "inf" else value
            if not isinstance(result, float) or not result > 0:
                return "a flag or a positive number"
        elif name == "lik_init":
            if whole not in (1, 2, 3):
                return "1, 2 or 3"
            result = whole
        elif name == "kalman_algo":
            self._diffuse_algorithm = whole in (3, 4)
            return None if whole in range(5) else "a whole number from 0 to 4"
        elif name == "xls_sheet" and whole is not None:
            result = whole
        elif not isinstance(value, str):
            return "a name in quotes"
        elif name == "datafile":
            self.datafile = value
            result = (self._folder or Path()) / value.replace("\\", "/") if value else None
        else:
            result = value or None
        self.values = replace(self.values, **{name: result})
        return None

    def set_time(self, text: str) -> None:
        self._of_data_command["start"] = _date(text.strip().strip("()"))

    def set_data(self, options: dict[str, Option], where: Location) -> None:
        """The data command. Its sample is given by dates."""
        found: dict[str, Any] = {"first_date": None, "last_date": None, "nobs": None, "first_obs": 1}
        for name, option in options.items():
            text = f"{option.value:g}Y" if isinstance(option.value, float) else str(option.value)
            if name in ("first_obs", "last_obs") and (date := _date(text)):
                found[name.replace("obs", "date")] = date
            elif name == "nobs" and text[:-1].isdecimal() and int(text[:-1]):
                found[name] = int(text[:-1])
            elif name in ("file", "xls_sheet", "xls_range"):
                self.set("datafile" if name == "file" else name, option, "data")
            else:
                cure = " Save the series in a file, and give file=." if name == "series" else ""
                self._refusals["data"] = fault(where, f"the data option {name}={option.value} is not supported.{cure}")
        self._of_data_command |= found

    def final(self, where: Location) -> tuple[Options, list[ModelFileError]]:
        """The options that an estimation would use, and the reasons to refuse it."""
        values, refusals = self.values, list(self._refusals.values())
        if "nobs" in self._of_data_command:
            values = replace(values, **self._of_data_command)
        if self._fast_filter and values.lik_init == 2:
            self._notices.append(
                f"{self._fast_filter.where}: fast_kalman_filter assumes a stationary start, so with lik_init=2 "
                "Dynare's likelihood is wrong. This is the one that Dynare gives without that option."
            )
        if self._diffuse_algorithm or (values.diffuse_filter and values.lik_init):
            if values.lik_init == 2:
                refusals.append(fault(where, "lik_init=2 contradicts diffuse_filter and kalman_algo=3 or 4."))
            values = replace(values, lik_init=3)
        return replace(values, steady_nocheck=values.steady_nocheck or values.diffuse_filter), refusals
