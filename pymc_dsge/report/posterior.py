"""Priors against posteriors."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pymc_dsge.analysis.names import Names, select
from pymc_dsge.core.densities import Density
from pymc_dsge.core.parameters import ARRAY
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import DSGEError, warn
from pymc_dsge.kernels.runtime.jit import Floats
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.report.canvas import BLUE, INK, TEXT, Block, Figure, columns_for, grid, remark, tint
from pymc_dsge.report.labels import Label
from pymc_dsge.results.convergence import latent_in, scalar_draws, warn_if_unconverged
from pymc_dsge.results.groups import BASE_PRIOR, as_tree, counts_system_priors, posterior_of
from pymc_dsge.results.origin import Origin, Part, refuse_if_maximised

_FILL = tint(BLUE, 0.55)


def parameter_labels(spec: Spec) -> dict[str, Label]:
    labels = {s.name: Label(s.name, s.long_name or "", s.tex or "") for s in spec.parameters}
    for symbols, kind in ((spec.shocks, "S.d."), (spec.variables, "S.d. of measurement error")):
        for symbol in symbols:
            name = f"stderr_{symbol.name}"
            labels.setdefault(name, Label(name, f"{kind}: {symbol.long_name}" if symbol.long_name else ""))
    return labels


def variable_labels(origin: Origin) -> dict[str, Label]:
    """By the name that a result has for a parameter."""
    labels: dict[str, Label] = {}
    for likelihood, part in origin.parts.items():
        known = parameter_labels(part.problem.compiled.spec)
        labels |= known if part.follows is None else {}
        for name in known.keys() & (part.follows or {}).keys():
            labels |= {row: known[name]._replace(name=row) for row in rows_of(likelihood, part, name)}
    return labels


def rows_of(likelihood: str, part: Part, parameter: str) -> list[str]:
    """The rows of a summary that may hold a parameter."""
    variable = parameter if part.follows is None else part.follows.get(parameter)
    return [*([variable, f"{variable}[0]"] if variable else []), f"{likelihood}{ARRAY}[{parameter}]"]


@documented
def posterior(idata: Any, *, parameters: Names = None) -> Figure:
    """Plot each parameter's draws as a histogram, under its prior.

    The prior is the density that the result carries, or else the draws in the result's group `prior`. With system
    priors it is those draws, if they count them.

    Parameters
    ----------
    {idata}
    parameters : str or list of str, optional
        Those to show, a panel each. By default, all that are not fixed.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = dsge.plot.posterior(idata, parameters=["kappa", "phi_pi"])
    """
    if not hasattr(idata, "posterior"):
        raise DSGEError("This plot takes the result of dsge.estimate or of a PyMC sampler, with its posterior group.")
    refuse_if_maximised(idata, "This plot")
    draws = scalar_draws(posterior_of(as_tree(idata)), latent := latent_in(idata))
    names = [list(draws)[i] for i in select(parameters, list(draws), "parameter")]
    priors: dict[str, Density | Floats] = dict(scalar_draws(idata["prior"], latent)) if hasattr(idata, "prior") else {}
    origin = Origin.of(idata) or Origin({})
    is_reshaped, labels = origin.system_priors and counts_system_priors(as_tree(idata)), variable_labels(origin)
    priors |= {} if is_reshaped else origin.marginals
    warn_if_unconverged(idata)
    key: list[tuple[Artist, Label]] = [(Patch(color=_FILL), Label("Posterior"))]
    if priors.keys() & names:
        key.append(
            (
                Line2D([], [], color=INK, linewidth=1.1),
                Label("Prior" + ", without its system priors" * bool(origin.system_priors and not is_reshaped)),
            )
        )
    else:
        warn("The result holds no priors to plot. Add draws from pm.sample_prior_predictive as its prior group.")

    titles = [labels.get(name, Label(name)) for name in names]
    return _panels(titles, key, draws, priors, {})


def system_priors(result: Any, *, parameters: Names = None) -> Figure:
    """Plot what system priors do to the priors: each variable's draws with them, under its prior without.

    Parameters
    ----------
    result : DataTree
        From `sample_prior`; or from `sample` or `estimate`, which add such draws if the model has system priors.
    parameters : str or list of str, optional
        Those to show, Deterministics included. By default, all.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> with pm.Model():
    ...     pm.Beta("rho_g", mu=0.7, sigma=0.1)
    ...     impact = dsge.implied(model).irf(1, shocks="e_g", variables="pi").sum()
    ...     pm.Potential("belief", pm.logp(pm.Normal.dist(0.2, 0.05), impact))
    ...     figure = dsge.plot.system_priors(dsge.sample_prior(200, seed=1))
    """
    tree = as_tree(result)
    if not counts_system_priors(tree) or BASE_PRIOR not in tree.children:
        raise DSGEError("This plot takes the result of dsge.sample_prior(), or of dsge.sample() with system priors.")
    draws, origin = scalar_draws(tree["prior"], latent_in(tree)), Origin.of(tree) or Origin({})
    names = [list(draws)[i] for i in select(parameters, list(draws), "parameter")]
    before: dict[str, Density | Floats] = {**scalar_draws(tree[BASE_PRIOR], origin.latent), **origin.marginals}
    titles = [variable_labels(origin).get(name, Label(name)) for name in names]
    key: list[tuple[Artist, Label]] = [(Patch(color=_FILL), Label("With the system priors"))]
    key.append((Line2D([], [], color=INK, linewidth=1.1), Label("Without")))
    return _panels(titles, key, draws, before, {"posterior": "with", "prior": "without"})


def _panels(
    titles: list[Label],
    key: list[tuple[Artist, Label]],
    draws: dict[str, Floats],
    priors: dict[str, Density | Floats],
    kinds: dict[str, str],
) -> Figure:
    """`kinds` renames the two curves in the figure's data."""
    units = "Density, over each parameter in its own units"
    figure, panels = grid([Block(titles)], key, columns_for(len(titles), 4), units=units, margin=0.01)
    rows = []
    for panel, title in zip(panels, titles, strict=True):
        curves = _densities(panel, draws[title.name].ravel().astype(float), priors.get(title.name))
        rows += [
            (title.name, kinds.get(kind, kind), *point)
            for kind, (x, y) in curves.items()
            for point in zip(x, y, strict=True)
        ]
        if title.words != title.name:
            panel.text(1.0, 0.98, title.symbol, transform=panel.transAxes, ha="right", va="top", size=9, **TEXT)
    figure.data = pd.DataFrame(rows, columns=["parameter", "distribution", "value", "density"])
    return figure


