import pytest

import pymc_dsge as dsge
from tests.dynare.cases import CASES, recorded


@pytest.mark.parametrize("name", ["smets_wouters", "sarb_dsge"])
def test_mode_and_laplace_approximation_are_dynares(name):
    if not CASES[name].data_file.exists():
        pytest.skip("needs the authors' data in ../shared/data")
    mode, dynare = dsge.find_mode(dsge.load(name), CASES[name].data()), recorded("laplace")[name]
    assert mode.to_dict() == pytest.approx(dynare["mode"], rel=0.01, abs=1e-4)
    assert -1e-6 < mode.attrs["log_posterior"] - dynare["log_posterior"] < 0.01
    assert mode.attrs["laplace"] == pytest.approx(dynare["laplace"], abs=0.5)
