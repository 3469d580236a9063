"""Status codes turned into sentences."""

import numpy as np
from numpy.typing import ArrayLike

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.determinacy import Dynamics, explain_redundancy, explain_roots
from pymc_dsge.core.drift import unrest
from pymc_dsge.core.phrases import cite, listing
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section


def explain_solution(program: Program, theta: ArrayLike) -> str | None:
    """Why there is no solution at theta; None if there is one."""
    compiled, (status, solved) = program.compiled, program.solve(theta)
    if status == Status.OK:
        return None
    if bad := [name for name, value in zip(program.free, np.asarray(theta), strict=True) if not np.isfinite(value)]:
        reason = f"cannot be solved: these parameters have no finite value: {listing(bad)}."
    elif status == Status.NO_STEADY_STATE:
        reason = _no_steady_state(compiled, solved.slots)
    elif status == Status.NOT_FINITE:
        reason = _not_finite(compiled, solved.slots)
    elif status == Status.NOT_A_COVARIANCE:
        pairs = listing(pair.parameter for pair in compiled.spec.comovements)
        reason = f"has shocks whose covariance matrix is not positive semi-definite. Check {pairs}."
    elif status == Status.SINGULAR_SYSTEM:
        reason = explain_redundancy(Dynamics(program, solved.slots))
    elif status == Status.QZ_FAILED:
        reason = "cannot be solved at these parameters: its roots could not be computed and ordered."
    else:
        reason = explain_roots(Dynamics(program, solved.slots), status)
    return f"{compiled.spec.model_block}: the model {reason}"


def _no_steady_state(compiled: Compiled, slots: Floats) -> str:
    spec, sections = compiled.spec, compiled.system.sections
    lines, source = spec.steady_state_model or (), compiled.steady_source
    tests, roots = ([line for line in lines if line.kind == kind] for kind in ("failure", "root"))
    for line, residual in zip(roots, slots[sections[Section.DEFINING]], strict=False):
        if not abs(residual) < 1e-8:
            return f"has no steady state at these parameters: no root is found for the search at {line.where}."
    for line, failed in zip(tests, slots[sections[Section.FAILURES]], strict=True):
        if failed:
            return f"has no steady state at these parameters: the test at {line.where} leads to a failure."
    levels = slots[sections[Section.STEADY_STATE]]
    residuals = slots[sections[Section.RESIDUALS]]
    sizes = np.nan_to_num(abs(residuals), nan=np.inf)
    wrong = [i for i in np.argsort(-sizes, kind="stable") if sizes[i] > min(slots[sections[Section.LIMITS][1]], 1e300)]
    table = listing((f"{residuals[i]:.3g} at {cite(spec.static_equations[i], spec.file)}" for i in wrong), most=5)
    undefined = listing(name for name, level in zip(compiled.variables, levels, strict=True) if not np.isfinite(level))
    if undefined and spec.options.loglinear and not wrong:
        return f"is solved in logarithms (loglinear), but the steady state of {undefined} is not positive."
    if not (undefined or wrong) and (reason := unrest(compiled, slots)):
        return reason
    if spec.steady_state_model is not None:
        if undefined:
            return f"has no steady state at these parameters: {source} gives no real number for {undefined}."
        return f"is not at rest at the values from {source}. The residuals are {table}."
    if spec.linear and np.isfinite(residuals).all():
        return (
            f"has no steady state at these parameters; the residuals are {table}. "
            "A unit root with a drift has none: add the option diffuse_filter to have the drift carried."
        )
    if spec.linear:
        return f"has coefficients that are not finite at these parameters; the residuals are {table}."
    found = f"The largest residuals are {table}. " if table else "Its equations have no finite derivatives there. "
    return f"has no steady state that could be found from initval. {found}Give better guesses, or a steady_state_model."


def _not_finite(compiled: Compiled, slots: Floats) -> str:
    spec = compiled.spec
    rows, _, entries = compiled.system.sections[Section.JACOBIAN].reshape(-1, 3).T
    bad = [spec.equations[i] for i in rows[~np.isfinite(slots[entries])] if i < len(spec.equations)]
    if not bad:
        return "has shock sizes or responses that are too large to compute with at these parameters."
    lines = listing((cite(equation, spec.file) for equation in bad), most=5)
    return f"has derivatives that are not finite at these parameters, at {lines}. Look for a division by zero."
