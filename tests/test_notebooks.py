"""Every notebook runs with few draws on another data file, and is stored with clean outputs."""

import re
import runpy
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat.v4 import new_code_cell, new_notebook

import pymc_dsge as dsge

FOLDER = Path(__file__).parent.parent / "notebooks"
REFRESH = runpy.run_path(str(FOLDER / "refresh.py"))
NAMES = sorted(path.stem for path in FOLDER.glob("*.ipynb"))
DRAWS = {"first_model": 100, "model_comparison": 60, "from_dynare": 60, "pandemic": 200}
FEW_DRAWS = 20
# The one notebook that starts worker processes. The others are told that there is a single core.
WITH_WORKERS = "from_dynare"

# What each notebook's text says, as far as few draws can show it. These run after its last cell.
CLAIMS = {
    "first_model": [
        "1.7 < idata['posterior']['r_pi'].median() < 2.3",
        "0.65 < idata['posterior']['xi_p'].median() < 0.75",
        "-0.6 < trough.median() < -0.3",
    ],
    "from_dynare": [
        "__import__('psutil').Process().children()",
        "abs(evidence['bridge'].log_marginal_likelihood - mode.attrs['laplace']) < 1",
        # As Dynare 5.3 prints them for this file and sample.
        "abs(mode.attrs['log_posterior'] - 0.335602) < 1e-4 and abs(mode.attrs['laplace'] + 29.057064) < 0.01",
    ],
    "model_comparison": [
        "comparison.loc['little habit', 'log_bayes_factor'] < -20",
        "list(by_method['laplace'].sort_values().index) == ['little habit', 'baseline', 'no price indexation']",
    ],
    "predictive_checks": [
        "check.passed and not calm.passed",
        "calm.table.loc[('late_over_early_std', 'gdp_growth'), 'flagged']",
    ],
    "forecasting_round": [
        "np.allclose(paths['fed_funds_rate', 'Hold, announced'][:4], 4 * data['fed_funds_rate'].iloc[-1])",
        "np.allclose(paths['inflation', 'Cost push'][:4], 4)",
        "list(paths['inflation'].iloc[3].drop('Cost push').rank()) == [1, 2, 3]",
        "2 < growth[0.5].iloc[0] < paths['gdp_growth', 'Baseline'].iloc[0]",
    ],
    "pandemic": [
        "shifts['no remedy'].abs().mean() > 2 * shifts['pandemic'].abs().mean()",
        "np.ptp(bands['no remedy']) > 1.2 * np.ptp(bands['pandemic'])",
        "comparison.loc['no remedy', 'log_bayes_factor'] < -100",
    ],
    "system_priors": [
        "table.loc['theta_s', ('With the beliefs', 'std')] < 0.5 * table.loc['theta_s', ('Priors alone', 'std')]",
        "abs(table.loc['pass_through', ('With the beliefs', 'median')] - 11) < 1",
        "frames['With the beliefs'].iloc[:, -1].median() < 2.3 < frames['And the data']['oil_over_petrol'].mean()",
    ],
    "sarb_dsge": [
        "(table_5['obtained'] / table_5['published']).between(0.8, 1.05).all()",
        "inside.mean() > 0.8",
        "(ratios < 1).all(axis=None)",
    ],
    "snb_dsge": [
        "[int(r.sel(variable='real_exchange_rate').argmin('horizon')[0]) for r in responses.values()] == [1, 0]",
        "scores.loc['laplace', 'baseline'] > scores.loc['laplace', 'uip_standard'] + 10",
        "against_var['log_marginal_likelihood'].idxmax() == 'DSGE'",
        "(ratios['expected'].sel(observable=scored) < 1).all()",
    ],
    "stock_wealth": [
        "(shares['tables'] - shares['published']).abs().max() < 5 < shares['printed']['e_a']",
        "ratios['stock_prices'].max() < 1 < ratios['output'].min()",
    ],
    "nbb_spillovers": [
        "(channels['obtained'] - channels['published']).abs().max() < 5",
        "inside[['sigma_p_star', 'stderr_e_R_star']].all()",
        "np.corrcoef(parts.sum('shock').squeeze(), data['gdp_growth'])[0, 1] > 0.99",
    ],
    "sarb_qpm": [
        "len(claims) == 14 and claims['obtained'].all()",
        "inside.mean() > 0.7",
        "np.allclose(paths['repo_rate', 'Hold'][:4], known['repo_rate'].iloc[-1])",
        "all(paths[name, 'Hold'].max() > paths[name, 'Rule'].max() for name in shown)",
    ],
}


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for cell in code(notebook) for output in cell.outputs)


