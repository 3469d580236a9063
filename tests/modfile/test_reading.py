"""What ends up in a Spec."""

import copy
import math
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location
from pymc_dsge.formulas.rewrite import names_in, nodes_of
from pymc_dsge.formulas.scalars import value_of
from pymc_dsge.modfile import parse_model, read_model
from pymc_dsge.modfile.spec import Comovement, Options

HEAD = "var y x; varexo e u; parameters rho s;\nrho = 0.5; s = 2*rho;\n"
BASE = HEAD + "model(linear);\ny = rho*y(-1) + e;\nx = s*y + u;\nend;\n"
OBSERVED = BASE + "varobs x y;\n"


def names(expression):
    return {(node.name, node.shift) for node in names_in([expression])}


def test_declarations_tags_and_lines():
    spec = parse_model(
        "var y $y_t$ (long_name='Output; 100% // real'), x; varexo e;\n"
        "model; % one\n[name='IS; curve'] // two\ny = x(1) /* three; */ + e(-2);\nend;\n"
        "MODEL(linear, use_dll);\nx - y(0);\nEND;",
        name="nk.mod",
    )
    assert (spec.variables[0].tex, spec.variables[0].long_name) == ("y_t", "Output; 100% // real")
    assert [equation.where for equation in spec.equations] == [Location("nk.mod", 4), Location("nk.mod", 7)]
    assert spec.equations[0].tags == {"name": "IS; curve"}
    assert names(spec.equations[0].right) == {("x", 1), ("e", -2)}
    assert spec.equations[1].right.value == 0
    assert spec.linear
    assert spec.notices == ()


def test_change_type_and_declaring_in_passing():
    spec = parse_model("var y w; change_type(parameters) w;\nmodel; y = w(-1)*x + e|x; x|e = a|p*y(-1); end;")
    assert [symbol.name for symbol in spec.variables] == ["y", "x"]
    assert list(spec.calibration) == ["w", "a", "stderr_e"]
    assert ("w", 0) in names(spec.equations[0].right)
    assert math.isnan(spec.calibration["a"])


def test_generated_parameters_and_their_sources():
    spec = parse_model(
        OBSERVED + "h = s/4;\nshocks; var u; stderr h; var e = 4; corr u, e = 0.5; var x = 9; var x, y = 0; end;"
    )
    generated = {"stderr_e": 2, "stderr_u": 0.25, "stderr_y": 0, "stderr_x": 3, "corr_e_u": 0.5, "cov_y_x": 0}
    assert list(spec.calibration.items()) == [("rho", 0.5), ("s", 1), *generated.items()]
    assert spec.comovements == (Comovement("corr_e_u", "corr", "e", "u"), Comovement("cov_y_x", "cov", "y", "x"))
    assert spec.computed_from["stderr_u"] == {"s", "rho"}
    assert spec.computed_from["rho"] == set()


def test_a_parameter_that_only_sets_its_shocks_size_becomes_that_size():
    spec = parse_model(BASE + "parameters stderr_e; stderr_e = 0.3; shocks; var e; stderr stderr_e; end;")
    assert list(spec.calibration.items())[2:] == [("stderr_e", 0.3), ("stderr_u", 0)]
    assert [symbol.name for symbol in spec.parameters] == ["rho", "s"]
    assert spec.notices == ()


def test_a_parameter_that_has_a_shocks_name_but_another_job_is_renamed():
    spec = parse_model(
        "var y; varexo e; parameters stderr_e; stderr_e = 0.3;\nmodel; y = stderr_e*e; end;\n"
        "shocks; var e = 1; end; estimated_params; stderr_e, 0.2; end;"
    )
    assert spec.calibration == {"stderr_e_param": 0.3, "stderr_e": 1}
    assert names(spec.equations[0].right) == {("stderr_e_param", 0), ("e", 0)}
    assert spec.estimated[0].name == "stderr_e_param"
    assert "goes by 'stderr_e_param'" in spec.notices[0]


def test_priors_bounds_and_values_never_calibrated():
    spec = read_model(Path(__file__).parent / "checked" / "priors.mod")
    entries = {entry.name: entry for entry in spec.estimated}
    assert [(entries[name].lower, entries[name].upper) for name in "abc"] == [
        (0.01, 0.8),
        (-math.inf, math.inf),
        (0, 0.9),
    ]
    prior = entries["c"].prior
    assert (prior.shape, prior.mean, prior.sd, prior.third) == ("gamma", 0.25, 0.1, 0.05)
    assert math.isnan(prior.fourth)
    assert (entries["stderr_e"].prior.shape, entries["stderr_e"].prior.sd) == ("inv_gamma1", math.inf)
    assert [spec.calibration[name] for name in ("a", "f", "stderr_e", "stderr_y")] == [0.1, 0.25, 0.9, 0.2]


