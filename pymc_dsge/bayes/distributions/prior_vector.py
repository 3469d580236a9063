"""Independent priors of any of Dynare's shapes as one PyMC variable, which compiles far faster than many."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.distributions.distribution import SymbolicRandomVariable, _support_point
from pymc.distributions.shape_utils import rv_size_is_none
from pymc.distributions.transforms import _default_transform
from pymc.logprob.abstract import _logprob
from pymc.logprob.transforms import Transform
from pymc.pytensorf import normalize_rng_param
from pytensor.tensor.random.basic import uniform
from pytensor.tensor.random.utils import normalize_size_param
from scipy import special

from pymc_dsge.bayes.distributions.start import start_of
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.bayes.ops.python_op import PythonOp
from pymc_dsge.core.densities import Density, quantiles
from pymc_dsge.kernels.runtime.jit import Floats


class Quantiles(PythonOp):
    __props__ = ("densities",)

    def __init__(self, densities: tuple[Density, ...]) -> None:
        self.densities = densities

    def compute(self, *inputs: Floats) -> Floats:
        [shares] = inputs
        return quantiles(self.densities, shares.reshape(-1, len(self.densities))).reshape(shares.shape)


class PriorRV(SymbolicRandomVariable):
    """Of shape (densities,), or a scalar where `scalar`."""

    name = "prior"
    _print_name = ("Prior", "\\operatorname{Prior}")
    densities: tuple[Density, ...]

    @classmethod
    def build(cls, densities: tuple[Density, ...], scalar: bool, size: Any = None, rng: Any = None) -> Any:
        rng, size = normalize_rng_param(rng), normalize_size_param(size)
        inner_size = size.type()
        shape = (*(() if rv_size_is_none(size) else inner_size), *(() if scalar else (len(densities),)))
        next_rng, shares = draw_from(uniform, size=shape, rng=rng)
        signature = "[rng],[size]->[rng]," + ("()" if scalar else "(p)")
        op = cls([rng, inner_size], [next_rng, Quantiles(densities)(shares)], extended_signature=signature)
        op.densities = densities
        return op(rng, size)

    def rv_op(self, **size_and_rng: Any) -> Any:
        """How PyMC rebuilds this variable at another size."""
        return self.build(self.densities, self.ndim_supp == 0, **size_and_rng)

    def field(self, values: Sequence[Any]) -> np.ndarray:
        """One value for each density, in the variable's own shape."""
        return np.reshape(values, (-1,) * self.ndim_supp)


def declare(name: str, densities: Density | Sequence[Density], dims: str | None = None) -> Any:
    """Add a scalar or a vector of priors to the PyMC model in context."""
    scalar = isinstance(densities, Density)
    variable = PriorRV.build((densities,) if isinstance(densities, Density) else tuple(densities), scalar)
    return pm.modelcontext(None).register_rv(variable, name, dims=(dims,) if dims else None)


def log_mass_within_bounds(context: pm.Model) -> float:
    """Of the model's priors that are cut off but not renormalised."""
    ops = [variable.owner.op for variable in context.free_RVs]
    return sum(np.log(density.mass) for op in ops if isinstance(op, PriorRV) for density in op.densities)


@_logprob.register(PriorRV)
def _log_density(op: PriorRV, values: Any, *_: Any, **__: Any) -> Any:
    [x], total = values, pt.zeros(())
    x = x if op.ndim_supp else x[..., None]
    for family in ("normal", "beta", "gengamma"):
        members = [i for i, density in enumerate(op.densities) if density.family == family]
        if not members:
            continue
        a, b, loc, scale = (
            np.array([getattr(op.densities[i], key) for i in members]) for key in ("a", "b", "loc", "scale")
        )
        z = (x[..., np.array(members)] - loc) / scale
        if family == "normal":
            terms = -0.5 * z**2 - 0.5 * np.log(2 * np.pi)
        elif family == "beta":
            # A uniform has a density at its ends too, where 0 log 0 must not be formed.
            logs = pt.log(pt.where(a == 1, 1.0, z)), pt.log1p(-pt.where(b == 1, 0.0, z))
            terms = (a - 1) * logs[0] + (b - 1) * logs[1] - special.betaln(a, b)
        else:
            terms = (a * b - 1) * pt.log(z) - z**b + np.log(abs(b)) - special.gammaln(a)
        total += (terms - np.log(scale)).sum(-1)
    low, high = np.array([density.support for density in op.densities]).T
    return pt.where(((x >= low) & (x <= high)).all(-1) & (total < np.inf), total, -np.inf)


@_support_point.register(PriorRV)
def _medians(op: PriorRV, rv: Any, *_: Any) -> Any:
    return pt.zeros_like(rv) + start_of(op, op.field([density.quantile(0.5) for density in op.densities]))


@_default_transform.register(PriorRV)
def _transform(op: PriorRV, rv: Any) -> "Box":
    low, high = np.array([density.support for density in op.densities]).T
    return Box(op.field(low), op.field(high))


class Box(Transform):
    """From the real line to (low, high), element by element; either end may be infinite."""

    name = "box"

    def __init__(self, low: Floats, high: Floats) -> None:
        self.ndim_supp = low.ndim
        self.closed = np.isfinite(low) & np.isfinite(high)
        self.half = np.isfinite(low) ^ np.isfinite(high)
        self.origin = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, 0.0))
        self.width = np.where(self.closed, high - low, np.where(np.isfinite(high), -1.0, 1.0))

    @classmethod
    def around(cls, densities: Sequence[Density]) -> "Box":
        return cls(*np.array([density.support for density in densities]).T)

    def forward(self, value: Any, *inputs: Any) -> Any:
        z = (value - self.origin) / self.width
        return pt.where(self.closed, pt.log(z) - pt.log1p(-z), pt.where(self.half, pt.log(z), z))

    def backward(self, value: Any, *inputs: Any) -> Any:
        # Elements that do not use the exponential must not overflow in it.
        grown = pt.exp(pt.where(self.half, value, 0.0))
        return self.origin + self.width * pt.where(self.closed, pt.sigmoid(value), pt.where(self.half, grown, value))

    def log_jac_det(self, value: Any, *inputs: Any) -> Any:
        logistic = np.log(abs(self.width)) - pt.softplus(value) - pt.softplus(-value)
        terms = pt.where(self.closed, logistic, pt.where(self.half, value, 0.0))
        return terms.sum(-1) if self.ndim_supp else terms
