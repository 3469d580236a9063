"""Run every check."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.densities import file_densities, quantiles
from pymc_dsge.core.determinacy import Dynamics
from pymc_dsge.core.drift import drifting_levels, unrest
from pymc_dsge.core.explain import explain_solution
from pymc_dsge.core.likelihood import Likelihood
from pymc_dsge.core.observability import unit_root_loadings
from pymc_dsge.core.phrases import cite, counted, listing
from pymc_dsge.core.restrictions import broken
from pymc_dsge.core.sample import Sample
from pymc_dsge.diagnosis.data_fit import misfits
from pymc_dsge.diagnosis.findings import Diagnosis
from pymc_dsge.diagnosis.outliers import outliers
from pymc_dsge.errors import ModelFileError
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.kernels.runtime.status import Status
from pymc_dsge.kernels.solve.program import Section, section
from pymc_dsge.kernels.solve.solved import Solved
from pymc_dsge.modfile.spec import VAR_WEIGHT

PRIOR_DRAWS = 400


def check_model(compiled: Compiled, sample: Sample | None) -> Diagnosis:
    """With the priors of the file, if it has any."""
    spec, draws, fault = compiled.spec, None, None
    if any(entry.prior for entry in spec.estimated):
        try:
            densities = file_densities(spec).values()
            draws = quantiles(densities, np.random.default_rng(0).random((PRIOR_DRAWS, len(densities))))
        except ModelFileError as error:
            fault = str(error)
    diagnosis = diagnose(compiled, sample, [entry.name for entry in spec.estimated], draws)
    if spec.estimated and draws is None and not fault:
        diagnosis.notes.append("No parameter has a prior, so estimation is by maximum likelihood.")
    diagnosis.warnings += sample.surprises(spec) if sample else []
    diagnosis.errors += [fault] if fault else []
    return diagnosis


def diagnose(
    compiled: Compiled, sample: Sample | None, names: Sequence[str], draws: Floats | None, has_scales: bool = False
) -> Diagnosis:
    """`draws` of the parameters `names` come from their prior. `has_scales` if any are estimated."""
    found, spec = Diagnosis(), compiled.spec
    likelihood = None if sample is None else Likelihood(compiled, sample, names)
    starts = [theta for theta in compiled.starting_points(names) if np.isfinite(theta).all()]
    if not starts and draws is not None:
        starts = [np.median(draws, axis=0)]
    if likelihood is None:
        compiled.check_free(names)
    if not starts:
        unset = listing(name for name in names if not np.isfinite(spec.calibration[name]))
        found.errors.append(f"{spec.file} gives no value to {unset}, so the model cannot be solved.")
        return found
    program = compiled.program(names, starts) if likelihood is None else likelihood._program
    solvable = [theta for theta in starts if program.solve(theta)[0] == Status.OK]
    theta = (solvable or starts)[0]
    status, solved = program.solve(theta)
    _describe(found, program, status, solved)
    if status != Status.OK:
        found.errors.append(str(explain_solution(program, theta)))
        return found
    if theta is not starts[0]:
        found.warnings.append(
            f"At the calibration: {explain_solution(program, starts[0])} The initial values do solve."
        )
    if idle := [name for name in names if name not in compiled.system.used and name != VAR_WEIGHT]:
        found.warnings.append(f"No equation uses {listing(idle)}, so the data can say nothing of the value.")
    if draws is not None:
        _prior_share(found, program, draws)
    if likelihood is not None:
        values = [likelihood(theta) for theta in solvable]
        if max(values) == -np.inf and broken(program, solved) and draws is not None:
            if any(likelihood(each) > -np.inf for each in draws):
                found.warnings.append(f"{likelihood.explain(theta)} The search will start from the prior instead.")
            else:
                found.errors.append(
                    f"{likelihood.explain(theta)} Nor has any of {len(draws)} draws from the prior a likelihood."
                )
        elif max(values) == -np.inf:
            found.errors.append(str(likelihood.explain(theta)))
        else:
            data = likelihood.data
            found.notes.append(
                f"The log-likelihood of {counted(len(spec.observables), 'observable', 'observables')} over "
                f"{data.index[0]} to {data.index[-1]} is {next(v for v in values if v > -np.inf):.4f}."
            )
        references = [point[None] for point in solvable] + ([] if draws is None else [draws])
        found.warnings += misfits(program, likelihood.data, references, unit_root_loadings(compiled, solved)[1])
        if not has_scales and sample and (words := outliers(sample)):
            found.warnings.append(words)
        if empty := [str(name) for name, column in likelihood.data.items() if column.isna().all()]:
            found.warnings.append(f"The sample has no observation of {listing(empty)}.")
    return found


def _describe(found: Diagnosis, program: Program, status: Status, solved: Solved) -> None:
    compiled, spec = program.compiled, program.compiled.spec
    found.residuals = pd.Series(
        solved.slots[compiled.system.sections[Section.RESIDUALS]],
        index=pd.Index([cite(equation, spec.file) for equation in spec.static_equations], name="equation"),
        name="residual",
    )
    if status == Status.NO_STEADY_STATE:
        return
    worst = int(found.residuals.abs().to_numpy().argmax())
    size, where = abs(found.residuals.iloc[worst]), found.residuals.index[worst]
    if reason := unrest(compiled, solved.slots):
        found.warnings.append(f"The model {reason}")
    elif levels := drifting_levels(compiled, solved.slots):
        found.notes.append(f"These levels drift, a period: {listing(f'{k} by {x:.4g}' for k, x in levels.items())}.")
    elif size > 1e-8:
        found.warnings.append(f"The steady state is not exact: the residual at {where} is {size:.2g}.")
    else:
        found.notes.append(f"The steady state holds; its largest residual is {size:.2g}.")
    if status in (Status.OK, Status.INDETERMINATE, Status.EXPLOSIVE, Status.RANK_CONDITION):
        dynamics = Dynamics(program, solved.slots)
        found.roots = dynamics.roots()
    if status == Status.OK:
        found.notes.append(f"There is a unique stable solution: {dynamics.count()}.")
        count, drifting = unit_root_loadings(compiled, solved)
        if count > 0:
            found.notes.append(
                f"It has {counted(count, 'unit root', 'unit roots')}, counted as stable. "
                f"These variables are not stationary: {listing(drifting)}."
            )


def _prior_share(found: Diagnosis, program: Program, draws: Floats) -> None:
    share = np.mean([program.solve(theta)[0] == Status.OK for theta in draws])
    text = f"{share:.1%} of the prior has a unique stable solution (from {len(draws)} draws)."
    if share >= 0.9:
        found.notes.append(text)
    else:
        found.warnings.append(f"Only {text} The rest is cut off, which reshapes the prior and lowers the evidence.")
    if section(program.code, Section.RESTRICTIONS).size:
        solutions = (solved for status, solved in map(program.solve, draws) if status == Status.OK)
        kept = sum(not broken(program, solved) for solved in solutions) / len(draws)
        found.notes.append(f"{kept:.1%} of the prior also meets the file's bounds on responses and moments.")