def _densities(panel: Axes, draws: Floats, prior: Density | Floats | None) -> dict[str, tuple[Floats, Floats]]:
    """Returns the curves; the posterior's is at the centres of its bars."""
    draws = draws[np.isfinite(draws)]
    if draws.size == 0 or np.ptp(draws) <= 1e-12 * abs(draws[0]):
        remark(panel, f"always {draws[0]:.4g}" if draws.size else "not defined")
        panel.set_xticks([])
        return {}
    low, high = draws.min(), draws.max()
    heights, edges = np.histogram(draws, int(np.clip(np.sqrt(draws.size) / 2, 8, 30)), density=True)
    panel.stairs(heights, edges, fill=True, color=_FILL, linewidth=0)
    top, span, curves = heights.max(), high - low, {"posterior": ((edges[1:] + edges[:-1]) / 2, heights)}
    if prior is not None:
        # A vague prior is cut off, or else the posterior would shrink to a spike.
        tails = np.array([0.01, 0.99])
        ends = prior.quantile(tails) if isinstance(prior, Density) else np.nanquantile(prior, tails)
        low, high = np.clip(ends[0], low - 2 * span, low), np.clip(ends[1], high, high + 2 * span)
        x, y = curves["prior"] = _prior_curve(prior, low, high)
        panel.plot(x, y, color=INK, linewidth=1.1)
        top = np.clip(y.max(), top, 3 * top)
    room = 0.03 * (high - low)
    panel.set(xlim=(low - room, high + room), ylim=(0, 1.25 * top), yticks=[])
    return curves


def _prior_curve(prior: Density | Floats, low: float, high: float) -> tuple[Floats, Floats]:
    if isinstance(prior, Density):
        x = np.linspace(low, high, 200)
        inside = (prior.support[0] <= x) & (x <= prior.support[1])
        return x, np.where(inside, prior.uncut.pdf(x) / prior.mass, 0.0)
    counts, edges = np.histogram(prior, 25, (low, high))
    return np.repeat(edges, 2)[1:-1], np.repeat(counts / np.isfinite(prior).sum() / np.diff(edges), 2)
