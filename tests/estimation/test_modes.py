"""Starts for the search of the mode, and modes at which the usual approximations fail."""

import numpy as np
import pandas as pd
import pymc as pm
import pytest
from scipy import integrate, signal, stats
from scipy.io import savemat

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.io.mode_file import read_mode_file
from tests.estimation.sharing import compiled_once  # noqa: F401
from tests.examples import model_from, present_value_likelihood

AR = """var y; varexo e; parameters rho; rho = 0.5; model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end; varobs y; estimated_params; rho, PRIOR; end;"""
# The data want 0.9, which only a narrow well at a = 6 gives. No draw from the prior comes near it.
WELL = """var y; varexo e; parameters a; a = 0; model(linear); y = 0.9*exp(-25*(a - 6)^2)*y(-1) + e; end;
shocks; var e; stderr 1; end; varobs y; estimated_params; a, 0, -9, 9, normal_pdf, 0, 1; end;"""
pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def series(rho, seed=0):
    return pd.DataFrame({"y": signal.lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=180))[100:]})


def log_evidence(data, prior, low, high):
    def height(rho):
        return present_value_likelihood(data, rho, 1 - 0.5 * rho, 0.0)

    top = height(np.linspace(low, high, 50, endpoint=False)).max()
    return top + np.log(integrate.quad(lambda rho: np.exp(height(rho) - top) * prior.pdf(rho), low, high)[0])


def test_laplace_at_a_bound_is_taken_in_logits():
    model, data = model_from(AR, ("PRIOR", "0.5, 0.2, 0.7, normal_pdf, 0.5, 0.3")), series(0.9)
    with pytest.warns(dsge.DSGEWarning, match="at a bound of the prior.*logits instead"):
        mode = dsge.find_mode(model, data)
    assert mode["rho"] == pytest.approx(0.7, abs=1e-5)
    assert mode.attrs["laplace"] == pytest.approx(log_evidence(data, stats.norm(0.5, 0.3), 0.2, 0.7), abs=0.02)


def test_a_density_without_a_bound_has_no_finite_mode():
    model, data = model_from(AR, ("PRIOR", "beta_pdf, 0.129, 0.223")), series(0.05, 4)
    with pytest.warns(dsge.DSGEWarning, match="no finite mode.*as rho nears the end"):
        mode = dsge.find_mode(model, data)
    assert mode["rho"] < 1e-12 and mode.attrs["log_posterior"] == np.inf
    assert mode.attrs["laplace"] == pytest.approx(log_evidence(data, stats.beta(0.1625, 1.097), 0, 1), abs=0.02)


def test_laplace_at_the_boundary_of_determinacy_is_withheld():
    edits = ("var y;", "var y p;"), ("y = rho*y(-1) + e;", "y = e; rho*p = p(+1) + y;"), ("rho = 0.5", "rho = 1.5")
    model = model_from(AR, *edits, ("PRIOR", "1.2, normal_pdf, 0.8, 0.2"))
    with pytest.warns(dsge.DSGEWarning, match="withheld, since the mode lies where the model ceases"):
        assert np.isnan(dsge.find_mode(model, series(0)).attrs["laplace"])
    idata = dsge.estimate(model, series(0), draws=20, tune=20, chains=1, seed=1, progress=False)
    with pytest.raises(dsge.DSGEError, match="no meaning at this posterior's mode"):
        dsge.evidence(idata, "laplace")


def in_pymc(call, **options):
    with pm.Model() as context:
        dsge.DSGE("y", model_from(WELL), observed=series(0.9), params={"a": pm.Normal("b", shape=2)[1]})
    return call(context, **options | {"start": {"b[1]": options["start"]["a"]}} if "start" in options else options)


