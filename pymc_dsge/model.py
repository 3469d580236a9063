"""A model, and how to open one."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.display import as_html
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.likelihood import Likelihood
from pymc_dsge.core.objective import warn_if_file_asks_more
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample
from pymc_dsge.diagnosis.check import check_model
from pymc_dsge.diagnosis.findings import Diagnosis
from pymc_dsge.diagnosis.identification import Identification, identify
from pymc_dsge.errors import ModelFileError, did_you_mean, warn
from pymc_dsge.modfile import read_model
from pymc_dsge.modfile.source import read_text
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.shipped import shipped_models


class Model:
    """A DSGE model, to first order. Made by `load`; it never changes."""

    def __init__(self, spec: Spec, name: str, priors_file: Path | None = None, variant: str | None = None) -> None:
        self.name, self.variant = name, variant
        self._compiled = Compiled(spec)
        self._priors_file = priors_file

    @property
    def variables(self) -> list[str]:
        return list(self._compiled.variables)

    @property
    def shocks(self) -> list[str]:
        return list(self._compiled.shocks)

    @property
    def observables(self) -> list[str]:
        return list(self._compiled.spec.observables)

    @property
    def parameters(self) -> dict[str, float]:
        """The calibration, with each shock's size as `stderr_<shock>`. NaN where the file gives no value."""
        return dict(self._compiled.spec.calibration)

    @property
    def estimated(self) -> list[str]:
        """The parameters of the estimated_params block."""
        return [entry.name for entry in self._compiled.spec.estimated]

    def solve(self, parameters: Any = None) -> Solution:
        """Solve at the calibration, with the changes in a mapping by name, or at each draw of a sampler's result."""
        return Solution(Draws(self._compiled, parameters))

    def likelihood(
        self, data: Data | None = None, *, free: Sequence[str] | None = None, **options: Unpack[SampleOptions]
    ) -> Likelihood:
        """The log-likelihood of the data (by default the file's datafile) in the parameters `free`.

        `free` defaults to the estimated parameters. The options are first_obs, nobs, presample, prefilter
        and initial_state; each overrides the file's.
        """
        names = self.estimated if free is None else [free] if isinstance(free, str) else list(free)
        warn_if_file_asks_more(self._compiled.spec)
        return Likelihood(self._compiled, prepare_sample(self._compiled.spec, data, options), names)

    def check(self, data: Data | None = None, **options: Unpack[SampleOptions]) -> Diagnosis:
        """Examine the steady state, the roots and the priors, and the data if given or named in the file."""
        spec = self._compiled.spec
        has_data = data is not None or spec.options.datafile is not None
        return check_model(self._compiled, prepare_sample(spec, data, options) if has_data else None)

    def identify(self, parameters: Any = None, *, free: Sequence[str] | None = None, lags: int = 8) -> Identification:
        """Which of the parameters `free` the observables' means and autocovariances up to `lags` can tell apart.

        The verdict holds near the calibration, with the changes in `parameters`. `free` defaults to the estimated ones.
        """
        return identify(self._compiled, parameters, free, lags)

    def __repr__(self) -> str:
        return (
            f"<Model {self.name}{f' ({self.variant})' if self.variant else ''}: {len(self.variables)} variables, "
            f"{len(self.shocks)} shocks, {len(self.observables)} observables, "
            f"{len(self.estimated)} estimated parameters>"
        )

    def _repr_html_(self) -> str:
        spec = self._compiled.spec
        meanings = {symbol.name: symbol.long_name or "" for symbol in (*spec.variables, *spec.shocks, *spec.parameters)}

        def table(names: Sequence[str], **columns: Sequence[Any]) -> pd.DataFrame:
            return pd.DataFrame({**columns, "meaning": [meanings.get(name, "") for name in names]}, list(names))

        values, free = self.parameters, set(self.estimated)
        marks = ["yes" if name in free else "" for name in values]
        tables = {
            "Variables": table(self.variables),
            "Shocks": table(self.shocks, stderr=[values[f"stderr_{name}"] for name in self.shocks]),
            "Observables": table(self.observables),
            "Parameters": table(list(values), value=list(values.values()), estimated=marks),
        }
        return as_html(repr(self)[1:-1], folded=tables)


def load(source: str | Path, *, variant: str | None = None, defines: Mapping[str, object] | None = None) -> Model:
    """Open a shipped model by name, or a .mod file by path.

    `defines` sets macro variables, as Dynare's -D does. `variant` sets the one named "variant", by which a shipped
    model offers the versions in its paper.
    """
    defines = {**(defines or {}), **({} if variant is None else {"variant": variant})}
    shipped = shipped_models()
    folder = shipped.get(source) if isinstance(source, str) else None
    path = folder / "model.mod" if folder else Path(source)
    if not path.exists() and not path.suffix:
        hint = did_you_mean(str(source), shipped)
        raise ModelFileError(f"'{source}' is neither a file nor a shipped model ({', '.join(shipped)}).{hint}")
    spec = read_model(path, defines)
    if variant is not None and not re.search(r"@[#{].*\bvariant\b", read_text(path)):
        raise ModelFileError(f"{source} has no variants: it never reads the macro variable 'variant'.")
    for notice in spec.notices:
        warn(notice)
    if folder:
        variant = str(defines["variant"]) if "variant" in defines else None
        return Model(spec, folder.name, folder / "priors.py", variant)
    return Model(spec, path.stem, variant=variant)
