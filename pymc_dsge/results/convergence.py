"""A posterior in one table, and what its diagnostics mean."""

import warnings
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.drawn_scales import scale_arrays
from pymc_dsge.core.offsets import offset_arrays
from pymc_dsge.core.parameters import DERIVED_ARRAY, recorded_arrays
from pymc_dsge.core.phrases import listing
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import warn
from pymc_dsge.results.groups import ESTIMATES, as_tree, by_chain, group, is_result
from pymc_dsge.results.origin import Origin, is_maximised

# The advice of Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).
LARGEST_R_HAT = 1.01
SMALLEST_ESS = 400
LARGEST_LATENT_R_HAT = 1.05
# Below this a mean is out by a tenth of a standard deviation, and R-hat itself is unreliable.
USELESS_ESS = 100


def scalar_draws(group: Any, latent: Collection[str] = ()) -> dict[str, np.ndarray]:
    """(chain, draw) for each variable of a group, or for each of its elements."""
    columns, paths = {}, {*offset_arrays(group), *scale_arrays(group), *latent}
    for name, variable in group.data_vars.items():
        if variable.attrs.get("fixed") or str(name).endswith(DERIVED_ARRAY) or name in paths:
            continue
        values = variable.transpose("chain", "draw", ...)
        for index in np.ndindex(values.shape[2:]):
            labels = ", ".join(str(values[dim].values[i]) for dim, i in zip(values.dims[2:], index, strict=True))
            columns[f"{name}[{labels}]" if index else str(name)] = values.values[(slice(None), slice(None), *index)]
    return columns


@documented
def summary(idata: Any) -> pd.DataFrame:
    """Tabulate a posterior, with its diagnostics of convergence.

    Parameters
    ----------
    {idata}

    Returns
    -------
    pandas.DataFrame
        A row for each parameter that is not fixed, or each element of an array, but none for offsets and scales by
        period. The columns are mean, sd, the quantiles q05, q50 and q95, the mean's Monte Carlo standard error
        mcse_mean, the effective sample sizes ess_bulk and ess_tail, and r_hat. For maximum likelihood they are
        estimate, standard_error and at_bound.

    Examples
    --------
    >>> dsge.summary(idata).loc["kappa", ["mean", "q05", "q95"]]
    """
    if is_result(idata) and is_maximised(idata):
        return (
            group(as_tree(idata), ESTIMATES)[["estimate", "standard_error", "at_bound"]]
            .to_dataframe()
            .astype({"at_bound": bool})
        )
    return _table(scalar_draws(idata["posterior"], latent_in(idata)))


def latent_in(idata: Any) -> list[str]:
    return origin.latent if is_result(idata) and (origin := Origin.of(idata)) else []


