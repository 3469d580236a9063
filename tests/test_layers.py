"""Imports point one way. docs/contributing.md explains the order."""

import ast
import re
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "pymc_dsge"
# Each may import those before it.
LAYERS = [
    "errors",
    "docstrings",
    "caches",
    "shipped",
    "kernels.runtime",
    "kernels.linalg",
    "kernels.solve",
    "kernels.filters",
    "kernels.moments",
    "kernels.smoothers",
    "formulas",
    "matlab",
    "modfile",
    "io",
    "symbolic",
    "core",
    "results",
    "jobs",
    "analysis",
    "diagnosis",
    "model",
    "recipes",
    "downloads",
    "papers",
    "bayes.ops",
    "bayes.distributions",
    "bayes.samplers",
    "estimation",
    "evaluation",
    "report",
    "paper",
    "plot",
    "cli",
    "__main__",
]
DIVIDED = {layer.partition(".")[0] for layer in LAYERS if "." in layer}
FILES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / folder / "__init__.py" for folder in ("", *DIVIDED)})


def layer_of(parts):
    return ".".join(parts[: 2 if parts[0] in DIVIDED else 1]).removesuffix(".py")


def imports(file):
    """Each name that the file imports, with its module, in parts."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import, which this test cannot follow."
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_file_is_in_a_layer():
    assert {layer_of(file.relative_to(PACKAGE).parts) for file in FILES} == set(LAYERS)


def test_no_layer_imports_a_later_one_and_only_bayes_and_estimation_import_pymc():
    faults = []
    for file in FILES:
        layer = layer_of(file.relative_to(PACKAGE).parts)
        for top, *rest in imports(file):
            own = top == "pymc_dsge" and rest and rest != ["__version__"]
            upward = own and LAYERS.index(layer_of(rest)) > LAYERS.index(layer)
            if upward or (top in ("pymc", "pytensor", "nutpie") and not layer.startswith(("bayes", "estimation"))):
                faults.append(f"{file.relative_to(PACKAGE)} imports {'.'.join([top, *rest])}")
    assert faults == []


def test_kernels_import_each_other_in_the_one_form_that_the_cache_follows():
    """Under any other, `source_digest` would miss the callee, and stale machine code would be served."""
    for file in [*(PACKAGE / "kernels").rglob("*.py"), PACKAGE / "bayes" / "ops" / "kernel_ops.py"]:
        text = file.read_text(encoding="utf-8")
        followed = re.findall(r"^from pymc_dsge\.kernels\.(\w+\.\w+) import", text, flags=re.MULTILINE)
        imported = {".".join(parts[2:4]) for parts in imports(file) if parts[:2] == ["pymc_dsge", "kernels"]}
        assert imported == set(followed), file
