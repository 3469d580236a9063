"""Whose reading of a file is taken, where Dynare 5 and 6 differ."""

import math
import re
from collections.abc import Iterable

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import words
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.spec import Estimated

CHOOSE = "Dynare 5's reading is taken. Choose with dynare=5 or dynare=6 (--dynare on the command line)."
_STATEMENTS = words(
    """model_options model_remove model_replace var_remove estimated_params_remove matched_irfs matched_irfs_weights
    bvar_irf sensitivity pac_target_info perfect_foresight_with_expectation_errors_setup
    perfect_foresight_with_expectation_errors_solver display_parameter_values collapse_figures_in_tabgroup dplot
    send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace send_irfs_to_workspace"""
)
_OPTIONS = {
    "var": "log",
    "estimated_params": "overwrite",
    "model": "static_mfs",
    "resid": "non_zero",
    "steady": "tolx|fsolve_options",
    "stoch_simul": "nomodelsummary",
    "calib_smoother": "nobs|heteroskedastic_filter",
    "model_info": "block_static|block_dynamic",
    "estimation": "conditional_likelihood|additional_optimizer_steps|brooks_gelman_plotrows|mh_init_scale_factor|hssmc",
    **dict.fromkeys(("shocks", "mshocks", "endval"), "learnt_in|relative_to_initval"),
}
_FUNCTIONS = re.compile(r"\b(erfc|a?(?:sinh|cosh|tanh))\s*\(")


def checked_version(dynare: object) -> int | None:
    if dynare is None or (dynare in (5, 6) and not isinstance(dynare, float)):
        return None if dynare is None else 5 if dynare == 5 else 6
    hint = " For a file written for Dynare 7, give 6." if dynare == 7 else ""
    raise ModelFileError(f"dynare must be 5 or 6; got {dynare!r}.{hint}")


def needs_six(statements: Iterable[Statement | Native], declared: Iterable[str]) -> bool:
    """Whether any of these is syntax that Dynare 5 lacks."""
    own = set(declared)
    for statement in statements:
        keyword = statement.tokens[0] if isinstance(statement, Native) else statement.keyword
        if keyword in _STATEMENTS and not (isinstance(statement, Native) and "=" in statement.tokens):
            return True
        if isinstance(statement, Statement):
            if keyword in _OPTIONS and re.match(
                rf"\s*\((.*[,'=(])?\s*({_OPTIONS[keyword]})\s*[,)=']", statement.head.text, re.I | re.S
            ):
                return True
            if keyword == "model" and any(set(_FUNCTIONS.findall(entry.text)) - own for entry in statement.entries):
                return True
    return False


def as_in_six(entry: Estimated) -> tuple[float, float]:
    """The bounds, with the third and fourth fields of a normal prior."""
    if entry.prior is None or entry.prior.shape != "normal":
        return entry.lower, entry.upper
    third, fourth = entry.prior.third, entry.prior.fourth
    return third if third > entry.lower else entry.lower, fourth if fourth < entry.upper else entry.upper


def prior_readings(entry: Estimated) -> str | None:
    """Both, if they differ."""
    prior, (lower, upper) = entry.prior, as_in_six(entry)
    if (lower, upper) != (entry.lower, entry.upper):
        return (
            f"{entry.where}: Dynare 6 cuts the normal prior of {entry.name} to [{lower:g}, {upper:g}], and Dynare 5 "
            f"ignores its third and fourth fields. {CHOOSE}"
        )
    if prior and prior.shape.startswith("inv_gamma") and prior.third and not math.isnan(prior.third):
        return (
            f"{entry.where}: the shifted inverse gamma prior of {entry.name} has the mean {prior.mean:g} in Dynare 6, "
            f"and {prior.mean + prior.third:g} in Dynare 5. {CHOOSE}"
        )
    return None
