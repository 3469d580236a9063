import pytest

import pymc_dsge as dsge
from tests.dynare.cases import recorded
from tests.dynare.make_maxima import TEXTS
from tests.examples import model_from, new_keynesian_data


@pytest.mark.parametrize("name", TEXTS)
def test_estimates_by_maximum_likelihood_are_dynares(name):
    found, dynare = dsge.find_mode(model_from(TEXTS[name]), new_keynesian_data()), recorded("maxima")[name]
    assert found.to_dict() == pytest.approx(dynare["estimate"], abs=1e-3)
    assert found.attrs["standard_error"] == pytest.approx(dynare["standard_error"], rel=0.01)
    assert found.attrs["log_likelihood"] == pytest.approx(dynare["log_likelihood"], abs=1e-5)
