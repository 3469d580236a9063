"""What a DSGE model implies, as tensors of a PyMC model's variables. See docs/system-priors.md."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from pymc_dsge.analysis.moments import check_moments
from pymc_dsge.analysis.names import Groups, Names, select
from pymc_dsge.analysis.properties import rule_rows
from pymc_dsge.analysis.responses import Size, checked_size, checked_views
from pymc_dsge.analysis.variance_shares import checked_horizons, share_groups
from pymc_dsge.analysis.views import View, view_of
from pymc_dsge.bayes.distributions.forms import Form, factor, ratio
from pymc_dsge.bayes.distributions.matching import match_parameters, warn_of_misspellings
from pymc_dsge.bayes.distributions.record import record_implied, stacked
from pymc_dsge.bayes.distributions.source import Solved
from pymc_dsge.bayes.ops.implied_ops import Implied as ImpliedOp
from pymc_dsge.bayes.ops.implied_ops import Step
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.sample import whole_number
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError
from pymc_dsge.kernels.moments.covariances import NEGLIGIBLE
from pymc_dsge.kernels.moments.implied import SOLVABLE, SOLVE
from pymc_dsge.kernels.solve import packed
from pymc_dsge.kernels.solve.program import Section
from pymc_dsge.model import Model


@documented
def implied(model: Model, *, params: Mapping[str, Any] | None = None) -> "Implied":
    """The steady state, decision rules, responses and moments as tensors, for the PyMC model in context.

    Parameters are matched as in `DSGE`, so declare the priors first. A Potential made of these tensors is a system
    prior. Where there is no unique stable solution they are NaN, and the PyMC model's log density is -inf: the call
    adds a Potential named "implied" for that. See docs/system-priors.md.

    Parameters
    ----------
    {model}
    {params}

    Returns
    -------
    Implied

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     peak = dsge.implied(model).irf(12, shocks="e_g", variables="pi").max()
    ...     belief = pm.Potential("belief", pm.logp(pm.Normal.dist(0.2, 0.05), peak))
    ...     y = dsge.DSGE("y", model, observed=data)
    """
    context = pm.Model.get_context(error_if_none=False)
    if context is None or not isinstance(model, Model):
        raise DSGEError("Call dsge.implied(dsge.load(...)) inside a `with pm.Model():` block.")
    matched = match_parameters(context, model.parameters, params or {})
    found = Implied(model._compiled, matched)
    names = (f"implied_{count}" if count > 1 else "implied" for count in range(1, len(context.root.named_vars) + 2))
    name = next(name for name in names if context.name_for(name) not in context.root.named_vars)
    guard = ImpliedOp(Step.of(SOLVABLE, (1, 1)))
    guard.solved = Solved(model._compiled, tuple(matched))  # type: ignore[attr-defined]
    pm.Potential(name, record_implied(pt.sum(guard(found._solution[:1])), name, model, matched))
    warn_of_misspellings(context, model.parameters, matched, idle=[])
    return found


class Implied:
    """Tensors that equal the results of `Solution`'s methods, in the same order of dimensions. It is made by `implied`.

    All have exact first derivatives, and share one solution of the model with each other and with `DSGE`.

    Attributes
    ----------
    transition, impact : TensorVariable

    Examples
    --------
    >>> with pm.Model():
    ...     tensors = dsge.implied(model)
    >>> tensors.impact.type.shape
    (8, 3)
    """

    def __init__(self, compiled: Compiled, matched: Mapping[str, Any]) -> None:
        names = list(matched)
        compiled.check_free(names)
        program = compiled.program(names, compiled.starting_points(names))
        self._compiled, self._layout = compiled, packed.layout(program.code, program.start)
        self._states, self._k = compiled.system.sections[Section.STATES], len(compiled.shocks)
        step = Step.of(SOLVE, (len(names), self._layout[packed.END, 0]), program.code, program.start)
        self._solution: Any = ImpliedOp(step)(stacked(matched.values()))

    def __repr__(self) -> str:
        return f"<Implied by {self._compiled.spec.file}>"

    def _take(self, part: int, rows: Any, columns: Any) -> Any:
        first, _, width = self._layout[part]
        places = first + width * np.array(rows, dtype=np.int64)[:, None] + np.array(columns, dtype=np.int64)
        return self._solution[places.ravel()].reshape(places.shape)

    def _rules(self, rows: Any) -> tuple[Any, Any]:
        s = self._states.size
        return self._take(packed.POLICY, rows, range(s)), self._take(packed.POLICY, rows, range(s, s + self._k))

    def _rows(self, variables: Names) -> list[int]:
        return select(variables, self._compiled.variables, "variable")

    @property
    def transition(self) -> Any:
        """As `Solution.transition`: (variable, state)."""
        return self._rules(rule_rows(self._compiled))[0]

    @property
    def impact(self) -> Any:
        """As `Solution.impact`: (variable, shock)."""
        return self._rules(rule_rows(self._compiled))[1]

    @cached_property
    def _factor(self) -> Any:
        if not self._k:
            raise DSGEError(f"{self._compiled.spec.file} has no shocks.")
        return factor(self._take(packed.COVARIANCE, range(self._k), range(self._k)), self._k)

    def _form(self, rows: list[int], measurement_error: bool) -> tuple[Form, Any]:
        """Driven by shocks of variance one and in well-scaled units, with the units of its rows."""
        both, s, k = [*self._states, *rows], self._states.size, self._k
        (G, R), units = self._rules(both), self._take(packed.UNITS, both, [0])
        parts, observed = [G * units[:s].T, R @ self._factor], self._compiled.system.sections[Section.OBSERVED]
        if measurement_error and (p := observed.size):
            errors = factor(self._take(packed.COVARIANCE, range(k, k + p), range(k, k + p)), p)
            parts.append(((np.array(both)[:, None] == observed) * (np.arange(len(both)) >= s)[:, None] * 1.0) @ errors)
            k += p
        return Form(pt.concatenate(parts, axis=1) / units, s, len(rows), k), units[s:, 0]

    @documented
    def steady_state(self, *, variables: Names = None) -> Any:
        """As `Solution.steady_state`.

        Parameters
        ----------
        {variables}

        Returns
        -------
        TensorVariable
            (variable,).

        Examples
        --------
        >>> with pm.Model():
        ...     level = dsge.implied(model).steady_state(variables="inflation")
        """
        slots = self._compiled.system.sections[Section.STEADY_STATE][self._rows(variables)]
        return self._take(packed.SLOTS, [0], slots)[0]

    @documented
    def irf(
        self,
        horizon: int = 40,
        size: Size = "stderr",
        *,
        shocks: Names = None,
        variables: Names = None,
        view: View | Mapping[str, View] = "plain",
        periods_per_year: int = 4,
    ) -> Any:
        """Impulse responses, as from `Solution.irf`.

        Parameters
        ----------
        {response}

        Returns
        -------
        TensorVariable
            (shock, variable, horizon).

        Examples
        --------
        >>> with pm.Model():
        ...     lost = dsge.implied(model).irf(20, shocks="e_R", variables="x", view="cumulated")[0, 0, -1]
        """
        horizon, year = whole_number("horizon", horizon, 1), whole_number("periods_per_year", periods_per_year, 1)
        known, rows, columns = (
            self._compiled.variables,
            self._rows(variables),
            select(shocks, self._compiled.shocks, "shock"),
        )
        views, scale = checked_views(view, [known[i] for i in rows], known), checked_size(size, known)
        (G, R), is_moved = self._rules([*self._states, *rows]), None
        impact = R @ self._factor[:, columns] if size == "stderr" else R[:, columns]
        if scale is not None:
            every = self._rules(range(self._layout[packed.POLICY, 1]))[1][:, columns]
            is_moved = abs(every[scale[0]]) > 1e-11 * abs(every).max(axis=0)
            impact = impact * scale[1] / pt.switch(is_moved, every[scale[0]], 1.0)
        form = Form(pt.concatenate([G, impact], axis=1), self._states.size, len(rows), len(columns))
        paths = form.responses(horizon).transpose(2, 1, 0)
        if (views != "plain").any():
            weights = np.array([view_of(name, np.eye(horizon), year) for name in views])
            paths = (paths[..., None] * weights).sum(axis=2)
        return paths if is_moved is None else pt.switch(is_moved[:, None, None], paths, np.nan)

    @documented
    def moments(
        self, *, variables: Names = None, lags: int = 5, hp_filter: float | None = None, measurement_error: bool = False
    ) -> dict[str, Any]:
        """Theoretical moments, as from `Solution.moments`. Only those that are used are computed.

        Parameters
        ----------
        {variables}
        lags : int, default 5
            The number of autocorrelations.
        hp_filter : float, optional
            Gives the moments of the Hodrick-Prescott cycle with this smoothing parameter. By default none is taken.
        measurement_error : bool, default False
            Whether observables include it.

        Returns
        -------
        dict of TensorVariable
            mean and std (variable), corr (variable, other variable) and autocorr (variable, lag); NaN where none
            exists.

        Examples
        --------
        >>> with pm.Model():
        ...     volatility = dsge.implied(model).moments(variables=["x", "pi"])["std"]
        """
        check_moments(lags, hp_filter)
        plain, units = self._form(rows := self._rows(variables), measurement_error)
        form, r = plain if hp_filter is None else plain.hp_cycle(hp_filter), len(rows)
        (V, exists), (lagged, _) = form.covariance(), form.with_forecasts(lags).covariance()
        is_moving = (variances := V[np.arange(r), np.arange(r)]) > 0
        std = pt.sqrt(pt.switch(is_moving, variances, 1.0))
        own = lagged[np.arange(r)[:, None] + r * np.arange(1, lags + 1), np.arange(r)[:, None]]
        return {
            "mean": pt.switch(plain.covariance()[1], self.steady_state(variables=variables), np.nan),
            "std": pt.switch(exists, std * is_moving * units, np.nan),
            "corr": pt.switch(is_moving & is_moving[:, None], V / std / std[:, None], np.nan),
            "autocorr": ratio(own, variances[:, None]),
        }

    @documented
    def fevd(
        self,
        horizons: float | Iterable[float] = (1, 4, 8, 20, 40, np.inf),
        *,
        groups: Groups = None,
        variables: Names = None,
        measurement_error: bool = False,
    ) -> Any:
        """Shares of the variance of forecast errors, as from `Solution.fevd`.

        Parameters
        ----------
        {shares}

        Returns
        -------
        TensorVariable
            (horizon, variable, shock).

        Examples
        --------
        >>> with pm.Model():
        ...     share = dsge.implied(model).fevd(np.inf, groups={"policy": "e_R"}, variables="x")[0, 0, 0]
        """
        ahead, (form, _) = checked_horizons(horizons), self._form(self._rows(variables), measurement_error)
        members, parts = share_groups(self._compiled, groups, measurement_error)[1], {}
        if finite := [int(h) for h in ahead if h < np.inf]:
            paths = form.responses(max(finite))
            squares = paths**2 * (abs(paths) > NEGLIGIBLE * abs(form.matrix[:, form.states :]).max())
            totals = squares.cumsum(axis=0)
            parts = {float(h): totals[h - 1] @ members for h in finite}
        if np.inf in ahead:
            parts[np.inf] = form.variances_by(members)
        variances = pt.stack([parts[h] for h in ahead])
        return ratio(variances, variances.sum(axis=2, keepdims=True))
