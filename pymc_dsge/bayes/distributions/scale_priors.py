"""Ready-made priors on the shocks' scales. See docs/scales.md; core/scale_laws.py carries them into the future."""

from collections.abc import Iterator, Mapping
from typing import Any, Unpack

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.bayes.distributions.matching import match_parameters
from pymc_dsge.bayes.distributions.record import dimension
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample, time_labels
from pymc_dsge.core.scale_laws import FREE_PERIODS, Kind, Law, since_label
from pymc_dsge.core.scales import place_of
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DataError, DSGEError
from pymc_dsge.model import Model
from pymc_dsge.modfile.spec import Spec


class Scales(Mapping[str, Any]):
    """By shock, a tensor with a value for each period. It knows those periods, and its law."""

    def __init__(self, law: Law, time: pd.Index, tensor: Any) -> None:
        self.law, self.time, self.tensor = law, time, tensor

    def __getitem__(self, shock: str) -> Any:
        return self.tensor[:, {name: j for j, name in enumerate(self.law.shocks)}[shock]]

    def __iter__(self) -> Iterator[str]:
        return iter(self.law.shocks)

    def __len__(self) -> int:
        return len(self.law.shocks)

    def __repr__(self) -> str:
        return f"<Scales of {', '.join(self)}: {self.law.words}>"


@documented
def pandemic_scales(
    model: Model,
    data: Data | None,
    start: Any,
    *,
    shocks: Names = None,
    name: str = "pandemic",
    **options: Unpack[SampleOptions],
) -> Mapping[str, Any]:
    """Declare scales that are free in three periods and then decay to 1, after Lenza and Primiceri.

    Each shock has its own s[0], s[1] and s[2], which are Pareto(1, 1). In period j after the start its scale is
    1 + (s[2] - 1) decay^(j - 2), with one decay for all, which is Beta(3.04, 1.51). See docs/scales.md.

    Parameters
    ----------
    {model}
    data : DataFrame or path
        Those that `DSGE` is given, or None for the model file's datafile.
    start : str, Period or int
        The first period that is scaled, such as "2020Q1", or an index label of undated data.
    {scaled}
    name : str, default "pandemic"
        The PyMC variables are `<name>_scale` and `<name>_decay`.
    {options}

    Returns
    -------
    Mapping
        A tensor by shock, for `scales=` of `DSGE`.

    Examples
    --------
    >>> with pm.Model():
    ...     dsge.declare_priors(model)
    ...     dsge.DSGE("y", model, observed=data, scales=dsge.pandemic_scales(model, data, "1980Q1"))
    """
    return _declared("pandemic", model, data, shocks, name, options, start)


@documented
def student_t_scales(
    model: Model,
    data: Data | None = None,
    *,
    shocks: Names = None,
    name: str = "student_t",
    **options: Unpack[SampleOptions],
) -> Mapping[str, Any]:
    """Declare the scales that give each shock Student's t distribution, with `stderr` as its standard deviation.

    In each period s^2 is InverseGamma(nu / 2, nu / 2 - 1), whose mean is 1. A shock's nu - 2 is Gamma(2, 0.2). See
    docs/scales.md.

    Parameters
    ----------
    {model}
    {data}
    {scaled}
    name : str, default "student_t"
        The PyMC variables are `<name>_excess`, `<name>_nu`, which is 2 more, and `<name>_variance`.
    {options}

    Returns
    -------
    Mapping
        A tensor by shock, for `scales=` of `DSGE`.

    Examples
    --------
    >>> with pm.Model():
    ...     dsge.declare_priors(model)
    ...     dsge.DSGE("y", model, observed=data, scales=dsge.student_t_scales(model, data, shocks="e_R"))
    """
    return _declared("student_t", model, data, shocks, name, options)


@documented
def stochastic_volatility(
    model: Model,
    data: Data | None = None,
    *,
    shocks: Names = None,
    name: str = "volatility",
    **options: Unpack[SampleOptions],
) -> Mapping[str, Any]:
    """Declare scales whose logarithms are stationary AR(1)s, with the mean that makes E[s^2] = 1.

    A shock's persistence is Beta(18, 2). Its spread, the standard deviation of log s, is Gamma(2, 6). See
    docs/scales.md.

    Parameters
    ----------
    {model}
    {data}
    {scaled}
    name : str, default "volatility"
        The PyMC variables are `<name>_persistence`, `<name>_spread` and `<name>_innovation`.
    {options}

    Returns
    -------
    Mapping
        A tensor by shock, for `scales=` of `DSGE`.

    Examples
    --------
    >>> with pm.Model():
    ...     dsge.declare_priors(model)
    ...     dsge.DSGE("y", model, observed=data, scales=dsge.stochastic_volatility(model, data))
    """
    return _declared("stochastic", model, data, shocks, name, options)


