"""PyMC's dispatchers, graph helpers and sampler protocols, on models small enough to run uncompiled."""

from functools import partial

import numpy as np
import pymc as pm
import pytensor
import pytest
from scipy import stats

import pymc_dsge as dsge
from tests.dependencies.leaning import leans_on
from tests.examples import PRESENT_VALUE, model_from, present_value_data

pymc_s = partial(leans_on, "pymc")
DSGE, VECTOR, PRIORS = (f"bayes/distributions/{name}.py" for name in ("dsge", "prior_vector", "priors"))
UNCONSTRAINED = "bayes/samplers/unconstrained.py"
QUIETLY = {"cores": 1, "progressbar": False, "compute_convergence_checks": False, "random_seed": 0}


@pytest.fixture(autouse=True)
def uncompiled():
    with pytensor.config.change_flags(mode="FAST_COMPILE"):
        yield


def two_priors():
    """Beta(2, 5) and Gamma(3), as one variable."""
    from pymc_dsge.bayes.distributions.prior_vector import declare
    from pymc_dsge.core.densities import Density

    with pm.Model() as context:
        declare("x", [Density("beta", 2.0, 5.0, 0.0, 1.0), Density("gengamma", 3.0, 1.0, 0.0, 1.0)])
    return context


def conjugate(**options):
    """The posterior of x is N(1.6, 0.2), and the evidence is N(2; 0, 1.25)."""
    with pm.Model() as context:
        pm.Normal("y", pm.Normal("x", **options), 0.5, observed=2.0)
    return context


@pymc_s("_logprob", VECTOR)
def test_a_registered_density_is_used():
    density = pm.logp(two_priors()["x"], [0.3, 2.0]).eval()
    assert density == pytest.approx(stats.beta(2, 5).logpdf(0.3) + stats.gamma(3).logpdf(2.0))


@pymc_s("_support_point, _default_transform or Transform", VECTOR)
def test_a_registered_transform_and_starting_point_are_used():
    context, (p, g) = two_priors(), (stats.beta(2, 5).median(), stats.gamma(3).median())
    point = context.initial_point()
    np.testing.assert_allclose(point["x_box__"], np.log([p / (1 - p), g]))
    jacobian = context.compile_logp()(point) - context.compile_logp(jacobian=False)(point)
    assert jacobian == pytest.approx(np.log(p * (1 - p) * g))


@pymc_s("SymbolicRandomVariable's extended_signature and rv_op, or normalize_rng_param,", VECTOR, DSGE)
def test_a_variable_is_resized_through_its_own_op_and_draws_afresh():
    from pymc.distributions.shape_utils import change_dist_size

    resized = change_dist_size(two_priors()["x"], (200,))
    first, second = pm.draw(resized, 2, random_seed=0)
    assert first.shape == (200, 2) and not np.isin(first, second).any()
    np.testing.assert_allclose(first.mean(axis=0), [2 / 7, 3], rtol=0.15)


@pymc_s("Distribution.__new__, _logprob, an Op's attributes, or a tensor as observed,", DSGE)
def test_data_with_gaps_reach_the_likelihood_and_are_not_imputed():
    model, data = model_from(PRESENT_VALUE), present_value_data().copy()
    data.iloc[3] = np.nan
    with pm.Model() as context:
        pm.Normal("rho", 0.5, 0.1)
        dsge.DSGE("y", model, observed=data)
    assert context.free_RVs == [context["rho"]] and context["y"].owner.op.source.names == ("rho",)
    density = context.compile_fn(context.datalogp)({"rho": np.array(0.6)})
    assert density == pytest.approx(model.likelihood(data, free=["rho"])(np.array([0.6])))


@pymc_s("PositiveContinuous, implicit_size_from_params or check_parameters", "bayes/distributions/inverse_gamma.py")
def test_a_distribution_gets_its_methods_shape_transform_and_checks():
    with pm.Model() as context:
        x = dsge.InvGamma1("x", s=[2.0, 8.0], nu=pm.Data("nu", 2.0))
    point, density = context.initial_point(), context.compile_logp()
    np.testing.assert_allclose(point["x_log__"], np.log([1, 2]))
    np.testing.assert_allclose(pm.logcdf(x, 2.0).eval(), stats.invgamma(1, scale=[1, 4]).logcdf(4))
    assert "InvGamma1" in x.str_repr() and np.isfinite(density(point))
    context.set_data("nu", -1.0)
    with np.errstate(all="ignore"):
        assert density(point) == -np.inf


