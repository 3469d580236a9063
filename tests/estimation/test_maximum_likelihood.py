"""Files without priors, against closed forms. tests/dynare has Dynare's own estimates."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import pymc_dsge as dsge
from pymc_dsge.cli import main
from tests.examples import PRESENT_VALUE, model_from, present_value_data, present_value_likelihood

TEXT = PRESENT_VALUE.replace("beta_pdf, 0.5, 0.2", "0.5, 0, 0.99").replace("inv_gamma_pdf, 0.5, 0.3", "0.4")
MODEL, DATA = model_from(TEXT), present_value_data()
NOISE = """var y; varexo e; parameters mu; mu = 0; model(linear); y = mu + e; end; varobs y;
estimated_params; mu, 0; stderr e, 1; end;"""
pytestmark = pytest.mark.filterwarnings("error::pymc_dsge.DSGEWarning")


def maximum(data=DATA, mu=1.0):
    found = optimize.minimize(
        lambda x: -present_value_likelihood(data, *x, mu), [0.5, 0.4], method="Nelder-Mead", tol=1e-12
    )
    return found.x, -found.fun


@pytest.fixture(scope="module")
def run():
    return dsge.estimate(MODEL, DATA, progress=False)


def test_the_maximum_is_that_of_the_exact_likelihood(run):
    (point, height), mode = maximum(), dsge.find_mode(MODEL, DATA)
    np.testing.assert_allclose(mode, point, atol=1e-6)
    assert mode.attrs["log_likelihood"] == pytest.approx(height) and mode.attrs["at_bound"] == []
    pd.testing.assert_series_equal(dsge.find_mode(run), mode)
    held = dsge.find_mode(MODEL, DATA, fixed={"mu": 1.3}, first_obs=3)
    np.testing.assert_allclose(held, [*maximum(DATA[2:], 1.3)[0], 1.3], atol=1e-6)


@pytest.mark.parametrize("unit", [1e-3, 1.0, 1e3])
def test_standard_errors_of_a_mean_and_a_size_in_any_units(unit):
    y = DATA * unit
    with pytest.warns(dsge.DSGEWarning) if unit != 1 else np.errstate():
        mode = dsge.find_mode(model_from(NOISE), y)
    size = y["y"].std(ddof=0)
    np.testing.assert_allclose(mode, [y["y"].mean(), size], rtol=1e-5)
    assert mode.attrs["standard_error"] == pytest.approx({"mu": size / 40**0.5, "stderr_e": size / 80**0.5}, rel=1e-4)


def test_an_estimate_at_a_bound_is_noted_and_held_for_the_others_errors():
    with pytest.warns(dsge.DSGEWarning, match="The estimate of mu lies at a bound"):
        mode = dsge.find_mode(model_from(NOISE, ("mu, 0;", "mu, 0, -1, 0.5;")), DATA)
    size = np.sqrt(((DATA["y"] - 0.5) ** 2).mean())
    assert mode["mu"] == 0.5 and mode.attrs["at_bound"] == ["mu"] and np.isnan(mode.attrs["standard_error"]["mu"])
    assert mode.attrs["standard_error"]["stderr_e"] == pytest.approx(size / 80**0.5, rel=1e-4)


def test_parameters_that_the_data_cannot_tell_apart_have_no_errors():
    with pytest.warns(dsge.DSGEWarning, match="flat in stderr_e, beta"):
        mode = dsge.find_mode(model_from(TEXT, ("0.4;", "0.4; beta, 0.5, 0, 0.9;")), DATA)
    errors = mode.attrs["standard_error"]
    assert np.isnan([errors["beta"], errors["stderr_e"]]).all()
    assert errors["rho"] == pytest.approx(dsge.find_mode(MODEL, DATA).attrs["standard_error"]["rho"], rel=1e-3)


def test_the_command_saves_a_run_that_is_reported_and_forecast_from(tmp_path, capsys):
    (tmp_path / "m.mod").write_text(TEXT)
    DATA.to_csv(tmp_path / "d.csv")
    command = f"estimate {tmp_path / 'm.mod'} --data {tmp_path / 'd.csv'} --out {tmp_path / 'run'}".split()
    assert main(command) == 0 == main(["forecast", command[-1], "--horizon", "2"])
    (rho, size), height = maximum()
    assert f"Maximum log-likelihood {height:.4f}" in capsys.readouterr().out
    text = (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    assert "Estimated by maximum likelihood" in text and "could not be completed" not in text and "R-hat" not in text
    np.testing.assert_allclose(pd.read_csv(tmp_path / "run/tables/estimates.csv")["Estimate"], [rho, size], atol=1e-6)
    forecast = pd.read_csv(tmp_path / "run/forecast/forecast.csv")
    np.testing.assert_allclose(forecast["mean"], 1 + (DATA["y"].iloc[-1] - 1) * rho ** np.array([1, 2]), atol=1e-5)
    assert dsge.estimate(MODEL, DATA, out=command[-1], resume=True, progress=False).attrs["format_version"] == 2
    with pytest.raises(dsge.DSGEError, match="Cannot resume"):
        dsge.estimate(MODEL, DATA[1:], out=command[-1], resume=True)


def log_likelihood(run):
    dsge.add_log_likelihood(run := run.copy())
    return run["log_likelihood"]["y"].sum().item()


def evaluated(**options):
    return dsge.evaluate_forecasts(
        MODEL, DATA, first_origin="2009Q3", horizon=1, reestimate=1, progress=False, **options
    )


def test_whatever_needs_only_parameters_takes_the_run(run, tmp_path):
    (rho, size), height = maximum()
    assert MODEL.solve(run).irf(2, variables="x").values.ravel() == pytest.approx([size, rho * size], abs=1e-6)
    assert log_likelihood(run) == pytest.approx(height) and dsge.predictive_check(run, draws=200).passed
    pd.testing.assert_frame_equal(dsge.summary(dsge.save_run(run, tmp_path).idata), dsge.summary(run))
    assert repr(dsge.open_run(tmp_path)) == "<Run of small: maximum likelihood>"
    both = dsge.estimate_many({"all": MODEL, "late": {"model": MODEL, "first_obs": 3}}, DATA, cores=1, progress=False)
    np.testing.assert_allclose(dsge.summary(both["late"])["estimate"], maximum(DATA[2:])[0], atol=1e-6)
    np.testing.assert_allclose(evaluated(cores=1).parameters.to_numpy().ravel(), maximum(DATA[:-1])[0], atol=1e-6)


REFUSED = {
    "evidence": dsge.evidence,
    "compare": lambda run: dsge.compare({"a": run, "b": run}),
    "plot.posterior": dsge.plot.posterior,
    "extend": lambda run: dsge.open_run(run).extend(draws=10),
    "prior check": lambda run: dsge.predictive_check(run, group="prior"),
    "find_mode from a start": lambda run: dsge.find_mode(run, start={"rho": 0.1}),
}


@pytest.mark.parametrize("call", REFUSED)
def test_whatever_needs_a_posterior_refuses_it(run, call):
    with pytest.raises(dsge.DSGEError, match="estimate by maximum likelihood, which has no priors and no draws"):
        REFUSED[call](run)


@pytest.mark.parametrize(
    "options",
    [
        *({name: 10} for name in ("draws", "max_draws", "tune", "chains")),
        {"sampler": "smc"},
        {"target_accept": 0.9},
        {"var_lags": 2},
        {"endogenous_prior": True},
    ],
    ids=lambda options: next(iter(options)),
)
def test_options_that_need_priors_are_refused_by_name(options):
    for call in (lambda **o: dsge.estimate(MODEL, DATA, **o), evaluated):
        with pytest.raises(dsge.DSGEError, match=rf"{next(iter(options))}.* (has no use|needs priors)"):
            call(**options)
