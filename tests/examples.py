"""Small models, with likelihoods that can be written down."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from pymc_dsge.core.problem import Problem
from pymc_dsge.modfile import parse_model

# The forward-looking y is x / (1 - beta rho) about its mean, so it is an AR(1) itself.
PRESENT_VALUE = """
var y x; varexo e; parameters rho beta mu;
rho = 0.6; beta = 0.5; mu = 1;
model(linear);
  y - mu = beta*(y(+1) - mu) + x;
  x = rho*x(-1) + e;
end;
shocks; var e; stderr 0.5; end;
varobs y;
estimated_params;
  rho, beta_pdf, 0.5, 0.2;
  stderr e, inv_gamma_pdf, 0.5, 0.3;
end;
"""

NEW_KEYNESIAN = """var x pi i u g;
varexo e_u e_g e_i;
parameters beta kappa phi rho_u rho_g;
beta = 0.99; kappa = 0.2; phi = 1.5; rho_u = 0.5; rho_g = 0.7;
model(linear);
  [name='IS'] x = x(+1) - (i - pi(+1)) + g;
  [name='Phillips'] pi = beta*pi(+1) + kappa*x + u;
  [name='Taylor'] i = phi*pi + e_i;
  u = rho_u*u(-1) + e_u;
  g = rho_g*g(-1) + e_g;
end;
shocks; var e_u; stderr 0.2; var e_g; stderr 0.3; var e_i; stderr 0.25; end;
varobs x pi i;
estimated_params;
  kappa, gamma_pdf, 0.2, 0.05;
  phi, normal_pdf, 1.6, 0.2;
  rho_g, beta_pdf, 0.6, 0.15;
  stderr e_g, inv_gamma_pdf, 0.3, 0.15;
end;
"""


def model_from(text, *edits, name="small.mod"):
    """`edits` are pairs of old and new text."""
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return dsge.Model(parse_model(text, name=name), name.removesuffix(".mod"))


def quarterly(values, columns):
    index = pd.period_range("2000Q1", periods=len(values), freq="Q", name="time")
    return pd.DataFrame(np.reshape(values, (len(values), -1)), index, list(columns))


def present_value_data(periods=40, seed=0, rho=0.6, size=0.5):
    rng = np.random.default_rng(seed)
    x = [rng.normal(0, size / np.sqrt(1 - rho**2))]
    for _ in range(periods - 1):
        x.append(rho * x[-1] + rng.normal(0, size))
    return quarterly(1 + np.array(x) / (1 - 0.5 * rho), ["y"])


def present_value_likelihood(data, rho, size, mu=1.0):
    """The exact AR(1) likelihood, for arrays of parameters."""
    y = data["y"].to_numpy() - np.expand_dims(mu, -1)
    rho, scale = np.expand_dims(rho, -1), np.expand_dims(size / (1 - 0.5 * rho), -1)
    first = stats.norm.logpdf(y[..., :1], 0, scale / np.sqrt(1 - rho**2))
    return first.sum(-1) + stats.norm.logpdf(y[..., 1:], rho * y[..., :-1], scale).sum(-1)


def present_value_posterior(data, log_prior):
    """By quadrature: the log evidence, and the posterior means and standard deviations of rho and stderr_e."""
    rho, size = np.meshgrid((np.arange(300) + 0.5) / 300, np.linspace(0.1, 1.6, 300))
    heights = np.exp(present_value_likelihood(data, rho, size) + log_prior(rho, size))
    weights = heights / heights.sum()
    means = np.array([(weights * grid).sum() for grid in (rho, size)])
    sds = np.sqrt([(weights * grid**2).sum() for grid in (rho, size)] - means**2)
    return np.log(heights.sum() / 300 * 1.5 / 299), means, sds


def new_keynesian_data(periods=80, seed=0):
    """From the model's undetermined-coefficients solution at its calibration."""
    rng, values = np.random.default_rng(seed), 0.0
    for rho, size, where in ((0.5, 0.2, 1), (0.7, 0.3, 0), (0.0, 0.25, 2)):
        system = [[1 - rho, -rho, 1], [-0.2, 1 - 0.99 * rho, 0], [0, -1.5, 1]]
        path = np.zeros(periods + 50)
        for t in range(1, path.size):
            path[t] = rho * path[t - 1] + rng.normal(0, size)
        values = values + np.outer(path[50:], np.linalg.solve(system, np.eye(3)[where]))
    return quarterly(values, ["x", "pi", "i"])


def run_at(model, data, **changes):
    """What `estimate` would return if the posterior were a point: the calibration, with these changes."""
    values = {**{name: model.parameters[name] for name in model.estimated}, **changes}
    draws = xr.Dataset({name: (("chain", "draw"), np.full((1, 4), value)) for name, value in values.items()})
    tree, compiled = xr.DataTree.from_dict({"posterior": draws}), model._compiled
    Problem(model.name, compiled, data[model.observables], {}, file_densities(compiled.spec)).store(tree)
    return tree
