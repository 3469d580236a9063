"""Prior densities as plain numbers, and those that an estimated_params block describes."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import optimize, special, stats

from pymc_dsge.errors import DSGEError, ModelFileError
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import Estimated, Prior, Spec

Family = Literal["normal", "beta", "gengamma"]


@dataclass(frozen=True)
class Density:
    """The density of loc + scale z, set to zero outside [lower, upper] and not renormalised.

    z is standard normal, Beta(a, b), or generalised gamma: z^b ~ Gamma(a). The last covers the gamma (b = 1),
    the inverse gammas of type 1 (b = -2) and type 2 (b = -1), and the Weibull (a = 1).
    """

    family: Family
    a: float
    b: float
    loc: float
    scale: float
    lower: float = -math.inf
    upper: float = math.inf

    @cached_property
    def uncut(self) -> Any:
        """The SciPy distribution before truncation."""
        if self.family == "normal":
            return stats.norm(self.loc, self.scale)
        return getattr(stats, self.family)(self.a, self.b, self.loc, self.scale)

    @property
    def support(self) -> tuple[float, float]:
        low = -math.inf if self.family == "normal" else self.loc
        high = self.loc + self.scale if self.family == "beta" else math.inf
        return max(low, self.lower), min(high, self.upper)

    @cached_property
    def mass(self) -> float:
        """The probability that truncation leaves."""
        uncut = self.uncut
        return float(max(np.diff(uncut.cdf(self.support))[0], -np.diff(uncut.sf(self.support))[0]))

    @cached_property
    def _cut_below(self) -> float:
        return float(self.uncut.cdf(self.support[0]))

    @property
    def shape(self) -> str:
        """As Dynare would name it, without _pdf."""
        if self.family == "gengamma":
            return {1.0: "gamma", -2.0: "inv_gamma1", -1.0: "inv_gamma2"}.get(self.b, "weibull")
        return "uniform" if self.family == "beta" and self.a == self.b == 1 else self.family

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and standard deviation before truncation."""
        # A generalised gamma has moments of order n only where a + n / b is positive.
        finite = [self.family != "gengamma" or self.a + order / self.b > 0 for order in (1, 2)]
        with warnings.catch_warnings(action="ignore"):
            mean, sd = self.uncut.mean(), self.uncut.std()
        return float(mean) if finite[0] else math.inf, float(sd) if finite[1] else math.inf

    @property
    def words(self) -> str:
        """The shape with its mean and standard deviation, or a uniform with its ends."""
        if self.shape == "uniform":
            return "uniform on [{:.4g}, {:.4g}]".format(*self.support)
        cut = " on [{:.4g}, {:.4g}]".format(*self.support) if self.mass < 1 - 1e-6 else ""
        return self.shape + "({:.4g}, {:.4g})".format(*self.moments) + cut

    def quantile(self, share: Floats | float) -> Floats:
        """Of the truncated distribution."""
        uncut, (low, high) = self.uncut, self.support
        # Far in the right tail only the survival function has digits left.
        if self._cut_below > 0.5:
            return np.clip(uncut.isf(uncut.sf(low) - share * self.mass), low, high)
        return np.clip(uncut.ppf(self._cut_below + share * self.mass), low, high)


def quantiles(densities: Iterable[Density], shares: Floats) -> Floats:
    """Each column of `shares` through its density's quantile function: uniform draws become prior draws."""
    return np.column_stack([density.quantile(column) for density, column in zip(densities, shares.T, strict=True)])


def inverse_gamma1_parameters(mean: float, sd: float) -> tuple[float, float]:
    """(s, nu) with mean = sqrt(s/2) Gamma((nu-1)/2) / Gamma(nu/2) and sd^2 = s/(nu-2) - mean^2."""
    if not (0 < mean < math.inf and sd > 0):
        raise DSGEError(f"an inverse gamma needs a positive mean and standard deviation; got {mean:g} and {sd:g}.")
    if sd > 1e7 * mean:
        return 2 * mean**2 / math.pi, 2.0

    def gap(log_excess: float) -> float:
        excess = math.exp(log_excess)
        return math.log(excess / 2) - 2 * math.log(special.poch((excess + 1) / 2, 0.5)) + math.log1p((sd / mean) ** 2)

    if gap(25.0) <= 0:
        raise DSGEError(f"the standard deviation {sd:g} is too small beside the mean {mean:g}; fix the parameter.")
    excess = math.exp(optimize.brentq(gap, -40.0, 25.0, xtol=1e-14))
    return excess * (mean**2 + sd**2), 2.0 + excess