def test_a_correlation_of_shocks_that_are_only_estimated_stays_a_correlation():
    spec = parse_model(OBSERVED + "shocks; corr e, u = 0.4; end; estimated_params; stderr e, 1; stderr u, 2; end;")
    assert [spec.calibration[name] for name in ("stderr_e", "stderr_u", "corr_e_u")] == [1, 2, 0.4]
    assert spec.estimated[0].prior is None


def test_options_persist_from_command_to_command():
    spec = parse_model(
        OBSERVED + "steady(nocheck); options_.presample = 2*2;\nstoch_simul(qz_criterium=1.01, irf_shocks=(e, u)) y;\n"
        "estimation(datafile='../in/d.xlsx', xls_sheet=Q, xls_range=B1:C9, first_obs=3, nobs=40, prefilter=1,\n"
        "logdata, kalman_algo=4, prior_trunc=0, optim=('MaxIter', 20), filter_step_ahead=[1 2]);\n"
        "estimation(datafile=other, first_obs=9);",
        folder=Path("models"),
    )
    assert spec.options == Options(
        qz_criterium=1.01,
        steady_nocheck=True,
        datafile=Path("models/../in/d.xlsx"),
        xls_sheet="Q",
        xls_range="B1:C9",
        logdata=True,
        first_obs=3,
        nobs=40,
        presample=4,
        prefilter=True,
        lik_init=3,
        prior_trunc=0,
    )
    assert spec.estimation_refusal is None


@pytest.mark.parametrize(
    ("command", "lasting"),
    [
        ("bvar_density(first_obs=9, presample=3, bvar_prior_tau=2) 4;", {"first_obs": 9, "presample": 3}),
        ("bvar_forecast(prefilter=1, nobs=7) 4;", {"prefilter": True}),
        ("bvar_density 4;", {}),
        ("shock_decomposition(datafile=other, first_obs=9) y;", {"first_obs": 9}),
        ("realtime_shock_decomposition(first_obs=9, presample=3);", {"first_obs": 9}),
    ],
)
def test_a_skipped_command_leaves_its_sample_to_the_estimation(command, lasting):
    spec = parse_model(OBSERVED + f"{command}\nestimation(datafile=d, nobs=40);")
    assert spec.options == Options(datafile=Path("d"), nobs=40, **lasting)
    assert spec.estimation_refusal is None


def test_a_sample_that_may_have_been_set_is_refused():
    spec = parse_model(OBSERVED + "if rand > 0.5\nbvar_density(first_obs=9) 4;\nend\nestimation(datafile=d);")
    assert "depends on `if rand > 0.5`" in spec.estimation_refusal


def test_the_state_is_that_at_the_first_stoch_simul_even_in_a_loop():
    spec = parse_model(
        BASE + "values = [0.1 0.2];\nfor i = 1:length(values)\nset_param_value('rho', values(i));\n"
        "stoch_simul(order=1);\nend\nrho = 0.9;\nvar(oo_.irfs.y_e);\nparameters(1) = 2;\n"
        "load x\nif (( ' \" [\ny = }{;\n/* open"
    )
    assert spec.calibration["rho"] == 0.1
    assert spec.estimation_refusal is None


def test_estimation_is_read_after_stoch_simul():
    spec = parse_model(
        BASE + "stoch_simul;\nplot(oo_.irfs.y_e)\nrho = 0.9;\nvarobs y;\nshocks; var y = 4; end;\nmean0 = 0.6;\n"
        "estimated_params; rho, beta_pdf, mean0, 0.1; end;\nobservation_trends; y (s/4); end;\n"
        "estimation(datafile=d, diffuse_filter);"
    )
    assert (spec.calibration["rho"], spec.calibration["stderr_y"], spec.estimated[0].initial) == (0.5, 2, 0.6)
    assert value_of(spec.observation_trends["y"], {("s", 0): 1.0}) == 0.25
    assert (spec.options.datafile, spec.options.diffuse_filter) == (Path("d"), True)
    assert spec.estimation_refusal is None


def test_shocks_that_get_their_first_sizes_after_stoch_simul_have_those():
    spec = parse_model(OBSERVED + "stoch_simul;\nshocks; var e = 4; var u = 1; end;\nestimation(datafile=d);")
    assert (spec.calibration["stderr_e"], spec.estimation_refusal) == (2, None)


def test_a_value_that_cannot_be_evaluated_matters_only_if_the_model_uses_it():
    spec = parse_model(BASE + "x0 = fsolve(@f, 1);\nrho = x0;\nrho = 0.7;\nparameters idle;\nidle = x0;")
    assert spec.calibration["rho"] == 0.7
    assert math.isnan(spec.calibration["idle"])
    assert any("'idle' has no value" in notice for notice in spec.notices)


