"""Reasons why the likelihood of the model as read would not be the one that Dynare computes."""

from collections.abc import Iterator, Mapping

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.modfile.covariance import same
from pymc_dsge.modfile.estimated import Target
from pymc_dsge.modfile.parameters import rebuilds
from pymc_dsge.modfile.run import Snapshot
from pymc_dsge.modfile.spec import Estimated
from pymc_dsge.modfile.state import State


def estimated_in_shocks(state: State, estimated: Mapping[Target, Estimated]) -> Iterator[ModelFileError]:
    for name, where in state.in_shocks_block.items():
        if ("parameter", name) in estimated:
            yield fault(
                where,
                f"'{name}' is estimated, but the shocks block is evaluated only once, so the shock would not follow "
                "it. Dynare refuses this too. Estimate `stderr SHOCK`, or multiply the shock in the equations.",
            )


def changes(
    state: State, solved: Snapshot, later: Snapshot, estimated: Mapping[Target, Estimated], needed: set[str]
) -> Iterator[ModelFileError]:
    """What changes between the first stoch_simul and the estimation, and is not then estimated."""

    def changed(what: str, where: Location | None) -> ModelFileError:
        return fault(
            where or later.where,
            f"{what} changes between the stoch_simul at {solved.where}, whose model is the one read, and the "
            f"estimation at {later.where}. Remove that stoch_simul, or move it after the estimation.",
        )

    before, after = solved.calibration, later.calibration
    if solved.options.loglinear != later.options.loglinear:
        yield changed("the option loglinear", None)
    for name in state.symbols.names("parameter"):
        is_fixed = name in needed and ("parameter", name) not in estimated
        if is_fixed and not same(before.number(name), after.number(name)):
            yield changed(f"the parameter '{name}'", after.where.get(name))
    computed = set() if state.steady_file else {line.target for line in state.structure.steady_state_model}
    for name in state.symbols.names("shock", "deterministic shock", "variable"):
        # A variable's initval is only a guess, unless steady_state_model leaves it as the steady state.
        is_guess = state.symbols.kinds[name] == "variable" and (name in computed or not computed)
        if not is_guess and before.initval.get(name, 0.0) != after.initval.get(name, 0.0):
            yield changed(f"the steady state of '{name}'", None)
    old, new = before.covariance, after.covariance
    for name in state.symbols.names("shock"):
        if ("stderr", name) not in estimated and not same(old.size(name), new.size(name)):
            yield changed(f"the variance of '{name}'", new.where.get(name))
    rebuilt = rebuilds("shock", estimated, state)
    for a, b in {**old.cov, **new.cov}:
        if state.symbols.kinds[a] != "shock" or ("corr", a, b) in estimated or ("corr", b, a) in estimated:
            continue
        old_corr = old.corr[a, b].number if old.corr_holds((a, b)) else 0.0
        new_corr = new.corr[a, b].number if (a, b) in new.corr else 0.0
        as_correlations = rebuilt and (old_corr or new_corr)
        if not (same(old_corr, new_corr) if as_correlations else same(old.entry(a, b), new.entry(a, b))):
            yield changed(f"the comovement of '{a}' and '{b}'", new.where.get((a, b)))
