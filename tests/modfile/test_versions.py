"""Dynare 6's readings are those that its NEWS and manual state, and edited models equal ones written out."""

import re

import numpy as np
import pytest

import pymc_dsge as dsge
from pymc_dsge.core.densities import file_densities
from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import parse_defines, parse_model
from tests.examples import model_from

BASE = "var y; varexo e; parameters rho; rho = 0.5;\nmodel(linear); y = rho*y(-1) + e; end;\nvarobs y;\n"
PRIOR = "estimated_params; rho, beta_pdf, 0.5, 0.2; end;\n"
DIFFERENCES = {
    "normal": (
        "estimated_params; rho, normal_pdf, 0.5, 0.5, 0.2, 0.7; end;",
        lambda spec: file_densities(spec)["rho"].support,
        (-np.inf, np.inf),
        (0.2, 0.7),
        r"\[0.2, 0.7\].*ignores",
    ),
    **{
        shape: (
            f"estimated_params; stderr e, {shape}, 1.5, 0.2, 1; end;",
            lambda spec: file_densities(spec)["stderr_e"].moments,
            (2.5, 0.2),
            (1.5, 0.2),
            "1.5 in Dynare 6, and 2.5 in",
        )
        for shape in ("inv_gamma_pdf", "inv_gamma2_pdf")
    },
    "blocks": (PRIOR + "estimated_params; stderr e, 1; end;", lambda spec: len(spec.estimated), 1, 2, "replaces.*adds"),
    "flag": (
        "@#define on\n@#if on == true\nrho = 0.9;\n@#else\nrho = 0.1;\n@#endif",
        lambda spec: spec.calibration["rho"],
        0.1,
        0.9,
        "`rho = 0.1;`.*`rho = 0.9;`",
    ),
}


@pytest.mark.parametrize("name", DIFFERENCES)
def test_each_difference_has_both_readings_and_a_warning_if_neither_is_chosen(name):

    text, measure, five, six, warning = DIFFERENCES[name]
    for dynare, more, expected in (
        (5, "", five),
        (6, "", six),
        (None, "", five),
        (None, "model_options(linear);\n", six),
    ):
        spec = parse_model(BASE + more + text, dynare=dynare)
        assert measure(spec) == pytest.approx(expected)
        assert spec.dynare == (6 if expected is six else 5)
        warned = [notice for notice in spec.notices if "Choose with dynare=" in notice]
        assert len(warned) == (dynare is None and not more)
        assert all(re.search(warning, notice) for notice in warned)


def test_a_bare_name_on_the_command_line_and_one_whose_value_plays_no_part():
    text, defines = BASE + "@#if on == true\nrho = 0.9;\n@#endif", parse_defines(["on"])
    assert [parse_model(text, defines=defines, dynare=v).calibration["rho"] for v in (5, 6)] == [0.5, 0.9]
    assert parse_model(BASE + "@#define on\n@#if on\nrho = 0.9;\n@#endif").notices == ()


@pytest.mark.parametrize(
    "text",
    [
        "stoch_simul(order=1, nomodelsummary);",
        "estimation(datafile=d, brooks_gelman_plotrows=4);",
        "estimation(posterior_sampling_method='hssmc');",
        "matched_irfs;\nvar y; varexo e; periods 1; values 1;\nend;\nmatched_irfs_weights; y(1), e, 2; end;",
        "display_parameter_values;",
        "stoch_simul(order=1);\nsend_irfs_to_workspace;\nestimation;",
        "bvar_irf(10, 'Cholesky');",
        "resid(non_zero); steady(tolx=1e-6);",
    ],
)
def test_what_only_reports_or_tunes_in_dynare_6_is_passed_over(text):
    spec = parse_model(BASE + PRIOR + text)
    assert (spec.dynare, spec.estimation_refusal, len(spec.estimated)) == (6, None, 1)


def test_what_dynare_6_changes_or_lacks_is_refused():
    assert (
        "conditional_likelihood changes" in parse_model(BASE + "estimation(conditional_likelihood);").estimation_refusal
    )
    with pytest.raises(ModelFileError, match="Dynare 6 has no Sigma_e"):
        parse_model(BASE + "Sigma_e = [1];", dynare=6)
    with pytest.raises(ModelFileError, match=r"must be 5 or 6; got 7\. For a file written for Dynare 7, give 6"):
        dsge.load("docs/nk.mod", dynare=7)


def test_estimated_params_remove_and_set_shock_stderr_value():
    text = "estimated_params; rho, 0.5; stderr e, 1; end; estimated_params_remove; stderr e; end;\n"
    spec = parse_model(BASE + text + "set_shock_stderr_value('e', 4*get_param_by_name('rho'));")
    assert ([entry.name for entry in spec.estimated], spec.calibration["stderr_e"]) == (["rho"], 2)


def test_an_edited_model_is_the_one_written_out():
    edited = model_from(
        """var y idle x z; varexo e; parameters rho spare; rho = 0.5; spare = 1;
        model; [name='law'] y = 0.9*y(-1) + e; [endogenous='x', k='1'] 2*x = y; [k='2'] log(idle) = y; z = y + x; end;
        model_remove([endogenous='x', k='1'], k='2'); var_remove spare;
        model_replace('law'); y = rho*y(-1) + e; end;
        initval; idle = 1; end; shocks; var e = 1; var x = 4; end;"""
    )
    assert (edited.variables, edited.shocks, "spare" in edited.parameters) == (["y", "z"], ["x", "e"], False)
    np.testing.assert_allclose(edited.solve().irf(2, variables="z").values[:, 0], [[2, 0], [1, 0.5]])
    with pytest.raises(ModelFileError, match=r"no equation before this line has the tags \[name='law'\]"):
        parse_model(BASE + "model_remove('law');")


@pytest.mark.parametrize("block", ["initval; y = 3; end;", "steady_state_model; y = 4; end;"])
def test_a_logged_variable_keeps_its_level_and_gains_its_logarithm(block):
    model = model_from(f"var(log) y; varexo e; model; y = 2*sqrt(y(-1))*exp(e); end; {block} shocks; var e = 1; end;")
    solution = model.solve()
    assert model.variables == ["y", "LOG_y"]
    np.testing.assert_allclose(solution.steady_state, [4, np.log(4)])
    np.testing.assert_allclose(solution.irf(2).values[0], [[4, 2], [1, 0.5]])


def test_the_fast_filter_with_a_wide_start_draws_a_notice():
    [notice] = parse_model(BASE + "estimation(lik_init=2, fast_kalman_filter);").notices
    assert "Dynare's likelihood is wrong" in notice
    assert parse_model(BASE + "estimation(fast_kalman_filter);").notices == ()
