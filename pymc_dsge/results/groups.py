"""The groups of a result, which is a DataTree or, from PyMC 5, an InferenceData."""

from typing import Any

import numpy as np
import xarray as xr

from pymc_dsge.errors import DSGEError

# The group in which a run of maximum likelihood has its standard errors.
ESTIMATES = "maximum_likelihood"
# That of draws from the ordinary priors, beside a group prior that counts the system priors.
BASE_PRIOR = "base_prior"
_BARE = (
    "These are draws alone, as from az.extract or idata.posterior, which have lost the record of their model, data and "
    "priors. Pass the whole result. To thin that, use idata.isel(draw=slice(None, None, 10))."
)


def is_result(source: Any) -> bool:
    """Whether it has groups, and is not one group or a Dataset."""
    return bool(source.children) if isinstance(source, xr.DataTree) else hasattr(source, "to_datatree")


def as_tree(result: Any) -> xr.DataTree:
    if isinstance(result, xr.Dataset) or (isinstance(result, xr.DataTree) and result.data_vars):
        raise DSGEError(_BARE)
    if isinstance(result, xr.DataTree):
        return result
    if not hasattr(result, "to_datatree"):
        raise DSGEError(f"Expected a sampler's result, with a posterior group; got {type(result).__name__}.")
    tree = result.to_datatree()
    tree.attrs.update(result.attrs)
    return tree


def group(tree: xr.DataTree, name: str) -> xr.Dataset:
    """Empty if there is none."""
    return tree.children[name].to_dataset() if name in tree.children else xr.Dataset()


def counts_system_priors(tree: xr.DataTree) -> bool:
    """Whether its group prior is from `sample_prior` or its like, and not from PyMC, which ignores Potentials."""
    return "system_priors" in group(tree, "prior").attrs


def posterior_of(tree: xr.DataTree) -> xr.Dataset:
    """With the dimensions chain and draw, even if one chain was selected or the two were stacked."""
    if "posterior" not in tree.children:
        what = "only draws from the prior" if "prior" in tree.children else "no posterior group"
        raise DSGEError(f"This needs draws from a posterior, and the result has {what}.")
    if (draws := by_chain(group(tree, "posterior"))) is None:
        raise DSGEError("The result's posterior has lost its dimensions chain and draw.")
    return draws


def by_chain(draws: xr.Dataset) -> xr.Dataset | None:
    """Stacked draws go back to their chains, which are cut to one length. None if there is no series of draws."""
    if "draw" in draws.dims:
        return draws if "chain" in draws.dims else draws.expand_dims("chain")
    if "chain" not in draws.coords or "draw" not in draws.coords or draws["draw"].ndim != 1:
        return None
    [stacked], chains, order = draws["draw"].dims, draws["chain"].values, np.argsort(draws["draw"].values)
    rows = [order[chains[order] == chain] for chain in np.unique(chains)]
    places = xr.Variable(("chain", "draw"), [row[: min(map(len, rows))] for row in rows])
    return draws.drop_vars([stacked, "chain", "draw"], errors="ignore").isel({stacked: places})


def smc_stages(tree: xr.DataTree, name: str) -> np.ndarray:
    """One of SMC's statistics as (chain, stage), padded with NaN. PyMC's own layout depends on the stage counts."""
    values = np.asarray(tree["sample_stats"][name])
    chains = tree["posterior"].sizes.get("chain", 1)
    rows = [np.hstack(list(row)).astype(float) for row in values.reshape(chains, -1)]
    return np.array([np.pad(row, (0, max(map(len, rows)) - len(row)), constant_values=np.nan) for row in rows])


def is_smc(tree: xr.DataTree) -> bool:
    return "log_marginal_likelihood" in group(tree, "sample_stats")


def drawn_by(tree: xr.DataTree) -> str:
    """The sampler, as far as the result tells."""
    return str(tree.attrs.get("sampler") or group(tree, "posterior").attrs.get("inference_library", ""))
