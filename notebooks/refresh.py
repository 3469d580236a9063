"""Run notebooks and store their outputs: python notebooks/refresh.py [NAME ...]. With no name, it runs all."""

import re
import sys
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

FOLDER = Path(__file__).resolve().parent
# The first run's compilation, and PyMC's lists of the variables that it samples.
NOTICE = re.compile(r"^(Compiling numerical kernels.*|(NUTS\S*|Sampling): \[.*\])\n", re.MULTILINE)
# Python prints a warning between the path of its source file and a line of that file.
WARNING = re.compile(r"^\S.*?:\d+: (\w*Warning: .*\n)(?:  .*\n)?", re.MULTILINE)
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(notebook: NotebookNode, kernel: AsyncKernelManager | None = None) -> None:
    """Run every cell, by default in a new kernel, and drop what describes this machine. Warnings keep their words."""
    client = NotebookClient(notebook, kernel, record_timing=False, coalesce_streams=True)
    try:
        client.execute(cwd=FOLDER)
    finally:
        if client.kc:
            client.kc.stop_channels()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                if output.get("name") == "stderr":
                    output.text = WARNING.sub(r"\1", NOTICE.sub("", output.text))
            cell.outputs = [output for output in cell.outputs if output.get("text") != ""]


def messages(notebook: NotebookNode) -> list[str]:
    """What the cells wrote to standard error."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.text for output in outputs if output.get("name") == "stderr"]


def main(names: list[str]) -> None:
    known = {path.stem: path for path in sorted(FOLDER.glob("*.ipynb"))}
    chosen = [Path(name).stem for name in names] or list(known)
    if unknown := [name for name in chosen if name not in known]:
        raise SystemExit(f"There is no notebook {unknown[0]}; there are {', '.join(known)}.")
    for name in chosen:
        notebook = nbformat.read(known[name], as_version=4)
        execute(notebook)
        nbformat.write(notebook, known[name])
        print(f"{name}: {known[name].stat().st_size / 1000:.0f} kB", flush=True)
        print(*messages(notebook), sep="", end="", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