SHORT = {"draws": 4, "tune": 4, "chains": 1, "seed": 1, "progress": False}
# Each way to a mode, as a function of the options that gives a.
CALLS = {
    "find_mode": lambda **o: dsge.find_mode(model_from(WELL), series(0.9), **o)["a"],
    "find_mode in PyMC": lambda **o: in_pymc(dsge.find_mode, **o)["a"],
    "estimate": lambda **o: dsge.estimate(model_from(WELL), series(0.9), **SHORT, **o)["sampler_state"]["mode_x"],
    "sample": lambda **o: in_pymc(lambda m, **o: dsge.sample(model=m, **SHORT, **o), **o)["sampler_state"]["mode_x"][1],
    "estimate_many": lambda **o: dsge.estimate_many({"m": model_from(WELL)}, series(0.9), **SHORT, **o)["m"][
        "sampler_state"
    ]["mode_x"],
    "evaluate_forecasts": lambda **o: dsge.evaluate_forecasts(
        model_from(WELL), series(0.9), first_origin=78, horizon=1, reestimate=1, cores=1, progress=False, **o
    ).parameters["a"],
    "maximum likelihood": lambda **o: dsge.find_mode(model_from(WELL, (", normal_pdf, 0, 1", "")), series(0.9), **o)[
        "a"
    ],
}


@pytest.mark.parametrize("call", CALLS)
def test_a_start_leads_to_a_peak_that_is_otherwise_missed(call):
    assert abs(np.ravel(CALLS[call]())[0]) < 1 < np.ravel(CALLS[call](start={"a": 5.9}))[0]


@pytest.mark.parametrize("call", ["find_mode", "estimate", "maximum likelihood"])
@pytest.mark.parametrize(
    ("start", "words"),
    [
        ({"aa": 1}, "start gives aa, which this run does not estimate"),
        ({"a": 10}, "zero at the start that was given. It puts a outside"),
        ({"a": np.nan}, "one finite number"),
        ([1.0], "values by parameter"),
    ],
)
def test_a_bad_start_is_refused(call, start, words):
    with pytest.raises(dsge.DSGEError, match=words):
        CALLS[call](start=start)


def test_a_run_is_not_resumed_from_another_start(tmp_path):
    dsge.estimate(model_from(WELL), series(0.9), start={"a": 5.9}, out=tmp_path, **SHORT)
    assert dsge.open_run(tmp_path).extend(draws=6, progress=False).idata["posterior"]["a"].min() > 5
    with pytest.raises(dsge.DSGEError, match=r"Cannot resume.*start was"):
        dsge.estimate(model_from(WELL), series(0.9), start={"a": 1}, out=tmp_path, resume=True)


@pytest.mark.parametrize("prior", [", normal_pdf, 0, 1", ""])
def test_the_files_mode_is_one_more_start(prior, tmp_path):
    (tmp_path / "m.mod").write_text(
        WELL.replace(", normal_pdf, 0, 1", prior) + "estimation(datafile=d, mode_file=old);"
    )
    with pytest.warns(dsge.DSGEWarning, match="mode_file is not used.*old.mat is missing"):
        assert abs(dsge.find_mode(dsge.load(tmp_path / "m.mod"), series(0.9))["a"]) < 1
    savemat(tmp_path / "old.mat", {"xparam1": [[5.9]], "parameter_names": np.array([["a"]], dtype=object)})
    assert dsge.find_mode(dsge.load(tmp_path / "m.mod"), series(0.9))["a"] == pytest.approx(6, abs=0.1)
    series(0.9).to_csv(tmp_path / "d.csv", index=False)
    assert main(["check", str(tmp_path / "m.mod")]) == 0


def test_a_mode_file_is_read_by_name_or_in_dynares_order(tmp_path):
    block = "rho, 0.5; corr e, u, 0; stderr y, 0.1; stderr u, 1;"
    spec = model_from(AR, ("varexo e;", "varexo e u;"), ("+ e;", "+ e + u;"), ("rho, PRIOR;", block))._compiled.spec
    expected = {"stderr_u": 1.0, "stderr_y": 2.0, "corr_e_u": 0.3, "rho": 0.4}
    savemat(tmp_path / "bare.mat", {"xparam1": np.c_[[*expected.values()]]})
    names = np.array([["rho"], ["corr u, e"], ["y"], ["u"]], dtype=object)
    savemat(tmp_path / "named.mat", {"xparam1": np.c_[[*expected.values()][::-1]], "parameter_names": names})
    assert read_mode_file(tmp_path / "bare", spec) == expected == read_mode_file(tmp_path / "named.mat", spec)
    savemat(tmp_path / "short.mat", {"xparam1": [[1.0]]})
    with pytest.raises(dsge.DataError, match="has 1 values, where 4 are expected"):
        read_mode_file(tmp_path / "short", spec)
