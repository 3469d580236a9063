"""The page, its tables and the commands that write them."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.io.runs import write_run
from pymc_dsge.modfile import parse_model
from pymc_dsge.report import estimation, implications, page, tables
from pymc_dsge.report.content import Table, Text
from pymc_dsge.report.run import shown_variables
from tests.dynare.cases import CASES
from tests.examples import PRESENT_VALUE, model_from, present_value_likelihood
from tests.results import ways

TEXT = r"""
var y (long_name='<b>Output</b> in $'); varexo e (long_name='"Demand" <i>');
parameters rho (long_name='=1+1 & 5% <script>'); rho = 0.8;
model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 0.6; end;
varobs y;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.5, inf; end;
"""
MODEL = dsge.Model(parse_model(TEXT, name="small.mod"), "<u>small")
DATA = pd.DataFrame({"y": 2 * np.sin(np.arange(24.0))}, pd.period_range("2001Q1", periods=24, freq="Q"))


@pytest.fixture(scope="module")
def folder(fake_run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(fake_run(MODEL, DATA, first_obs=3, nobs=20, presample=2), folder)
    assert main(["report", str(folder), "--draws", "40"]) == 0
    return folder


def html(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_page_is_whole_and_needs_no_other_file(folder):
    text = html(folder)
    sections = re.findall(r'<section id="(\w+)"', text)
    assert sections[:3] == ["convergence", "estimates", "fit"] and sections[-1] == "forecast"
    assert 'class="warning"' not in text and "no sign of trouble" in text and "2001Q3 to 2006Q2" in text
    assert {link[:5] if link[0] != "#" else "#" for link in re.findall(r'(?:src|href)="([^"]+)', text)} == {
        "data:",
        "#",
    }
    assert text.count("<img") == 8 == len(list((folder / "figures").iterdir()))


def test_the_tables_hold_the_models_numbers(folder):
    def table(name):
        return pd.read_csv(folder / "tables" / f"{name}.csv")

    estimates, y = table("estimates"), DATA["y"].to_numpy()[2:22]
    assert estimates["Prior"].tolist() == ["beta", "inv_gamma1"]
    np.testing.assert_allclose(estimates[["Prior mean", "Prior s.d."]], [[0.5, 0.2], [0.5, np.inf]])
    np.testing.assert_allclose(estimates["Mean"], [0.8, 0.6], atol=1e-3)
    errors, fit = y[2:] - 0.8 * y[1:-1], table("fit").iloc[0]
    assert fit["Observations"] == 18 and fit["RMS error"] == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-3)
    assert fit["Share inside the band"] == pytest.approx(np.mean(abs(errors) < 1.645 * 0.6))
    assert table("moments")["S.d., data"].item() == pytest.approx(y.std(ddof=1))
    forecast = table("forecast")
    assert forecast["Period"][0] == "2006Q3"
    np.testing.assert_allclose(forecast["Mean"], y[-1] * 0.8 ** np.arange(1, 13), atol=5e-3)


def test_each_figures_numbers_are_the_models(folder):
    def figure(name):
        assert f"figures/{name}.csv" in html(folder)
        return pd.read_csv(folder / "figures" / f"{name}.csv")

    y, responses, shocks = DATA["y"].to_numpy()[2:22], figure("responses_01_e"), figure("smoothed_shocks_01")
    np.testing.assert_allclose(responses["q50"], 0.6 * 0.8 ** responses["horizon"], atol=2e-3)
    assert (responses["q05"] < responses["q16"]).all() and (responses["q84"] < responses["q95"]).all()
    assert shocks["period"][0] == "2001Q3"
    np.testing.assert_allclose(shocks["mean"][1:], y[1:] - 0.8 * y[:-1], atol=2e-3)
    fit = figure("fit_01")[1:]
    np.testing.assert_allclose(
        fit[["data", "prediction", "q95"]].T, [y[1:], 0.8 * y[:-1], 0.8 * y[:-1] + 0.987], atol=4e-3
    )
    np.testing.assert_allclose(figure("historical_decomposition_01").groupby("period")["contribution"].sum(), y)
    np.testing.assert_allclose(figure("variance_decomposition_01")["per_cent"], 100)
    forecast = figure("forecast_01")
    np.testing.assert_allclose(forecast["history"].dropna(), y)
    np.testing.assert_allclose(forecast["mean"].dropna(), y[-1] * 0.8 ** np.arange(1, 13), atol=5e-3)
    prior = figure("estimates_01").query("parameter == 'rho' and distribution == 'prior'")
    np.testing.assert_allclose(prior["density"], stats.beta.pdf(prior["value"], 2.625, 2.625))


def test_a_pymc_result_gets_its_evidence_mode_source_and_listed_variables(tmp_path, monkeypatch):
    (tmp_path / "figures").mkdir()
    for earlier in ("responses_07_old.csv", "responses_of_mine.csv"):
        (tmp_path / "figures" / earlier).touch()
    shown = (estimation.estimates, estimation.evidence, implications.responses, implications.smoothed_shocks)
    monkeypatch.setattr(page, "SECTIONS", shown)
    context, result = ways.drawn("nested")
    dsge.write_report(result, tmp_path, draws=10, variables="x", model=context)

    def height(x):
        return present_value_likelihood(ways.DATA[2:], *x, ways.MU) + ways.log_prior(*x)

    top = optimize.minimize(lambda x: -height(x), ways.MEANS, method="Nelder-Mead", tol=1e-10)
    estimates = pd.read_csv(tmp_path / "tables" / "estimates.csv", index_col=0).loc[["rho", "ea::stderr_e"]]
    np.testing.assert_allclose(estimates["Mode"], top.x, atol=1e-4)
    assert estimates["Prior"].tolist() == ["beta", "inv_gamma1"]
    evidence, at_mode = pd.read_csv(tmp_path / "tables" / "evidence.csv")["Value"]
    assert (evidence, at_mode) == (pytest.approx(ways.EVIDENCE, abs=0.1), pytest.approx(-top.fun))
    assert sorted(path.stem for path in (tmp_path / "figures").iterdir())[1:] == [
        "responses_01_e",
        "responses_of_mine",
        "smoothed_shocks_01",
        "smoothed_shocks_02_variables",
    ]
    assert list(pd.read_csv(tmp_path / "figures" / "responses_01_e.csv")["variable"].unique()) == ["x", "y"]
    assert "a table that names no file" in html(tmp_path)


@pytest.mark.parametrize(
    ("commands", "named", "expected"),
    [
        ("", None, "y"),
        ("stoch_simul(order=1) x;", None, "xy"),
        ("estimation(datafile=a) y;\nstoch_simul(irf=4) y, x;\nstoch_simul(irf=4) z;", None, "yx"),
        ("stoch_simul(order=1) y;", "x", "xy"),
    ],
)
def test_the_variables_shown_are_those_named_listed_or_observed(commands, named, expected):
    assert shown_variables(model_from(PRESENT_VALUE + commands)._compiled, named) == list(expected)


def test_every_shock_is_open_and_the_datas_file_is_named(fake_run, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "SECTIONS", (implications.responses,))
    dsge.write_report(fake_run(dsge.load("docs/nk.mod"), dsge.read_data("smets_wouters_us")), tmp_path, draws=4)
    assert re.findall(r"<details( open)?><summary>(\w+)", html(tmp_path)) == [(" open", f"e_{x}") for x in "guR"]
    assert "read from smets_wouters_us.csv" in html(tmp_path)


def test_a_misspelt_variable_is_refused_before_sampling(tmp_path, capsys):
    command = f"estimate docs/nk.mod --data smets_wouters_us --variables gdp_grwth --out {tmp_path / 'run'}"
    assert main(command.split()) == 1
    assert "no variable 'gdp_grwth'" in capsys.readouterr().err and not (tmp_path / "run").exists()


def test_names_stay_text(folder):
    assert not re.search("<(script|b|i|u)>", html(folder)) and "=1+1 &amp; 5% &lt;script&gt;" in html(folder)
    assert '"\'=1+1 & 5% <script>"' in (folder / "tables" / "estimates.csv").read_text()
    assert r"=1+1 \& 5\% \textless{}script\textgreater{}" in (folder / "tables" / "estimates.tex").read_text()


def test_csv_disarms_formulas_and_leaves_numbers_alone():
    frame = pd.DataFrame({"@name": ["=A1", " +A1", "-A1", "a;=A1", "mark-up"], "value": -1.5})
    rows = list(csv.reader(io.StringIO(tables.as_csv(Table("", frame)))))
    assert [row[0] for row in rows] == ["'@name", "'=A1", "' +A1", "'-A1", "a;'=A1", "mark-up"]
    assert rows[1][1] == "-1.5"


def test_latex():
    frame = pd.DataFrame({"a_b": [r"\input{x}", "[1]^~#$\n"], "n": [-2.5e-7, np.nan], "m": [np.inf, -1.0]})
    assert tables.as_latex(Table("", frame)).splitlines()[:6] == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"a\_b & n & m \\",
        r"\midrule",
        r"\textbackslash{}input\{x\} & $-2.5\times 10^{-7}$ & $\infty$ \\",
        r"{[}1{]}\textasciicircum{}\textasciitilde{}\#\$  &  & $-1.000$ \\",
    ]


def test_trouble_is_told_first_and_a_failed_section_says_why(fake_run, tmp_path, monkeypatch):
    idata = fake_run(MODEL, DATA)
    idata["posterior"]["rho"].values += 1 + np.arange(4)[:, None]
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "forecast.csv").write_text("from an earlier run")

    def broken(run):
        yield Text("So far, so good.")
        raise ValueError("<oops>")

    monkeypatch.setattr(page, "SECTIONS", (estimation.convergence, broken, implications.forecast))
    with pytest.warns(dsge.DSGEWarning, match="could not be completed"):
        dsge.write_report(idata, tmp_path)
    expected = ("The chains disagree about rho", "So far", "ValueError: &lt;oops&gt;", "stable solution")
    assert re.search(".*".join(expected), html(tmp_path), flags=re.DOTALL)
    assert sorted(path.name for path in (tmp_path / "tables").iterdir()) == ["convergence.csv", "convergence.tex"]


def test_unit_roots_trends_gaps_and_undated_data(fake_run, tmp_path):
    case = CASES["trend, missing"]
    dsge.write_report(fake_run(case.model(), case.data().reset_index(drop=True)), tmp_path, draws=8)
    assert "could not be completed" not in html(tmp_path) and "unit root moves y, c" in html(tmp_path)
    assert pd.read_csv(tmp_path / "tables" / "fit.csv").notna().all(axis=None)


def test_estimate_saves_the_run_before_it_writes_the_report(tmp_path, monkeypatch):
    (tmp_path / "small.mod").write_text(TEXT)
    DATA.to_csv(tmp_path / "data.csv", index_label="date")
    out = tmp_path / "run"

    def saved(run):
        yield Text(f"Found {sorted(path.name for path in out.glob('[!.]*'))}".replace("'", ""))

    monkeypatch.setattr(page, "SECTIONS", (saved,))
    monkeypatch.chdir(tmp_path)
    command = "estimate small.mod --data data.csv --out run --draws 10 --tune 10 --chains 1 --seed 1"
    assert main(command.split()) == 0
    assert "Found [posterior.nc, summary.csv]" in html(out)


def test_a_missing_run_is_an_error(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 1
    assert "There is no run" in capsys.readouterr().err
