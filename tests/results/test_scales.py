"""Scales, given or estimated, in everything that takes data or a result: each honours them, or refuses by name."""

import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.bayes.ops.compat import UNCOMPILED
from pymc_dsge.cli import main
from pymc_dsge.core.densities import file_densities
from tests.differences import central_differences
from tests.examples import NEW_KEYNESIAN, PRESENT_VALUE, model_from, new_keynesian_data, quarterly

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

# With beta = 0, y - 1 is an AR(1) whose innovation is e.
TEXT = PRESENT_VALUE.replace("beta = 0.5", "beta = 0")
MODEL, QUIET = model_from(TEXT), {"chains": 2, "cores": 1, "seed": 1, "progress": False}
NUMBERS = {"e": {"2009Q1": 8.0, "2009Q2": 12.0, "2009Q3": 5.0, "2009Q4": 3.0, "2010Q1": 2.0}}
SCALES = np.array([*np.ones(36), 8, 12, 5, 3, 2, 1, 1])
FILE = model_from(
    TEXT + "heteroskedastic_shocks; var e; periods 37 38 39 40 41; scales 8 12 5 3 2; end;"
    "estimation(datafile=absent, heteroskedastic_filter);"
)
NOISE = np.append(np.random.default_rng(0).normal(size=36), [-1.2, 1.5, -0.8, 0.5])
DATA = quarterly(1 + np.tril(0.6 ** abs(np.subtract.outer(*[np.arange(40)] * 2))) @ (0.5 * SCALES[:40] * NOISE), ["y"])
Y = DATA["y"].to_numpy() - 1


def terms(rho, size, scales):
    """The log-likelihood by period, for arrays of parameters."""
    rho, size = np.expand_dims(rho, -1), np.expand_dims(size, -1)
    first = stats.norm.logpdf(Y[:1], 0, size / np.sqrt(1 - rho**2))
    return np.concatenate([first, stats.norm.logpdf(Y[1:], rho * Y[:-1], size * scales[..., 1:40])], axis=-1)


def a_step():
    pm.Beta("rho", 3, 3)
    dsge.InvGamma1("stderr_e", 0.5, 0.3)
    return {"e": pm.math.switch(np.arange(40) >= 36, pm.LogNormal("later", 1, 1), 1.0)}


def in_pymc(scales, **options):
    with pm.Model():
        dsge.DSGE("y", MODEL, observed=DATA, scales=scales())
        return dsge.sample(**options)


