"""The table of all parameters: those declared, and those made for the sizes and comovements of shocks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.modfile.covariance import Covariance, Pair, same
from pymc_dsge.modfile.estimated import Target, parameter_name
from pymc_dsge.modfile.spec import Comovement, Estimated
from pymc_dsge.modfile.state import Calibration, State
from pymc_dsge.modfile.stored import Value


@dataclass
class Table:
    """`renamed` maps a declared name that a generated one has taken to its new name; `merged` ones are gone."""

    values: dict[str, Value] = field(default_factory=dict)
    comovements: list[Comovement] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)
    merged: set[str] = field(default_factory=set)


def build_table(
    state: State,
    calibration: Calibration,
    estimated: Mapping[Target, Estimated],
    used: set[str],
    estimating: bool,
) -> Table:
    """`used` has the names in equations, and `estimating` says that the state is that at an estimation."""
    table = Table()
    generated = _generated(state, calibration.covariance, estimated, estimating, table)
    for name in generated:
        _settle_clash(name, generated[name], state, calibration, used, ("parameter", name) in estimated, table)
    for name in state.symbols.names("parameter"):
        value = calibration.parameters.get(name)
        if not isinstance(value, Value) or math.isnan(value.number):
            entry = estimated.get(("parameter", name))
            value = Value(entry.initial if entry else math.nan)
        if name not in table.merged:
            table.values[table.renamed.get(name, name)] = value
    table.values |= generated
    for name, value in table.values.items():
        sources = frozenset(table.renamed.get(source, source) for source in value.sources)
        table.values[name] = Value(value.number, sources - {name})
    return table


def _generated(
    state: State,
    covariance: Covariance,
    estimated: Mapping[Target, Estimated],
    estimating: bool,
    table: Table,
) -> dict[str, Value]:
    covariance.check_symmetric()
    symbols = state.symbols
    order = {name: place for place, name in enumerate(symbols.names("shock") + symbols.names("variable"))}
    given = {(a, b) for a, b in covariance.cov if order[a] < order[b]}
    pairs = given | {(target[1], target[2]) for target in estimated if target[0] == "corr"}
    paired = {name for pair in pairs for name in pair}
    values: dict[str, Value] = {}
    for name in order:
        entry, size = estimated.get(("stderr", name)), covariance.stderr.get(name)
        if entry and (size is None or math.isnan(size.number)):
            size = Value(entry.initial)
        if size or symbols.kinds[name] == "shock" or name in paired:
            values[f"stderr_{name}"] = size or Value(0.0)
    for a, b in sorted(pairs, key=lambda pair: (order[pair[0]], order[pair[1]])):
        scale = values[f"stderr_{a}"].number * values[f"stderr_{b}"].number
        rebuilt = estimating and rebuilds(symbols.kinds[a], estimated, state)
        is_corr, value = _comovement((a, b), covariance, estimated.get(("corr", a, b)), scale, rebuilt)
        name = parameter_name(("corr" if is_corr else "cov", a, b))
        if name in values:
            raise fault(symbols[a].where, f"two pairs of shocks would share the name '{name}'. Rename '{a}'.")
        values[name] = value
        table.comovements.append(Comovement(name, "corr" if is_corr else "cov", a, b))
    return values


def rebuilds(kind: str, estimated: Mapping[Target, Estimated], state: State) -> bool:
    """Whether estimation computes the covariances of this kind of name anew from the correlations."""
    return any(target[0] != "parameter" and state.symbols.kinds[target[1]] == kind for target in estimated)


def _comovement(
    pair: Pair, covariance: Covariance, entry: Estimated | None, scale: float, rebuilt: bool
) -> tuple[bool, Value]:
    """Whether the pair's parameter is a correlation, and its value."""
    corr, cov = covariance.corr.get(pair), covariance.cov.get(pair)
    if corr and (covariance.corr_holds(pair) or (rebuilt and corr.number)):
        return True, corr
    if cov is None:
        return True, Value(entry.initial if entry else 0.0)
    if entry:
        return True, Value(cov.number / scale if scale else entry.initial, cov.sources)
    return False, cov


def _settle_clash(
    name: str,
    value: Value,
    state: State,
    calibration: Calibration,
    used: set[str],
    estimated: bool,
    table: Table,
) -> None:
    kind = state.symbols.kinds.get(name)
    if kind is None and name not in used:
        return
    if kind not in (None, "parameter", "model-local variable"):
        where: Location = state.symbols[name].where
        raise fault(where, f"the {kind} '{name}' has the name of a shock's size or correlation. Rename it.")
    if name in value.sources and same(calibration.number(name), value.number) and not (name in used or estimated):
        table.merged.add(name)
        return
    new = f"{name}_param"
    while new in state.symbols.kinds or new in used:
        new += "_"
    table.renamed[name] = new
    if kind == "parameter":
        state.notices.append(
            f"{state.symbols[name].where}: '{name}' is the name of a shock's size or correlation, so the parameter "
            f"declared here goes by '{new}'."
        )
