"""Whether an estimation is of a DSGE-VAR, and whether it has an endogenous prior."""

import math
from dataclasses import replace
from numbers import Real
from typing import NamedTuple, TypeAlias

from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.densities import Density
from pymc_dsge.core.dsge_var import checked_weight, least_weight, var_sample
from pymc_dsge.core.sample import Data, Sample, SampleOptions, prepare_sample, whole_number
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.modfile.spec import VAR_WEIGHT, Spec

Weight: TypeAlias = float | tuple[float, float] | None


class Objective(NamedTuple):
    """No lags mean the DSGE model itself. A weight of None is left to the priors, or else to the calibration."""

    var_lags: int = 0
    var_weight: Weight = None
    endogenous_prior: bool = False

    @classmethod
    def of(cls, spec: Spec, var_lags: int | None, var_weight: Weight, endogenous_prior: bool | None) -> "Objective":
        """With the file's choices in place of None."""
        if var_lags is None:
            var_lags = spec.options.dsge_varlag if var_weight is not None or VAR_WEIGHT in spec.calibration else 0
        var_lags = whole_number("var_lags", var_lags, 0)
        if var_weight is not None and not var_lags:
            raise DSGEError("var_weight belongs to a DSGE-VAR, but var_lags=0 asks for the DSGE model itself.")
        if endogenous_prior not in (None, True, False):
            raise DSGEError(f"endogenous_prior must be True or False; got {endogenous_prior!r}.")
        if endogenous_prior is None:
            endogenous_prior = spec.options.endogenous_prior and not var_lags
            if spec.options.endogenous_prior and var_lags:
                warn(f"As in Dynare, a DSGE-VAR leaves out the endogenous prior that {spec.file} asks for.")
        return cls(var_lags, _weight(var_weight), bool(endogenous_prior))

    @property
    def weight_prior(self) -> Density | None:
        if not isinstance(self.var_weight, tuple):
            return None
        low, high = self.var_weight
        return Density("beta", 1.0, 1.0, low, high - low)

    def sample(self, spec: Spec, data: Data | None, options: SampleOptions) -> Sample:
        return var_sample(spec, data, options, self.var_lags) if self.var_lags else prepare_sample(spec, data, options)

    def cut(self, density: Density, sample: Sample) -> Density:
        """A prior on the weight, bounded where the likelihood ends, so that samplers do not run into that wall."""
        checked_weight(density.support[1], sample, self.var_lags)
        return replace(density, lower=max(density.lower, least_weight(sample, self.var_lags)))

    def weighed(
        self, spec: Spec, densities: dict[str, Density] | None, has_prior: bool, is_fixed: bool
    ) -> dict[str, Density] | None:
        """Plain priors with the weight's as asked for. The flags say what the priors and `fixed` do with the weight."""
        if self.var_lags and self.var_weight is None:
            if not (has_prior or is_fixed or VAR_WEIGHT in spec.calibration):
                raise DSGEError("A DSGE-VAR needs var_weight: a number, np.inf, or the ends (low, high) of its prior.")
            return densities
        if is_fixed and self.var_lags:
            raise DSGEError(f"var_weight and fixed both set {VAR_WEIGHT}. Leave one out.")
        if has_prior and (densities is None or not (self.var_lags or VAR_WEIGHT in spec.calibration)):
            reason = "var_weight sets it" if self.var_lags else "var_lags asks for no DSGE-VAR"
            raise DSGEError(f"The priors declare {VAR_WEIGHT}, but {reason}. Leave that prior out.")
        if densities is None:
            return None
        others = {name: density for name, density in densities.items() if name != VAR_WEIGHT}
        return {**others, VAR_WEIGHT: self.weight_prior} if self.weight_prior else others

    def extended(self, compiled: Compiled) -> Compiled:
        """The model with a weight that may be estimated among its parameters, at a value to start from."""
        if isinstance(self.var_weight, tuple):
            return compiled.recalibrated({VAR_WEIGHT: sum(self.var_weight) / 2})
        if self.var_lags and self.var_weight is None and VAR_WEIGHT not in compiled.spec.calibration:
            return compiled.recalibrated({VAR_WEIGHT: 1.0})
        return compiled


def _weight(given: object) -> Weight:
    match given:
        case None:
            return None
        case Real() if not isinstance(given, bool):
            return float(given)
        case [Real() as low, Real() as high] if 0 <= float(low) < float(high) < math.inf:
            return float(low), float(high)
    raise DSGEError(
        f"var_weight must be a number, np.inf, or the ends (low, high) of a uniform prior from 0 up; got {given!r}."
    )


def warn_if_file_asks_more(spec: Spec) -> None:
    """For whoever takes the Kalman filter's likelihood alone."""
    if VAR_WEIGHT in spec.calibration:
        warn(
            f"{spec.file} asks for a DSGE-VAR, but this is the likelihood of the DSGE model itself. "
            "dsge.estimate and dsge.DSGEVAR give the DSGE-VAR."
        )
    elif spec.options.endogenous_prior:
        warn(
            f"{spec.file} asks for an endogenous prior, which is no part of this likelihood. "
            "dsge.estimate adds it; in a PyMC model, call dsge.endogenous_prior(y)."
        )