def _declared(
    kind: Kind, model: Model, data: Data | None, shocks: Names, name: str, options: SampleOptions, start: Any = None
) -> Scales:
    if pm.Model.get_context(error_if_none=False) is None or not isinstance(model, Model):
        raise DSGEError("Call this on a model from dsge.load(...), inside a `with pm.Model():` block.")
    time = prepare_sample(spec := model._compiled.spec, data, options).frame.index
    return declare_law(law_for(kind, spec, time, shocks, name, start), time)


def law_for(kind: Kind, spec: Spec, time: pd.Index, shocks: Names, name: str, start: Any = None) -> Law:
    """For the PyMC model in context. By default it covers the shocks that have a size, or a prior on one."""
    context, known = pm.modelcontext(None), [symbol.name for symbol in spec.shocks]
    free = {
        *match_parameters(context, [f"stderr_{shock}" for shock in known], {}),
        *(each.name for each in spec.estimated),
    }
    sized = [shock for shock in known if spec.calibration[f"stderr_{shock}"] or f"stderr_{shock}" in free]
    chosen = sized if shocks is None else [known[j] for j in select(shocks, known, "shock")]
    if not chosen:
        raise DSGEError(f"No shock of {spec.file} has a size to scale. Declare the priors on their sizes first.")
    place = place_of(start, time, "pandemic") if kind == "pandemic" else 1
    if not 0 < place < len(time):
        raise DataError(
            f"The pandemic must start after the first period of the sample, {time[0]} to {time[-1]}, and within it; "
            f"got {start}."
        )
    law = Law(kind, context.name_for(name), chosen, str(time[0]), len(time), str(time[place]) * (kind == "pandemic"))
    if taken := [each for each in law.variables if each in context.named_vars]:
        raise DSGEError(f"The PyMC model already has a variable '{taken[0]}'. Give these scales another name=.")
    return law


def declare_law(law: Law, time: pd.Index) -> Scales:
    context = pm.modelcontext(None)
    names, name = [context.name_of(each) for each in law.variables], context.name_of(law.name)
    shock = dimension(context, name, f"{name}_shock", pd.Index(law.shocks))
    if law.kind == "pandemic":
        since = np.arange(len(time)) + since_label(time, law.start)
        labels = pd.Index([str(time[0] + (j - int(since[0]))) for j in range(FREE_PERIODS)])
        return Scales(law, time, _pandemic(names, (dimension(context, name, f"{name}_period", labels), shock), since))
    dims = dimension(context, name, f"{name}_time", time_labels(time)), shock
    return Scales(
        law, time, _student_t(names, name, dims) if law.kind == "student_t" else _volatility(names, dims, len(time))
    )


def _pandemic(names: list[str], dims: tuple[str, str], since: np.ndarray) -> Any:
    free, decay = pm.Pareto(names[0], 1.0, 1.0, dims=dims), pm.Beta(names[1], 3.04, 1.51)
    during = since[since >= 0]
    later = np.maximum(during - FREE_PERIODS + 1.0, 0)[:, None]
    scales = 1 + (free[np.minimum(during, FREE_PERIODS - 1)] - 1) * pt.exp(later * pt.log(decay))
    return pt.concatenate([pt.ones((since.size - during.size, free.shape[1])), scales])


def _student_t(names: list[str], name: str, dims: tuple[str, str]) -> Any:
    excess = pm.Gamma(names[0], 2.0, 0.2, dims=dims[1])
    pm.Deterministic(f"{name}_nu", 2 + excess, dims=dims[1])
    return pt.sqrt(pm.InverseGamma(names[1], 1 + excess / 2, excess / 2, dims=dims, default_transform=StandardLog()))


class StandardLog(Transform):
    """An inverse gamma's logarithm, less its mode and over its spread, which then hardly depend on the parameters."""

    name, ndim_supp = "standard_log", 0

    def forward(self, value: Any, *inputs: Any) -> Any:
        shape, scale = inputs[-2:]
        return pt.log(value * shape / scale) * pt.sqrt(shape)

    def backward(self, value: Any, *inputs: Any) -> Any:
        shape, scale = inputs[-2:]
        return pt.exp(value / pt.sqrt(shape)) * (scale / shape)

    def log_jac_det(self, value: Any, *inputs: Any) -> Any:
        shape, scale = inputs[-2:]
        return value / pt.sqrt(shape) + (pt.log(scale) - 1.5 * pt.log(shape))


def _volatility(names: list[str], dims: tuple[str, str], periods: int) -> Any:
    persistence, spread = pm.Beta(names[0], 18.0, 2.0, dims=dims[1]), pm.Gamma(names[1], 2.0, 6.0, dims=dims[1])
    # Without its shape, one of PyTensor's rewrites fails for a single shock, and prints a traceback.
    innovations = pt.specify_shape(
        pm.Normal(names[2], dims=dims), (periods, len(pm.modelcontext(None).coords[dims[1]]))
    )
    logs = innovations[1:].set(innovations[1:] * pt.sqrt(1 - persistence**2))
    # The recursion by doubling, which needs no scan.
    for lag in (2**power for power in range((periods - 1).bit_length())):
        logs, persistence = logs[lag:].inc(persistence * logs[:-lag]), persistence**2
    return pt.exp(spread * logs - spread**2)
