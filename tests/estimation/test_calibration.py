"""Small seeded cases of what benchmarks/evidence.py and benchmarks/calibration.py do at length."""

import pytest

import pymc_dsge as dsge
from tests.estimation.calibration import LAWS, ranks, ranks_under, uniformity
from tests.estimation.known_evidence import twisted_means
from tests.estimation.sharing import compiled_once  # noqa: F401


def test_ranks_of_the_true_parameters_are_uniform():
    assert min(uniformity(ranks(50))) > 0.005


@pytest.mark.parametrize("law", LAWS)
def test_ranks_are_uniform_under_each_prior_on_the_scales(law):
    p_values = uniformity(ranks_under(law, 25))
    assert min(p_values) > 0.02 / len(p_values)


@pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")
def test_evidence_of_a_curved_posterior():
    model, data, truth = twisted_means(8)
    idata = dsge.estimate(model, data, sampler="smc", chains=2, cores=1, seed=0, progress=False)
    for method in ("smc", "bridge"):
        assert dsge.evidence(idata, method).log_marginal_likelihood == pytest.approx(truth, abs=0.3)


@pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")
def test_particles_on_several_threads_are_the_same():
    model, data, _ = twisted_means(8)
    options = {"sampler": "smc", "chains": 1, "draws": 100, "seed": 0, "progress": False}
    one, three = (dsge.estimate(model, data, cores=cores, **options)["posterior"] for cores in (1, 3))
    assert one.to_dataset().identical(three.to_dataset())
