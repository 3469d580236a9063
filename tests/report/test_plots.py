"""The plots draw the numbers that they are given, whatever the names."""

import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import pymc_dsge as dsge
from pymc_dsge.modfile import parse_model
from pymc_dsge.report.labels import Label
from tests.examples import model_from

MODEL = dsge.Model(
    parse_model(
        r"""
        var y ${\hat y}$ (long_name='US$ per A$^') x ${\nonsense{x}}$ z ${\xi}$;
        varexo e (long_name='_Demand') u; parameters rho ${\rho}$ (long_name='Persistence'); rho = 0.8;
        model(linear); x = rho*x(-1) + e; z = u; y = x + z; end;
        shocks; var e; stderr 0.6; var u; stderr 0.5; end;
        varobs y;
        estimated_params; rho, 0.8, 0.5, 0.95, normal_pdf, 0.8, 0.004; end;
        """,
        name="small.mod",
    ),
    "small",
)
DATA = pd.DataFrame({"y": np.sin(np.arange(24.0))}, pd.period_range("2001Q3", periods=24, freq="Q"))
RHO = np.linspace(0.5, 0.9, 21)
POSTERIOR = MODEL.solve(xr.Dataset({"rho": (("chain", "draw"), RHO[None])}))


def drawn(figure):
    figure.savefig(io.BytesIO(), format="svg")
    return figure.axes


