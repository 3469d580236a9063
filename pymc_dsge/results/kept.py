"""The evidence and the mode, which a run keeps as attributes for as long as its draws stay the same."""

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
