"""Random-walk Metropolis on all parameters at once, at one likelihood a step."""

from typing import Any

import numpy as np
import pymc as pm
from numpy.typing import ArrayLike
from pymc.blocking import DictToArrayBijection, RaveledVars
from pymc.pytensorf import compile, join_nonshared_inputs, make_shared_replacements
from pymc.step_methods.arraystep import ArrayStepShared
from pymc.step_methods.compound import StepMethodState
from pymc.step_methods.state import dataclass_state
from pymc.util import get_value_vars_from_user_vars
from threadpoolctl import threadpool_limits

from pymc_dsge.bayes.samplers.adaptive_walk import Walk
from pymc_dsge.bayes.samplers.mode import Mode, find_peak, is_near, scatter
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.sample import whole_number
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.runtime.jit import Floats


@dataclass_state
class RandomWalkState(StepMethodState):
    tune: bool
    root: Floats
    log_scale: float
    window: int
    seen: int
    centre: Floats
    scatter: Floats


class RandomWalk(Walk, ArrayStepShared):
    """A step method for `pm.sample(step=...)`: the joint random walk that Dynare uses, tuned as it goes.

    While tuning, the proposal's shape follows the draws, and its scale aims at an acceptance rate of 0.234; after
    that it is fixed. A step costs one likelihood.

    Parameters
    ----------
    vars : list of PyMC variables, optional
        Those to move. By default, all that are continuous.
    covariance : array_like, optional
        The proposal's first shape, (n, n) in the unconstrained variables. By default the inverse Hessian at the mode,
        or 0.01 times the identity unless `vars` are all the model's, in its order.
    thin : int, default 1
        Each draw is the last of this many steps.
    model : pymc.Model, optional
        By default, the one in context.
    rng : int or numpy.random.Generator, optional
        The source of random numbers. `pm.sample` replaces it from its own `random_seed`.
    blocked : bool, default True
        Move the variables together. With False, PyMC makes a step for each.

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     dsge.DSGE("y", model, observed=data)
    ...     idata = pm.sample(step=dsge.RandomWalk(thin=5))
    """

    name = "RandomWalk"
    default_blocked = True
    stats_dtypes_shapes: dict[str, Any] = dict.fromkeys(("acceptance_rate", "scale", "lp"), (np.float64, []))
    _state_class = RandomWalkState

    def __init__(
        self,
        vars: Any = None,
        *,
        covariance: ArrayLike | None = None,
        thin: int = 1,
        model: pm.Model | None = None,
        rng: Any = None,
        blocked: bool = True,
    ) -> None:
        context = pm.modelcontext(model)
        point = context.initial_point()
        variables = context.continuous_value_vars if vars is None else get_value_vars_from_user_vars(vars, context)
        shared = make_shared_replacements(point, variables, context)
        size = DictToArrayBijection.map({variable.name: point[variable.name] for variable in variables}).data.size
        self.root = 0.1 * np.eye(size) if covariance is None else _root_of(covariance, size)
        self._mode: Mode | None = None
        if list(variables) == context.value_vars and not context.discrete_value_vars:
            space = Unconstrained(context)
            # Compiled here, once, and not in each chain's process.
            space.values  # noqa: B018
            if covariance is None:
                with threadpool_limits(1):
                    draws = space.prior_draws(200, np.random.default_rng(0))
                    self._mode = find_peak(space.log_posterior, space.starts(), draws)
                self.root = self._mode.root
                del space.gradients
            self._density = space.log_density
        else:
            [density], x = join_nonshared_inputs(point, [context.logp()], variables, shared)
            self._density = compile([x], density, trust_input=True)
        self.thin, self.tune = whole_number("thin", thin, 1), True
        self.start_walk()
        self._last: tuple[Floats, float] = (np.empty(0), -np.inf)
        super().__init__(variables, shared, blocked=blocked, rng=rng)

    def astep(self, q0: RaveledVars) -> tuple[RaveledVars, list[dict[str, Any]]]:
        x, height = self._last
        # The remembered height is stale if the chain is a new one, or if other steps move other variables.
        if self.shared or not np.array_equal(x, q0.data):
            x, height = q0.data, float(self._density(q0.data))
            # A walk would take longer than its tuning to come in from PyMC's start.
            if self.tune and self._mode and not is_near(self._mode, height):
                x = scatter(lambda x: (self._density(x), x), self._mode, self.rng)
                height = self._density(x)
        x, height, stats = self.walk(self._density, x, height, self.rng)
        self._last = x, height
        return RaveledVars(x, q0.point_map_info), [stats]

    def stop_tuning(self) -> None:
        self.tune = False


def _root_of(covariance: ArrayLike, size: int) -> Floats:
    matrix = np.atleast_2d(np.asarray(covariance, dtype=float))
    if matrix.shape != (size, size) or not np.isfinite(matrix).all():
        raise DSGEError(f"covariance must be a finite {size} by {size} matrix; got shape {matrix.shape}.")
    try:
        return np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise DSGEError("covariance must be positive definite.") from None