def file_densities(spec: Spec) -> dict[str, Density]:
    """The priors of the estimated_params block."""
    if not spec.estimated:
        raise ModelFileError(f"{spec.file} estimates nothing: it has no estimated_params block.")
    densities = {}
    for entry in spec.estimated:
        try:
            densities[entry.name] = _density(entry, spec)
        except DSGEError as error:
            raise ModelFileError(f"{entry.where}: the prior of {entry.name} cannot be used: {error}") from None
    return densities


def file_bounds(entry: Estimated, spec: Spec) -> tuple[float, float]:
    if any(pair.parameter == entry.name and pair.kind == "corr" for pair in spec.comovements):
        return max(entry.lower, -1.0), min(entry.upper, 1.0)
    return entry.lower, entry.upper


def _density(entry: Estimated, spec: Spec) -> Density:
    lower, upper = file_bounds(entry, spec)
    if entry.prior is None:
        raise DSGEError("it has none, as for maximum likelihood. Add one, such as uniform_pdf.")
    density = _shape(entry.prior, spec.dynare)
    if cut := spec.options.prior_trunc:
        lower, upper = max(lower, float(density.uncut.ppf(cut))), min(upper, float(density.uncut.isf(cut)))
    density = replace(density, lower=lower, upper=upper)
    if not (density.support[0] < density.support[1] and density.mass > 0):
        raise DSGEError(f"it has no mass between the bounds {lower:g} and {upper:g}.")
    return density


def _shape(prior: Prior, dynare: int) -> Density:
    mean, sd = prior.mean, prior.sd
    low, high = (
        default if math.isnan(given) else given for given, default in ((prior.third, 0.0), (prior.fourth, 1.0))
    )
    if prior.shape == "uniform" and not (math.isnan(prior.third) or math.isnan(prior.fourth)):
        if not (math.isnan(mean) and math.isnan(sd)):
            raise DSGEError("a uniform takes either a mean and a standard deviation or its two ends, not both.")
        if not -math.inf < low < high < math.inf:
            raise DSGEError(f"a uniform needs finite ends in rising order; got {low:g} and {high:g}.")
        return Density("beta", 1.0, 1.0, low, high - low)
    if not (math.isfinite(mean) and sd > 0 and (sd < math.inf or prior.shape.startswith("inv_gamma"))):
        raise DSGEError(f"it needs a finite mean and a positive standard deviation; got {mean:g} and {sd:g}.")
    if prior.shape == "uniform":
        return Density("beta", 1.0, 1.0, mean - math.sqrt(3) * sd, math.sqrt(12) * sd)
    if prior.shape == "normal":
        return Density("normal", 0.0, 0.0, mean, sd)
    if not -math.inf < low < mean:
        raise DSGEError(f"its mean {mean:g} must lie above the lower end {low:g} of its support.")
    if prior.shape == "beta":
        total = (mean - low) * (high - mean) / sd**2 - 1
        if not 0 < total < math.inf:
            raise DSGEError(f"no beta on [{low:g}, {high:g}] has the mean {mean:g} and the standard deviation {sd:g}.")
        share = (mean - low) / (high - low)
        return Density("beta", share * total, (1 - share) * total, low, high - low)
    if prior.shape == "gamma":
        return Density("gengamma", ((mean - low) / sd) ** 2, 1.0, low, sd**2 / (mean - low))
    if prior.shape == "weibull":
        return _weibull(mean - low, sd, low)
    # For the inverse gammas, Dynare 5 reads the mean as that of the parameter less its shift.
    mean -= low if dynare == 6 else 0.0
    if prior.shape == "inv_gamma1":
        s, nu = inverse_gamma1_parameters(mean, sd)
        return Density("gengamma", nu / 2, -2.0, low, math.sqrt(s / 2))
    if mean <= 0:
        raise DSGEError(f"an inverse gamma needs a positive mean; got {mean:g}.")
    return Density("gengamma", 2 + (mean / sd) ** 2, -1.0, low, mean * (1 + (mean / sd) ** 2))


def _weibull(mean: float, sd: float, shift: float) -> Density:
    def gap(log_shape: float) -> float:
        inverse = math.exp(-log_shape)
        return math.lgamma(1 + 2 * inverse) - 2 * math.lgamma(1 + inverse) - math.log1p((sd / mean) ** 2)

    if not gap(-4.0) > 0 > gap(12.0):
        raise DSGEError(f"no Weibull has the standard deviation {sd:g} and that mean.")
    shape = math.exp(optimize.brentq(gap, -4.0, 12.0, xtol=1e-14))
    return Density("gengamma", 1.0, shape, shift, mean / math.gamma(1 + 1 / shape))
