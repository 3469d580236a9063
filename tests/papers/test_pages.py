"""Each paper's page: without data, with them, and from a saved run."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pymc_dsge as dsge
from pymc_dsge.cli import main
from pymc_dsge.core.densities import file_densities
from pymc_dsge.core.problem import Problem
from pymc_dsge.paper.writing import gather, open_paper
from pymc_dsge.papers import gaps
from pymc_dsge.report.content import Chart, Text

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
COUNTS = {"sarb_dsge": 22, "sarb_qpm": 20, "snb_dsge": 28, "nbb_spillovers": 33, "stock_wealth": 11}
# What the simulated samples cannot give: earlier years, raw series, and what no data would.
LACKING = {
    "sarb_dsge": {"table_4"},
    "sarb_qpm": {"section_2", "figure_1", "figure_7", "figure_9"},
    "snb_dsge": set(),
    "nbb_spillovers": {"figure_1", "table_5"},
    "stock_wealth": {"footnote_6"},
}


def simulated(name):
    return str(ROOT / "data" / f"{name}_simulated.csv")


@pytest.fixture
def at_the_calibration(monkeypatch):
    """Estimation gives the published values, a little blurred, so that every item is made in seconds."""

    def find_mode(model, data, fixed, **_):
        mode = pd.Series({name: model.parameters[name] for name in model.estimated} | fixed)
        mode.attrs["laplace"] = -1.0
        return mode

    def estimate(model, data, fixed, **_):
        rng, compiled = np.random.default_rng(0), model._compiled
        values = find_mode(model, data, fixed)
        draws = xr.Dataset({key: (("chain", "draw"), x * rng.normal(1, 1e-4, (2, 6))) for key, x in values.items()})
        tree = xr.DataTree.from_dict({"posterior": draws.assign_coords(chain=[0, 1], draw=range(6))})
        Problem(model.name, compiled, data[model.observables], {}, file_densities(compiled.spec)).store(tree)
        return tree

    found = SimpleNamespace(log_marginal_likelihood=-1.0, standard_error=0.1)
    monkeypatch.setattr("pymc_dsge.estimation.modes.find_mode", find_mode)
    monkeypatch.setattr("pymc_dsge.estimation.estimate.estimate", estimate)
    monkeypatch.setattr(dsge, "evidence", lambda run: found)
    # Drawing takes longer than all the rest, and the page without data does it.
    monkeypatch.setattr("pymc_dsge.report.canvas.Figure.savefig", lambda *_, **__: None)


def words(section):
    return " ".join(item.words for item in section.items if isinstance(item, Text))


@pytest.mark.parametrize("name", COUNTS)
def test_the_page_needs_no_data_and_says_what_data_would_add(name, tmp_path):
    assert main(["replicate", name, "--out", str(tmp_path)]) == 0
    page = (tmp_path / f"{name}.html").read_text(encoding="utf-8")
    assert f"of the paper&#39;s {COUNTS[name]} tables" in page and "give --data" in page and "<img" in page
    assert "could not be completed" not in page and not (tmp_path / "runs").exists()
    assert all((tmp_path / file).is_file() for file in re.findall(r"The numbers: ([^<]+)", page))


@pytest.mark.parametrize("name", COUNTS)
def test_with_data_every_item_is_shown_or_says_what_it_lacks(name, tmp_path, at_the_calibration):
    paper = open_paper(name, tmp_path, data=simulated(name))
    sections = gather(paper, [entry.name for entry in paper.outline.entries if entry.name != "marginal_likelihoods"])
    assert [each.lacks for each in sections.values() if each.failed] == []
    own = [entry for entry in paper.outline.entries if entry.count]
    assert {entry.name for entry in own if sections[entry.name].shown < entry.count} == LACKING[name]
    assert all(sections[key].lacks for key in LACKING[name])


def test_responses_are_in_the_papers_signs_and_the_librarys_are_not(tmp_path):
    paper = open_paper("nbb_spillovers", tmp_path)
    [chart] = [item for item in gather(paper, ["figure_9"])["figure_9"].items if isinstance(item, Chart)]
    drawn = chart.data.query("horizon == 0").set_index("variable")["response"]
    solution = paper.model().solve()
    own = solution.irf(1, shocks="e_R_star").squeeze().to_series()
    assert drawn["us_policy_rate"] == pytest.approx(-own["us_policy_rate"]) and own["us_policy_rate"] > 0
    assert drawn["c"] == pytest.approx(-100 * own["c"] / solution.steady_state.sel(variable="c").item())
    # Section 4.4: an easing abroad strengthens the rand, by 1.38% in Dynare.
    assert drawn["depreciation"] == pytest.approx(-1.38, abs=0.01)


@pytest.mark.skipif(not SHARED.is_dir(), reason="The real series are not at hand.")
def test_table_11_is_confirmed_on_the_real_series(tmp_path, at_the_calibration):
    read = lambda name: dsge.read_data(SHARED / f"{name}.csv")  # noqa: E731
    raw = pd.concat([read("south_africa"), read("united_states").add_prefix("us_"), read("world")], axis=1)
    raw.sort_index().to_csv(tmp_path / "raw.csv")
    section = gather(open_paper("nbb_spillovers", tmp_path, data=str(tmp_path / "raw.csv")), ["table_11"])["table_11"]
    signed, plain = map(float, re.search(r"correlation of (\S+) with .* of (\S+)\. ", words(section)).groups())
    assert signed > 0.85 and abs(plain) < 0.1 and "Over 190 cells" in words(section)


def test_estimates_are_kept_and_a_saved_run_serves_if_it_is_the_baseline(tmp_path, capsys):
    line = ["replicate", "stock_wealth", "--out", str(tmp_path), "--items", "table_1", "figure_4"]
    with_data = [*line, "--data", simulated("stock_wealth"), "--draws", "20", "--cores", "1"]
    assert main(with_data) == 0
    page, files = tmp_path / "stock_wealth.html", sorted(tmp_path.glob("runs/*/posterior.nc"))
    first, times = page.read_text(encoding="utf-8"), [file.stat().st_mtime_ns for file in files]
    assert "These data are simulated" in first and "have not converged" in first
    dsge.read_data(simulated("stock_wealth")).to_csv(tmp_path / "undated.csv", index=False)
    assert main([*with_data, "--data", str(tmp_path / "undated.csv"), "--start", "1971Q1"]) == 0
    assert sorted(tmp_path.glob("runs/*/posterior.nc")) == files
    assert [file.stat().st_mtime_ns for file in files] == times
    baseline, standard = (file.parent for file in files)
    means = dsge.summary(dsge.open_run(baseline).idata)["mean"]
    for arguments in [], ["--run", str(baseline)]:
        assert not arguments or main([*line, *arguments]) == 0
        table = pd.read_csv(tmp_path / "tables" / "table_1.csv", index_col=0)
        np.testing.assert_allclose(table["Mean"], means[table.index])
    assert "other than the saved run" in page.read_text(encoding="utf-8")
    dsge.read_data(simulated("stock_wealth"))[4:].to_csv(tmp_path / "short.csv")
    for arguments, message in [
        (["--run", str(standard)], "not a run of stock_wealth's baseline"),
        (["--run", str(baseline), "--data", "x.csv"], "not both"),
        (["--run", str(baseline), "--seed", "2"], "--seed has no use without --data"),
        (["--data", str(tmp_path / "short.csv")], "cover the paper's sample, 1971Q1 to 2013Q1"),
        (["--items", "table_9"], "table_9"),
        (["--json"], "--out takes no --json"),
    ]:
        capsys.readouterr()
        assert main([*line, *arguments]) == 1 and message in capsys.readouterr().err
    assert main(["replicate", "stock_wealth", "--run", str(baseline)]) == 1
    assert "--run is for the page" in capsys.readouterr().err


@pytest.mark.parametrize("name", COUNTS)
def test_the_readme_has_the_whole_of_each_papers_result(name, tmp_path):
    [row] = [
        line for line in (ROOT / "README.md").read_text(encoding="utf-8").splitlines() if f"papers/{name}.md" in line
    ]
    paper, page = open_paper(name, tmp_path), (ROOT / "docs" / "papers" / f"{name}.md").read_text(encoding="utf-8")
    for _, (mean, most) in gaps(paper.figures(), paper.script("replicate")["KINDS"])[
        ["Mean gap", "Largest"]
    ].iterrows():
        assert re.search(rf"{mean:.2g}%? \({most:.2g}%?\)", row)
    assert "| {} of {} |".format(*re.search(r"shows (\d+) of the paper's (\d+)", page).groups()) in row
    if counts := re.findall(r"(\d+) of (\d+) posterior means", page):
        assert "{} of {}".format(*np.array(counts, int).sum(axis=0)) in row
    assert "have not converged" not in page
