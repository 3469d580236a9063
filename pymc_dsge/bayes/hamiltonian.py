"""A mutation kernel for sequential Monte Carlo that follows the gradient."""

from typing import Any

import numpy as np
import pymc as pm
from pymc.smc.kernels import SMC_KERNEL
from scipy import optimize, special, stats

from pymc_dsge.bayes.unconstrained import Unconstrained
from pymc_dsge.errors import SolutionError
from pymc_dsge.kernels.jit import Floats

TARGET_ACCEPTANCE = 0.75
MOST_LEAPFROGS = 10
MOST_MOVES = 8


class HamiltonianKernel(SMC_KERNEL):
    """A kernel for `pm.sample_smc(kernel=...)`: Hamiltonian moves, scaled by the particles' covariance.

    Each stage moves the particles until their likelihood and (nine in ten of) their coordinates have a rank
    correlation below `correlation_threshold` with where they began.
    """

    stats_dtypes_shapes: dict[str, Any] = dict.fromkeys(
        ("log_marginal_likelihood", "evidence_variance", "beta", "accept_rate", "correlation", "gradients"), (float, [])
    )
    beta: float
    prior_logp: Floats
    likelihood_logp: Floats

    def __init__(
        self, *args: Any, model: pm.Model | None = None, correlation_threshold: float = 0.25, **kwargs: Any
    ) -> None:
        super().__init__(*args, model=model, **kwargs)
        self.correlation_threshold = correlation_threshold
        self._space = Unconstrained(pm.modelcontext(model))
        self._gradients = self._space.gradients

    def initialize_population(self) -> dict[str, Floats]:
        """From the prior, even if variables have an initval, at which PyMC would start every particle."""
        points = [self._space.point(x) for x in self._space.prior_draws(self.draws, self.rng)]
        return {name: np.array([point[name] for point in points]) for name in points[0]}

    def setup_kernel(self) -> None:
        self._step_size, self._variance, self._correlation = self.tempered_posterior.shape[1] ** -0.25, 0.0, 0.0
        self._calls, self._acceptance = 0, 1.0
        self.prior_logp, self.likelihood_logp, self._slopes = self._evaluate(self.tempered_posterior)
        if np.isfinite(self.likelihood_logp).sum() < 4:
            raise SolutionError(
                "Almost no draw from the prior has a likelihood. Check the model, or use more particles."
            )

    def _evaluate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Log priors, log-likelihoods, and the gradients of both; -inf and zero wherever any is not finite."""
        values, slopes = np.empty((len(points), 2)), np.empty((len(points), 2, points.shape[1]))
        for i, x in enumerate(points):
            values[i, 0], values[i, 1], _, slopes[i, 0], slopes[i, 1], _ = self._gradients(x)
        self._calls += len(points)
        bad = ~(np.isfinite(values).all(axis=1) & np.isfinite(slopes).all(axis=(1, 2)))
        values[bad], slopes[bad] = -np.inf, 0.0
        return values[:, 0], values[:, 1], slopes

    def update_beta_and_weights(self) -> None:
        """As in PyMC, but the step is found on a log scale: a prior draw's log-likelihood can be -1e8."""
        self.iteration += 1
        wanted = self.threshold * np.isfinite(self.likelihood_logp).sum()

        def surplus(log_step: float) -> float:
            return 1 / (special.softmax(np.exp(log_step) * self.likelihood_logp) ** 2).sum() - wanted

        remaining = 1.0 - self.beta
        last = surplus(np.log(remaining)) >= 0
        step = remaining if last else np.exp(optimize.brentq(surplus, -700.0, np.log(remaining), xtol=1e-3))
        self.beta = 1.0 if last else self.beta + step
        self.weights = special.softmax(step * self.likelihood_logp)
        self.log_marginal_likelihood += special.logsumexp(step * self.likelihood_logp) - np.log(self.draws)
        # The variance of this factor for independent particles, raised for what the last moves left of their past.
        memory = min(self._correlation, 0.9)
        self._variance += ((self.weights**2).sum() - 1 / self.draws) * (1 + 3 * memory) / (1 - memory)

    def resample(self) -> None:
        super().resample()
        self._slopes = self._slopes[self.resampling_indexes]

    def mutate(self) -> None:
        before = stats.rankdata(np.column_stack([self.likelihood_logp, self.tempered_posterior]), axis=0)
        halves = np.array_split(np.arange(self.draws), 2)
        for _ in range(MOST_MOVES):
            # Each half is moved with the other's covariance; with its own, the evidence would be biased.
            rates = [self._move(rows, _root(self.tempered_posterior[other])) for rows, other in (halves, halves[::-1])]
            self._acceptance = float(np.mean(rates))
            self._step_size = min(1.2, self._step_size * np.exp(self._acceptance - TARGET_ACCEPTANCE))
            after = stats.rankdata(np.column_stack([self.likelihood_logp, self.tempered_posterior]), axis=0)
            with np.errstate(invalid="ignore"):
                memory = np.nan_to_num((_standardised(before) * _standardised(after)).mean(axis=0))
            self._correlation = max(memory[0], 0.0)
            if max(memory[0], np.quantile(memory[1:], 0.9)) < self.correlation_threshold:
                break
        self.tempered_posterior_logp = self.prior_logp + self.beta * self.likelihood_logp

    def _move(self, rows: np.ndarray, root: Floats) -> float:
        """One trajectory, of about a quarter turn on a normal target, for each particle in `rows`."""
        x, slopes = self.tempered_posterior[rows], self._slopes[rows]
        momentum = self.rng.standard_normal(x.shape)
        energy = 0.5 * (momentum**2).sum(axis=1) - self.prior_logp[rows] - self.beta * self.likelihood_logp[rows]
        step = self._step_size * self.rng.uniform(0.6, 1.4, (len(rows), 1))
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(min(MOST_LEAPFROGS, max(1, round(1.5 / self._step_size)))):
                momentum += 0.5 * step * ((slopes[:, 0] + self.beta * slopes[:, 1]) @ root)
                x = x + step * (momentum @ root.T)
                prior, likelihood, slopes = self._evaluate(x)
                momentum += 0.5 * step * ((slopes[:, 0] + self.beta * slopes[:, 1]) @ root)
            gain = energy - (0.5 * (momentum**2).sum(axis=1) - prior - self.beta * likelihood)
        accepted = np.log(self.rng.random(len(rows))) < gain
        moved = rows[accepted]
        self.tempered_posterior[moved], self._slopes[moved] = x[accepted], slopes[accepted]
        self.prior_logp[moved], self.likelihood_logp[moved] = prior[accepted], likelihood[accepted]
        return float(accepted.mean())

    def sample_stats(self) -> dict[str, float]:
        done = self.beta == 1
        return {
            "log_marginal_likelihood": self.log_marginal_likelihood if done else np.nan,
            "evidence_variance": self._variance if done else np.nan,
            "beta": self.beta,
            "accept_rate": self._acceptance,
            "correlation": self._correlation,
            "gradients": float(self._calls),
        }

    def sample_settings(self) -> dict[str, float]:
        return {
            "_n_draws": self.draws,
            "_n_tune": 0,
            "threshold": self.threshold,
            "correlation_threshold": self.correlation_threshold,
        }


def _standardised(columns: Floats) -> Floats:
    return (columns - columns.mean(axis=0)) / columns.std(axis=0)


def _root(points: Floats) -> Floats:
    """A factor of the points' covariance, shrunk towards its diagonal so that it exists with few points."""
    count, size = points.shape
    covariance, weight = np.atleast_2d(np.cov(points, rowvar=False)), 0.2 * size / (size + count)
    return np.linalg.cholesky((1 - weight) * covariance + weight * np.diag(covariance.diagonal() + 1e-24))
