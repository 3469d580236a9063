"""Steady state files and other MATLAB beside a model. tests/dynare/test_readings.py has Dynare's values for more."""

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge

pytestmark = pytest.mark.filterwarnings("ignore:.*skipped from here on")

MODEL = """var y; varexo e; parameters rho level on; rho = 0.5; on = 1;
model; y = level + rho*(y(-1) - level) + e; end;
shocks; var e; stderr 0.5; end; varobs y;
estimated_params; rho, beta_pdf, 0.5, 0.2; end;
"""
NEW = """function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
check = 0; rho = M_.params(1); on = M_.params(3);
%s
params = [rho; level; on]; ys = level;"""
DATA = pd.DataFrame({"y": [2.0, 2.4, 1.7, 2.1]})


@pytest.fixture
def load(tmp_path):
    def write_and_load(text=MODEL, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.m").write_text(content)
        (tmp_path / "m.mod").write_text(text)
        return dsge.load(tmp_path / "m.mod")

    return write_and_load


def level_at(model, rho):
    return model.solve({"rho": rho}).steady_state.item()


@pytest.mark.parametrize("name", ["deblank(M_.param_names(i, :))", "M_.param_names{i}"])
def test_dynare_4s_signature(load, name):
    steady = f"""function [ys, check] = other_name(ys, exo)
    global M_
    for i = 1:size(M_.param_names, 1), eval([{name} ' = M_.params(' int2str(i) ');']); end
    M_.params(2) = 4*get_param_by_name('rho'); set_param_value('on', 0); ys(1) = 4*rho; check = 0;"""
    assert level_at(load(m_steadystate=steady), 0.8) == pytest.approx(3.2)


@pytest.mark.parametrize(
    "failing",
    [
        "if rho > 0.7, check = 1; return, end",
        "if rho > 0.7, error('too high: %f', rho); end",
        "if ~isreal(sqrt(0.7 - rho)), check = 1; end",
    ],
)
def test_where_the_file_reports_failure_there_is_no_likelihood(load, failing):
    likelihood = load(m_steadystate=NEW % f"level = 4*rho;\n{failing}").likelihood(DATA)
    assert np.isfinite(likelihood([0.69])) and likelihood([0.71]) == -np.inf
    assert "the test at m_steadystate.m, line 4 leads to a failure" in likelihood.explain([0.71])


def test_a_root_that_is_lost_is_named(load):
    model = load(m_steadystate=NEW % "level = fzero(@(x) x^2 + rho - 0.6, 1);")
    assert level_at(model, 0.35) == pytest.approx(0.5)
    with pytest.raises(dsge.SolutionError, match=r"no root is found for the search at m_steadystate\.m, line 3"):
        model.solve({"rho": 0.7})


def test_each_branch_has_its_own_search(load):
    body = "if rho > 0.4, level = fzero(@(x) x^2 - rho + 0.4, 1); else, level = fsolve(@(x) exp(x) - 1 - rho, 1); end"
    model = load(m_steadystate=NEW % body)
    assert [level_at(model, rho) for rho in (0.65, 0.2)] == pytest.approx([0.5, np.log(1.2)])


@pytest.mark.parametrize(
    ("body", "name"),
    [
        ("level = round(10*rho);", "rho"),
        ("level = 1;\nwhile abs(level - cos(rho*level)) > 1e-12, level = cos(rho*level); end", "rho"),
        ("if on, level = 2; else, level = 3; end", "on"),
    ],
)
def test_what_no_formula_follows_must_keep_its_value(load, body, name):
    model = load(m_steadystate=NEW % body)
    assert np.isfinite(model.solve().steady_state.item())
    for call in (
        lambda: model.solve({name: 0.0}),
        lambda: model.likelihood(DATA, free=name),
        lambda: dsge.find_mode(model, DATA, fixed={name: 0.0}),
    ):
        with pytest.raises(
            dsge.DSGEError, match=rf"m_steadystate\.m, line [34]: what this line does depends on '{name}'"
        ):
            call()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("level = fmincon(@(x) x, 1);", "line 3: 'fmincon' is neither"),
        ("level = 2; check = 1;", "reports that there is no steady state"),
        ("level = fsolve(@(x) [x; x - 1], 1);", "2 equations cannot define 1"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_by_line(load, body, message):
    with pytest.raises(dsge.ModelFileError, match=message):
        load(m_steadystate=NEW % body)


def test_a_parameter_that_the_file_sets_cannot_be_given_and_is_there_after_steady(load):
    model = load(MODEL + "steady;\non = y + level;", m_steadystate=NEW % "level = 4*rho;")
    assert model.parameters["on"] == 4
    with pytest.raises(dsge.DSGEError, match=r"m_steadystate\.m sets 'level'"):
        model.solve({"level": 1})


@pytest.mark.parametrize(
    "writing",
    [
        "datatomfile('obs', {'y'});",
        "save obs y",
        "name = 'obs';\ncsvwrite([name '.csv'], y);",
        "save([folder_name 's.mat'], 'y');",
        "f = fopen('obs.m', 'w');",
        "series = dseries(y);\nseries.save('obs');",
        "h = make('obs');",
        "save raw y",
        "status = system('make data');",
    ],
)
def test_data_that_the_file_would_write_are_never_taken_from_a_stale_copy(load, tmp_path, writing):
    (tmp_path / "raw.mat").write_text("# name: y\n# type: matrix\n# rows: 2\n# columns: 1\n 1\n 2\n")
    files = {"obs": "load raw", "make": "function h = make(name)\nh = simulate(); save(name, 'h'); done;"}
    start = MODEL + "level = 2;\nstoch_simul(order=1, periods=100);\n"
    assert len(load(start + "save results y\nestimation(datafile=obs);", **files).likelihood().data) == 2
    model = load(f"{start}{writing}\nestimation(datafile=obs);")
    for call in (model.likelihood, model.check, model.solve().smooth, lambda: dsge.estimate(model)):
        with pytest.raises(dsge.DataError, match=r"is written by `.*may be stale"):
            call()
    assert len(model.likelihood(tmp_path / "obs.m").data) == 2


def test_a_folders_priors_are_run_only_if_asked_for(tmp_path):
    (tmp_path / "model.mod").write_text(MODEL + "level = 2;")
    (tmp_path / "priors.py").write_text("raise SystemExit('it ran')")
    with pytest.warns(dsge.DSGEWarning, match=r"priors\.py beside model\.mod is not used.*use_priors_file=True"):
        assert dsge.load(tmp_path).name == tmp_path.name
    assert list(dsge.find_mode(dsge.load(tmp_path, use_priors_file=False), DATA).index) == ["rho"]
    with pytest.raises(SystemExit, match="it ran"):
        dsge.find_mode(dsge.load(tmp_path / "model.mod", use_priors_file=True), DATA)
