"""What was estimated, stored with the draws so that a result needs no other file. See docs/runs.md."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import pandas as pd
import xarray as xr

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.densities import Density
from pymc_dsge.core.drift import drifting_levels
from pymc_dsge.core.objective import Objective
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.sample import Data, Sample, SampleOptions, observed_data, prepare_sample, time_labels
from pymc_dsge.errors import warn
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.modfile import parse_model
from pymc_dsge.modfile.spec import Spec


@dataclass(frozen=True)
class Problem:
    """`data` has every row that was given, untransformed. `priors` is None where they are not plain densities.

    Such priors have a description by variable, and a probe: numbers that they gave at fixed points.
    """

    name: str
    compiled: Compiled
    data: pd.DataFrame
    options: SampleOptions
    priors: dict[str, Density] | None
    fixed: dict[str, float] = field(default_factory=dict)
    objective: Objective = field(default_factory=Objective)
    prior_description: dict[str, str] = field(default_factory=dict)
    prior_probe: list[float] = field(default_factory=list)

    @classmethod
    def posed(
        cls, name: str, compiled: Compiled, data: Data | None, options: SampleOptions, objective: Objective
    ) -> "Problem":
        """As a user gives it, with no priors yet. The sample's ends are written out, so it is chosen once."""
        sample = objective.sample(compiled.spec, data, options)
        options = {**options, "first_obs": sample.first_obs, "nobs": len(sample.frame)}
        options |= {"presample": sample.presample} if objective.var_lags else {}
        options.pop("scales", None)
        options |= {"scales": sample.scales} if sample.scales else {}
        for notice in sample.surprises(compiled.spec):
            warn(notice)
        whole = observed_data(compiled.spec, data)
        return cls(name, objective.extended(compiled), whole, options, None, {}, objective)

    def holding(self, values: Mapping[str, float]) -> "Problem":
        return replace(self, compiled=self.compiled.recalibrated(values), fixed={**self.fixed, **values})

    @cached_property
    def sample(self) -> Sample:
        return prepare_sample(self.compiled.spec, self.data, self.options)

    def fingerprint(self) -> dict[str, Any]:
        """Equal for problems with the same posterior. Paths, and rows outside the sample, play no part."""
        spec, sample = self.compiled.spec, self.sample
        options = [sample.first_obs, sample.presample, sample.start, sample.removed_means]
        priors = [[name, *map(float, astuple(d)[1:]), d.family] for name, d in (self.priors or {}).items()]
        probe = [f"{value:.7g}" for value in self.prior_probe]
        return {
            "model": model_digest(spec),
            "data": digest(sample.frame, options),
            "scales": digest(sample.scales) if sample.scales else None,
            "priors": digest(priors, list(self.prior_description), probe),
            "fixed": self.fixed,
            **self.objective._asdict(),
        }

    def attributes(self) -> dict[str, Any]:
        """All but the data, as text."""
        index, spec = self.data.index, self.compiled.spec
        attributes = {
            "model_name": self.name,
            "model_file": spec.file,
            "model_text": spec.text,
            "loaded_files": json.dumps(dict(spec.loaded)),
            "dynare": str(spec.dynare) if spec.drifts else "",
            "data_source": str(self.data.attrs.get("source", "")),
            "frequency": index.freqstr[0] if isinstance(index, pd.PeriodIndex) else "undated",
            "options": json.dumps(self.options, default=lambda value: value.item()),
            "fixed": json.dumps(self.fixed),
            "objective": json.dumps(self.objective._asdict()),
            "priors": json.dumps(self.priors and {name: astuple(density) for name, density in self.priors.items()}),
        }
        if reading := self.data.attrs.get("reading"):
            attributes["data_reading"] = json.dumps(reading)
        if self.prior_description:
            attributes["prior_description"] = json.dumps(self.prior_description)
            attributes["prior_probe"] = json.dumps(self.prior_probe)
        return attributes

    @classmethod
    def restored(cls, attributes: Mapping[Any, Any], data: pd.DataFrame) -> "Problem":
        spec = stored_spec(attributes)
        priors, fixed = json.loads(attributes["priors"]), json.loads(attributes.get("fixed", "{}"))
        stored = attributes.get("objective")
        objective = Objective.of(spec, **json.loads(stored)) if stored else Objective()
        data = observed_data(spec, data.rename_axis(index="time", columns=None))
        data.attrs |= {"source": source} if (source := attributes.get("data_source")) else {}
        data.attrs |= {"reading": json.loads(reading)} if (reading := attributes.get("data_reading")) else {}
        return cls(
            attributes["model_name"],
            objective.extended(Compiled(spec)).recalibrated(fixed),
            data,
            cast(SampleOptions, json.loads(attributes["options"])),
            priors and {name: Density(*fields) for name, fields in priors.items()},
            fixed,
            objective,
            json.loads(attributes.get("prior_description", "{}")),
            json.loads(attributes.get("prior_probe", "[]")),
        )

    def store(self, tree: xr.DataTree) -> None:
        """As a run of format 1."""
        coords = {"period": time_labels(self.data.index).rename("period"), "series": list(self.data.columns)}
        tree["source_data"] = xr.Dataset({"data": (("period", "series"), self.data.to_numpy())}, coords)
        tree.attrs.update(self.attributes(), format_version=1)

    @classmethod
    def of(cls, tree: xr.DataTree) -> "Problem":
        """The reverse of `store`."""
        data, frequency = tree["source_data"]["data"].to_pandas(), tree.attrs["frequency"]
        return cls.restored(tree.attrs, data if frequency == "undated" else data.to_period(frequency))


def stored_spec(attrs: Any) -> Spec:
    """A run that names no version was read as Dynare 5 reads it, and sampled without any drift."""
    loaded, dynare = json.loads(attrs.get("loaded_files", "{}")), attrs.get("dynare")
    spec = parse_model(attrs["model_text"], name=attrs["model_file"], loaded=loaded, dynare=int(dynare or 5))
    if dynare:
        return spec
    if spec.options.steady_nocheck or spec.static_equations is not spec.equations:
        compiled = Compiled(spec)
        if levels := drifting_levels(compiled, compiled.program([]).solve([])[1].slots):
            warn(
                f"This run was sampled with its drift dropped, as Dynare drops it, and is analysed so. Estimate "
                f"{spec.file} again to have the drift of {listing(levels)} carried."
            )
    return replace(spec, drifts=False)


def model_digest(spec: Spec) -> str:
    return digest(spec.text, dict(spec.loaded), *([spec.dynare] if spec.dynare != 5 else []))


def fits_format_1(problem: Problem) -> bool:
    """Whether a reader of that format would make the same model of the text, and know the options."""
    spec, sections = problem.compiled.spec, problem.compiled.system.sections
    has_matlab = any(name.lower().endswith((".m", ".mat")) for name in spec.loaded)
    has_scales = "scales" in problem.options or "heteroskedastic_" in spec.text.lower()
    return spec.dynare == 5 and not (
        has_matlab or has_scales or spec.known_paths or spec.restrictions or sections[Section.DRIFTS].size
    )


def digest(*parts: Any) -> str:
    """A hash of plain values, arrays and DataFrames."""

    def plain(value: Any) -> Any:
        if isinstance(value, pd.DataFrame):
            return [list(map(str, value.index)), list(value.columns), value.to_numpy()]
        return value.tolist()

    return hashlib.sha256(json.dumps(parts, default=plain, sort_keys=True).encode()).hexdigest()
