"""Small seeded cases of what benchmarks/evidence.py and benchmarks/calibration.py do at length."""

import pytest

import pymc_dsge as dsge
from tests.bayes.calibration import ranks, uniformity
from tests.bayes.known_evidence import twisted_means


def test_ranks_of_the_true_parameters_are_uniform():
    assert min(uniformity(ranks(50))) > 0.005


@pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")
def test_evidence_of_a_curved_posterior():
    model, data, truth = twisted_means(8)
    idata = dsge.estimate(model, data, sampler="smc", chains=2, seed=0, progress=False)
    for method in ("smc", "bridge"):
        assert dsge.evidence(idata, method).log_marginal_likelihood == pytest.approx(truth, abs=0.3)