WAYS = {
    "numbers": lambda **options: dsge.estimate(MODEL, DATA, scales=NUMBERS, **options),
    "file": lambda **options: dsge.estimate(FILE, DATA, **options),
    "pandemic": lambda **options: dsge.estimate(MODEL, DATA, pandemic="2009Q1", **options),
    "student_t": lambda **options: dsge.estimate(MODEL, DATA, volatility="student_t", **options),
    "stochastic": lambda **options: dsge.estimate(MODEL, DATA, volatility="stochastic", **options),
    "tensor": lambda **options: in_pymc(a_step, **options),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """By way, a run's folder."""
    root = tmp_path_factory.mktemp("runs")

    def folder(way):
        if not (root / way).exists():
            WAYS[way](out=root / way, draws=500, tune=300, **QUIET)
        return root / way

    return folder


def few(folder):
    """Three draws, their rho and stderr_e, and their scales over the sample."""
    idata = dsge.open_run(folder).idata.isel(chain=[0], draw=[0, 100, 200], missing_dims="ignore")
    draws = idata["posterior"]
    scales = draws["y_scales"].values[0, ..., 0] if "y_scales" in draws else np.tile(SCALES[:40], (3, 1))
    return idata, draws["rho"].values[0], draws["stderr_e"].values[0], scales


def standardised_correlation(rho, scales):
    shocks = np.append((1 - rho**2) * Y[0], Y[1:] - rho * Y[:-1]) / scales[:40]
    return np.corrcoef(shocks[1:], shocks[:-1])[0, 1]


# With noise on y, the scales move whatever is inferred. Each method, and the part of its result that is compared.
METHODS = {
    "filter": lambda s, **o: s.filter(DATA, variables="x", **o)["variables"],
    "smooth": lambda s, **o: s.smooth(DATA, variables="x", **o)["variables"],
    "simulation_smoother": lambda s, **o: s.simulation_smoother(DATA, 4000, variables="x", seed=1, **o)["variables"],
    "counterfactual": lambda s, **o: s.counterfactual(DATA, {"mu": 1}, variables="x", **o),
    "shock_decomposition": lambda s, **o: s.shock_decomposition(DATA, variables="x", **o),
    "forecast": lambda s, **o: s.forecast(DATA, 3, variables="x", **o),
}
ELSEWHERE, USUAL_SIZES = {"shock_correlations", "shock_sizes", "simulate", "bootstrap"}, {"irf", "fevd", "moments"}


def test_the_tables_have_every_method():
    public = {name for name in dir(dsge.Solution) if name[0] != "_" and callable(getattr(dsge.Solution, name))}
    assert {*METHODS, *ELSEWHERE, *USUAL_SIZES} == public


def given_data(count):
    """The mean and variance of x in 43 periods, given so many noisy observations."""
    loadings = np.tril(0.6 ** abs(np.subtract.outer(*[np.arange(43)] * 2))) * 0.5 * np.append(1 / 0.8, SCALES[1:])
    prior = loadings @ loadings.T
    gain = prior[:, :count] @ np.linalg.inv(prior[:count, :count] + np.eye(count))
    return gain @ Y[:count], np.diag(prior - gain @ prior[:count])


@pytest.mark.parametrize("source", ["numbers", "file"])
@pytest.mark.parametrize("name", METHODS)
def test_a_solution_gives_the_normal_distributions_own_answers(name, source):
    text = (MODEL if source == "numbers" else FILE)._compiled.spec.text
    solution = model_from(text, ("stderr 0.5;", "stderr 0.5; var y; stderr 1;")).solve()
    found, (mean, variance) = (
        METHODS[name](solution, **{"scales": NUMBERS} if source == "numbers" else {}),
        given_data(40),
    )
    if name == "forecast":
        assert_allclose([found["mean"][:, 0], found["sd"][:, 0] ** 2], [mean[40:], variance[40:]], atol=1e-9)
    elif name == "filter":
        assert_allclose(found[:, 0], [given_data(t + 1)[0][t] for t in range(40)], atol=1e-9)
    elif name == "simulation_smoother":
        assert_allclose(found.mean("replication")[:, 0], mean[:40], atol=0.06)
        assert_allclose(found.var("replication")[:, 0], variance[:40], rtol=0.1)
    else:
        assert_allclose(found.sum([d for d in found.dims if d != "time"]), mean[:40], atol=1e-9)


def test_simulations_scenarios_and_correlations():
    solution = MODEL.solve()
    plain, scaled = (solution.simulate(3, seed=1, variables="x", scales=s)[:, 0] for s in (None, {"e": [1, 4, 0]}))
    assert_allclose(scaled, [plain[0], second := 4 * plain[1] - 1.8 * plain[0], 0.6 * second])
    # A surprise of 1 is two standard deviations as a rule, and one in the period that is scaled by 2.
    conditions = {"x": [0.6 * Y[-1] + 1]}
    for scales, expected in (None, 4), (NUMBERS, 1):
        found = solution.forecast(DATA, 2, conditions=conditions, scales=scales)["implausibility"]
        assert found == pytest.approx(expected)
    found = solution.shock_correlations(DATA, lag=1, scales=NUMBERS).item()
    assert found == pytest.approx(standardised_correlation(0.6, SCALES))
    assert_allclose(solution.shock_sizes(DATA, 3, scales=NUMBERS)[:, 0], 0.5 * SCALES)
    # Where the shocks are known exactly, drawing them again does not depend on their scales.
    assert_allclose(solution.bootstrap(DATA, seed=1, scales=NUMBERS), solution.bootstrap(DATA, seed=1))


@pytest.mark.parametrize("way", WAYS)
def test_a_saved_run_carries_its_scales_into_every_call(saved, way):
    idata, rho, size, scales = few(saved(way))
    run, expected = dsge.open_run(idata), terms(rho, size, scales)
    assert idata.attrs["format_version"] == 2
    for solution, options in (run.solve(), run.options), (run.solve(), {}), (run.model.solve(idata), {}):
        assert_allclose(solution.filter(run.data, **options)["log_likelihood"][0], expected)
        assert_allclose(solution.shock_sizes(run.data, **options)[0, ..., 0], size[:, None] * scales)
    dsge.add_log_likelihood(idata)
    assert_allclose(idata["log_likelihood"]["y"][0], expected)
    assert_allclose(dsge.plot.shock_sizes(idata).data["median"], np.median(size[:, None] * scales, axis=0))
    correlations = run.solve().shock_correlations(DATA, lag=1).values.ravel()
    assert_allclose(correlations, list(map(standardised_correlation, rho, scales)))
    assert_allclose(run.solve().irf(1, variables="y").values.ravel(), size)
    assert_allclose(run.solve().moments(DATA, **run.options)["std"].values.ravel(), size / np.sqrt(1 - rho**2))


@pytest.mark.parametrize("way", WAYS)
def test_replicates_and_the_report(saved, way, tmp_path):
    idata = dsge.open_run(saved(way)).idata
    draws = idata["posterior"]
    scales = draws["y_scales"][..., 37, 0] if "y_scales" in draws else 12
    custom = {"jump": lambda frame: abs(frame["y"].iloc[37] - 0.6 * frame["y"].iloc[36])}
    median = dsge.predictive_check(idata, custom=custom).table.loc["jump", "median"].item()
    expected = np.median(abs(draws["stderr_e"] * scales * np.random.default_rng(0).normal(size=(2, 500))))
    assert median == pytest.approx(expected, rel=0.2) and expected > 1.5
    if way != "tensor":
        assert dsge.predictive_check(idata, group="prior", draws=50).replicates == 50
    page = dsge.write_report(idata, tmp_path, draws=20).read_text(encoding="utf-8")
    assert "could not be completed" not in page and "Shock sizes" in page and "is stderr times a scale" in page
    assert ("There is no forecast" in page) == (way == "tensor")
    assert len(dsge.summary(idata)) == {"pandemic": 6, "student_t": 4, "stochastic": 4, "tensor": 3}.get(way, 2)


@pytest.mark.parametrize("way", WAYS)
def test_the_scales_carry_on_by_their_own_law(saved, way):
    run = dsge.open_run(saved(way))
    solution, draws = run.solve(), run.idata["posterior"].dataset.squeeze(drop=True)
    if way == "tensor":
        with pytest.raises(dsge.DSGEError, match=r"estimated scales for e, which are not known for 2010Q1.*scales="):
            solution.forecast(DATA, 2)
        found = solution.forecast(DATA, 1, variables="y", scales={"e": {"2010Q1": 3}})["sd"][..., 0, 0]
        assert_allclose(found, 3 * draws["stderr_e"])
        return
    scales = solution.shock_sizes(DATA, 2)[..., 40:, 0] / draws["stderr_e"]
    sd = solution.forecast(DATA, 2, variables="y", quantiles=())["sd"][..., 0] / draws["stderr_e"]
    assert_allclose(
        sd**2, np.stack([first := scales[..., 0] ** 2, draws["rho"] ** 2 * first + scales[..., 1] ** 2], -1)
    )
    following = scales.values[..., 0]
    if way == "pandemic":
        assert_allclose(following, 1 + (draws["pandemic_scale"][..., 2] - 1) * draws["pandemic_decay"] ** 2)
    elif way == "student_t":
        nu = draws["student_t_nu"].values
        assert stats.kstest(stats.invgamma.cdf(following**2, nu / 2, scale=nu / 2 - 1).ravel(), "uniform").pvalue > 0.01
    elif way == "stochastic":
        a, spread = draws["volatility_persistence"].values, draws["volatility_spread"].values
        last, next_ = (np.log(s) / spread + spread for s in (draws["y_scales"].values[..., -1], following))
        assert stats.kstest(((next_ - a * last) / np.sqrt(1 - a**2)).ravel(), "norm").pvalue > 0.01
    else:
        assert_allclose(following, 2)


@pytest.mark.parametrize("way", [way for way in WAYS if way != "tensor"])
def test_a_run_is_extended_and_refuses_other_scales(saved, way, tmp_path):
    dsge.save_run(before := dsge.open_run(saved(way)).idata, tmp_path)
    longer = dsge.open_run(tmp_path).extend(draws=520, cores=1, progress=False)
    longer = getattr(longer, "idata", longer)
    assert_allclose(longer["posterior"]["rho"][:, :500], before["posterior"]["rho"])
    assert longer["posterior"].sizes["draw"] == 520
    with pytest.raises(dsge.DSGEError, match=r"scales|priors|model"):
        dsge.estimate(MODEL, DATA, out=tmp_path, resume=True, **QUIET)


RHO, SIZE = np.meshgrid((np.arange(150) + 0.5) / 150, np.linspace(0.15, 1.3, 150))


def test_the_posterior_mode_and_evidence_under_numbers_are_those_of_quadrature(saved):
    idata = dsge.open_run(saved("numbers")).idata
    priors = file_densities(MODEL._compiled.spec)
    likelihood = np.exp(terms(RHO, SIZE, SCALES).sum(-1))
    heights = likelihood * priors["rho"].uncut.pdf(RHO) * priors["stderr_e"].uncut.pdf(SIZE)
    table = dsge.summary(idata)
    assert (abs(table["mean"] - [np.average(x, weights=heights) for x in (RHO, SIZE)]) < 4 * table["mcse_mean"]).all()
    evidence = np.log(heights.sum() / 150 * 1.15 / 149)
    assert dsge.evidence(idata).log_marginal_likelihood == pytest.approx(evidence, abs=0.03)
    smc = dsge.estimate(MODEL, DATA, scales=NUMBERS, sampler="smc", **QUIET)
    assert dsge.evidence(smc).log_marginal_likelihood == pytest.approx(evidence, abs=0.2)
    no_priors = model_from(TEXT, ("beta_pdf, 0.5, 0.2", "0.5, 0, 1"), ("inv_gamma_pdf, 0.5, 0.3", "0.5, 0, 9"))
    for model, top in (MODEL, heights), (no_priors, likelihood):
        mode = dsge.find_mode(model, DATA, scales=NUMBERS)
        assert_allclose(mode[["rho", "stderr_e"]], [x.flat[top.argmax()] for x in (RHO, SIZE)], atol=0.006)
        assert_allclose(model.solve(mode).filter(DATA)["log_likelihood"], terms(mode["rho"], mode["stderr_e"], SCALES))


def test_student_t_shocks_have_the_posterior_and_the_evidence_of_the_t_density(saved):
    idata, priors = dsge.open_run(saved("student_t")).idata, file_densities(MODEL._compiled.spec)
    rho, size = RHO[::3, ::3, None, None], np.linspace(0.2, 4, 50)[:, None, None, None]
    excess = np.geomspace(0.003, 80, 60)[:, None]
    later = stats.t.logpdf(Y[1:], 2 + excess, rho * Y[:-1], size * np.sqrt(excess / (2 + excess))).sum(
        -1, keepdims=True
    )
    heights = np.exp(later) * stats.norm.pdf(Y[0], 0, size / np.sqrt(1 - rho**2)) * priors["rho"].uncut.pdf(rho)
    heights *= priors["stderr_e"].uncut.pdf(size) * stats.gamma.pdf(excess, 2, scale=5) * excess
    table = dsge.summary(idata)
    for name, grid in ("rho", rho), ("stderr_e", size), ("student_t_excess[e]", excess):
        mean = (heights * grid).sum() / heights.sum()
        assert table.loc[name, "mean"] == pytest.approx(mean, abs=4 * table.loc[name, "mcse_mean"])
    found, cell = dsge.evidence(idata), 0.02 * 3.8 / 49 * np.log(80 / 0.003) / 59
    assert abs(found.log_marginal_likelihood - np.log(heights.sum() * cell)) < 4 * found.standard_error < 0.6


def test_a_pandemics_mode_keeps_its_scales():
    mode = dsge.find_mode(MODEL, DATA, pandemic="2009Q1")
    scales = (solution := MODEL.solve(mode)).shock_sizes(DATA)[:, 0].values / mode["stderr_e"]
    assert_allclose(scales[:36], 1)
    # As the command passes it for data without dates.
    assert_allclose(dsge.find_mode(MODEL, DATA.reset_index(drop=True), pandemic="36"), mode)
    # Under a Pareto(1, 1) prior, the mode of a free scale is the shock's size over the root of 3.
    assert scales[37] == pytest.approx(abs(Y[37] - mode["rho"] * Y[36]) / mode["stderr_e"] / 3**0.5, rel=1e-3)
    assert_allclose(solution.filter(DATA)["log_likelihood"], terms(mode["rho"], mode["stderr_e"], scales))


def test_the_same_lines_in_pymc_are_estimate(saved):
    def scales():
        dsge.declare_priors(MODEL)
        return dsge.pandemic_scales(MODEL, DATA, "2009Q1")

    ours, theirs = dsge.open_run(saved("pandemic")).idata, in_pymc(scales, draws=500, tune=300, **QUIET)
    # The two graphs round differently, so their chains part ways.
    first, second = dsge.summary(ours), dsge.summary(theirs)
    assert (abs(first["mean"] - second["mean"]) < 4 * np.hypot(first["mcse_mean"], second["mcse_mean"])).all()
    assert_allclose(dsge.find_mode(theirs), dsge.find_mode(ours), rtol=1e-4)
    assert dsge.compare({"a": ours, "b": theirs})["probability"].values == pytest.approx(0.5, abs=0.05)


def test_pymcs_own_predictive_draws():
    with pm.Model():
        dsge.DSGE("y", MODEL, observed=DATA, scales=[{"e": {"2001Q1": 5}}, a_step()])
        point = {"rho": 0.0, "stderr_e": 0.5, "later": 3.0}
        draws = xr.Dataset({k: (("chain", "draw"), np.full((1, 2000), v)) for k, v in point.items()})
        draws = draws.assign_coords(chain=[0], draw=np.arange(2000))
        found = pm.sample_posterior_predictive(draws, random_seed=1, progressbar=False)["posterior_predictive"]["y"]
    assert_allclose(found.values[0, ..., 0].std(axis=0), 0.5 * np.array([1] * 4 + [5] + [1] * 31 + [3] * 4), rtol=0.07)


def test_forecasts_are_evaluated_under_numbers():
    options = {"first_origin": "2008Q4", "horizon": 1, "cores": 1, "progress": False}
    found = dsge.evaluate_forecasts(MODEL, DATA, parameters={"rho": 0.6}, scales=NUMBERS, **options).log_score()
    assert np.ravel(found)[0] == pytest.approx(terms(0.6, 0.5, SCALES)[36:].mean())


@pytest.mark.parametrize("options", [{}, {"initial_state": "wide", "presample": 3}, {"first_obs": 3, "nobs": 12}])
@pytest.mark.parametrize("edits", [(), (("varobs x pi i", "varobs x pi"),), (("rho_g = 0.7", "rho_g = 1"),)])
@pytest.mark.parametrize("gaps", [False, True])
def test_the_gradient_in_every_scale_under_each_filter(edits, options, gaps):
    model = model_from(NEW_KEYNESIAN, ("var e_i;", "corr e_u, e_g = 0.3; var e_i;"), *edits)
    data, count = new_keynesian_data(16), options.get("nobs", 16)
    data.iloc[[4, 9], 1] = np.nan if gaps else 0.1
    with pm.Model() as context:
        tensor, kappa = pm.Flat("scales", shape=(count, 2)), pm.Flat("kappa")
        scales = {"e_u": tensor[:, 0], "e_g": tensor[:, 1], "e_i": {"2002Q1": 3.0}}
        dsge.DSGE("y", model, observed=data, scales=scales, **options)
    function = context.compile_fn([context.logp(), context.dlogp([context["scales"], kappa])], mode=UNCOMPILED)

    def plain(x):
        numbers = scales | {"e_u": x[:-1:2], "e_g": x[1::2]}
        return model.likelihood(data, free=["kappa"], scales=numbers, **options)(x[-1:])

    x = np.append(np.exp(np.sin(np.arange(2.0 * count))), 0.25)
    value, gradient = function({"scales": (table := x[:-1].reshape(-1, 2)), "kappa": x[-1]})
    assert value == pytest.approx(plain(x), abs=1e-9)
    assert_allclose(gradient, central_differences(plain, x, 1e-3), rtol=1e-6, atol=1e-7)
    for bad in np.nan, -1.0:
        assert function({"scales": np.where(table == table[5, 0], bad, table), "kappa": 0.25})[0] == -np.inf


def latent(saved):
    return dsge.open_run(saved("student_t")).idata


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: MODEL.likelihood(DATA, scales={"u": 2}), "scales names 'u', but the shocks"),
        (lambda _: MODEL.likelihood(DATA, scales={"y": 2}), "measurement error cannot be scaled"),
        (lambda _: MODEL.likelihood(DATA, scales={"e": -1}), "finite and not negative"),
        (lambda _: MODEL.likelihood(DATA, scales={"e": [1, 2]}), "need dates, or a value for each"),
        (lambda _: MODEL.likelihood(DATA, scales={"e": {37: 2}}), "37 is not one"),
        (lambda _: MODEL.likelihood(DATA, scales=3), "a column for each shock"),
        (lambda _: MODEL.likelihood(DATA, scales={"e": pm.Flat("s")}), "only dsge.DSGE takes"),
        (lambda _: MODEL.solve().moments(DATA, scales=NUMBERS), "scales has no use"),
        (
            lambda _: MODEL.solve().simulate(1, shocks={"e": [1]}, scales={"e": 2}),
            "scales is for shocks that are drawn",
        ),
        (lambda _: dsge.DSGEVAR("y", MODEL, observed=DATA, weight=2.0, scales=NUMBERS), "scales"),
        (lambda _: dsge.estimate(FILE, DATA, var_lags=1, var_weight=2.0), "heteroskedastic_shocks"),
        (lambda _: dsge.compare_dsge_var(MODEL, DATA, lags=1, scales=NUMBERS, progress=False), "scales"),
        (lambda _: dsge.estimate(MODEL, DATA, var_lags=1, var_weight=2.0, pandemic="2009Q1"), "with pandemic="),
        (lambda _: dsge.estimate(MODEL, DATA, endogenous_prior=True, scales=NUMBERS), "scales"),
        (lambda _: dsge.endogenous_prior(dsge.DSGE("y", MODEL, observed=DATA, scales=a_step())), "scales"),
        (lambda _: dsge.DSGE("y", MODEL, observed=pm.Data("d", DATA.values), scales={"e": SCALES[:40]}), "scales"),
        (lambda _: dsge.estimate(MODEL, DATA, pandemic="2020Q1"), "within it; got 2020Q1"),
        (lambda _: dsge.estimate(MODEL, DATA, volatility="garch"), "'student_t' or 'stochastic'"),
        (lambda _: dsge.estimate(MODEL, DATA, volatility="student_t", sampler="smc"), "only NUTS"),
        (lambda _: dsge.evaluate_forecasts(MODEL, DATA, first_origin="2008Q4", pandemic="2009Q1"), "no pandemic="),
        (lambda s: dsge.evaluate_forecasts(MODEL, DATA, first_origin="2008Q4", parameters=latent(s)), "scales"),
        (lambda s: dsge.find_mode(latent(s)), "A mode is of no use"),
        (lambda s: dsge.evidence(latent(s), "laplace"), "cannot be trusted"),
        (lambda s: dsge.evidence(latent(s).isel(draw=slice(100), missing_dims="ignore")), "It needs 860 draws"),
        (lambda s: MODEL.solve(latent(s)).smooth(quarterly(np.ones(42), ["y"])), "not known for 2010Q1 to 2010Q2"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(saved, call, message):
    saved("student_t")
    with pm.Model(), pytest.raises(dsge.DSGEError, match=message):
        call(saved)


def test_the_commands(saved, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.mod").write_text(TEXT)
    DATA.to_csv("data.csv")
    pd.DataFrame(NUMBERS).rename_axis("date").to_csv("scales.csv")
    assert main(["check", "small.mod", "--data", "data.csv"]) == 0
    assert "Outliers would dominate" in (said := "".join(capsys.readouterr())) and "2009Q2 (y +" in said
    assert main(["check", "small.mod", "--data", "data.csv", "--scales", "scales.csv"]) == 0
    assert "Outliers" not in "".join(capsys.readouterr())
    line = [
        "estimate",
        "small.mod",
        "--data",
        "data.csv",
        "--chains",
        "2",
        "--cores",
        "1",
        "--seed",
        "1",
        "--draws",
        "500",
        "--tune",
        "300",
        "--quiet",
        "--out",
    ]
    for way, flags in ("numbers", "--scales scales.csv"), ("pandemic", "--pandemic 2009Q1"):
        assert main([*line, way, *flags.split()]) == 0
        assert_allclose(*(dsge.open_run(each).idata["posterior"]["rho"] for each in (way, saved(way))), rtol=1e-6)
    assert main([*line, "refused", "--volatility", "stochastic", "--sampler", "smc"]) == 1
    assert "volatility_innovation" in capsys.readouterr().err
    line = ["forecast", str(saved("tensor")), "--horizon", "1", "--out", "ahead"]
    assert main(line) == 1 and "--scales" in capsys.readouterr().err
    pd.DataFrame({"date": ["2010Q1"], "e": [40]}).to_csv("ahead.csv", index=False)
    assert main([*line, "--scales", "ahead.csv"]) == 0
    size = dsge.open_run(saved("tensor")).idata["posterior"]["stderr_e"]
    assert pd.read_csv("ahead/forecast.csv")["sd"].item() == pytest.approx(
        40 * (size**2).mean().item() ** 0.5, rel=0.01
    )


def test_outliers_are_named_in_the_pandemic_and_in_no_other_shipped_sample():
    def said(name, data, **options):
        return [text for text in dsge.load(name).check(data, **options).warnings if "Outliers" in text]

    [text] = said("smets_wouters", "smets_wouters_us_2024")
    assert "2020Q2 (gdp_growth -" in text and "pandemic='2020Q1'" in text
    assert not said("smets_wouters", "smets_wouters_us_2024", nobs=216) and not said(
        "smets_wouters", "smets_wouters_us"
    )
    assert not said("stock_wealth", "stock_wealth_simulated")
    with pytest.warns(dsge.DSGEWarning, match="Outliers would dominate"):
        dsge.estimate(MODEL, DATA, draws=20, tune=20, **QUIET)
