"""The evidence, the mode and the peaks, which a run keeps as attributes for as long as its draws stay the same."""

import hashlib
import json
from typing import Any

import numpy as np
import xarray as xr

from pymc_dsge.results.groups import group

# Those by which a kept evidence may have been found.
METHODS = {"bridge": "bridge sampling", "smc": "SMC"}


def _digest(tree: xr.DataTree) -> str:
    draws, digest = group(tree, "posterior"), hashlib.sha256()
    for name in sorted(draws, key=str):
        digest.update(f"{name}{draws[name].shape}".encode() + np.ascontiguousarray(draws[name], "<f8").tobytes())
    return digest.hexdigest()[:16]


def keep(tree: xr.DataTree, name: str, finding: dict[str, Any]) -> None:
    tree.attrs[name] = json.dumps({**finding, "draws": _digest(tree)})


def kept(tree: xr.DataTree, name: str) -> dict[str, Any] | None:
    """None if it was never found, or if the draws have since been thinned, joined or changed."""
    finding = json.loads(tree.attrs.get(name, "{}"))
    return finding if finding and finding.pop("draws") == _digest(tree) else None


def peaks_in_words(peaks: list[dict[str, Any]]) -> list[str]:
    """A sentence for each."""
    return [
        f"Peak {number} has {100 * peak['share']:.1f}% of the draws (standard error {100 * peak['error']:.1f}), with "
        + ", ".join(f"{name} = {value:.3g}" for name, value in peak["values"].items())
        + (f", and is {peak['below']:.1f} log points lower." if number > 1 else ".")
        for number, peak in enumerate(peaks, 1)
    ]