def edges(band, x):
    points = np.vstack([path.vertices for path in band.get_paths()])
    heights = points[points[:, 0] == x, 1]
    return [heights.min(), heights.max()]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_responses_show_the_median_and_the_bands():
    figure = dsge.plot.irf(POSTERIOR.irf(5, "unit"), shocks="e", bands=[0.5, 0.9])
    panels = drawn(figure)
    assert [panel.get_title("left") for panel in panels] == [r"US\$ per A\$^", "x", r"${\xi}$"]
    np.testing.assert_allclose(panels[0].lines[-1].get_ydata(), 0.7 ** np.arange(5))
    np.testing.assert_allclose([edges(band, 1) for band in panels[0].collections], [[0.52, 0.88], [0.6, 0.8]])
    assert legend(figure) == ["Median", "50% credible band", "90% credible band"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_selection_and_a_view_keep_their_labels():
    result = MODEL.solve().irf(4, view="year_on_year").sel(shock="e", variable="x")
    figure = dsge.plot.irf(result)
    (panel,) = drawn(figure)
    assert panel.get_title("left") == "x, year on year" and not panel.collections
    assert figure.texts[0].get_text() == "_Demand"


@pytest.mark.parametrize("tex", [r"\nonsense", "{", "a$b", "x^^2", "", "{" * 55 + "x" + "}" * 54, "\\", "a\nb"])
def test_tex_that_cannot_be_drawn_gives_way_to_the_name(tex):
    assert Label("name", "name", tex).text(20) == "name"


def test_a_historical_decomposition_stacks_each_sign_apart_and_keeps_the_sum():
    values = np.random.default_rng(0).normal(size=(6, 1, 24))
    coords = {"time": range(6), "variable": ["y"], "shock": [*(f"e{i}" for i in range(23)), "initial"]}
    figure = dsge.plot.shock_decomposition(xr.DataArray(values, coords, tuple(coords)))
    (panel,) = drawn(figure)
    np.testing.assert_allclose(panel.lines[-1].get_ydata(), values.sum(axis=2)[:, 0])
    colours = [tuple(handle.get_facecolor()) for handle in figure.legends[0].legend_handles[:-1]]
    assert len(set(colours)) == len(colours) == 22 and "Other shocks" in legend(figure)

    (panel,) = drawn(dsge.plot.shock_decomposition(xr.DataArray(values, coords, tuple(coords))[..., :5]))
    first = values[0, 0, :5]
    heights = np.ravel([edges(layer, -0.5) for layer in panel.collections])
    np.testing.assert_allclose([heights.min(), heights.max()], [first[first < 0].sum(), first[first > 0].sum()])


def test_variance_shares_are_bars_to_one_hundred():
    figure = dsge.plot.fevd(MODEL.solve().fevd([1, np.inf]))
    panels = drawn(figure)
    assert [panel.get_title("left") for panel in panels] == ["On impact", "Unconditional"]
    ends = [[path.vertices[:, 0].max() for path in layer.get_paths()] for layer in panels[1].collections]
    np.testing.assert_allclose(ends, [[100, 100, 100], [80, 100, 0]], atol=1e-10)
    assert legend(figure) == ["_Demand", "u"]


@pytest.mark.parametrize(("data", "tick"), [(DATA, "2007"), (DATA.reset_index(drop=True), "24")])
def test_a_fan_starts_from_the_last_observation(data, tick):
    result = POSTERIOR.forecast(data, 4, quantiles=[0.9, 0.5, 0.1])
    figure = dsge.plot.forecast(result, variables="y", past=8)
    (panel,) = drawn(figure)
    _, mean, history = panel.lines
    np.testing.assert_allclose(history.get_ydata(), DATA["y"][-8:])
    np.testing.assert_allclose(mean.get_ydata(), [DATA["y"].iloc[-1], *result["mean"][0, :, :, 0].mean("draw")])
    np.testing.assert_allclose(edges(panel.collections[0], mean.get_xdata()[-1]), result["bands"][[2, 0], -1, 0])
    assert legend(figure)[-1] == "80% band" and tick in [label.get_text() for label in panel.get_xticklabels()]


def test_one_step_bands_are_normal_quantiles():
    result = MODEL.solve().filter(DATA.mask(DATA.index.year.to_numpy()[:, None] == 2004))
    (panel,) = drawn(dsge.plot.filter(result))
    expected = stats.norm.interval(0.9, 0, 1.25**0.5)
    np.testing.assert_allclose(edges(panel.collections[0], DATA.index[0].ordinal), expected)
    ticks = dict(zip([label.get_text() for label in panel.get_xticklabels()], panel.get_xticks(), strict=True))
    assert ticks["2003"] == pd.Period("2003Q1").ordinal


def test_rolling_forecasts_leave_the_data_at_their_origins():
    result = xr.Dataset(
        {
            "forecast": (("origin", "horizon", "observable"), [[[5.0], [6.0]], [[7.0], [8.0]]]),
            "data": (("time", "observable"), DATA.to_numpy()),
        },
        {"origin": DATA.index[[20, 23]], "horizon": [1, 2], "observable": ["y"], "time": DATA.index},
    )
    (panel,) = drawn(dsge.plot.rolling_forecasts(result))
    start = DATA.index[20].ordinal
    np.testing.assert_allclose(panel.lines[0].get_xydata(), [[start, np.sin(20)], [start + 1, 5], [start + 2, 6]])


def test_the_prior_is_the_runs_own_or_else_the_prior_groups(fake_run):
    idata = fake_run(MODEL, DATA)
    (panel,) = drawn(dsge.plot.posterior(idata))
    x, y = panel.lines[0].get_data()
    np.testing.assert_allclose(y, stats.norm.pdf(x, 0.8, 0.004))
    assert (panel.get_title("left"), panel.texts[0].get_text()) == ("Persistence", r"${\rho}$")

    plain = xr.DataTree.from_dict({"posterior": idata["posterior"].to_dataset()})
    with pytest.warns(dsge.DSGEWarning, match="no priors"):
        assert not drawn(dsge.plot.posterior(plain))[0].lines
    plain["prior"] = xr.Dataset({"rho": (("chain", "draw"), np.linspace(0.7, 0.9, 20_000)[None])})
    np.testing.assert_allclose(drawn(dsge.plot.posterior(plain))[0].lines[0].get_ydata(), 5, rtol=0.03)


def test_plots_leave_the_users_settings_alone():
    before = dict(matplotlib.rcParams.copy())
    drawn(dsge.plot.fevd(POSTERIOR.fevd(4)))
    assert dict(matplotlib.rcParams.copy()) == before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dsge.plot.irf(POSTERIOR), "result of Solution.irf"),
        (lambda: dsge.plot.forecast(POSTERIOR.irf(2)), "result of Solution.forecast"),
        (lambda: dsge.plot.shock_decomposition(POSTERIOR.irf(2)), "result of Solution.shock_decomposition"),
        (lambda: dsge.plot.fevd(POSTERIOR.irf(2)), "result of Solution.fevd"),
        (lambda: dsge.plot.irf(POSTERIOR.fevd(2)), "result of Solution.irf"),
        (lambda: dsge.plot.irf(POSTERIOR.irf(2), bands=90), "between 0 and 1"),
        (lambda: dsge.plot.irf(POSTERIOR.irf(2), variables="yy"), "Did you mean 'y'"),
        (lambda: dsge.plot.posterior(POSTERIOR), "posterior group"),
    ],
)
def test_the_wrong_input_is_named(call, message):
    with pytest.raises(dsge.DSGEError, match=message):
        call()


def test_charts_say_their_units():
    def units(figure):
        return figure.texts[-1].get_text()

    solution = dsge.load("docs/nk.mod").solve()
    assert units(dsge.plot.irf(solution.irf(2))).endswith("own units, after a shock of one standard deviation")
    assert units(dsge.plot.irf(solution.irf(2, {"r": 0.25}, shocks="e_R"))).endswith("moves r by 0.25 on impact")
    assert units(dsge.plot.fevd(solution.fevd([1]))).startswith("Per cent")
    text = "var y; varexo e; model; y = exp(e); end; initval; y = 1; end; stoch_simul(order=1, loglinear);"
    assert "in natural logarithms" in units(dsge.plot.irf(model_from(text).solve().irf(2, "unit")))


def test_the_policy_shock_never_joins_the_others():
    shocks = ["e_R", *(f"u{i}" for i in range(24))]
    shares = xr.DataArray([[np.arange(25.0) / 300]], {"horizon": [1], "variable": ["y"], "shock": shocks})
    figure = dsge.plot.fevd(shares)
    key = [text.get_text() for text in figure.legends[0].get_texts()]
    assert key == ["e_R", *shocks[6:], "Other shocks"] and figure.data["shock"].tolist() == shocks
