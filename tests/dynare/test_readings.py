import numpy as np
import pytest

from tests.differences import central_differences
from tests.dynare.cases import recorded
from tests.dynare.readings import POINTS, READINGS, model_in

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


@pytest.mark.parametrize("name", READINGS)
def test_the_likelihood_is_dynares_and_its_gradient_is_exact(name, tmp_path):
    model = model_in(name, tmp_path)
    likelihood = model.likelihood(free=list(POINTS[0]))
    assert [likelihood(point) for point in POINTS] == pytest.approx(recorded("readings")[name], abs=1e-6)
    for point in POINTS:
        x = np.array(list(point.values()))
        np.testing.assert_allclose(likelihood.value_and_grad(x)[1], central_differences(likelihood, x), rtol=1e-6)
        assert model.solve(point).filter()["log_likelihood"].sum().item() == pytest.approx(likelihood(x), abs=1e-8)