@pymc_s("The Ops' names and dist_params, constant_fold or _default_transform", PRIORS)
def test_familiar_priors_are_read_back_as_they_were_declared():
    from pymc_dsge.bayes.distributions.priors import plain_densities

    expected = {
        "Normal": ({"mu": 1.0, "sigma": 2.0}, stats.norm(1, 2)),
        "Beta": ({"alpha": 2.0, "beta": 5.0}, stats.beta(2, 5)),
        "Uniform": ({"lower": 1.0, "upper": 4.0}, stats.uniform(1, 3)),
        "Gamma": ({"alpha": 3.0, "beta": 4.0}, stats.gamma(3, scale=0.25)),
        "InverseGamma": ({"alpha": 3.0, "beta": 4.0}, stats.invgamma(3, scale=4)),
    }
    with pm.Model() as context:
        for name, (parameters, _) in expected.items():
            getattr(pm, name)(name, **parameters)
        pm.Normal("cut", default_transform=pm.distributions.transforms.Interval(1.0, 2.0))
    found = plain_densities(context, [*expected, "cut"])
    for name, (_, distribution) in expected.items():
        assert found[name].quantile(0.3) == pytest.approx(distribution.ppf(0.3)), name
    assert found["cut"].support == (1.0, 2.0)
    with context:
        pm.Normal("dependent", context["Normal"])
    assert plain_densities(context, [*found, "dependent"]) is None


def unconstrained():
    from pymc_dsge.bayes.samplers.unconstrained import Unconstrained

    with pm.Model() as context:
        z = pm.Exponential("z", 1.0, initval=7.0)
        a = pm.Normal("a", [10.0, 20.0])
        pm.Normal("y", z, observed=0.0)
        pm.Potential("term", a[0])
    return Unconstrained(context)


@pymc_s("join_nonshared_inputs, DictToArrayBijection, rewrite_pregrad, varlogp or datalogp", UNCONSTRAINED)
def test_the_vector_is_in_the_order_of_declaration_and_a_potential_is_likelihood():
    space, x, constant = unconstrained(), np.array([np.log(2), 11.0, 20.0]), stats.norm.logpdf(0)
    expected = [-2 + np.log(2) - 0.5 + 2 * constant, -2 + constant + 11, np.log(2), [-1, -1, 0], [-4, 1, 0], [1, 0, 0]]
    np.testing.assert_allclose(np.hstack(space.gradients(x)), np.hstack(expected), atol=1e-7)
    assert space.point(x)["a"].tolist() == [11, 20]
    np.testing.assert_allclose(space.unconstrain(space.constrain([x])), [x])


@pymc_s("make_initial_point_expression", UNCONSTRAINED)
def test_prior_draws_are_transformed_and_ignore_initial_values():
    draws = unconstrained().prior_draws(300, np.random.default_rng(0))
    for column, distribution in zip(draws.T, (stats.loggamma(1), stats.norm(10), stats.norm(20)), strict=True):
        assert stats.kstest(column, distribution.cdf).pvalue > 0.001


@pymc_s("clone_model, or a model's lists of terms,", "estimation/prior_mass.py")
def test_the_terms_of_a_clone_can_be_replaced():
    from pymc.model.fgraph import clone_model

    with two_priors() as context:
        pm.Normal("y", context["x"][0], observed=0.0)
        pm.Potential("term", 0 * context["x"][0] + 5)
    alone, point = clone_model(context), context.initial_point()
    assert [term.name for term in alone.potentials] == ["term"]
    alone.observed_RVs.clear()
    doubled = 2 * alone.potentials[0]
    alone.potentials.clear()
    alone.potentials.extend([doubled])
    assert alone.compile_fn(alone.datalogp, on_unused_input="ignore")(point) == 10 and context.observed_RVs
    assert alone.compile_fn(alone.varlogp)(point) == context.compile_fn(context.varlogp)(point)


@pymc_s("SMC_KERNEL, or the layout of its statistics,", "bayes/samplers/smc_kernel.py", "results/groups.py")
def test_smc_runs_our_kernel_and_keeps_its_statistics():
    from pymc_dsge.results.groups import as_tree, smc_stages

    class Watched(dsge.HamiltonianKernel):
        def mutate(self):
            # What PyMC resampled and what we did must be the same particles.
            values, slopes = self._gradients(self.tempered_posterior)
            np.testing.assert_allclose(values.T, [self.prior_logp, self.likelihood_logp])
            np.testing.assert_allclose(slopes, self._slopes)
            super().mutate()

    tree = as_tree(pm.sample_smc(150, Watched, model=conjugate(initval=-3.0), chains=2, **QUIETLY))
    beta, evidence, variance = (
        np.nanmax(smc_stages(tree, name), axis=1) for name in ("beta", "log_marginal_likelihood", "evidence_variance")
    )
    assert beta.tolist() == [1, 1] and evidence[0] != evidence[1] and (variance > 0).all()
    np.testing.assert_allclose(evidence, stats.norm(0, 1.25**0.5).logpdf(2), atol=0.5)
    assert tree["posterior"]["x"].values.mean() == pytest.approx(1.6, abs=0.15)


