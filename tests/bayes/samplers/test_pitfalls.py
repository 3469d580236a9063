"""Where PyMC's own functions would mislead: the start, SMC's evidence, and calls that are not what they seem."""

import sys
import types

import numpy as np
import pymc as pm
import pytensor
import pytest
import xarray as xr
from pytensor.graph.rewriting.db import RewriteDatabaseQuery

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.kernel_ops import LogLikelihood
from pymc_dsge.results.groups import as_tree
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import present_value_likelihood
from tests.results.ways import DATA, EVIDENCE, MODEL, MU, PYMC, drawn, likelihood, log_prior, plain


@pytest.fixture(scope="module")
def stock_wealth():
    model = dsge.load("stock_wealth")
    with pm.Model() as context:
        dsge.declare_priors(model)
        y = dsge.DSGE("y", model, observed="data/stock_wealth_simulated.csv")
    return model.likelihood("data/stock_wealth_simulated.csv", free=y.owner.op.source.names), context


def test_pymc_starts_the_shocks_at_the_datas_scale(stock_wealth):
    """At the priors' centre the log-likelihood is below -1e6, and chains stuck there. The posterior's is near -1750."""
    density, context = stock_wealth
    values = context.replace_rvs_by_values([context[name] for name in density.names])
    theta = context.compile_fn(values, inputs=context.value_vars, mode="FAST_COMPILE")(context.initial_point())
    assert density(np.array(theta)) > -3000
    assert set(context.rvs_to_initial_values.values()) == {None}, "An initval would harm PyMC's SMC."


def test_initial_values_are_the_mode_in_the_space_that_pymc_samples():
    rho, size = np.meshgrid(np.arange(0.5, 0.9, 0.002), np.arange(0.3, 0.5, 0.001))
    heights = present_value_likelihood(DATA[2:], rho, size, MU) + log_prior(rho, size) + np.log(rho * (1 - rho) * size)
    expected = {"rho": rho.flat[heights.argmax()], "stderr_e": size.flat[heights.argmax()]}
    assert dsge.initial_values(plain()) == pytest.approx(expected, abs=0.002)


def test_stock_smc_from_an_initval_gives_no_evidence():
    with pm.Model():
        pm.Beta("rho", 3, 3, initval=0.9)
        dsge.InvGamma1("stderr_e", s=0.8, nu=4)
        likelihood(mu=MU)
        idata = pm.sample_smc(100, **PYMC)
    with pytest.raises(dsge.DSGEError, match="start every particle at the initval of rho"):
        dsge.evidence(idata)


def test_a_stock_estimate_that_is_out_is_measured_and_replaced():
    tree = as_tree(drawn("smc")[1]).copy(deep=True)
    tree["sample_stats"]["log_marginal_likelihood"] = tree["sample_stats"]["log_marginal_likelihood"].copy(
        data=np.vectorize(lambda stages: np.subtract(stages, 25), otypes=[object])(
            tree["sample_stats"]["log_marginal_likelihood"].values
        )
    )
    with pytest.warns(dsge.DSGEWarning, match=r"own log evidence is -2[45]\.\d\d from bridge.*returned instead"):
        found = dsge.evidence(tree)
    assert (found.method, found.log_marginal_likelihood) == ("bridge", pytest.approx(EVIDENCE, abs=0.1))
    with pytest.warns(dsge.DSGEWarning, match="It is returned, as asked"):
        assert dsge.evidence(tree, "smc").log_marginal_likelihood == pytest.approx(EVIDENCE - 25, abs=0.3)


def test_stock_particles_that_missed_the_posterior_are_told():
    tree = as_tree(drawn("smc")[1]).copy(deep=True)
    tree["posterior"]["rho"] *= 0.6
    with pytest.warns(dsge.DSGEWarning, match="particles missed the posterior"):
        dsge.evidence(tree)
    with pytest.raises(dsge.DSGEError, match="missed the posterior"):
        dsge.evidence(tree, "bridge")


@pytest.mark.parametrize("way", ["smc", "hamiltonian smc"])
def test_two_chains_of_smc_are_saved_with_their_evidence(way, tmp_path):
    result = drawn(way)[1]
    dsge.save_run(result, tmp_path / "run")
    assert dsge.evidence(dsge.open_run(tmp_path / "run").idata, seed=1) == dsge.evidence(result)
    if way == "hamiltonian smc":
        result.to_netcdf(str(tmp_path / "smc.nc"))
        assert dsge.evidence(xr.load_datatree(tmp_path / "smc.nc")) == dsge.evidence(result)


def test_the_joint_log_likelihood_points_to_that_by_period():
    context, result = drawn("random walk")
    with context, pytest.warns(dsge.DSGEWarning, match=r"one joint value.*dsge.add_log_likelihood"):
        pm.compute_log_likelihood(result.isel(draw=[0]), extend_inferencedata=False, progressbar=False)


def test_predictive_draws_of_padded_data_point_to_the_forecast():
    draws = xr.Dataset({"rho": (("chain", "draw"), [[0.5]])}, {"chain": [0], "draw": [0]})
    with pm.Model(), pytest.warns(dsge.DSGEWarning, match=r"does not forecast them.*forecast\(data\)"):
        pm.Beta("rho", 3, 3)
        dsge.DSGE("y", MODEL, observed=DATA.where(DATA.index.to_frame().values < DATA.index[-4]))
        pm.sample_posterior_predictive(draws, progressbar=False)


def test_jax_is_refused_in_plain_words(monkeypatch):
    """JAX is no dependency, so a stand-in takes the place of PyTensor's dispatcher for it."""
    registered, dispatch = {}, types.ModuleType("dispatch")
    dispatch.jax_funcify = types.SimpleNamespace(register=registered.__setitem__)
    monkeypatch.setitem(sys.modules, "pytensor.link.jax.dispatch", dispatch)
    x = pytensor.tensor.scalar()
    pytensor.compile.optdb.query(RewriteDatabaseQuery(["jax"])).rewrite(pytensor.graph.FunctionGraph([x], [x + 1]))
    with pytest.raises(dsge.DSGEError, match=r"cannot run under JAX.*dsge.sample\(\)"):
        next(refuse for kind, refuse in registered.items() if issubclass(LogLikelihood, kind))(None)


def test_more_priors_than_uncompiled_pytensor_can_add():
    with pm.Model() as context:
        pm.Potential("tilt", pm.math.stack([pm.Normal(f"x{i}") for i in range(40)]).sum())
        idata = pm.sample_smc(200, dsge.HamiltonianKernel, **PYMC)
    # Each of them has the mean 1, and adds a half.
    found = dsge.evidence(idata, model=context)
    assert abs(found.log_marginal_likelihood - 20) < 4 * found.standard_error < 2
