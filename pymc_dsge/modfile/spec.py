"""What a model file says, as plain immutable values."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pymc_dsge.formulas.expr import Expr
from pymc_dsge.formulas.places import Location
from pymc_dsge.formulas.rewrite import nodes_of

PriorShape = Literal["beta", "gamma", "normal", "uniform", "inv_gamma1", "inv_gamma2", "weibull"]
# The parameter that holds a DSGE-VAR's weight. A Spec has it only if the file asks for a DSGE-VAR.
VAR_WEIGHT = "dsge_prior_weight"


@dataclass(frozen=True)
class Symbol:
    name: str
    where: Location
    tex: str | None = None
    long_name: str | None = None


@dataclass(frozen=True)
class Equation:
    """left = right, with model-local variables substituted and stocks dated at the end of the period."""

    left: Expr
    right: Expr
    where: Location
    tags: Mapping[str, str]


@dataclass(frozen=True)
class Assignment:
    """A line of the steady state's formulas. The target is a variable, a parameter or a temporary name.

    The targets of the "root" lines are such that those lines' values vanish, as they do at `guess` under the
    calibration. Where the value of a "failure" is not 0, there is no steady state.
    """

    target: str
    value: Expr
    where: Location
    kind: Literal["value", "root", "failure"] = "value"
    guess: float = 0.0


@dataclass(frozen=True)
class Comovement:
    """The parameter that holds the correlation or covariance of two shocks, or of two measurement errors."""

    parameter: str
    kind: Literal["corr", "cov"]
    first: str
    second: str


@dataclass(frozen=True)
class Prior:
    """A prior as written; NaN stands for a field left empty. `third` and `fourth` shift its support."""

    shape: PriorShape
    mean: float
    sd: float
    third: float
    fourth: float


@dataclass(frozen=True)
class Estimated:
    """An estimated parameter. Bounds that were not given are infinite; maximum likelihood has no prior."""

    name: str
    initial: float
    lower: float
    upper: float
    prior: Prior | None
    where: Location


@dataclass(frozen=True)
class Options:
    """Options of the file's commands that change the solution or the likelihood; None where not given."""

    loglinear: bool = False
    qz_criterium: float | None = None
    steady_nocheck: bool = False
    datafile: Path | None = None
    mode_file: Path | None = None
    xls_sheet: str | int | None = None
    xls_range: str | None = None
    logdata: bool = False
    first_obs: int = 1
    nobs: int | None = None
    # From the data command and set_time: the sample's ends, and the first period of data that have no dates.
    first_date: str | None = None
    last_date: str | None = None
    start: str | None = None
    presample: int = 0
    prefilter: bool = False
    noconstant: bool = False
    lik_init: int | None = None
    diffuse_filter: bool = False
    prior_trunc: float | None = None
    dsge_var: float | None = None  # the weight, or NaN if the option gives none
    dsge_varlag: int = 4
    endogenous_prior: bool = False
    heteroskedastic_filter: bool = False


@dataclass(frozen=True)
class Restriction:
    """It holds if the response to the shock `other`, or the moment with the variable `other` at that lead, lies
    strictly between the bounds in any period from `first` to `last`."""

    kind: Literal["response", "relative response", "moment"]
    variable: str
    other: str
    first: int
    last: int
    lower: float
    upper: float
    where: Location


@dataclass(frozen=True)
class Spec:
    """A model file's state at its first stoch_simul or estimation.

    text, loaded
        The file with its macros and includes expanded, and every file that its MATLAB reads, as text. From
        these the same model can be read again.
    dynare
        The version whose reading was taken.
    calibration
        Every parameter's value, NaN if it has none. After the declared parameters come `stderr_<shock>` for
        each shock (0 unless given), `stderr_<variable>` for each measurement error that is given or
        estimated, and `corr_<a>_<b>` or `cov_<a>_<b>` for each of `comovements`, a and b in declaration
        order. An estimated parameter that the file never calibrates holds its initial value.
    computed_from
        The declared parameters that each entry of `calibration` was computed from, once, on reading.
    static_equations
        The equations that define the steady state: `equations`, unless some are tagged static and dynamic.
    steady_state_model, pinned
        The formulas of that block or of NAME_steadystate.m. They hold only while each parameter in `pinned` keeps its
        value, because of the line given.
    drifts
        Whether a constant that the steady state leaves in the equations is carried as a drift, or dropped.
    initval
        The guess at variables' steady state, and the steady state of shocks; 0 where absent.
    constants, known_paths
        Deterministic exogenous variables, and their values by period of the forecast, or why those cannot be read.
    initial_state
        The mean of each (variable, lag) before the first period, where it is not the steady state.
    own_data, written
        The observables as the file would save them in its datafile, or why they cannot be known; None if it does not.
        Patterns for all the files that it would write, with the statements that do.
    scales
        By shock and row of the data, from 1: a multiple of its standard deviation, or minus one that replaces it.
    listed
        The variables named after any stoch_simul or estimation, wherever in the file it stands.
    estimation_refusal
        Set when the model can be solved but its likelihood would not be the file's: a full error message.
    """

    file: str
    text: str
    loaded: Mapping[str, str]
    dynare: int
    variables: tuple[Symbol, ...]
    shocks: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]
    calibration: Mapping[str, float]
    computed_from: Mapping[str, frozenset[str]]
    comovements: tuple[Comovement, ...]
    linear: bool
    model_block: Location
    equations: tuple[Equation, ...]
    static_equations: tuple[Equation, ...]
    steady_state_model: tuple[Assignment, ...] | None
    pinned: Mapping[str, Location]
    drifts: bool
    initval: Mapping[str, float]
    constants: Mapping[str, float]
    known_paths: Mapping[str, Mapping[int, float] | str]
    observables: tuple[str, ...]
    observation_trends: Mapping[str, Expr]
    initial_state: Mapping[tuple[str, int], Assignment]
    own_data: Mapping[str, tuple[float, ...]] | str | None
    written: Mapping[str, str]
    estimated: tuple[Estimated, ...]
    restrictions: tuple[Restriction, ...]
    scales: Mapping[str, Mapping[int, float]]
    options: Options
    listed: tuple[str, ...]
    estimation_refusal: str | None
    notices: tuple[str, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle recurses, and a long sum is deep. Once its nodes are stored arguments first, it need not.
        equations = (*self.equations, *self.static_equations)
        roots = [side for equation in equations for side in (equation.left, equation.right)]
        roots += [line.value for line in (*(self.steady_state_model or ()), *self.initial_state.values())]
        return _restore, (nodes_of([*roots, *self.observation_trends.values()]), vars(self))


def _restore(nodes: list[Expr], fields: dict[str, Any]) -> Spec:
    return Spec(**fields)
