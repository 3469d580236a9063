"""What a paper's items are made from: its published figures, its models, any data, and estimates that are kept."""

import hashlib
import json
import runpy
import tomllib
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.progress import announcer
from pymc_dsge.errors import DSGEError, DSGEWarning
from pymc_dsge.io.runs import write_bytes
from pymc_dsge.model import Model, load
from pymc_dsge.paper.inputs import read_sample, read_saved
from pymc_dsge.paper.outline import LackingError, Outline
from pymc_dsge.papers import replicate
from pymc_dsge.results.convergence import warn_if_unconverged
from pymc_dsge.results.groups import posterior_of
from pymc_dsge.shipped import shipped_models

# The draws behind each band and history.
SHOWN_DRAWS = 300


class Paper:
    """Estimates are kept in `folder`, under names that change with whatever they depend on."""

    def __init__(
        self,
        name: str,
        folder: Path,
        data: str | None = None,
        saved: str | None = None,
        reading: Mapping[str, Any] | None = None,
        **sampling: int | None,
    ) -> None:
        self.name, self.folder, self.home = name, folder, shipped_models()[name]
        self.published = tomllib.loads((self.home / "published.toml").read_text(encoding="utf-8"))
        if data is not None and saved is not None:
            raise DSGEError("A saved run brings its own data, so give --data or --run, not both.")
        if sampling and data is None:
            raise DSGEError(f"--{next(iter(sampling))} has no use without --data, since nothing is estimated.")
        self.sampling: dict[str, Any] = {"seed": 1, **sampling}
        self.runs, self.modes = dict[str, xr.DataTree](), dict[str, list[str]]()
        self._models, self._data, self._raw, self._saved = dict[str, Model](), None, None, None
        self.source = Path(data or saved or "").name
        if data is not None:
            self._data, self._raw = read_sample(name, self.model(), data, reading or {}, self.published["sample"])
        if saved is not None:
            self._data, self._saved = read_saved(self.model(), saved, self.published["sample"])
        self.outline: Outline = self.script("page")["page"]

    def script(self, name: str) -> dict[str, Any]:
        """What a file in the model's folder defines."""
        return runpy.run_path(str(self.home / f"{name}.py"))

    @cached_property
    def _figures(self) -> pd.DataFrame:
        return replicate(self.name)

    def figures(self, *tables: str) -> pd.DataFrame:
        """Those of `replicate`: of some tables, or all."""
        return self._figures[self._figures["table"].isin(tables)] if tables else self._figures

    def model(self, variant: str | None = None, **defines: str) -> Model:
        if (key := repr((variant, defines))) not in self._models:
            self._models[key] = load(self.name, variant=variant, defines=defines)
        return self._models[key]

    @property
    def has_data(self) -> bool:
        return self._data is not None

    @property
    def is_saved(self) -> bool:
        return self._saved is not None

    @property
    def all_data(self) -> pd.DataFrame:
        """With any periods before the paper's sample."""
        if self._data is None:
            raise LackingError("It needs data: give --data or --run.")
        return self._data

    @property
    def data(self) -> pd.DataFrame:
        return self.all_data.loc[slice(*self.published["sample"])]

    @property
    def raw(self) -> pd.DataFrame:
        if self._raw is None:
            raise LackingError(f"It needs the raw series: give {self.name}_raw.csv as --data.")
        return self._raw

    def _place(self, label: str, model: Model, data: pd.DataFrame, options: dict[str, Any]) -> Path:
        if self._saved is not None:
            raise LackingError("It needs estimates other than the saved run's: give --data.")
        text = json.dumps([model._compiled.spec.text.split(), data.to_csv(float_format="%.8f"), options], default=str)
        return self.folder / f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"

    def _options(self, data: pd.DataFrame, given: dict[str, Any]) -> dict[str, Any]:
        usual = self.outline.options(data)
        fixed = {name: float(f"{x:.10g}") for name, x in {**usual.get("fixed", {}), **given.get("fixed", {})}.items()}
        return usual | given | {"fixed": fixed}

    def run(self, variant: str | None = None, label: str = "", **options: Any) -> xr.DataTree:
        """The posterior on the paper's sample. One with other `options` needs a `label`."""
        from pymc_dsge.estimation.estimate import estimate

        if (label := label or variant or "baseline") not in self.runs:
            if self._saved is not None and label == "baseline":
                return self.runs.setdefault(label, self._saved)
            model, options = self.model(variant), self._options(self.data, options)
            settings = {name: value for name, value in self.sampling.items() if name != "cores"}
            out = self._place(label, model, self.data, options | settings)
            options |= self.sampling | {"out": out, "resume": any(out.glob("*")), "progress": False}
            announcer(True)(f"Posterior: {label}")
            # The section on the runs has whatever they complain of.
            with warnings.catch_warnings(action="ignore", category=DSGEWarning):
                self.runs[label] = estimate(model, self.data.round(8), **options)
        return self.runs[label]

    def mode(self, label: str, model: Model | None = None, data: pd.DataFrame | None = None, **given: Any) -> pd.Series:
        """With "laplace" in its attrs."""
        from pymc_dsge.estimation.modes import find_mode

        model, data = model or self.model(), self.data if data is None else data
        place = Path(f"{self._place(label, model, data, options := self._options(data, given))}.json")
        if not place.exists():
            announcer(True)(f"Mode: {label}")
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = find_mode(model, data, **options)
            notes = [str(each.message) for each in caught if issubclass(each.category, DSGEWarning)]
            write_bytes(place, json.dumps([found.to_dict(), found.attrs["laplace"], notes]).encode())
        values, laplace, self.modes[label] = json.loads(place.read_text(encoding="utf-8"))
        (mode := pd.Series(values)).attrs["laplace"] = laplace
        return mode

    def has_run(self, variant: str | None = None) -> bool:
        return self.has_data and (variant is None or self._saved is None)

    def solution(self, variant: str | None = None) -> Solution:
        """At draws spaced evenly through the posterior, or without one at the published estimates."""
        if not self.has_run(variant):
            return self.model(variant).solve()
        warn_if_unconverged(run := self.run(variant))
        draws = posterior_of(run)
        count = min(draws.sizes["draw"], max(SHOWN_DRAWS // draws.sizes["chain"], 1))
        with warnings.catch_warnings(action="ignore", category=DSGEWarning):
            return self.model(variant).solve(draws.isel(draw=np.linspace(0, draws.sizes["draw"] - 1, count, dtype=int)))

    def at_mean(self, variant: str | None = None) -> Solution:
        """At the posterior mean."""
        warn_if_unconverged(run := self.run(variant))
        return self.model(variant).solve(posterior_of(run).mean(["chain", "draw"]))

    def need_bands(self, *variants: str | None) -> None:
        """Ends an item that has been drawn, but perhaps only at the published estimates."""
        if not all(map(self.has_run, variants or [None])):
            raise LackingError("This is at the published estimates. The posterior's bands need --data.")