def _unsettled(idata: Any) -> str:
    """Of the latent variables, which are too many for a table, and for a bound as tight as the parameters'."""
    for name in latent_in(idata):
        draws = by_chain(group(as_tree(idata), "posterior"))
        if draws is not None and name in draws and (half := draws.sizes["draw"] // 2) > 1:
            values = draws[name].transpose("chain", "draw", ...).values
            values = values[:, : 2 * half].reshape(-1, half, values[0, 0].size)
            values = np.log(values) if (values > 0).all() else values
            with np.errstate(all="ignore"):
                ratio = values.mean(axis=1).var(axis=0, ddof=1) / values.var(axis=1, ddof=1).mean(axis=0)
            if not (r_hat := np.sqrt(1 - 1 / half + ratio.max())) <= LARGEST_LATENT_R_HAT:
                return f"R-hat is {r_hat:.3f} for an element of {name}"
    return ""


def _table(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    import arviz as az

    draws = xr.DataArray(np.stack(list(columns.values()), axis=-1), dims=("chain", "draw", "parameter"))
    both, dataset = ("chain", "draw"), draws.to_dataset(name="x")
    # ArviZ warns of a single chain and of constants, which show in the table as NaN.
    with warnings.catch_warnings(action="ignore"):
        table = {
            "mean": draws.mean(both),
            "sd": draws.std(both, ddof=1),
            **{f"q{percent:02}": draws.quantile(percent / 100, both) for percent in (5, 50, 95)},
            "mcse_mean": az.mcse(dataset)["x"],
            "ess_bulk": az.ess(dataset, method="bulk")["x"],
            "ess_tail": az.ess(dataset, method="tail", prob=(0.05, 0.95))["x"],
            "r_hat": az.rhat(dataset)["x"],
        }
    return pd.DataFrame({key: column.values for key, column in table.items()}, pd.Index(columns, name="parameter"))


def _judged(idata: Any, table: pd.DataFrame) -> pd.DataFrame:
    """A constant among the Deterministics has not failed to move."""
    free = origin.free if (origin := Origin.of(idata)) else []
    moves = table["sd"] > 1e-12 * abs(table["mean"])
    return table[moves | table.index.str.partition("[").get_level_values(0).isin(free)] if free else table


def shortfall(idata: Any, table: pd.DataFrame) -> str:
    """What keeps a run from having converged; empty if nothing does. One chain is judged by its effective draws."""
    table = _judged(idata, table)
    r_hat, ess = table["r_hat"].fillna(1.0), table["ess_bulk"].where(table["sd"] > 0).fillna(0.0)
    found = [f"R-hat is {r_hat.max():.3f} for {r_hat.idxmax()}"] if r_hat.max() > LARGEST_R_HAT else []
    found += filter(None, [_unsettled(idata)])
    return " and ".join(found + [f"{ess.idxmin()} has {ess.min():.0f} effective draws"] * int(ess.min() < SMALLEST_ESS))


def complaints(idata: Any, table: pd.DataFrame) -> list[str]:
    """Reasons not to trust the draws, in plain words."""
    if is_maximised(idata):
        return []
    table, found = _judged(idata, table), []
    apart = table["r_hat"][table["r_hat"] > LARGEST_R_HAT].sort_values(ascending=False)
    if len(apart):
        found.append(
            f"The chains disagree about {listing(apart.index, 5)} (R-hat up to {apart.iloc[0]:.3f}; it should not "
            f"exceed {LARGEST_R_HAT}). Sample for longer. If that does not help, the posterior may have several peaks."
        )
    if latent := _unsettled(idata):
        found.append(f"The chains disagree about the shocks' scales: {latent}. Sample for longer.")
    if idata["posterior"].sizes["chain"] == 1:
        found.append("With one chain, convergence cannot be checked. Run four.")
    elif len(unknown := table.index[table["r_hat"].isna() | table["ess_bulk"].isna()]):
        found.append(f"Convergence cannot be checked for {listing(unknown, 5)}: the draws are too few, or never move.")
    few = table["ess_bulk"][table["ess_bulk"] < SMALLEST_ESS].sort_values()
    if len(few):
        found.append(
            f"There are too few effective draws of {listing(few.index, 5)} (as few as {few.iloc[0]:.0f}; "
            f"{SMALLEST_ESS} are needed for steady estimates). Sample for longer."
        )
    stats: Any = getattr(idata, "sample_stats", {})
    if "diverging" in stats and (diverging := stats["diverging"]).any():
        walls = int(stats["at_boundary"].sum()) if "at_boundary" in stats else 0
        if walls:
            found.append(
                f"{walls} of {diverging.size} trajectories ran into parameters with no unique stable solution. NUTS "
                "counts these as divergences. They do not bias the draws, but show that the posterior reaches the "
                "boundary of determinacy, so the estimates near it owe something to that restriction."
            )
        if (others := int(diverging.sum()) - walls) > 0:
            found.append(
                f"{others} of {diverging.size} trajectories diverged where the posterior bends sharply, so that "
                "region may be under-sampled. A higher target_accept, such as 0.95, takes smaller steps."
            )
    return found


def warn_if_unconverged(source: Any) -> None:
    """For whatever is computed from a result, or from its draws alone. Anything else passes."""
    if isinstance(source, xr.DataArray):
        source = source.to_dataset(name="parameters")
    free: list[str] = []
    if is_result(source):
        origin, source = Origin.of(source), group(as_tree(source), "posterior")
        free = [name for name in origin.free if name not in origin.latent] if origin else []
    elif isinstance(source, xr.DataTree):
        source = source.to_dataset()
    if isinstance(source, xr.Dataset) and (draws := by_chain(source)) is not None and (why := _doubt(draws, free)):
        warn(f"This posterior has not converged, so nothing computed from it can be trusted: {why}. See dsge.summary.")


def _doubt(draws: xr.Dataset, free: list[str]) -> str | None:
    """Laxer than `complaints`, since draws that were thinned out of a sound run must pass."""
    length, named = draws.sizes["draw"], [name for name in draws if name not in recorded_arrays(draws)]
    if length < 8:
        return None
    # Without a record, what has a value for each period is known by its dimension.
    named = [name for name in named if not any(str(d).endswith("time") for d in draws[name].dims)]
    chosen = draws[[name for name in free if name in draws] or named or list(draws)]
    columns = scalar_draws(chosen[[name for name in chosen if {"chain", "draw"} <= set(chosen[name].dims)]])
    still = [name for name, values in columns.items() if np.ptp(values.astype(float)) == 0]
    if free and still:
        return f"the draws of {listing(still, 5)} never move"
    if not (moving := {name: values for name, values in columns.items() if name not in still}):
        return None
    import arviz as az

    values = np.stack(list(moving.values()), axis=-1).astype(float)
    if len(values) == 1:
        # ArviZ compares no fewer than two chains, and halves each.
        values, length = values[0, : length - length % 2].reshape(2, length // 2, -1), length // 2
    dataset = xr.Dataset({"x": (("chain", "draw", "parameter"), values)}, {"parameter": list(moving)})
    with warnings.catch_warnings(action="ignore"):
        r_hat, ess = az.rhat(dataset)["x"].to_series(), az.ess(dataset, method="bulk")["x"].to_series()
    # Independent draws pass 1 + 6 / length in about one parameter of ten thousand.
    if len(apart := r_hat[r_hat > LARGEST_R_HAT + 6 / length].sort_values(ascending=False)):
        return f"its chains disagree about {listing(apart.index, 5)} (R-hat up to {apart.iloc[0]:.2f})"
    if len(few := ess[ess < min(USELESS_ESS, len(values) * length / 10)].sort_values()):
        return f"it has as few as {few.iloc[0]:.0f} effective draws of {listing(few.index, 5)}"
    return None