def messages(notebook):
    return "".join(REFRESH["messages"](notebook)).splitlines()


@pytest.fixture(scope="module")
def kernel():
    """One for all notebooks, since importing and loading compiled code would take as long as they do."""
    manager = AsyncKernelManager()
    run_sync(manager.start_kernel)(cwd=FOLDER)
    yield manager
    run_sync(manager.shutdown_kernel)()


@pytest.mark.parametrize("name", NAMES)
def test_notebook_runs_on_another_file_and_bears_out_its_text(name, kernel, tmp_path):
    notebook, before = read(name), set(FOLDER.iterdir())
    stored, first = pictures(notebook), code(notebook)[0]

    # The same values in another format and another century, so that no date can be written into the code.
    [shipped] = re.findall(r'^DATA = "(.+)"$', first.source, flags=re.MULTILINE)
    data, own = dsge.read_data(FOLDER / shipped), tmp_path / "own.xlsx"
    data.set_axis((data.index + 400).astype(str)).to_excel(own)
    first.source = first.source.replace(f'"{shipped}"', repr(str(own)))
    first.source = re.sub(r"(?m)^DRAWS = \d+$", f"DRAWS = {DRAWS.get(name, FEW_DRAWS)}", first.source)

    cores = 2 if name == WITH_WORKERS else 1
    start = f"%env LOKY_MAX_CPU_COUNT={cores}\n%reset -f"
    claims = [new_code_cell(f"import numpy as np\nassert {claim}") for claim in CLAIMS[name]]
    notebook.cells = [new_code_cell(start), *notebook.cells, *claims]
    REFRESH["execute"](notebook, kernel)

    assert pictures(notebook) == stored > 0
    assert set(FOLDER.iterdir()) == before


@pytest.mark.parametrize("name", NAMES)
def test_stored_outputs_are_complete_and_clean(name):
    notebook, text = read(name), (FOLDER / f"{name}.ipynb").read_text(encoding="utf-8")
    cells = code(notebook)
    nbformat.validate(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert len(text) < 600_000
    assert not re.search(r"site-packages|ipykernel_|/tmp/|/home/|/Users/|widget|Compiling", text)
    # Only the library may warn, and the text that follows must explain it.
    assert all(line.startswith("DSGEWarning: ") for line in messages(notebook))
    for place, cell in enumerate(notebook.cells):
        if messages(new_notebook(cells=[cell])):
            assert "warning" in next(later for later in notebook.cells[place:] if "outputs" not in later).source


@pytest.mark.parametrize("name", NAMES)
def test_the_data_line_names_every_observable(name):
    notebook = read(name)
    comment, shipped = re.search(r'((?:^#.*\n)+)DATA = "(.+)"', code(notebook)[0].source, flags=re.MULTILINE).groups()
    columns = set(dsge.read_data(FOLDER / shipped))
    needed = {"gdp_growth", "inflation", "fed_funds_rate"} if name == "from_dynare" else columns
    assert needed <= set(re.findall(r"\w+", comment))


def test_links_lead_somewhere_and_the_index_lists_every_notebook():
    index = (FOLDER / "README.md").read_text(encoding="utf-8")
    texts = [index, *(cell.source for name in NAMES for cell in read(name).cells if cell.cell_type == "markdown")]
    files = {file for text in texts for file in re.findall(r"\]\(([^)#\s]+)[^)\s]*\)", text)}
    assert [file for file in files if not (FOLDER / file).exists()] == []
    assert sorted(re.findall(r"\((\w+)\.ipynb\)", index)) == NAMES == sorted(CLAIMS)


def test_refreshing_keeps_a_warnings_words_and_drops_the_rest(kernel):
    source = (
        "import sys, warnings\n"
        "print('Compiling numerical kernels, which are kept for later runs.', file=sys.stderr)\n"
        "warnings.warn('The chains disagree.')"
    )
    notebook = new_notebook(cells=[new_code_cell(source)])
    REFRESH["execute"](notebook, kernel)
    assert messages(notebook) == ["UserWarning: The chains disagree."]
