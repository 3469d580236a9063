import numpy as np
import pymc as pm
import pytest
from scipy import integrate, stats

import pymc_dsge as dsge
from pymc_dsge.bayes.distributions.prior_vector import declare
from pymc_dsge.bayes.distributions.priors import plain_densities
from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.core.densities import Density, file_densities
from tests.differences import central_differences
from tests.examples import PRESENT_VALUE, model_from

FAST = {"mode": "FAST_COMPILE"}


def density_of(distribution):
    grid = np.geomspace(1e-4, 1e7, 40001)
    return grid, np.exp(pm.logp(distribution, grid).eval(**FAST))


@pytest.mark.parametrize(("mean", "sd"), [(0.5, 0.2), (2.0, 0.1), (0.1, np.inf)])
def test_inverse_gamma_has_the_mean_and_deviation_asked_for(mean, sd):
    x, p = density_of(dsge.InvGamma1.dist(mu=mean, sigma=sd))
    moments = [integrate.simpson(p * x ** (k + 1), x=np.log(x)) for k in range(3)]
    assert moments[:2] == pytest.approx([1, mean], rel=1e-6)
    if sd < np.inf:
        assert np.sqrt(moments[2] - mean**2) == pytest.approx(sd, rel=1e-6)


def test_inverse_gamma_draws_and_distribution_function():
    squares, distribution = stats.invgamma(2.5, scale=0.15), dsge.InvGamma1.dist(s=0.3, nu=5, shape=3000)
    assert stats.kstest(pm.draw(distribution, random_seed=1, **FAST) ** 2, squares.cdf).pvalue > 0.001
    assert pm.logcdf(dsge.InvGamma1.dist(s=0.3, nu=5), 0.2).eval(**FAST) == pytest.approx(squares.logcdf(0.04))
    assert pm.logp(dsge.InvGamma1.dist(s=0.3, nu=5), -1.0).eval(**FAST) == -np.inf


@pytest.mark.parametrize("arguments", [{"mu": 1}, {"mu": 1, "sigma": 1, "s": 1}, {"mu": -1, "sigma": 1}])
def test_inverse_gamma_refuses_bad_arguments(arguments):
    with pytest.raises(dsge.DSGEError, match="InvGamma1"):
        dsge.InvGamma1.dist(**arguments)


@pytest.mark.parametrize("name", ["smets_wouters", "sarb_dsge"])
def test_a_shipped_models_two_statements_of_its_priors_agree(name):
    model = dsge.load(name)
    with pm.Model() as context:
        dsge.declare_priors(model)
    in_python, in_file = plain_densities(context, model.parameters), file_densities(model._compiled.spec)
    assert in_python.keys() == in_file.keys()
    for key, density in in_file.items():
        shares = np.array([0.01, 0.4, 0.99])
        np.testing.assert_allclose(in_python[key].quantile(shares), density.quantile(shares), rtol=1e-10)


def test_only_a_transform_that_narrows_the_support_becomes_a_bound():
    with pm.Model() as context:
        pm.Uniform("a", 0.1, 0.3)
        pm.Gamma("b", 2, 1, default_transform=None)
        pm.Normal("c", transform=pm.distributions.transforms.log)
    bounds = [(density.lower, density.upper) for density in plain_densities(context, "abc").values()]
    assert bounds == [(-np.inf, np.inf), (-np.inf, np.inf), (0, np.inf)]


CUT = [
    Density("normal", 0, 0, 1, 2),
    Density("normal", 0, 0, 1, 2, upper=0.5),
    Density("normal", 0, 0, 0, 1, lower=7),
    Density("beta", 2, 3, -1, 3, lower=0),
    Density("beta", 1, 1, 2, 5),
    Density("gengamma", 3, -2, 0.5, 1, upper=2),
    Density("gengamma", 0.7, 1, 0, 2),
]


def test_bounded_priors_are_cut_without_renormalising_and_drawn_within_their_bounds():
    with pm.Model() as context:
        vector = declare("x", CUT)
    draws = pm.draw(pm.distributions.shape_utils.change_dist_size(vector, 3000), random_seed=1, **FAST)
    for density, column in zip(CUT, draws.T, strict=True):
        low, high = density.uncut.sf(density.support)
        assert stats.kstest((density.uncut.sf(column) - high) / (low - high), "uniform").pvalue > 0.001
    expected = sum(density.uncut.logpdf(x) for density, x in zip(CUT, draws[0], strict=True))
    space = Unconstrained(context)
    [x] = space.unconstrain({"x": draws[:1]})
    assert space.log_posterior(x, jacobian=False)[0] == pytest.approx(expected, rel=1e-10)
    slopes = np.diff(space.unconstrain({"x": draws[:1] + np.array([[-1e-7], [1e-7]])}), axis=0) / 2e-7
    assert space.log_posterior(x)[0] == pytest.approx(expected - np.log(abs(slopes)).sum(), abs=1e-6)
    np.testing.assert_allclose(
        space.log_posterior(x)[1], central_differences(lambda x: space.log_posterior(x)[0], x), atol=1e-8
    )
    assert pm.logp(vector, np.where(np.arange(len(CUT)) == 1, 0.6, draws[0])).eval(**FAST) == -np.inf


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rho, beta_pdf, 0.5, 0.6;", "no beta on"),
        ("rho, gamma_pdf, -1, 0.6;", "must lie above"),
        ("rho, 0.5, 0.1, 0.9;", "maximum likelihood"),
    ],
)
def test_an_impossible_prior_is_named_with_its_line(line, message):
    edits = [("rho, beta_pdf, 0.5, 0.2;", line), ("stderr e, inv_gamma_pdf, 0.5, 0.3;", "")]
    with pm.Model(), pytest.raises(dsge.DSGEError, match=f"small.mod, line 11: .*{message}"):
        dsge.declare_priors(model_from(PRESENT_VALUE, *edits))
