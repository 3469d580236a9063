"""What to say of a steady state that is left unchecked: that a level drifts, or that the model is not at rest."""

import numpy as np

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.phrases import cite, listing
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.solve.program import Section, pack
from pymc_dsge.kernels.solve.steady import RESIDUAL_TOLERANCE, unmet


def drifting_levels(compiled: Compiled, slots: Floats) -> dict[str, float]:
    slopes = slots[compiled.system.sections[Section.DRIFTS]]
    return {name: x for name, x in zip(compiled.variables, slopes, strict=False) if abs(x) > 1e-12}


def drift_notice(compiled: Compiled, slots: Floats) -> str | None:
    """An observation trend is how a file gives Dynare a drift, so there the two agree."""
    spec, names = compiled.spec, drifting_levels(compiled, slots).keys()
    if not names or (
        names & spec.observation_trends.keys() and not (names & set(spec.observables)) - spec.observation_trends.keys()
    ):
        return None
    return (
        f"{spec.model_block}: the equations give a drift to {listing(names)}. It is carried through the likelihood, "
        "the smoother and forecasts. Dynare would drop it, so its results differ."
    )


def unrest(compiled: Compiled, slots: Floats) -> str | None:
    """The rest of a sentence on the model, if its residuals are no drift."""
    spec, sections = compiled.spec, compiled.system.sections
    rows, _, nodes = sections[Section.AT_REST].reshape(-1, 3).T
    wrong = unmet(pack(sections), slots, np.ascontiguousarray(rows), np.ascontiguousarray(nodes), RESIDUAL_TOLERANCE)
    if not wrong.size:
        return None
    table = listing((f"{slots[nodes[i]]:.3g} at {cite(spec.equations[rows[i]], spec.file)}" for i in wrong), most=5)
    return (
        f"is not at rest at its steady state, which Dynare leaves unchecked here. What remains is no drift, that is, "
        f"no constant growth of levels in linear equations: {table}. Correct the steady state."
    )
