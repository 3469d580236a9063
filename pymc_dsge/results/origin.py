"""What a result came from. It travels in constant_data, the one place that every PyMC sampler fills from its model.

See docs/runs.md for the format.
"""

import json
import zlib
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.densities import Density
from pymc_dsge.core.phrases import listing
from pymc_dsge.core.problem import Problem, digest
from pymc_dsge.errors import DSGEError, did_you_mean
from pymc_dsge.results.groups import as_tree, group

RECORD, RECORD_VERSION = "dsge_record", 1
# The attribute by which a result with several likelihoods says which one is meant.
CHOSEN = "likelihood"
MAXIMISED = "This run is an estimate by maximum likelihood, which has no priors and no draws."


@dataclass(frozen=True)
class Part:
    """One DSGE likelihood. Its `attributes` and `table` are those of a `Problem`, which is rebuilt on first use.

    `follows` gives the variable behind each parameter that varies, or None for an expression that has no name. It is
    itself None in a run from before there were records. A `fault` is why the data here are not those observed.
    """

    attributes: dict[str, Any]
    table: dict[str, Any]
    follows: dict[str, str | None] | None
    fault: str = ""
    # The observables that have an offset, whose draws are a variable of their own.
    offset: tuple[str, ...] = ()
    # Likewise the shocks whose scales are estimated, and the fields of any `Law`s that they follow.
    scales: tuple[str, ...] = ()
    laws: Sequence[Any] = ()

    @classmethod
    def of(cls, problem: Problem, follows: dict[str, str | None] | None, *rest: Any) -> "Part":
        data = problem.data
        index = list(map(str, data.index)) if isinstance(data.index, pd.PeriodIndex) else data.index.tolist()
        table = {"index": index, "columns": list(data.columns), "data": data.to_numpy().tolist()}
        part = cls(problem.attributes(), table, follows, *rest)
        vars(part)["problem"] = problem
        return part

    @cached_property
    def problem(self) -> Problem:
        data, frequency = pd.DataFrame(**self.table), self.attributes["frequency"]
        dated = data if frequency == "undated" else data.set_axis(pd.PeriodIndex(data.index, freq=frequency))
        return Problem.restored(self.attributes, dated)

    @property
    def fixed(self) -> dict[str, float]:
        return json.loads(self.attributes["fixed"])

    @property
    def has_fixed_scales(self) -> bool:
        """Perhaps; it is told without reading the model."""
        return '"scales"' in self.attributes["options"] or "heteroskedastic_" in self.attributes["model_text"].lower()

    @property
    def by_name(self) -> bool:
        return all(name == variable for name, variable in (self.follows or {}).items())


