"""Programs for what rests on the observables' unconditional moments."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.likelihood import likelihood_program, typical_solution
from pymc_dsge.core.observability import unit_root_loadings
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Sample
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.solve.program import Start
from pymc_dsge.kernels.solve.solved import Solved


def moments_program(compiled: Compiled, names: Sequence[str], purpose: str, sample: Sample | None = None) -> Program:
    """`purpose` is the subject of any refusal. With a sample, trends are refused: its moments would not settle.

    Observables for which the sample has no value at all are left out.
    """
    spec = compiled.spec
    if sample is not None and spec.observation_trends:
        raise DSGEError(
            f"{purpose} needs observables without trends, but {spec.file} gives one to "
            f"{listing(spec.observation_trends)} (observation_trends). Observe growth rates instead."
        )
    if sample is not None and not (seen := sample.frame.notna().any()).all():
        compiled = Compiled(replace(spec, observables=tuple(seen.index[seen])))
    if spec.initial_state or spec.restrictions:
        compiled = Compiled(replace(compiled.spec, initial_state={}, restrictions=()))
    sample = Sample(pd.DataFrame(), 0, 0, None, None) if sample is None else sample
    program = likelihood_program(compiled, replace(sample, start=Start.STATIONARY), names)
    if (solved := typical_solution(program, compiled.starting_points(names))) is not None:
        refuse_unit_roots(compiled, solved, purpose)
    return program


def refuse_unit_roots(compiled: Compiled, solved: Solved, purpose: str) -> None:
    spec = compiled.spec
    if drifting := [name for name in unit_root_loadings(compiled, solved)[1] if name in spec.observables]:
        raise DSGEError(
            f"{purpose} needs stationary observables, but in {spec.file} a unit root moves {listing(drifting)}. "
            "Observe growth rates instead."
        )
