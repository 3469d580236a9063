"""estimated_params with its _init, _bounds and _remove blocks, and the other blocks that set an estimation up."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.expr import Expr, Number
from pymc_dsge.formulas.places import fault
from pymc_dsge.formulas.rewrite import names_in
from pymc_dsge.modfile.options import read_command
from pymc_dsge.modfile.restrictions import read_restriction
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.shocks import subjects
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.spec import VAR_WEIGHT, Assignment, Estimated, Prior, PriorShape, Restriction
from pymc_dsge.modfile.state import Calibration, State
from pymc_dsge.modfile.stored import Value
from pymc_dsge.modfile.syntax import Syntax, parse, subtrees
from pymc_dsge.modfile.versions import CHOOSE, as_in_six, prior_readings

# ("parameter", name), ("stderr", name) or ("corr", first, second), the last two in declaration order.
Target = tuple[str, ...]

_SHAPES: dict[str, PriorShape] = {
    "beta_pdf": "beta",
    "gamma_pdf": "gamma",
    "normal_pdf": "normal",
    "uniform_pdf": "uniform",
    "inv_gamma_pdf": "inv_gamma1",
    "inv_gamma1_pdf": "inv_gamma1",
    "inv_gamma2_pdf": "inv_gamma2",
    "weibull_pdf": "weibull",
}
_FORMS = (
    "Write `name, [initial, [lower, upper,]] shape, mean, sd [, third, fourth, scale];` "
    "or, with no prior, `name [, initial [, lower, upper]];`."
)


def parameter_name(target: Target) -> str:
    return target[1] if target[0] == "parameter" else "_".join(target)


_OPTIONS = {
    "estimated_params": "overwrite",
    "estimated_params_init": "use_calibration",
    "irf_calibration": "relative_irf",
}


@dataclass
class EstimationSetup:
    """`entries` hold NaN for an initial value that was not given."""

    state: State
    entries: dict[Target, Estimated] = field(default_factory=dict)
    trends: dict[str, Expr] = field(default_factory=dict)
    initial_state: dict[tuple[str, int], Assignment] = field(default_factory=dict)
    use_calibration: bool = False
    bounded: dict[str, list[Restriction]] = field(default_factory=dict)
    # Options of earlier commands, which Dynare keeps, and which change what those blocks mean.
    lasting: set[str] = field(default_factory=set)

    def read(self, statement: Statement) -> None:
        keyword, where = statement.keyword, statement.where
        options, _ = read_command(statement.head)
        allowed = _OPTIONS.get(keyword)
        if unknown := [name for name in options if name != allowed]:
            raise fault(where, f"{keyword}({unknown[0]}) is not supported.")
        self.use_calibration |= "use_calibration" in options
        if keyword.endswith("_calibration"):
            self.lasting |= options.keys()
            self.state.budget.spend(where, 5 * len(statement.entries))
            self.bounded[keyword] = [read_restriction(keyword, entry, self.state) for entry in statement.entries]
            return
        if keyword == "estimated_params" and (options or self.state.dynare != 6):
            if self.entries and not options:
                readings = "in Dynare 5 this estimated_params replaces the last, and in Dynare 6 it adds to it."
                self.state.notices.append(
                    f"{where}: {readings} {CHOOSE}" if self.state.dynare is None else f"{where}: {readings}"
                )
            self.entries = {}
        for entry in statement.entries:
            self.state.budget.spend(entry.where, 5)
            if keyword == "observation_trends":
                self._read_trend(entry)
            elif keyword == "filter_initial_state":
                self._read_initial_state(entry)
            else:
                self._read_entry(keyword, entry)

    def _read_entry(self, keyword: str, entry: Chunk) -> None:
        subject, *written = parse("dynare", "estimated", entry).children
        fields = [each.children[0] if each.children else None for each in written]
        target = self._target(subject, entry, keyword)
        name = parameter_name(target)
        if keyword == "estimated_params":
            if target in self.entries:
                raise fault(entry.where, f"'{name}' is estimated twice; see {self.entries[target].where}.")
            self.entries[target] = self._estimated(name, fields, entry)
            return
        if keyword == "estimated_params_remove":
            if fields or self.entries.pop(target, None) is None:
                raise fault(entry.where, f"write only the name of something that is estimated, which '{name}' must be.")
            return
        is_init = keyword == "estimated_params_init"
        if len(fields) != (1 if is_init else 2):
            raise fault(entry.where, f"syntax error: write `name, {'initial' if is_init else 'lower, upper'};`.")
        values = [self._number(each, entry) for each in fields]
        if target not in self.entries:
            self.state.notices.append(f"{entry.where}: '{name}' is not estimated, so this line has no effect.")
        elif is_init:
            self.entries[target] = replace(self.entries[target], initial=values[0])
        else:
            lower, upper = _bounds(*values, entry=entry)
            self.entries[target] = replace(self.entries[target], lower=lower, upper=upper)

    def _target(self, subject: Syntax, entry: Chunk, keyword: str) -> Target:
        symbols = self.state.symbols
        if subject.data == "parameter":
            token = subject.children[0]
            if token.lower() == VAR_WEIGHT:
                return "parameter", VAR_WEIGHT
            if symbols.kinds.get(token) == "shock":
                raise fault(entry.where, f"'{token}' is a shock. To estimate its size, write `stderr {token}`.")
            return "parameter", symbols.expect(token, entry, keyword, "parameter")
        names = subjects(subject.children, entry, self.state)
        return str(subject.data), *sorted(names, key=list(symbols.kinds).index)

    def _number(self, tree: Syntax | None, entry: Chunk) -> float:
        return self.state.scalar(tree, entry).number if tree else math.nan

    def _estimated(self, name: str, fields: list[Syntax | None], entry: Chunk) -> Estimated:
        words = [str(each.children[0]) if each and each.data == "name" else "" for each in fields]
        split = next((i for i, word in enumerate(words) if "_pdf" in word.lower()), len(fields))
        if split == len(fields) > 3 and (word := next((w for w in words if did_you_mean(w, _SHAPES)), None)):
            split = words.index(word)
        prior = None
        if split < len(fields):
            if (shape := _SHAPES.get(words[split].lower())) is None:
                raise fault(entry.where, f"unknown prior shape '{words[split]}'.{did_you_mean(words[split], _SHAPES)}")
            values = [self._number(each, entry) for each in fields[split + 1 :]]
            if not 2 <= len(values) <= 5:
                raise fault(entry.where, f"syntax error: wrong number of fields after {words[split]}. {_FORMS}")
            prior = Prior(shape, *[*values, math.nan, math.nan][:4])
        if split not in (0, 1, 3):
            raise fault(entry.where, f"syntax error: wrong number of fields for '{name}'. {_FORMS}")
        initial, *bounds = [self._number(each, entry) for each in [*fields[:split], None, None, None][:3]]
        return Estimated(name, initial, *_bounds(*bounds, entry=entry), prior, entry.where)

    def _read_trend(self, entry: Chunk) -> None:
        state = self.state
        token, tree = parse("dynare", "trend", entry).children
        name = state.symbols.expect(token, entry, "observation_trends", "variable")
        if name not in state.structure.observables:
            raise fault(entry.where, f"'{name}' has an observation trend, but varobs does not list it.")
        trend = self._formula(tree, entry, "observation_trends")
        for node in names_in([trend]):
            if state.symbols.kinds[node.name] != "parameter":
                raise fault(entry.where, f"an observation trend may use only parameters, not '{node.name}'.")
        self.trends[name] = trend

    def _read_initial_state(self, entry: Chunk) -> None:
        if not (match := re.match(r"\s*(\w+)\s*\(\s*(0|-\s*\d{1,4})\s*\)\s*=", entry.text)):
            raise fault(entry.where, "syntax error: write `name(0) = value;`, with 0 or a lag such as -1.")
        _, left, right = parse("dynare", "equation", entry).children
        name = self.state.symbols.expect(left.children[0], entry, "filter_initial_state", "variable")
        value = self._formula(right, entry, "filter_initial_state")
        self.initial_state[name, int(match[2].replace(" ", ""))] = Assignment(name, value, entry.where)

    def _formula(self, tree: Syntax, entry: Chunk, context: str) -> Expr:
        """MATLAB's variables count with the values that they have now."""
        state, script = self.state, self.state.script
        used = {str(node.children[0]) for node in subtrees(tree) if node.data == "name"} - state.symbols.kinds.keys()
        held = {name: script.stored(script.read(name), name) for name in used}
        numbers: dict[str, Expr] = {name: Number(x.number) for name, x in held.items() if isinstance(x, Value)}
        return state.structure.translator.translate(tree, entry, context, numbers)

    def restrictions(self) -> tuple[Restriction, ...]:
        """A block replaces an earlier one of its kind."""
        kind: Any = "relative response" if "relative_irf" in self.lasting else "response"
        moments = self.bounded.get("moment_calibration", [])
        if moments and (filters := self.lasting & {"hp_filter", "bandpass_filter", "one_sided_hp_filter"}):
            message = (
                f"Dynare would apply the earlier option {min(filters)} to moment_calibration, which is not supported."
            )
            self.state.refusals.append(fault(moments[0].where, message))
        return *(replace(each, kind=kind) for each in self.bounded.get("irf_calibration", [])), *moments

    def started(self, calibration: Calibration) -> dict[Target, Estimated]:
        """The entries, each with the value that Dynare starts from."""
        result = {}
        for target, entry in self.entries.items():
            candidates = [entry.initial]
            if self.use_calibration or entry.prior is None:
                candidates.append(_calibrated(target, entry.prior, calibration))
            if prior := entry.prior:
                middle = (prior.third + prior.fourth) / 2 if prior.shape == "uniform" else math.nan
                candidates += [middle, prior.mean]
            lower, upper = as_in_six(entry) if self.state.dynare == 6 else (entry.lower, entry.upper)
            if self.state.dynare is None and (readings := prior_readings(entry)):
                self.state.notices.append(readings)
            initial = next((x for x in candidates if not math.isnan(x)), math.nan)
            result[target] = replace(entry, initial=initial, lower=lower, upper=upper)
        return result


def _bounds(lower: float, upper: float, *, entry: Chunk) -> tuple[float, float]:
    if lower > upper:
        raise fault(entry.where, f"the lower bound, {lower:g}, is above the upper bound, {upper:g}.")
    return -math.inf if math.isnan(lower) else lower, math.inf if math.isnan(upper) else upper


def _calibrated(target: Target, prior: Prior | None, calibration: Calibration) -> float:
    covariance = calibration.covariance
    if target[0] == "parameter":
        return calibration.number(target[1])
    if target[0] == "corr":
        return covariance.corr.get((target[1], target[2]), Value(0.0)).number
    size = covariance.size(target[1])
    return math.nan if size == 0 and prior and prior.shape == "inv_gamma1" else size
