import re

import numpy as np
import pytest
from scipy import stats

import pymc_dsge as dsge
from tests.dynare.cases import CASES
from tests.examples import NEW_KEYNESIAN, model_from, new_keynesian_data

MODEL, DATA = model_from(NEW_KEYNESIAN), new_keynesian_data()


@pytest.mark.filterwarnings("ignore:Using rows")
@pytest.mark.parametrize("name", ["smets_wouters", "sarb_dsge, simulated", "growth", "loglinear", "trend", "timing"])
def test_data_that_fit_raise_no_alarm(name):
    diagnosis = CASES[name].model().check(CASES[name].data())
    assert (diagnosis.errors, diagnosis.warnings) == ([], [])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: 100 * x, "standard deviation of x .* per cent"),
        (lambda x: x / 100, "standard deviation of x .* per cent"),
        (lambda x: x + 3, "mean of x is .* lack a constant"),
        (lambda x: (x + 0.5).cumsum(), "x follows a trend"),
        (lambda x: x * np.nan, "no observation of x"),
    ],
)
def test_data_in_the_wrong_units(change, message):
    [warning] = MODEL.check(DATA.assign(x=change(DATA["x"]))).warnings
    assert re.search(message, warning)


@pytest.mark.parametrize(("factor", "annual"), [(4, "data"), (1 / 4, "model")])
def test_annual_against_quarterly_rates(factor, annual):
    data = dsge.read_data("sarb_qpm_simulated")
    data["repo_rate"] *= factor
    [warning] = [each for each in dsge.load("sarb_qpm").check(data).warnings if "annual" in each]
    assert re.search(f"repo_rate has a mean .* annual rate in the {annual}", warning)


def test_roots_residuals_and_the_share_of_the_prior():
    diagnosis = model_from(NEW_KEYNESIAN, ("normal_pdf, 1.6, 0.2", "normal_pdf, 1.1, 0.2")).check()
    forward = np.linalg.eigvals(np.linalg.solve([[1, 1], [0, 0.99]], [[1, 1.5], [-0.2, 1]]))
    np.testing.assert_allclose(diagnosis.roots, [0.5, 0.7, *sorted(abs(forward))])
    assert diagnosis.residuals["line 6 ('IS')"] == 0
    [warning] = diagnosis.warnings
    assert float(warning.split()[1].rstrip("%")) == pytest.approx(100 * stats.norm.sf(1, 1.1, 0.2), abs=7)


def test_faults_are_reported_not_raised_and_stop_an_estimation():
    model = model_from(NEW_KEYNESIAN, ("rho_u = 0.5", "rho_u = 1.5"))
    diagnosis = model.check(DATA)
    assert not diagnosis.ok
    with pytest.raises(dsge.SolutionError) as caught:
        dsge.estimate(model, DATA, progress=False)
    assert diagnosis.errors == [str(caught.value)]
