"""Each page's blocks run in order, in one namespace, in a copy of what a checkout has.

`python` is executed, `pycon` is a doctest, `sh` is run line by line and `dynare` is loaded. A block whose first line
is a comment with a path is that file, and a `csv` block is the file that the page next says it is saved as.
A `text` block is a diagram.
"""

import doctest
import io
import re
import runpy
import shutil
import socket
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymc_dsge as dsge
from pymc_dsge import shipped
from tests.manual import commands
from tests.manual.economies import economise
from tests.manual.pages import PAGES, ROOT, blocks, rows

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")

SCHEDULER = "tcp://10.0.0.1:8786"
SMALLEST_MODEL = "var y; varexo e; model(linear); y = e; end;\n"
# Stand-ins for the real series that a page tells the reader to get.
SIMULATED = {"sarb_dsge.csv": "data/sarb_dsge_simulated.csv", "stock_wealth.csv": "data/stock_wealth_simulated.csv"}


def raw_series():
    names = runpy.run_path(str(ROOT / "models/stock_wealth/observables.py"))["SERIES"]
    names += ["capacity_utilisation", "cpi", "policy_rate"]
    dates = pd.period_range("1970Q1", "2018Q4", freq="Q", name="date")
    growth = np.random.default_rng(0).normal(0.005, 0.01, (len(dates), len(names)))
    return pd.DataFrame(100 * np.exp(growth.cumsum(axis=0)), dates, names)


def enter_checkout(folder, patch):
    for name in ("models", "data"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "docs").mkdir()
    shutil.copy(ROOT / "docs/nk.mod", folder / "docs")
    patch.chdir(folder)
    patch.setattr(shipped, "_ROOT", folder)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """runs/nk, from the README's own command."""
    [command] = [block.text for block in blocks("README.md") if "--out runs/nk" in block.text]
    with pytest.MonkeyPatch.context() as patch:
        enter_checkout(folder := tmp_path_factory.mktemp("first"), patch)
        economise(patch)
        assert commands.run(command) == 0
    return folder / "runs"


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    def connect(self, address, usual=socket.socket.connect):
        assert isinstance(address, str) or address[0] == "127.0.0.1", f"A snippet tried to reach {address}."
        return usual(self, address)

    monkeypatch.setattr(socket.socket, "connect", connect)


@contextmanager
def scheduler(page):
    """The address that stands for the page's own."""
    if SCHEDULER not in (ROOT / page).read_text(encoding="utf-8"):
        yield SCHEDULER
        return
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    local |= {"worker_dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with pytest.importorskip("distributed").LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        yield cluster.scheduler_address


def follow(page, block, names, address):
    language, text, line = block
    if path := re.match(r"(?:#|//) ([\w/]+\.(?:mod|py|toml))\b", text):
        file = Path(path[1])
        assert not file.exists() or file.read_text() == text, f"{page} does not show {file} as it is."
        file.write_text(text)
    if language == "python":
        exec(compile("\n" * line + text.replace(SCHEDULER, address), ROOT / page, "exec"), names)
    elif language == "pycon":
        example = doctest.DocTestParser().get_doctest(text, names, page, page, line)
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        result = runner.run(example)
        assert result.attempted and not result.failed
    elif language == "sh":
        for command, status in commands.lines(text):
            assert command in commands.NOT_RUN or commands.run(command.replace(SCHEDULER, address)) == status
    elif language == "dynare":
        Path("shown.mod").write_text(text if path else text + SMALLEST_MODEL)
        dsge.load("shown.mod").solve()
    elif language == "csv":
        rest = "\n".join((ROOT / page).read_text(encoding="utf-8").splitlines()[line:])
        Path(re.search(r"saved as `(.+?)`", rest)[1]).write_text(text)
    else:
        assert path or language == "text", f"Nothing runs the {language} block at line {line} of {page}."


def runnable(block):
    if block.language == "sh":
        return any(command not in commands.NOT_RUN for command, _ in commands.lines(block.text))
    return block.language != "text"


@pytest.mark.parametrize("page", [page for page in PAGES if any(map(runnable, blocks(page)))])
def test_page_can_be_followed(page, tmp_path, monkeypatch, request):
    text = "".join(block.text for block in blocks(page))
    if "runs/nk" in text and page != "README.md":
        shutil.copytree(request.getfixturevalue("first_run"), tmp_path / "runs")
    enter_checkout(tmp_path, monkeypatch)
    economise(monkeypatch, whole_reports=page in ("README.md", "docs/reports.md"))
    raw_series().loc[:"2013Q1"].to_csv("raw.csv")
    raw_series().to_csv("stock_wealth_raw.csv")
    for name, source in SIMULATED.items():
        shutil.copy(source, name)

    names = {}
    with scheduler(page) as address, warnings.catch_warnings():
        for block in blocks(page):
            follow(page, block, names, address)
        if page in OUTCOMES:
            OUTCOMES[page](**{name: value for name, value in names.items() if not name.startswith("_")})


def readme(idata, model, **_):
    assert abs(idata.posterior["habit"].mean() - model.parameters["habit"]) < 0.05
    assert Path("runs/nk/tables/forecast.csv").exists()


def from_dynare(**names):
    """The column "Here" is code too."""
    calls = [span for row in rows("docs/from-dynare.md") for span in row.cells[-1] if re.search(r"\w\.[a-z]", span)]
    calls = [call for call in calls if not call.startswith(("options_.", "oo_."))]
    assert len(calls) > 30
    for call in calls:
        assert eval(call, names) is not None, call


def adding_a_model(observables, **_):
    figures, model = dsge.replicate("nk"), dsge.load("nk")
    np.testing.assert_allclose(figures["obtained"], figures["published"], atol=5e-4)
    assert np.isfinite(model.likelihood(observables(dsge.read_data("raw.csv")))(np.array([0.1, 1.5, 0.5, 1, 1, 1])))
    # A run records its priors, so this holds priors.py to the model file.
    folder, file = (
        dsge.open_run("runs/simulated").idata,
        dsge.estimate(dsge.load("docs/nk.mod"), "data/nk_simulated.csv"),
    )
    pd.testing.assert_frame_equal(*(pd.read_json(io.StringIO(run.attrs["priors"])) for run in (folder, file)))


def pymc(idata, data, **_):
    assert idata.posterior_predictive["y"].shape == (2, 1000 // 20, len(data), 3)


def runs(**_):
    assert dsge.open_run("runs/nk").idata["posterior"].sizes["draw"] == 3000 // 20


def forecasts(**_):
    table = pd.read_csv("runs/nk/forecast-hold/forecast.csv", index_col=0)
    np.testing.assert_allclose(table.loc["fed_funds_rate", "mean"].iloc[:2], 0.5)


def evaluation(result, **_):
    """A failed origin would only draw a warning."""
    assert result.failures == {}


def estimation(runs, **_):
    assert list(runs) == ["baseline", "output_gap"]


def dsge_var(table, **_):
    assert table["log_marginal_likelihood"].notna().all()


def reports(**_):
    assert "could not be completed" not in Path("pages/report.html").read_text(encoding="utf-8")


OUTCOMES = {
    "README.md": readme,
    "docs/adding-a-model.md": adding_a_model,
    "docs/clusters.md": evaluation,
    "docs/dsge-var.md": dsge_var,
    "docs/estimation.md": estimation,
    "docs/forecast-evaluation.md": evaluation,
    "docs/forecasts.md": forecasts,
    "docs/from-dynare.md": from_dynare,
    "docs/pymc.md": pymc,
    "docs/reports.md": reports,
    "docs/runs.md": runs,
}
