"""Imports point one way."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "pymc_dsge"
# Each may import those before it.
LAYERS = [
    "errors",
    "caches",
    "shipped",
    "kernels",
    "modfile",
    "io",
    "symbolic",
    "core",
    "jobs",
    "analysis",
    "diagnosis",
    "model",
]
LAYERS += ["replication", "bayes", "saved", "evaluation", "report", "plot", "cli", "__main__"]


def imports(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")


def test_no_layer_imports_a_later_one_and_only_bayes_imports_pymc():
    faults = []
    for file in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        layer = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for top, *rest in imports(file):
            upward = top == "pymc_dsge" and rest and LAYERS.index(rest[0]) > LAYERS.index(layer)
            if upward or (top in ("pymc", "pytensor", "nutpie") and layer != "bayes"):
                faults.append(f"{file.relative_to(PACKAGE)} imports {'.'.join([top, *rest])}")
    assert faults == []
