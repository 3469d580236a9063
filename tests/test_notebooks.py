"""Every notebook runs from top to bottom, with few draws."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.ipynb")))
def test_notebook_runs_and_draws_what_is_stored(name):
    def pictures():
        return sum("image/png" in output.get("data", {}) for cell in code for output in cell.outputs)

    notebook = nbformat.read(FOLDER / name, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    stored = pictures()
    for cell in code:
        cell.source = re.sub(r"^DRAWS = \d+", "DRAWS = 50", cell.source, flags=re.MULTILINE)
    NotebookClient(notebook, resources={"metadata": {"path": FOLDER}}).execute()
    assert pictures() == stored > 0
