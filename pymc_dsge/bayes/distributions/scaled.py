"""`scales=` of `DSGE`: its numbers and tensors told apart, and put together as the kernels' cells."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Constant, Variable
from pytensor.graph.replace import graph_replace
from pytensor.graph.traversal import ancestors

from pymc_dsge.bayes.distributions.observed import by_period
from pymc_dsge.bayes.distributions.record import dimension
from pymc_dsge.bayes.distributions.scale_priors import Scales
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.core.drawn_scales import SCALES, SCALES_DIMENSION
from pymc_dsge.core.problem import Problem
from pymc_dsge.core.scale_laws import Law
from pymc_dsge.core.scales import known_shock, sources_in
from pymc_dsge.errors import DSGEError


class Estimated(NamedTuple):
    """(period, shock) for these `shocks`, and the `laws` that make all of it, if they do."""

    tensor: Any = None
    shocks: tuple[str, ...] = ()
    laws: tuple[Law, ...] = ()


def split_scales(given: Any) -> tuple[list[Any], list[Mapping[str, Any]]]:
    """The sources of numbers, and those of tensors."""
    numbers, tensors = list[Any](), list[Any]()
    for source in sources_in(given):
        if isinstance(source, Variable):
            raise DSGEError(
                "scales must name its shocks. For a tensor (time, shock), use dict(zip(model.shocks, x.T))."
            )
        if isinstance(source, Scales) or not isinstance(source, Mapping):
            (tensors if isinstance(source, Scales) else numbers).append(source)
            continue
        values = {shock: x.data if isinstance(x, Constant) else x for shock, x in source.items()}
        own = {shock: x for shock, x in values.items() if isinstance(x, Variable)}
        numbers.append({shock: x for shock, x in values.items() if shock not in own})
        tensors += [own] if own else []
    return numbers, tensors


def estimated_scales(tensors: list[Mapping[str, Any]], problem: Problem, periods: Any) -> Estimated:
    """Their product. `periods` is the sample's length, which may be a tensor."""
    spec, time, parts = problem.compiled.spec, problem.sample.frame.index, []
    for source in tensors:
        shocks = [known_shock(shock, spec) for shock in source]
        if not isinstance(source, Scales):
            columns = (by_period(f"The scale of {shock}", source[shock], problem) for shock in shocks)
            parts.append((shocks, pt.stack([pt.broadcast_to(each, (periods,)) for each in columns], axis=1)))
        elif ((rows := source.time.get_indexer(time)) >= 0).all():
            parts.append((shocks, source.tensor[rows[0] : rows[-1] + 1]))
        else:
            raise DSGEError(
                f"The scales '{source.law.name}' are for {source.time[0]} to {source.time[-1]}, but the sample is "
                f"{time[0]} to {time[-1]}. Give them the same data and options as dsge.DSGE."
            )
    names = [symbol.name for symbol in spec.shocks if any(symbol.name in shocks for shocks, _ in parts)]
    if not names:
        return Estimated()
    ones = pt.ones((periods, len(names)))
    factors = [x if shocks == names else ones[:, [*map(names.index, shocks)]].set(x) for shocks, x in parts]
    laws = [source.law for source in tensors if isinstance(source, Scales)]
    ruled = {shock for law in laws for shock in law.shocks}
    is_ruled = all(isinstance(source, Scales) or ruled.isdisjoint(source) for source in tensors)
    product = factors[0] if len(factors) == 1 else pt.mul(*factors)
    return Estimated(product[0].set(1.0), tuple(names), tuple(laws) * is_ruled)


def cells_for(name: str, problem: Problem, estimated: Estimated, time: str | None, is_fixed: bool) -> list[Any]:
    """The tensor of kernels/filters/sizes.py, if any shock is scaled. The sample's length `is_fixed` or may change."""
    given, context = problem.sample.cells, pm.modelcontext(None)
    if not estimated.shocks:
        return [] if given is None else [pt.as_tensor(given)]
    own = dimension(context, name, name + SCALES_DIMENSION, pd.Index(estimated.shocks))
    paths = pm.Deterministic(name + SCALES, estimated.tensor, dims=(time, own))
    shocks = [symbol.name for symbol in problem.compiled.spec.shocks]
    places, cells = [*map(shocks.index, estimated.shocks)], pt.full((paths.shape[0], len(shocks)), np.nan, "float64")
    # A negative cell would be read as a size, and NaN as no scale.
    values = pt.switch(paths >= 0, paths if given is None else paths * np.nan_to_num(given[:, places], nan=1.0), np.inf)
    if is_fixed and (idle := _always_one(context, paths))[1:].any():
        values = pt.switch(idle & pt.eq(values, 1), np.nan, values)
    if len(places) == len(shocks):
        return [values]
    return [(cells if given is None else pt.as_tensor(given))[:, places].set(values)]


def _always_one(context: pm.Model, paths: Any) -> np.ndarray:
    """The cells that no variable reaches, and that so need no gradient. NaN in every variable shows which."""
    variables = [*context.root.basic_RVs, *context.root.data_vars]
    inputs: list[Any] = [x for x in ancestors([paths], blockers=variables) if x in variables]
    if all(x.dtype.startswith("float") for x in inputs):
        with suppress(Exception), np.errstate(all="ignore"):
            blanks = {
                x: x.type.filter_variable(pt.full(x.shape.eval(mode=UNCOMPILED), np.nan, x.dtype)) for x in inputs
            }
            return np.asarray(graph_replace(paths, blanks).eval(mode=UNCOMPILED) == 1)
    return np.zeros(1, bool)
