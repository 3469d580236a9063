"""Local identification from the Jacobian of the observables' moments (Iskrev 2010). See docs/identification.md."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.parameters import DIMENSION
from pymc_dsge.core.phrases import counted, listing
from pymc_dsge.core.sample import whole_number
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.diagnosis.differences import differenced, differences_needed
from pymc_dsge.diagnosis.moment_jacobian import PURPOSE, moment_jacobian
from pymc_dsge.errors import DSGEError, ModelFileError
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import VAR_WEIGHT
from pymc_dsge.results.draws import parameters_for

# A relative change in the parameters that alters the Jacobian's rounding errors, and next to nothing else.
NUDGE = 1e-13
# What is not this many times its own rounding error counts as zero.
ABOVE_ROUNDING = 100.0
NEGLIGIBLE_SINGULAR_VALUE = 1e-10
# Others can then undo all but 4.5 % of a parameter's effect on the moments.
WEAK_COLLINEARITY = 0.999
MOST_PARTNERS = 3


@dataclass(frozen=True, repr=False)
class Identification:
    """What `Model.identify` found. It prints as a verdict in words.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each parameter, with value, verdict ("ok", "weak", "confounded" or "irrelevant"), sensitivity,
        collinearity, strength and partners. docs/identification.md defines them.
    irrelevant : list of str
        The parameters that move no moment.
    confounded : dict
        Maps each group that the moments cannot tell apart, a tuple of names, to the number of its members that must
        be fixed.
    lags : int
        The longest lag of the autocovariances that were used.
    differenced : dict
        The observables that a unit root moves, each with the number of differences that were taken of it.
    ok : bool

    Examples
    --------
    >>> found = model.identify()
    >>> found.irrelevant, found.confounded
    ([], {})
    >>> found.table["strength"]
    """

    table: pd.DataFrame
    irrelevant: list[str]
    confounded: dict[tuple[str, ...], int]
    lags: int
    _moments: int = field(compare=False)
    differenced: dict[str, int] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether every parameter is identified, however weakly."""
        return not self.irrelevant and not self.confounded

    def __repr__(self) -> str:
        size, table = len(self.table), self.table
        found = size - len(self.irrelevant) - sum(map(len, self.confounded))
        lines = [
            f"The observables' means and autocovariances up to lag {self.lags} identify {found} of "
            f"{counted(size, 'parameter', 'parameters')} near these values."
        ]
        if self.differenced:
            lines.append(f"A unit root moves {listing(self.differenced)}, so changes were used, which hide the levels.")
        if self._moments < size:
            lines.append(f"There are only {self._moments} such moments. Try more lags.")
        if self.irrelevant:
            lines.append(f"No moment depends on {listing(self.irrelevant, size)}.")
        for group, excess in self.confounded.items():
            lines.append(f"The moments cannot tell apart {listing(group, size)}. Fix {excess} of them.")
        weak = table[table["verdict"] == "weak"].sort_values("collinearity", ascending=False)
        for name, row in weak.iterrows():
            lines.append(
                f"{name} is weakly identified: other parameters, chiefly {row['partners']}, can undo all but "
                f"{100 * np.sqrt(1 - row['collinearity'] ** 2):.2g}% of its effect."
            )
        return "\n".join(textwrap.fill(line, 110, subsequent_indent="  ") for line in lines)


def identify(compiled: Compiled, parameters: Any, free: Sequence[str] | None, lags: int) -> Identification:
    spec, lags = compiled.spec, whole_number("lags", lags, 0)
    if free is None:
        free = [entry.name for entry in spec.estimated if entry.name != VAR_WEIGHT]
    free = [free] if isinstance(free, str) else list(free)
    if not spec.observables:
        raise ModelFileError(f"{spec.file} has no observed variables. List them in a varobs statement.")
    if not free:
        raise DSGEError(
            f"There are no parameters to examine. Name them in free=[...], or estimate some in {spec.file}."
        )
    given = parameters_for(compiled, parameters)
    if given.ndim > 1:
        raise DSGEError("Identification is judged at one point. Give one value a parameter, as dsge.find_mode does.")
    changed = given.to_series().to_dict()
    names = [*free, *(name for name in changed if name not in free)]
    compiled.check_free(names)
    if orders := differences_needed(compiled.recalibrated({n: changed[n] for n in names[len(free) :]}), free):
        compiled = Compiled(differenced(spec, orders))
    program = moments_program(compiled.holding({n: changed[n] for n in names[len(free) :]}), names, PURPOSE)
    theta = np.array([{**spec.calibration, **changed}[name] for name in names])

    jacobian = moment_jacobian(program, theta, lags)[:, : len(free)]
    # Rounding error is measured, since any fixed threshold for a zero derivative would depend on the units.
    rng, start, slots = np.random.default_rng(0), program.start.copy(), list(compiled.system.inputs.values())
    start[slots] *= 1 - NUDGE * rng.uniform(0.5, 1, len(slots))
    nudged = theta * (1 - NUDGE * rng.uniform(0.5, 1, theta.size))
    noise = moment_jacobian(replace(program, start=start), nudged, lags)[:, : len(free)] - jacobian
    found = _judge(pd.Series(theta[: len(free)], pd.Index(free, name=DIMENSION)), jacobian, noise, lags)
    return replace(found, differenced=orders)


