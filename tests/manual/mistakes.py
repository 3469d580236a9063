"""Mistakes that users make, each on the manual's own model and data. They run in an empty folder."""

from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.estimation import chains
from pymc_dsge.results.groups import as_tree
from tests.manual.pages import ROOT

NK, US = ROOT / "docs/nk.mod", ROOT / "data/smets_wouters_us.csv"


def nk(*edits, after=""):
    """`edits` are pairs of old and new text."""
    text = NK.read_text()
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    Path("nk.mod").write_text(text + after)
    return dsge.load("nk.mod")


def tiny(text):
    Path("tiny.mod").write_text(f"var y; varexo e; {text} shocks; var e = 1; end;")
    return dsge.load("tiny.mod")


def us():
    return dsge.read_data(US)


def csv(text, **options):
    Path("data.csv").write_text(text)
    return dsge.read_data("data.csv", **options)


def estimate(model=None, data=None, **options):
    settings = {"draws": 10, "tune": 10, "chains": 2, "seed": 1, "cores": 1, "progress": False}
    return dsge.estimate(model or nk(), us() if data is None else data, **settings | options)


def in_pymc(prior):
    with pm.Model():
        prior()
        dsge.DSGE("y", nk(), observed=us())


def steady_state_file():
    Path("tiny_steadystate.m").touch()
    try:
        tiny("model; y = e; end;")
    finally:
        Path("tiny_steadystate.m").unlink()


def short_run():
    estimate(out="short")


def other_sample():
    dsge.compare({"all": dsge.open_run("short").idata, "late": estimate(first_obs=50)})


def blocked_report():
    Path("pages/report.html").mkdir(parents=True)
    dsge.write_report(dsge.open_run("short").idata, "pages")


def wrong_units():
    data = us().eval("inflation = inflation / 100").eval("gdp_growth = gdp_growth.cumsum()")
    estimate(data=data.eval("fed_funds_rate = fed_funds_rate + 100"))


def at_the_boundary():
    estimate(nk(("phi_pi, gamma_pdf, 1.7, 0.25", "phi_pi, gamma_pdf, 0.9, 0.05")))


def some_draws():
    draws = dsge.open_run("short").idata
    draws["posterior"]["phi_pi"][0, 0] = 0.5
    nk().solve(draws).irf()


def short():
    return dsge.open_run("short").idata


def without_a_variable():
    draws = short()
    draws["posterior"] = draws["posterior"].to_dataset().drop_vars("kappa")
    nk().solve(draws)


def stuck_chains():
    draws = short()
    draws["posterior"]["kappa"][:] = 0.1
    nk().solve(draws)


def twice():
    """A PyMC model with two likelihoods, and its result."""
    with pm.Model() as context:
        pm.Beta("rho_g", 2, 2)
        for name in "ab":
            dsge.DSGE(name, nk(), observed=us())
        quick = {"var_names": ["rho_g"], "compile_kwargs": {"mode": "FAST_COMPILE"}}
        result = as_tree(pm.sample_prior_predictive(4, **quick))
    result["posterior"] = result["prior"].to_dataset()
    return context, result


def failed_chain():
    usual = chains.Chain._rng
    with mock.patch.object(chains.Chain, "_rng", lambda self, i: 1 / 0 if self.number else usual(self, i)):
        estimate()


def two_peaks():
    """The likelihood knows only the square of a."""
    text = "parameters a; a = -0.7; model(linear); y = a^2*y(-1) + e; end; varobs y;"
    model = tiny(f"{text} estimated_params; a, 0.7, normal_pdf, 0.1, 1; end;")
    dsge.find_mode(model, us()["gdp_growth"].to_frame("y"))


def flat_posterior():
    """The prior has no peak, and the likelihood does not depend on the parameter."""
    text = "parameters a; a = 0.5; model(linear); y = e; end; varobs y;"
    model = tiny(f"{text} estimated_params; a, uniform_pdf, , , 0, 1; end;")
    dsge.find_mode(model, us()["gdp_growth"].to_frame("y"))


