"""A mutation kernel for sequential Monte Carlo that follows the gradient."""

from functools import partial
from typing import Any

import numpy as np
import pymc as pm
from pymc.smc.kernels import SMC_KERNEL

from pymc_dsge.bayes.samplers.tempering import CORRELATION_THRESHOLD, STATISTICS, Tempering
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.threads import all_threads
from pymc_dsge.kernels.runtime.jit import Floats

# Each chain's statistics are padded in front to a multiple of this.
STAGES = 200


class _Stages(list[dict[str, float]]):
    """PyMC keeps a list for each statistic and chain, which netCDF can hold only if all are of one length."""

    def items(self) -> list[tuple[str, float]]:
        padding = [dict.fromkeys(STATISTICS, np.nan)] * (-len(self) % STAGES)
        return [(name, float(value)) for stage in (*padding, *self) for name, value in stage.items()]


class _StandIn(pm.Model):
    """PyMC would compile the prior and the likelihood once more, for a first evaluation that is not used here."""

    @property
    def varlogp(self) -> Any:
        return self.value_vars[0].sum()


class HamiltonianKernel(Tempering, SMC_KERNEL):
    """A kernel for `pm.sample_smc(kernel=...)`: Hamiltonian moves, scaled by the particles' covariance.

    Pass the class itself. `pm.sample_smc` makes the kernel, and hands on the keywords that are not its own.

    Parameters
    ----------
    *args
        Those of PyMC's `SMC_KERNEL`.
    model : pymc.Model, optional
        By default, the one in context.
    correlation_threshold : float, default 0.25
        Each stage moves the particles until their likelihood and (nine in ten of) their coordinates have a rank
        correlation below this with where they began.
    **kwargs
        Those of `SMC_KERNEL`, such as `threshold`: the higher it is, the more stages there are.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGE("y", model, observed=data)
    ...     idata = pm.sample_smc(kernel=dsge.HamiltonianKernel)
    """

    stats_dtypes_shapes: dict[str, Any] = dict.fromkeys(STATISTICS, (float, []))

    def __init__(
        self,
        *args: Any,
        model: pm.Model | None = None,
        correlation_threshold: float = CORRELATION_THRESHOLD,
        **kwargs: Any,
    ) -> None:
        self._space = space = Unconstrained(pm.modelcontext(model))
        space.refuse_improper("SMC, which starts from the prior,")
        with _StandIn(model=None) as stand_in:
            for name, value in space.point(space.initial).items():
                pm.Normal(name, shape=value.shape)
        super().__init__(*args, model=stand_in, **kwargs | {"compile_kwargs": {"mode": "FAST_COMPILE"}})
        self.correlation_threshold = correlation_threshold
        self._gradients = partial(space.gradients_at, threads=all_threads())
        # Compiled here, once, and not in each chain's process.
        space.gradients  # noqa: B018

    def initialize_population(self) -> dict[str, Floats]:
        """From the prior, even if variables have an initval, at which PyMC would start every particle."""
        points = [self._space.point(x) for x in self._space.prior_draws(self.draws, self.rng)]
        return {name: np.array([point[name] for point in points]) for name in points[0]}

    def setup_kernel(self) -> None:
        self.start_from(self._space)
        self._stages = _Stages()

    def step(self) -> Any:
        """The statistics of all stages come with the last."""
        self._stages.append(super().step())
        return self._stages if self.beta == 1 else {}

    def resample(self) -> None:
        super().resample()
        self._slopes = self._slopes[self.resampling_indexes]

    def mutate(self) -> None:
        self.start_moves()
        while not self.move():
            pass
        self.tempered_posterior_logp = self.prior_logp + self.beta * self.likelihood_logp

    def sample_settings(self) -> dict[str, float]:
        return {
            "_n_draws": self.draws,
            "_n_tune": 0,
            "threshold": self.threshold,
            "correlation_threshold": self.correlation_threshold,
        }
