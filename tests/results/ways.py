"""Every way of drawing from one posterior: that of rho and stderr_e, with mu held at a value that is not the file's."""

import warnings
from functools import cache

import numpy as np
import pymc as pm
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.results.groups import as_tree
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_posterior

MODEL, DATA, MU, OPTIONS = model_from(PRESENT_VALUE), present_value_data(), 1.3, {"first_obs": 3}
OURS = {"draws": 300, "tune": 200, "chains": 2, "cores": 1, "seed": 1, "progress": False}
PYMC = {"chains": 2, "cores": 1, "random_seed": 1, "progressbar": False, "compute_convergence_checks": False}


def log_prior(rho, size):
    return stats.beta.logpdf(rho, 3, 3) + stats.invgamma.logpdf(size**2, 2, scale=0.4) + np.log(2 * size)


# The quadrature is written for a mean of one.
EVIDENCE, MEANS, SDS = present_value_posterior(DATA[2:] - (MU - 1), log_prior)


def priors():
    pm.Beta("rho", 3, 3)
    dsge.InvGamma1("stderr_e", s=0.8, nu=4)


def likelihood(name="y", **params):
    return dsge.DSGE(name, MODEL, observed=DATA, params=params, **OPTIONS)


@cache
def plain():
    with pm.Model() as context:
        priors()
        likelihood(mu=MU)
    return context


@cache
def with_a_prior_on_mu():
    with pm.Model() as context:
        priors()
        pm.Normal("mu", MU, (2 * np.pi) ** -0.5)  # A density of one at MU, so observing it there adds nothing.
        likelihood()
    return context


def with_data():
    with pm.Model() as context:
        priors()
        pm.Data("mu", 0.0)
        likelihood()
        pm.set_data({"mu": MU})
    return context


def with_a_late_potential():
    """Beta(3, 3) is Beta(2, 2) times 5 rho (1 - rho)."""
    with pm.Model() as context:
        rho = pm.Beta("rho", 2, 2)
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        likelihood(mu=MU)
        pm.Potential("tilt", pm.math.log(5 * rho * (1 - rho)))
    return context


def nested():
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        with pm.Model("ea"):
            dsge.InvGamma1("stderr_e", s=0.8, nu=4)
            likelihood(mu=MU)
    return context


def with_an_expression():
    with pm.Model() as context:
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        likelihood(mu=MU, rho=1 - pm.Beta("decay", 3, 3, shape=1)[0])
    return context


def with_replaced_data():
    with pm.Model() as context:
        priors()
        dsge.DSGE("y", MODEL, observed=DATA.mul(np.arange(len(DATA)) < 2, axis=0), params={"mu": MU}, **OPTIONS)
    return pm.observe(context, {"y": DATA[2:].to_numpy()})


def walk():
    return pm.sample(300, tune=200, step=dsge.RandomWalk(thin=8), **PYMC)


def fit():
    with warnings.catch_warnings(action="ignore"):
        start = {"rho": MEANS[0], "stderr_e": MEANS[1]}
        return pm.fit(
            1, start=start, start_sigma={"rho_logodds__": 1.5, "stderr_e_log__": 1.0}, random_seed=1, progressbar=False
        ).sample(600, random_seed=1)


# By name: the PyMC model, and the call that draws from it.
WAYS = {
    "estimate": (pm.Model, lambda: dsge.estimate(MODEL, DATA, priors=priors, fixed={"mu": MU}, **OPTIONS, **OURS)),
    "sample": (plain, lambda: dsge.sample(**OURS)),
    "nutpie": (plain, lambda: pm.sample(300, tune=200, nuts_sampler="nutpie", **PYMC)),
    "nuts": (plain, lambda: pm.sample(300, tune=200, nuts_sampler="pymc", **PYMC)),
    "metropolis": (plain, lambda: pm.sample(1500, step=pm.Metropolis(), **PYMC)),
    "random walk": (plain, walk),
    "smc": (plain, lambda: pm.sample_smc(1500, **PYMC)),
    "hamiltonian smc": (plain, lambda: pm.sample_smc(300, dsge.HamiltonianKernel, **PYMC)),
    "prior": (plain, lambda: pm.sample_prior_predictive(300, random_seed=1)),
    "rough fit": (plain, fit),
    "do": (lambda: pm.do(with_a_prior_on_mu(), {"mu": MU}), walk),
    "observe": (lambda: pm.observe(with_a_prior_on_mu(), {"mu": MU}), walk),
    "set_data": (with_data, walk),
    "replaced data": (with_replaced_data, walk),
    "potential": (with_a_late_potential, walk),
    "nested": (nested, walk),
    "expression": (with_an_expression, walk),
    "sample, potential": (with_a_late_potential, lambda: dsge.sample(**OURS)),
    "sample, nested": (nested, lambda: dsge.sample(sampler="smc", **OURS)),
    "sample, expression": (with_an_expression, lambda: dsge.sample(**OURS | {"sampler": "metropolis", "draws": 900})),
}


@cache
def drawn(way):
    """The PyMC model and its result."""
    build, draw = WAYS[way]
    with build() as context, warnings.catch_warnings(action="ignore", category=dsge.DSGEWarning):
        return context, draw()


def parameters_in(result):
    """rho and stderr_e, read by one who knows how each model was written."""
    tree = as_tree(result)
    draws = tree["posterior" if "posterior" in tree.children else "prior"].to_dataset()
    rho = draws["rho"] if "rho" in draws else 1 - draws["decay"].squeeze("decay_dim_0", drop=True)
    return xr.Dataset({"rho": rho, "stderr_e": draws["stderr_e" if "stderr_e" in draws else "ea::stderr_e"]})


def through_estimate(result):
    """What `estimate` would have returned, had it made these draws."""
    tree, draws = drawn("estimate")[1].copy(), parameters_in(result)
    draws["mu"] = xr.full_like(draws["rho"], MU).assign_attrs(fixed=1)
    tree["posterior"] = draws
    return tree.drop_nodes(["sample_stats", "sampler_state"])