def persistence(entry, sign="+"):
    """A model and data, in which growth is positively autocorrelated."""
    text = f"parameters a b; a = 0.05; b = 1; model(linear); y = {sign}a*y(-1) + e + 0*b; end; varobs y;"
    return tiny(f"{text} estimated_params; a, {entry}; end;"), us()["gdp_growth"].to_frame("y")


STOCK = ("u = rho_u*u(-1) + e_u", "u(+1) = rho_u*u + e_u")
DRIFT = ("g = rho_g*g(-1) + e_g", "g = 0.1 + g(-1) + e_g")
SEEN_WALK = ("g = rho_g*g(-1) + e_g", "g = g(-1) + e_g")
HIDDEN_WALK = ("u = rho_u*u(-1) + e_u", "u = u(-1) + e_u")

# In order: some use the run that an earlier one saved.
MISTAKES = [
    lambda: dsge.load("smets_wouter"),
    lambda: nk(("kappa*x", "kapa*x")),
    lambda: nk(("varexo e_g e_u e_R;", "varexo e_g e_u e_R")),
    lambda: nk(("kappa*x", "kappa x")),
    lambda: nk(("  inflation = 1 + pi;", "")),
    lambda: nk(("beta = 0.99;", "")).solve(),
    lambda: nk(after="ramsey_model;"),
    steady_state_file,
    lambda: nk(("beta = 0.99;", "h = my_function(1);\nbeta = h;")),
    lambda: nk(after="my_calibration;\nstoch_simul(order=1);"),
    lambda: nk(("varobs gdp_growth inflation fed_funds_rate;", "")).likelihood(us()),
    lambda: estimate(tiny("model; y = e; end; varobs y;"), us()["hours"].to_frame("y")),
    lambda: estimate(nk(("beta_pdf, 0.7, 0.1", "beta_pdf, 0.7, 0.6"))),
    lambda: estimate(nk(("beta_pdf, 0.7, 0.1", "0.7"))),
    lambda: nk(after="@#for i in 1:1000000\n@#endfor"),
    lambda: dsge.load(NK, variant="other"),
    lambda: nk().likelihood(),
    lambda: nk().likelihood("missing.csv"),
    lambda: nk().likelihood(us().rename(columns={"inflation": "infl"})),
    lambda: csv("date,y\n2000Q1,1\n2000Q2,1 (est.)\n2000Q3,3\n", columns=["y"]),
    lambda: csv("date,y\n2000Q1,1\n2000Q2,2\n2000Q4,3\n"),
    lambda: csv("date,y\n2000Q1,1\n2000Q2,2\n2000Q2,3\n"),
    lambda: csv("date,y,z\n2000Q1,1,1\n2000Q2,2,2\n2000Q3,3,x\n"),
    lambda: nk().likelihood(us().assign(inflation=-np.inf)),
    lambda: nk().likelihood(us(), nobs=200),
    lambda: dsge.observables("nbb_spillovers", us()),
    lambda: dsge.observables("nbb_spillovers", "nbb_spillovers_simulated"),
    lambda: dsge.observables("nbb_spillovers", us().rename(columns={"fed_funds_rate": "us_shadow_rate"})),
    lambda: tiny("model; y = exp(e); end; varobs y; options_.loglinear = 1;\n").likelihood(
        pd.DataFrame({"y": [1, -1]})
    ),
    lambda: estimate(data=us().shift(), var_lags=2, var_weight=1),
    lambda: nk().solve().forecast(us(), 4, conditions={"inflation": [1] * 8}),
    lambda: nk().solve({"phi_pi": 0.8}),
    lambda: nk().solve({"rho_u": 1.1}),
    lambda: nk(STOCK).solve(),
    lambda: nk(DRIFT).solve(),
    lambda: tiny("model; y^2 + 1 = e; end;").solve(),
    lambda: tiny("model; y = 1 + e; end; steady_state_model; y = 2; end;").solve(),
    lambda: tiny("model; y = 1 + e; end; steady_state_model; y = 2; end; steady(nocheck); varobs y;").likelihood(
        us().rename(columns={"inflation": "y"})
    ),
    lambda: tiny("model; y = sqrt(e); end;").solve(),
    lambda: nk(("inflation = 1 + pi", "2*fed_funds_rate + 0*inflation = 2*(1.66 + r)")).solve(),
    lambda: nk().solve({"stderr_e_R": 0}).smooth(us()),
    lambda: nk(HIDDEN_WALK).solve().smooth(us()),
    lambda: nk().solve({"kapa": 0.2}),
    lambda: nk().solve().irf(shocks="e_r"),
    lambda: nk().likelihood(us(), presampel=4),
    lambda: nk().likelihood(us(), prefilter=True),
    lambda: tiny("parameters a; model; y = a + e; end; steady_state_model; a = 1; y = a; end;").solve({"a": 2}),
    lambda: dsge.DSGE("y", nk(), observed=us()),
    lambda: in_pymc(lambda: pm.Beta("rho_g", 2, 2, shape=2)),
    lambda: in_pymc(lambda: pm.Beta("rho_gg", 2, 2)),
    lambda: estimate(priors=lambda: (pm.Beta("rho_g", 2, 2), pm.Data("rho_u", 0.5))),
    lambda: estimate(var_lags=4, var_weight=0.01),
    lambda: nk().solve().forecast(us(), conditions={"g": [1]}, shocks="e_R"),
    short_run,
    lambda: estimate(out="short"),
    lambda: estimate(out="short", resume=True, seed=2),
    other_sample,
    lambda: dsge.write_report(xr.DataTree(), "pages"),
    lambda: dsge.evidence(short()["posterior"]),
    without_a_variable,
    stuck_chains,
    lambda: dsge.evidence(twice()[1]),
    lambda: dsge.evidence(short(), model=twice()[0]),
    lambda: dsge.predictive_check(twice()[1]),
    lambda: nk(("beta = 0.99", "beta = 0.98")).solve(short()),
    lambda: in_pymc(lambda: pm.Data("rho_uu", 0.5)),
    blocked_report,
    lambda: dsge.open_run("nowhere"),
    lambda: nk(after="stoch_simul(order=2);"),
    lambda: nk(after="stoch_simul(order=1, hp_filter=1600);"),
    lambda: nk(after="write_latex_dynamic_model;"),
    lambda: dsge.find_mode(nk(after="estimation(datafile=us, mode_file=old);"), us()),
    lambda: nk(("rho_u = 0.7;", "rho_u = rho_g - 0.1;")).likelihood(us()),
    lambda: nk(after="estimation(datafile=us, first_obs=5);").likelihood(us()),
    lambda: nk(SEEN_WALK).likelihood(us()),
    lambda: nk(after="estimation(datafile=us, dsge_var=1);").likelihood(us()),
    wrong_units,
    lambda: estimate(data=dsge.read_data("smets_wouters_us_2024")),
    at_the_boundary,
    lambda: estimate(target_accept=0.01),
    some_draws,
    failed_chain,
    two_peaks,
    flat_posterior,
    lambda: estimate(start={"rho_g": 2}),
    lambda: estimate(draws=None, max_draws=10),
    lambda: dsge.find_mode(*persistence("beta_pdf, 0.129, 0.223", sign="-")),
    lambda: dsge.find_mode(nk(("phi_pi, gamma_pdf, 1.7, 0.25", "phi_pi, gamma_pdf, 0.5, 0.01")), us()),
    lambda: estimate(*persistence("0.05, 0, 0.1")),
    lambda: dsge.evidence(dsge.estimate(*persistence("0.05, 0, 0.1; b, 1"), progress=False)),
]
