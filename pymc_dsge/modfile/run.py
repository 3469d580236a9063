"""Carry out a file's statements, up to its first stoch_simul and then on to its first estimation."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import LimitError, Location, excerpt, fault
from pymc_dsge.matlab.blocks import nest
from pymc_dsge.matlab.faults import Raised, UnknownValueError
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.modfile import keywords
from pymc_dsge.modfile.estimated import EstimationSetup
from pymc_dsge.modfile.helpers import settle
from pymc_dsge.modfile.heteroskedastic import Heteroskedasticity
from pymc_dsge.modfile.known_paths import read_paths
from pymc_dsge.modfile.options import HONOURED, Option, read_command
from pymc_dsge.modfile.scanner import ASSIGNMENT, PRIOR, Statement
from pymc_dsge.modfile.shocks import read_shocks, read_sigma_e
from pymc_dsge.modfile.spec import Options
from pymc_dsge.modfile.state import Calibration, State
from pymc_dsge.modfile.steady import load_values, read_initval
from pymc_dsge.modfile.syntax import parse

_OF_ESTIMATION = (
    keywords.ESTIMATION_SETUP | keywords.CHANGING_LIKELIHOOD | keywords.SCALING | {"estimation", "data", PRIOR}
)
Doubt = UnknownValueError | None


@dataclass(frozen=True)
class Snapshot:
    """The state at a command, or at the end of the file."""

    command: str
    where: Location
    calibration: Calibration
    options: Options


def unsupported(statement: Statement, reason: str) -> ModelFileError:
    return fault(statement.where, f"{statement.keyword} is not supported ({reason}).")


class Run:
    """`solved` is the state at the first stoch_simul or estimation, and `estimation` that at the latter."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.setup = EstimationSetup(state)
        self.sizes = Heteroskedasticity(state)
        self.solved: Snapshot | None = None
        self.estimation: Snapshot | None = None
        self.listed: dict[str, None] = {}
        self._late_faults: list[ModelFileError] = []
        self._moved_estimated: Statement | None = None
        self._awaited: set[Statement] = set()
        self._unread_paths: list[Statement] = []
        self._last: Statement | Native | None = None

    def carry_out(self, statements: list[Statement | Native], end: Location) -> Snapshot:
        state, commands = self.state, [each for each in statements if isinstance(each, Statement)]
        # With observables, a later shocks block may hold their measurement errors.
        wanted = _OF_ESTIMATION | {"shocks"} if state.structure.observables else _OF_ESTIMATION
        self._awaited = {each for each in commands if each.keyword in wanted}
        before_forecast = takewhile(lambda each: each.keyword != "forecast", commands)
        self._unread_paths = [each for each in before_forecast if each.keyword == "shocks"]
        state.script.driver = self
        try:
            state.script.run_to_return(nest(statements))
        except _Finished as finished:
            rest = set(statements[statements.index(finished.args[0]) :] if finished.args[0] in statements else ())
            for statement in (each for each in self._unread_paths if each in rest):
                read_paths(statement, state, reached=False)
        except ModelFileError as error:
            if not self.solved or isinstance(error, _SetupError):
                raise
            state.refusals.append(error)
        state.script.driver = None
        if self.estimation:
            state.refusals += self._late_faults
        self._list_variables(statements)
        return self.solved or self._snapshot("end", end)

    def _list_variables(self, statements: list[Statement | Native]) -> None:
        """Those after the estimation count too, though they are not carried out and a fault in them harms nothing."""
        solving = [each for each in statements if isinstance(each, Statement) and each.keyword in keywords.SOLVING]
        for statement in solving[:100]:
            with suppress(ModelFileError):
                names = [] if statement.error else map(str, read_command(statement.head)[1])
                self.listed |= {name: None for name in names if self.state.symbols.kinds.get(name) == "variable"}

    def attempt(self, action: Callable[[], None]) -> None:
        """Once the model is solved, a fault can harm only an estimation that is yet to come."""
        try:
            action()
        except ModelFileError as error:
            is_awaited = isinstance(error, Raised) and self.state.script.catchers
            if not self.solved or is_awaited or isinstance(error, LimitError | _SetupError):
                raise
            self._late_faults.append(error)
            self.state.budget.spend(self.solved.where, 200)
        if self.estimation or (self.solved and not self._awaited):
            raise _Finished(self._last)

    def takes(self, item: Statement | Native) -> bool:
        """Carry out the statement if it is Dynare's."""
        doubt, self._last = self.state.script.doubt, item
        if isinstance(item, Statement):
            self._awaited.discard(item)
            self._command(item, doubt)
        elif "stoch_simul" in item.tokens and "=" in item.tokens:
            self._reach("stoch_simul", item.where, doubt)
        else:
            return False
        return True

    def _command(self, statement: Statement, doubt: Doubt) -> None:
        state, keyword, where = self.state, statement.keyword, statement.where
        state.budget.spend(where, 1 + len(statement.head.text) // 20)
        if keyword in keywords.STRUCTURE:
            return
        if keyword in keywords.REFUSED:
            raise unsupported(statement, keywords.REFUSED[keyword])
        if keyword in keywords.CHANGING_LIKELIHOOD or keyword == PRIOR:
            what = f"`{excerpt(statement.head.text)}`" if keyword == PRIOR else keyword
            state.refusals.append(fault(where, f"{what} changes the estimation and is not supported."))
        elif keyword in keywords.SCALING:
            self._scale(statement, doubt)
        elif keyword in keywords.ESTIMATION_SETUP:
            self._set_up(statement, doubt)
        elif keyword in keywords.SOLVING:
            self._solve(statement, doubt)
        elif statement.error:
            raise statement.error
        elif keyword == ASSIGNMENT:
            self._assign(statement, doubt)
        elif keyword in keywords.OTHER_STATE:
            self._change_state(statement, doubt)
        else:
            self._skip(statement)
            if keyword in keywords.SETTING_SAMPLE:
                self._keep_sample(statement, doubt)

    def _assign(self, statement: Statement, doubt: Doubt) -> None:
        state, head = self.state, statement.head
        token, expression = parse("dynare", "assignment", head).children
        if token in state.symbols.removed:
            return
        if (kind := state.symbols.kinds.get(token)) != "parameter":
            cure = "Equations belong in the model block, and guesses in initval."
            raise fault(statement.where, f"'{token}' is a {kind or 'field'}, not a parameter. {cure}")
        value = state.evaluate(expression, head, f"the parameter '{token}'")
        state.set_parameter(str(token), doubt or value, statement.where)

    def _change_state(self, statement: Statement, doubt: Doubt) -> None:
        state, keyword, where = self.state, statement.keyword, statement.where
        if keyword in ("steady", "check", "resid", "calib_smoother"):
            if keyword != "resid":
                self._set_options(statement)
            if keyword in ("steady", "resid"):
                settle(state, where, variables=keyword == "steady")
        elif keyword in ("data", "set_time"):
            self._choose_data(statement, doubt)
        elif doubt:
            raise doubt
        elif keyword == "shocks":
            read_shocks(statement, state)
            if statement in self._unread_paths:
                read_paths(statement, state)
        elif keyword == "sigma_e":
            read_sigma_e(statement, state)
        elif keyword in ("initval", "endval"):
            read_initval(statement, state)
        elif keyword == "unit_root_vars":
            state.options.set("diffuse_filter", Option(1.0, where), keyword)
        else:
            load_values(statement.head.text.strip().strip("()").strip().strip("'\""), where, state)

    def _choose_data(self, statement: Statement, doubt: Doubt) -> None:
        """A fault here harms only the estimation."""
        try:
            if statement.keyword == "set_time":
                self.state.options.set_time(statement.head.text)
            elif doubt:
                raise doubt
            else:
                self.state.options.set_data(read_command(statement.head)[0], statement.where)
        except ModelFileError as error:
            self.state.refusals.append(error)

    def _scale(self, statement: Statement, doubt: Doubt) -> None:
        """A fault here harms only the estimation."""
        try:
            if error := statement.error or doubt:
                raise error
            self.sizes.read(statement)
        except ModelFileError as error:
            self.state.refusals.append(error)

    def _set_options(self, statement: Statement) -> None:
        if statement.error:
            raise statement.error
        keyword, head = statement.keyword, statement.head
        options, names = read_command(head)
        if names and keyword in ("steady", "check"):
            raise fault(statement.where, f"syntax error: a ';' is missing after {keyword}.")
        for name in names:
            if not name.startswith("AUX_"):
                self.state.symbols.expect(name, head, f"the list after {keyword}", "variable")
        self.setup.lasting |= {key for key, option in options.items() if option.value != 0 or key == "relative_irf"}
        for key, option in options.items():
            self.state.options.set(key, option, keyword)

    def _set_up(self, statement: Statement, doubt: Doubt) -> None:
        try:
            if error := statement.error or doubt:
                raise error
            self.setup.read(statement)
        except UnknownValueError as error:
            self.state.refusals.append(error)
        except ModelFileError as error:
            raise _SetupError(str(error)) from None

    def _solve(self, statement: Statement, doubt: Doubt) -> None:
        state, keyword = self.state, statement.keyword
        state.options.order = None
        try:
            self._set_options(statement)
        except ModelFileError as error:
            if not self.solved:
                raise
            self._late_faults.append(error)
        order = state.options.order
        if keyword == "estimation" or not self.solved:
            if order and order.value != 1:
                asked = f"{order.value:g}" if isinstance(order.value, float) else order.value
                state.notices.append(f"{order.where}: order={asked} is asked for, but the solution is first-order.")
            elif not order and keyword == "stoch_simul" and not state.structure.linear:
                message = "stoch_simul without order=1 is second-order in Dynare, but the solution is first-order."
                state.notices.append(f"{statement.where}: {message}")
        self._reach(keyword, statement.where, doubt)

    def _reach(self, command: str, where: Location, doubt: Doubt) -> None:
        if doubt and (command == "estimation" or not self.solved):
            self.state.notices.append(f"{where}: this {command} is taken to be reached, although {doubt}")
        if command == "estimation":
            self.estimation = self._snapshot(command, where)
        elif self._moved_estimated and not self.solved:
            raise unsupported(self._moved_estimated, "before stoch_simul, since it changes parameters")
        self.solved = self.solved or self._snapshot(command, where)
        settle(self.state, where)
        # Dynare 5 puts each simulated variable in the workspace, under its own name.
        workspace = self.state.script.base.variables
        simulated = UnknownValueError(f"{where}: this {command} may put its own results in the workspace.")
        workspace |= {name: simulated for name in self.state.symbols.names("variable") if name in workspace}

    def _snapshot(self, command: str, where: Location) -> Snapshot:
        state = self.state
        if not self.solved:
            for name, line in state.only_in_workspace.items():
                state.notices.append(
                    f"{line}: as in Dynare, this sets a MATLAB variable and leaves the parameter '{name}' as it "
                    "was. To set the parameter, start a line with its name, or use set_param_value."
                )
        return Snapshot(command, where, state.calibration.copy(), state.options.final(where)[0])

    def _skip(self, statement: Statement) -> None:
        state, keyword, where = self.state, statement.keyword, statement.where
        text = statement.head.text
        if keyword != "planner_objective" and "=" in text.rpartition(")")[2]:
            raise fault(where, f"syntax error: a ';' is missing after {keyword}.")
        if keyword in keywords.PERFECT_FORESIGHT:
            if not self.solved:
                message = "perfect-foresight simulation is skipped; the model is read for its first-order solution."
                state.notices.append(f"{where}: {keyword}: {message}")
            return
        if keyword in keywords.MOVING_ESTIMATED:
            self._moved_estimated = statement if self.setup.entries else None
            if lasting := HONOURED.intersection(read_command(statement.head)[0]):
                message = f"{keyword} sets {min(lasting)}, which may carry over to the estimation"
                self._late_faults.append(fault(where, f"{message}. Move it after estimation."))
        state.skipped.setdefault(keyword, where)

    def _keep_sample(self, statement: Statement, doubt: Doubt) -> None:
        keyword, head = statement.keyword, statement.head
        # A number of lags may follow the options.
        options, _ = read_command(replace(head, text=head.text[: head.text.rfind(")") + 1]))
        for name, option in options.items():
            if name not in HONOURED or (keyword, name) == ("realtime_shock_decomposition", "presample"):
                continue
            if doubt:
                self._late_faults.append(doubt)
            else:
                self.state.options.set(name, option, keyword)


class _Finished(Exception):
    """Nothing after this statement matters."""


class _SetupError(ModelFileError):
    """A mistake in estimated_params or its kin, which Dynare rejects wherever in the file it stands."""
