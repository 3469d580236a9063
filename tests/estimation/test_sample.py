"""dsge.sample on PyMC models that `estimate` could not have built, against closed forms and quadrature."""

import json
import re
from unittest import mock

import numpy as np
import pymc as pm
import pytest
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.estimation.posterior import Posterior
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_likelihood

MODEL, SAMPLES = model_from(PRESENT_VALUE), [present_value_data(), present_value_data(30, seed=1, rho=0.2)]
SHORT = {"draws": 250, "tune": 150, "chains": 2, "cores": 1, "seed": 1, "progress": False}
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def two_countries():
    """A vector of persistences about a common centre."""
    with pm.Model(coords={"country": ["za", "ch"]}) as context:
        rho = pm.Beta("rho", mu=pm.Beta("centre", 3, 3), nu=10, dims="country")
        for i, name in enumerate(context.coords["country"]):
            dsge.DSGE(name, MODEL, observed=SAMPLES[i], params={"rho": rho[i]})
    return context


def by_quadrature():
    """The log evidence, and the means of the centre and of each persistence."""
    grid = (np.arange(400) + 0.5) / 400
    prior = stats.beta.pdf(grid, 10 * grid[:, None], 10 * (1 - grid[:, None]))
    joint = [prior * np.exp(present_value_likelihood(data, grid, 0.5)) for data in SAMPLES]
    weights = stats.beta.pdf(grid, 3, 3) * joint[0].mean(1) * joint[1].mean(1)
    means = [grid, *((each * grid).sum(1) / each.sum(1) for each in joint)]
    return np.log(weights.mean()), np.array(means) @ weights / weights.sum()


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two")
    return folder, dsge.sample(model=two_countries(), out=folder, **SHORT)


def test_hierarchical_vector_priors_on_two_likelihoods(saved):
    (evidence, means), table = by_quadrature(), dsge.summary(saved[1]).loc[["centre", "rho[za]", "rho[ch]"]]
    assert (abs(table["mean"] - means) < 4 * table["mcse_mean"]).all()
    found = dsge.evidence(saved[1])
    assert abs(found.log_marginal_likelihood - evidence) < 4 * found.standard_error < 0.3


def test_a_saved_run_is_compared_without_its_pymc_model_or_any_density(saved):
    runs = {name: dsge.open_run(saved[0]).idata for name in "ab"}
    with mock.patch.object(Posterior, "behind", side_effect=AssertionError):
        table = dsge.compare(runs)
    assert (table["log_marginal_likelihood"] == dsge.evidence(saved[1]).log_marginal_likelihood).all()
    with pytest.raises(dsge.DSGEError, match="priors were PyMC code"):
        dsge.evidence(runs["a"].isel(draw=slice(100)))


def test_a_run_that_the_first_release_would_misread_has_a_new_format(saved):
    assert xr.load_datatree(saved[0] / "posterior.nc").attrs["format_version"] == 2


def test_resuming_and_extending_on_other_processes_give_the_same_draws(saved, tmp_path):
    dsge.sample(model=two_countries(), out=tmp_path, **SHORT | {"draws": 100})
    dsge.sample(model=two_countries(), out=tmp_path, resume=True, draws=200, cores=1, progress=False)
    with pytest.raises(dsge.DSGEError, match="pass that as model="):
        dsge.open_run(tmp_path).extend(draws=250)
    longer = dsge.open_run(tmp_path).extend(draws=250, model=two_countries(), cores=2, progress=False)
    xr.testing.assert_identical(longer.idata["posterior"], saved[1]["posterior"])


def test_resuming_refuses_a_potential_that_was_added(saved):
    with two_countries() as context:
        pm.Potential("tilt", 2 * context["centre"])
        with pytest.raises(dsge.DSGEError, match=r"Cannot resume.*priors"):
            dsge.sample(out=saved[0], resume=True)


def test_a_flat_prior_is_sampled_but_has_no_evidence(capsys):
    with pm.Model():
        pm.Normal("y", pm.Flat("x"), 0.5, observed=2.0)
        table = dsge.summary(dsge.sample(**SHORT | {"progress": True}))
        with pytest.raises(dsge.DSGEError, match="needs proper priors, and that of 'x' is flat"):
            dsge.sample(sampler="smc")
    assert abs(table["mean"].item() - 2) < 4 * table["mcse_mean"].item()
    assert "There is no log marginal likelihood. A marginal likelihood needs proper" in capsys.readouterr().out


def test_it_prints_each_prior_and_the_evidence_that_it_keeps(capsys):
    idata = dsge.estimate(MODEL, SAMPLES[0], **SHORT | {"progress": True})
    text, kept = capsys.readouterr().out, json.loads(idata.attrs["evidence"])
    assert re.search(r"(?m)^rho .* beta.*0\.5.*0\.2", text) and re.search(
        r"(?m)^stderr_e .* inv_gamma1.*0\.5.*0\.3", text
    )
    assert f"Log marginal likelihood {kept['value']:.3f}, standard error {kept['error']:.3f}, by bridge" in text
    assert dsge.evidence(idata, seed=1).log_marginal_likelihood == pytest.approx(kept["value"], abs=5 * kept["error"])


@pytest.mark.parametrize(
    ("declare", "words"),
    [(lambda: None, "has no priors"), (lambda: pm.Bernoulli("b", 0.5), "needs continuous priors, but 'b' is discrete")],
)
def test_what_cannot_be_sampled(declare, words):
    with pm.Model(), pytest.raises(dsge.DSGEError, match=words):
        declare()
        dsge.sample(progress=False)


def test_it_needs_a_pymc_model():
    with pytest.raises(dsge.DSGEError, match=r"inside a `with pm\.Model"):
        dsge.sample()
    with pytest.raises(dsge.DSGEError, match=r"use dsge\.estimate"):
        dsge.sample(model=MODEL)