@pymc_s("systematic_resampling", "estimation/chains.py")
def test_resampling_gives_indices_in_proportion_to_the_weights():
    from pymc.smc.kernels import systematic_resampling

    assert systematic_resampling(np.array([0.5, 0, 0.25, 0.25]), np.random.default_rng(0)).tolist() == [0, 0, 2, 3]


@pymc_s("ArrayStepShared or StepMethodState", "bayes/samplers/step_method.py")
def test_each_chain_tunes_our_step_from_the_start_and_then_stops():
    from pymc_dsge.results.groups import as_tree

    with conjugate():
        step = dsge.RandomWalk(covariance=[[1.0]])
        tree = as_tree(pm.sample(500, tune=100, step=step, chains=2, discard_tuned_samples=False, **QUIETLY))
    tuning, after = (tree[group]["scale"].values for group in ("warmup_sample_stats", "sample_stats"))
    assert (after == tuning[:, -1:]).all() and all(len(set(scales)) > 50 for scales in tuning)
    # One step of tuning moves the scale by a fifth at most.
    np.testing.assert_allclose(tuning[:, 0], 2.38, rtol=0.21)
    assert tree["posterior"]["x"].values.mean() == pytest.approx(1.6, abs=0.15)


@pymc_s("make_shared_replacements or get_value_vars_from_user_vars", "bayes/samplers/step_method.py")
def test_our_step_sees_the_variables_that_other_steps_move():
    with pm.Model() as context:
        step = dsge.RandomWalk([pm.Normal("x", pm.Normal("other"))], rng=0)
    for other in (0.0, 3.0):
        point, [found] = step.step({"x": np.array(0.0), "other": np.array(other)})
        assert point["other"] == other and found["lp"] == pytest.approx(context.compile_logp()(point))


def small_dsge():
    with pm.Model() as context:
        pm.Beta("rho", 3, 3)
        pm.Normal("mu")
        dsge.DSGE("y", model_from(PRESENT_VALUE), observed=present_value_data())
        pm.Potential("late", 2 * context["mu"])
    return context


@pymc_s("find_constants, its local `model`, or register_data_var", "bayes/distributions/record.py")
def test_constants_are_gathered_from_the_model_as_it_is_then():
    import xarray as xr
    from pymc.backends.arviz import find_constants

    from pymc_dsge.results.origin import RECORD, Origin

    words = find_constants(small_dsge())[RECORD]
    origin = Origin.of(xr.DataTree.from_dict({"constant_data": xr.Dataset({RECORD: (f"{RECORD}_dim_0", words)})}))
    assert origin.whole and origin.potentials == ["late"]


@pymc_s("The frames of compute_log_density and sample_posterior_predictive", "bayes/ops/callers.py")
def test_the_callers_that_we_look_for_have_their_names_and_locals():
    import inspect

    from pymc.stats.log_density import compute_log_density

    for function, local in ((compute_log_density, "kind"), (pm.sample_posterior_predictive, "idata")):
        code = inspect.unwrap(function).__code__
        assert code.co_name == function.__name__ and local in code.co_varnames + code.co_cellvars


@pymc_s("ModelDeterministic", "bayes/ops/compat.py")
def test_a_dormant_mark_wakes_only_in_a_derived_model():
    context = small_dsge()
    [woken] = pm.do(context, {"mu": 2.0}).deterministics
    assert not context.deterministics and woken.name == "y_derived_parameters" and pm.draw(woken)[1] == 2


@pymc_s("transformed_conditional_logp or replace_rvs_by_values", UNCONSTRAINED)
def test_gathered_priors_give_the_models_own_density():
    from pymc_dsge.bayes.samplers.unconstrained import Unconstrained

    with pm.Model() as context:
        a, b = pm.Beta("a", 2, 5), pm.Gamma("b", 3, 1)
        pm.Normal("y", pm.Uniform("c", a, 1 + b, shape=2), observed=[0.0, 1.0])
        pm.Potential("term", a * b)
    space, x = Unconstrained(context), np.array([0.3, -0.2, 1.0, 0.5])
    value, slope = space.log_posterior(x)
    assert len(space._gathered) == 2 and value == pytest.approx(context.compile_logp()(space.point(x)))
    np.testing.assert_allclose(slope, context.compile_dlogp()(space.point(x)))
    assert space.log_posterior(x, False)[0] == pytest.approx(context.compile_logp(jacobian=False)(space.point(x)))
