"""A file's structure and the outcome of its statements, put together as a Spec."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pymc_dsge.errors import nearest
from pymc_dsge.formulas.expr import Expr, Name, fold
from pymc_dsge.formulas.places import Location, excerpt
from pymc_dsge.formulas.rewrite import Substitution, names_in
from pymc_dsge.matlab.faults import UnknownValueError
from pymc_dsge.modfile import likelihood
from pymc_dsge.modfile.dsge_var import with_dsge_var
from pymc_dsge.modfile.equations import sides, substitute, systems
from pymc_dsge.modfile.estimated import Target
from pymc_dsge.modfile.helpers import Helpers
from pymc_dsge.modfile.parameters import build_table
from pymc_dsge.modfile.run import Run, Snapshot
from pymc_dsge.modfile.spec import Assignment, Equation, Estimated, Spec
from pymc_dsge.modfile.state import Calibration, State
from pymc_dsge.modfile.written import own_data


def assemble(text: str, model_block: Location, run: Run, solved: Snapshot) -> Spec:
    state, structure, symbols = run.state, run.state.structure, run.state.symbols
    later = run.estimation
    if later and not any(value.number for value in solved.calibration.covariance.stderr.values()):
        # A stoch_simul before any shock has a size shows nothing, so the sizes are those of the estimation.
        solved = replace(solved, calibration=replace(solved.calibration, covariance=later.calibration.covariance))
    # Measurement errors play no part in stoch_simul, so those given after it count too.
    calibration = solved.calibration.copy()
    calibration.covariance.update(state.calibration.covariance, structure.observables, replace=bool(later))
    estimated = run.setup.started(later.calibration if later else solved.calibration)
    helpers = _read_helpers(run, calibration, estimated)
    equations = helpers.equations(structure.equations)
    needed, assigned = _needed(run, helpers.lines, equations)
    _check_values(state, calibration, needed)
    table = build_table(state, calibration, estimated, needed | assigned, solved.command == "estimation")

    restrictions = run.setup.restrictions()
    options, refusals = state.options.final((later or solved).where)
    if later is None:
        options = solved.options
    scales = run.sizes.cells(
        options.heteroskedastic_filter, [target[1] for target in estimated if target[0] == "parameter"]
    )
    refusals = [*state.refusals, *refusals, *likelihood.estimated_in_shocks(state, estimated)]
    if later and solved.command != "estimation":
        refusals += likelihood.changes(state, solved, later, estimated, needed)

    def rename(node: Name) -> Expr:
        return Name(table.renamed[node.name]) if node.name in table.renamed else node

    def new(name: str) -> str:
        return table.renamed.get(name, name)

    renaming = Substitution(rename)
    dynamic, static = systems(
        structure, equations, {name: calibration.number(name) for name in symbols.names("parameter")}
    )
    steady = [replace(line, target=new(line.target), value=renaming(line.value)) for line in helpers.lines]
    if table.renamed:
        dynamic, static = substitute(dynamic, renaming), substitute(static, renaming)
    constants = symbols.names("deterministic shock")
    initval = {name: x for name, x in calibration.initval.items() if symbols.kinds[name] != "deterministic shock"}
    initval |= {log: math.log(initval[name]) for name, log in structure.logged.items() if initval.get(name, 0) > 0}
    _add_notices(state, assigned)
    spec = Spec(
        file=state.file,
        text=text,
        loaded=state.script.folder.kept,
        dynare=state.dynare or 5,
        variables=tuple(symbols[name] for name in symbols.names("variable")),
        shocks=tuple(symbols[name] for name in symbols.names("shock")),
        parameters=tuple(
            replace(symbols[name], name=new(name)) for name in symbols.names("parameter") if name not in table.merged
        ),
        calibration={name: value.number for name, value in table.values.items()},
        computed_from={name: value.sources for name, value in table.values.items()},
        comovements=tuple(table.comovements),
        linear=structure.linear,
        model_block=model_block,
        equations=dynamic,
        static_equations=static if any("dynamic" in equation.tags for equation in dynamic) else dynamic,
        steady_state_model=tuple(steady) if structure.steady_block or state.steady_file else None,
        pinned={new(name): where for name, where in helpers.pinned.items()},
        drifts=True,
        initval=initval,
        constants={name: calibration.initval.get(name, 0.0) for name in constants},
        known_paths=state.known_paths,
        observables=tuple(structure.observables),
        observation_trends={name: renaming(trend) for name, trend in run.setup.trends.items()},
        initial_state={key: replace(line, value=renaming(line.value)) for key, line in run.setup.initial_state.items()},
        own_data=own_data(state, (later or solved).where),
        written=state.script.folder.written,
        estimated=tuple(
            replace(entry, name=new(entry.name)) if target[0] == "parameter" else entry
            for target, entry in estimated.items()
        ),
        restrictions=restrictions,
        scales=scales,
        options=replace(options, loglinear=solved.options.loglinear),
        listed=tuple(run.listed),
        estimation_refusal=str(refusals[0]) if refusals else None,
        notices=tuple(dict.fromkeys(state.notices)),
    )
    return with_dsge_var(spec, (later or solved).where)


def _read_helpers(run: Run, calibration: Calibration, estimated: Mapping[Target, Estimated]) -> Helpers:
    state = run.state
    starts = {target[1]: entry.initial for target, entry in estimated.items() if target[0] == "parameter"}
    values = {name: calibration.number(name) for name in state.symbols.names("parameter")}
    values |= {name: x for name, x in starts.items() if math.isnan(values.get(name, 0.0))}
    moving = starts.keys() | {node.name for node in names_in(sides(state.structure.equations))}
    state.calibration.initval = dict(calibration.initval)
    return Helpers(state, values, moving).steady_state()


def _needed(run: Run, lines: list[Assignment], equations: list[Equation]) -> tuple[set[str], set[str]]:
    """The names whose values the model reads from the calibration, and those that the steady state sets."""
    structure = run.state.structure
    needed: set[str] = set()
    assigned = {line.target for line in lines if line.kind == "root"}
    seen: dict[Expr, None] = {}

    def visit(node: Expr, args: list[None]) -> None:
        if isinstance(node, Name) and node.name not in assigned:
            needed.add(node.name)

    for line in lines:
        fold(line.value, visit, seen)
        assigned.add(line.target)
    factors = [trend.factor for trend in (structure.trends | structure.deflators).values()]
    roots = [*sides(equations), *run.setup.trends.values(), *factors]
    roots += [line.value for line in run.setup.initial_state.values()]
    return needed | {node.name for node in names_in(roots)} - assigned, assigned


def _check_values(state: State, calibration: Calibration, needed: set[str]) -> None:
    for name, value in calibration.parameters.items():
        if isinstance(value, UnknownValueError):
            if name in needed:
                raise UnknownValueError(f"{value} The parameter '{name}' needs this ({calibration.where[name]}).")
            state.notices.append(f"{value} So '{name}' has no value, but the model does not need it.")
    helpers = [name for name in state.script.base.variables if name not in state.symbols.kinds]
    unset = [name for name in state.symbols.names("parameter") if math.isnan(calibration.number(name))]
    for name in [name for name in unset if name in needed][:20]:
        if helper := nearest(name, helpers):
            message = f"'{name}' has no value, while '{helper}', which is not a parameter, is given one."
            state.notices.append(f"{state.symbols[name].where}: {message}")


def _add_notices(state: State, assigned: set[str]) -> None:
    structure = state.structure
    left_out = [name for name in state.symbols.names("variable") if name not in assigned]
    if structure.steady_block and left_out and not state.steady_file:
        names = excerpt(", ".join(left_out), 200)
        message = f"steady_state_model does not set {names}; each stays at its initval, or at 0."
        state.notices.append(f"{structure.steady_block}: {message}")
    if state.skipped:
        first = next(iter(state.skipped.values()))
        message = f"skipped from here on, as not part of the model: {excerpt(', '.join(state.skipped), 300)}."
        state.notices.append(f"{first}: {message}")