def _judge(values: pd.Series, jacobian: Floats, noise: Floats, lags: int) -> Identification:
    if not (finite := np.isfinite(noise).all(axis=0)).all():
        raise DSGEError(f"At these values the moments have no derivative in {listing(values.index[~finite])}.")
    lengths = np.linalg.norm(jacobian, axis=0)
    matters = lengths > ABOVE_ROUNDING * np.linalg.norm(noise, axis=0)
    names, directions = values.index[matters], jacobian[:, matters] / lengths[matters]
    # Zero rows make room for a full set of singular vectors where parameters outnumber moments.
    padded = np.vstack([directions, np.zeros((len(names), len(names)))])
    _, singular, vectors = np.linalg.svd(padded, full_matrices=False)
    rounding = np.linalg.norm(noise[:, matters] / lengths[matters] @ vectors.T, axis=0)
    null = singular <= np.maximum(NEGLIGIBLE_SINGULAR_VALUE, ABOVE_ROUNDING * rounding)
    tied = vectors[null].T @ vectors[null]
    involved = tied.diagonal() > 1e-12
    links = (abs(tied) > 1e-6 * np.sqrt(np.outer(tied.diagonal(), tied.diagonal()))) & np.outer(involved, involved)
    labels = connected_components(links)[1]
    groups = (labels == label for label in np.unique(labels[involved]))
    confounded = {tuple(names[group]): round(tied.diagonal()[group].sum()) for group in groups}

    # The distance of each unit column from the span of the others.
    own = np.where(involved, 0.0, 1 / np.linalg.norm(vectors[~null] / singular[~null, None], axis=0))
    collinearity = np.sqrt(np.maximum(1 - own**2, 0.0))
    sensitivity = (values.abs().where(values != 0) * lengths / np.sqrt(len(jacobian))).where(matters, 0.0)
    table = pd.DataFrame({"value": values, "verdict": "irrelevant", "sensitivity": sensitivity})
    table.loc[names, "verdict"] = np.select([involved, collinearity > WEAK_COLLINEARITY], ["confounded", "weak"], "ok")
    table["collinearity"] = pd.Series(collinearity, names)
    table["strength"] = sensitivity * pd.Series(own, names).reindex(values.index, fill_value=0.0)
    reduced = singular[:, None] * vectors
    partners = [", ".join(names[_partners(reduced, j, own[j])]) for j in range(len(names))]
    table["partners"] = pd.Series(partners, names, dtype=object).reindex(values.index, fill_value="")
    return Identification(table, list(values.index[~matters]), confounded, lags, len(jacobian))


def _partners(columns: Floats, target: int, least: float) -> list[int]:
    """The columns that best mimic the target, chosen one by one until its residual is near the `least` possible."""
    chosen: list[int] = []
    while len(chosen) < MOST_PARTNERS and np.linalg.norm(columns[:, target]) > 1.05 * least + 1e-7:
        lengths = np.linalg.norm(columns, axis=0)
        fits = np.where(lengths > 1e-7, abs(columns[:, target] @ columns) / np.maximum(lengths, 1e-7), 0.0)
        fits[target] = 0.0
        # Ties go to the first, whatever the rounding.
        chosen.append(int(np.argmax(fits >= (1 - 1e-12) * fits.max())))
        unit = columns[:, chosen[-1]] / lengths[chosen[-1]]
        columns = columns - np.outer(unit, unit @ columns)
    return chosen