def test_an_argument_that_cannot_be_evaluated_is_unknown_unless_it_could_change_the_model():
    assert parse_model(BASE + "set_param_value('rho', other(1));\nrho = 0.7;").calibration["rho"] == 0.7
    loaded = {"first.m": "function a = first(a, b)", "tune.m": "function h = tune(x)\nglobal M_\nunknown;"}
    assert parse_model(BASE + "h = first(0.2, other(1));\nrho = h;", loaded=loaded).calibration["rho"] == 0.2
    with pytest.raises(ModelFileError, match="'tune' in"):
        parse_model(BASE + "h = first(0.2, tune(1));", loaded=loaded)


def test_values_from_text_files(tmp_path):
    (tmp_path / "table.txt").write_text("1 2\n3 4\n")
    (tmp_path / "saved.txt").write_text("rho 0.25\ny 3\n")
    text = BASE + "load table.txt\ns = table(2, 1);\nload_params_and_steady_state('saved.txt');"
    spec = parse_model(text, folder=tmp_path)
    assert (spec.calibration["rho"], spec.calibration["s"], spec.initval) == (0.25, 3, {"y": 3})
    assert parse_model(spec.text, loaded=spec.loaded).calibration == spec.calibration


@pytest.mark.parametrize(
    ("command", "total"),
    [
        ("clear w", 0.25),
        ("clear('v', 'w');", 0.25),
        ("clear w*", 0.25),
        ("clearvars -except M_ oo_ options_", 0.25),
        ("clearvars -except M_ oo_ options_ w", 5.25),
        ("clear v", 5.25),
    ],
)
def test_a_cleared_array_starts_again_from_nothing(command, total):
    spec = parse_model(BASE + f"w = [1 2 3];\n{command}\nw(1) = 0.25;\nh = sum(w);\ns = h;")
    assert spec.calibration["s"] == total


def test_an_array_that_may_have_been_cleared_is_unknown():
    with pytest.raises(ModelFileError, match=r"depends on `if rand > 0\.5`"):
        parse_model(BASE + "w = [1 2 3];\nif rand > 0.5, clear w; end\nw(1) = 0.25;\nh = sum(w);\ns = h;")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = "var y (long_name='Galí'); // \x85 rho\nvarexo e;\nmodel;\ny = e;\nend;\n"
    (tmp_path / "m.dyn").write_bytes(text.replace("\n", line_end).encode(encoding))
    spec = read_model(tmp_path / "m.dyn")
    assert (spec.variables[0].long_name, spec.equations[0].where) == ("Galí", Location("m.dyn", 4))


def test_matlab_files_that_dynare_would_call(tmp_path):
    (tmp_path / "m.mod").write_text(BASE + "h = tune(1);\n")
    (tmp_path / "m_prior_restrictions.m").touch()
    assert "m_prior_restrictions.m" in read_model(tmp_path / "m.mod").estimation_refusal
    (tmp_path / "tune.m").write_text("function h = tune(x)\nglobal M_\n")
    with pytest.raises(ModelFileError, match="line 7: 'tune'"):
        read_model(tmp_path / "m.mod")
    (tmp_path / "m.mod").write_text(BASE)
    (tmp_path / "m_steadystate.m").touch()
    with pytest.raises(ModelFileError, match=r"m_steadystate\.m, line 1: a steady state file must be a function"):
        read_model(tmp_path / "m.mod")


def test_missing_and_binary_files(tmp_path):
    (tmp_path / "binary.mod").write_bytes(b"\x00\x01")
    for name, cause in [("none.mod", "no such file"), ("binary.mod", "binary"), (".", "not a file")]:
        with pytest.raises(ModelFileError, match=cause):
            read_model(tmp_path / name)


@pytest.mark.parametrize("duplicate", [lambda spec: pickle.loads(pickle.dumps(spec)), copy.deepcopy])
def test_long_sums_and_shared_nodes_survive_pickling(duplicate):
    doublings = "".join(f"# z{i + 1} = z{i} + z{i};" for i in range(100))
    spec = parse_model(f"var y; varexo e; model; # z0 = e; {doublings} y = z100{' + y(-1)' * 2000}; end;")
    right = duplicate(spec).equations[0].right
    assert len(nodes_of([right])) == len(nodes_of([spec.equations[0].right])) == 101 + 2 * 2000
    assert value_of(right, {("e", 0): 2.0**-100, ("y", -1): 1.0}) == 2001


def test_reading_imports_no_slow_library():
    code = "import sys, pymc_dsge.modfile; print(sorted({'numba', 'pandas', 'scipy', 'sympy'} & set(sys.modules)))"
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).strip() == "[]"