@dataclass(frozen=True)
class Origin:
    """`parts` are by observed variable. The rest is known only if the model was seen `whole`, as it was sampled.

    `free` are the variables that were sampled, `marginals` their priors where those are plain densities, and `initvals`
    those with a start of their own. Unless there is one part and its problem has all the priors, `description` and
    `probe` are those of prior_record.py.
    """

    parts: dict[str, Part]
    whole: bool = False
    free: list[str] = field(default_factory=list)
    marginals: dict[str, Density] = field(default_factory=dict)
    description: dict[str, str] = field(default_factory=dict)
    probe: list[float] = field(default_factory=list)
    initvals: list[str] = field(default_factory=list)
    potentials: list[str] = field(default_factory=list)
    log_prior_mass: float | None = None
    # Those of the potentials that are made of `implied` tensors, and count as priors.
    system_priors: list[str] = field(default_factory=list)
    # Its one "draw" is an estimate by maximum likelihood.
    maximised: bool = False
    # The free variables that give the scales a value a period.
    latent: list[str] = field(default_factory=list)
    # It is nothing but the `marginals` and one likelihood's laws, and so can be declared again.
    standard: bool = False

    @classmethod
    def of(cls, result: Any) -> "Origin | None":
        """None for a result of PyMC's samplers that has no record."""
        tree = as_tree(result)
        if RECORD in (constants := group(tree, "constant_data")):
            return _decoded(_words(constants[RECORD]))
        if "model_text" not in tree.attrs:
            return None
        problem = Problem.of(tree)
        priors, parts = problem.priors or {}, {"y": Part.of(problem, None)}
        mass = float(sum(np.log(density.mass) for density in priors.values())) if priors else None
        return cls(
            parts, True, list(priors), priors, problem.prior_description, problem.prior_probe, log_prior_mass=mass
        )

    def encoded(self) -> np.ndarray:
        """Compressed JSON, as 32-bit words."""
        parts = {name: [getattr(part, each.name) for each in fields(part)] for name, part in self.parts.items()}
        marginals = {name: astuple(density) for name, density in self.marginals.items()}
        content = {**vars(self), "parts": parts, "marginals": marginals, "version": RECORD_VERSION}
        packed = zlib.compress(json.dumps(content).encode())
        return np.frombuffer(packed + bytes(-len(packed) % 4), "<i4").astype(np.int32)

    @property
    def single(self) -> Part | None:
        return next(iter(self.parts.values())) if len(self.parts) == 1 else None

    @property
    def recorded(self) -> bool:
        """False for a run of format 1 from before there were records, whose parameters are read by name."""
        return all(part.follows is not None for part in self.parts.values())

    @property
    def plain(self) -> bool:
        """Whether the record alone gives the posterior's density."""
        return self.single is not None and self.single.attributes["priors"] != "null"

    @property
    def name(self) -> str:
        names = dict.fromkeys(part.attributes["model_name"] for part in self.parts.values())
        return " and ".join(names) or "a PyMC model"

    def fingerprint(self) -> dict[str, Any]:
        """Equal for origins with the same posterior."""
        if self.single and self.single.by_name:
            return self.single.problem.fingerprint()
        prints = [part.problem.fingerprint() | {"follows": part.follows} for part in self.parts.values()]
        separate = {key: digest([each.pop(key) for each in prints]) for key in ("model", "data")}
        return separate | {"priors": digest(prints, list(self.description), [f"{x:.7g}" for x in self.probe])}

    def choose(self, result: Any) -> str:
        """The likelihood that an analysis of one model and its data is of."""
        if (name := result.attrs.get(CHOSEN)) is not None:
            if name not in self.parts:
                hint = did_you_mean(str(name), self.parts)
                raise DSGEError(f"The result has no likelihood '{name}'; it has {listing(self.parts)}.{hint}")
            return name
        if not self.parts:
            raise DSGEError("This result's PyMC model has no dsge.DSGE or dsge.DSGEVAR, so there is none to analyse.")
        if self.single is None:
            raise DSGEError(
                f"The result has several likelihoods: {listing(self.parts)}. Choose one with "
                f"run = dsge.open_run(idata, likelihood='{next(iter(self.parts))}'), and use run.idata or run.solve(); "
                "or with --likelihood."
            )
        return next(iter(self.parts))


def origin_of(result: Any) -> Origin:
    if (origin := Origin.of(result)) is None:
        raise DSGEError(
            "This needs a result of dsge.estimate, or of a PyMC model with dsge.DSGE, which carries its model and "
            "data. This one has no such record: it is older than that, or has lost its group constant_data."
        )
    return origin


def is_maximised(result: Any) -> bool:
    return bool((origin := Origin.of(result)) and origin.maximised)


def refuse_if_maximised(result: Any, purpose: str) -> None:
    if is_maximised(result):
        raise DSGEError(f"{purpose} needs a posterior. {MAXIMISED}")


def problem_of(result: Any, name: str | None = None) -> Problem:
    """The model, data and options behind a result."""
    origin = origin_of(result)
    part = origin.parts[name or origin.choose(result)]
    if part.fault:
        raise DSGEError(part.fault)
    return part.problem


def _words(stored: xr.DataArray) -> bytes:
    """Joining results stacks their records, and pads the shorter with NaN."""
    own = [dimension for dimension in stored.dims if str(dimension).startswith(RECORD)]
    rows = stored.transpose(..., *own).values.reshape(-1, stored.sizes[own[0]] if own else 1)
    if not (rows == rows[0]).all():
        raise DSGEError("This result was joined from results of different models, data or priors.")
    return rows[0].astype("<i4").tobytes()


@lru_cache(maxsize=8)
def _decoded(words: bytes) -> Origin:
    try:
        content = json.loads(zlib.decompress(words))
    except (zlib.error, ValueError):
        raise DSGEError(f"The result's record of its model, constant_data['{RECORD}'], is damaged.") from None
    if content.pop("version") > RECORD_VERSION:
        raise DSGEError("The result's record of its model needs a newer pymc_dsge.")
    content["parts"] = {name: Part(*values) for name, values in content["parts"].items()}
    content["marginals"] = {name: Density(*values) for name, values in content["marginals"].items()}
    return Origin(**content)
