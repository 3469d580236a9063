"""Sequential Monte Carlo from the prior to the posterior, with Hamiltonian moves."""

from collections.abc import Callable
from functools import partial

import numpy as np
from pymc.smc.kernels import systematic_resampling
from scipy import optimize, special, stats

from pymc_dsge.bayes.samplers.unconstrained import Unconstrained, at_each
from pymc_dsge.errors import SolutionError
from pymc_dsge.kernels.runtime.jit import Floats

TARGET_ACCEPTANCE = 0.75
CORRELATION_THRESHOLD = 0.25
MOST_LEAPFROGS = 10
MOST_MOVES = 8
STATISTICS = ("log_marginal_likelihood", "evidence_variance", "beta", "accept_rate", "correlation", "gradients")


class Tempering:
    """The steps that `HamiltonianKernel` and `estimate` share. Names are those of PyMC's kernels."""

    draws: int
    rng: np.random.Generator
    tempered_posterior: Floats
    _gradients: Callable[[Floats], tuple[Floats, Floats]]
    beta, log_marginal_likelihood, iteration = 0.0, 0.0, 0
    threshold, correlation_threshold = 0.5, CORRELATION_THRESHOLD

    def start_from(self, space: Unconstrained) -> None:
        """Set up, with particles from the ordinary priors. They are first moved to any system priors."""
        self.tempered_posterior, mass, variance = with_system_priors(space, self.tempered_posterior, self.rng)
        self.set_up()
        self.log_marginal_likelihood, self._variance = mass, variance

    def set_up(self) -> None:
        self._step_size, self._variance, self._correlation = self.tempered_posterior.shape[1] ** -0.25, 0.0, 0.0
        self._calls, self._acceptance = 0, 1.0
        self.prior_logp, self.likelihood_logp, self._slopes = self._evaluate(self.tempered_posterior)
        if np.isfinite(self.likelihood_logp).sum() < 4:
            raise SolutionError(
                "Almost no draw from the prior has a likelihood. Check the model, or use more particles."
            )

    def _evaluate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Log priors, log-likelihoods, and the gradients of both; -inf and zero wherever any is not finite."""
        values, slopes = self._gradients(points)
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

    def draw_again(self) -> None:
        """In proportion to the weights."""
        kept = systematic_resampling(self.weights, self.rng)
        for name in ("tempered_posterior", "prior_logp", "likelihood_logp", "_slopes"):
            setattr(self, name, getattr(self, name)[kept])

    def start_moves(self) -> None:
        self._before, self._moves = self._ranks(), 0

    def _ranks(self) -> Floats:
        return stats.rankdata(np.column_stack([self.likelihood_logp, self.tempered_posterior]), axis=0)

    def move(self) -> bool:
        """Move every particle once, and tell whether that ends the stage."""
        halves = np.array_split(np.arange(self.draws), 2)
        # Each half is moved with the other's covariance; with its own, the evidence would be biased.
        rates = [self._move(rows, _root(self.tempered_posterior[other])) for rows, other in (halves, halves[::-1])]
        self._acceptance, self._moves = float(np.mean(rates)), self._moves + 1
        self._step_size = min(1.2, self._step_size * np.exp(self._acceptance - TARGET_ACCEPTANCE))
        with np.errstate(invalid="ignore"):
            memory = np.nan_to_num((_standardised(self._before) * _standardised(self._ranks())).mean(axis=0))
        self._correlation = max(memory[0], 0.0)
        left = float(max(memory[0], np.quantile(memory[1:], 0.9)))
        return left < self.correlation_threshold or self._moves == MOST_MOVES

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


def with_system_priors(space: Unconstrained, points: Floats, rng: np.random.Generator) -> tuple[Floats, float, float]:
    """From the ordinary priors' draws: the whole prior's, the log of its mass, and the variance of that."""
    if not space.system_priors:
        return points, 0.0, 0.0
    population = Tempering()
    vars(population).update(draws=len(points), rng=rng, tempered_posterior=points)
    population._gradients = partial(at_each, space.system_gradients)
    try:
        population.set_up()
    except SolutionError:
        raise SolutionError(
            f"The system priors are zero or not defined at almost all of {len(points)} draws from the ordinary priors. "
            "Check them, soften any hard bound, or use more draws."
        ) from None
    while population.beta < 1:
        population.update_beta_and_weights()
        population.draw_again()
        population.start_moves()
        while not population.move():
            pass
    return population.tempered_posterior, float(population.log_marginal_likelihood), float(population._variance)


def _standardised(columns: Floats) -> Floats:
    return (columns - columns.mean(axis=0)) / columns.std(axis=0)


def _root(points: Floats) -> Floats:
    """A factor of the points' covariance, shrunk towards its diagonal so that it exists with few points."""
    count, size = points.shape
    covariance, weight = np.atleast_2d(np.cov(points, rowvar=False)), 0.2 * size / (size + count)
    return np.linalg.cholesky((1 - weight) * covariance + weight * np.diag(covariance.diagonal() + 1e-24))
