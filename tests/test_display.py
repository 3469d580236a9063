"""What a notebook shows."""

from pathlib import Path

import pymc_dsge as dsge
from tests.examples import PRESENT_VALUE, model_from, present_value_data

MODEL = model_from(PRESENT_VALUE, ("var y x;", "var y (long_name='<b>price</b>') x;"), name="<i>.mod")


def test_a_model_shows_its_names_as_text():
    html = MODEL._repr_html_()
    assert "&lt;b&gt;price" in html and "&lt;i&gt;" in html and "<i>" not in html
    assert "Parameters (4)" in html and "<td>0.6</td>" in html


def test_a_solution_shows_its_steady_state_and_only_the_parameters_given():
    assert "Parameters given" not in MODEL.solve()._repr_html_()
    assert MODEL.solve({"mu": 2.5})._repr_html_().count("<td>2.5</td>") == 2


def test_a_run_shows_its_summary_and_its_solution_the_means():
    run = dsge.open_run(Path(__file__).parent / "jobs" / "format_1")
    mean = f"<td>{float(run.idata['posterior']['rho'].mean()):.4g}</td>"
    assert mean in run._repr_html_() and mean in run.solve()._repr_html_()


def test_a_failed_check_shows_its_faults_before_the_rest():
    shown = dsge.predictive_check(MODEL, present_value_data() + 30, draws=100)._repr_html_().partition("<details>")[0]
    assert "fails" in shown and "<th>mean</th>" in shown and "autocorr" not in shown


def test_an_evaluation_shows_its_errors():
    evaluation = dsge.evaluate_forecasts(MODEL, present_value_data(), first_origin="2008Q1", parameters={})
    assert f"<td>{float(evaluation.rmse()[0, 0]):.4g}</td>" in evaluation._repr_html_()
