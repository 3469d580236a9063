"""The mode that Dynare saved in an earlier estimation."""

from pathlib import Path

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits
from pymc_dsge.io.formats.workspace import simplified
from pymc_dsge.matlab.folder import read_saved
from pymc_dsge.modfile.spec import Spec


def read_mode_file(path: Path, spec: Spec) -> dict[str, float]:
    """By our names. An old file has no names, and is taken to be in Dynare's order."""
    path = path if path.suffix == ".mat" else path.with_name(f"{path.name}.mat")
    try:
        limits.check_bytes(path.stat().st_size, limits.UNPACKED_BYTES, path.name)
        content = path.read_bytes()
    except (OSError, ValueError):
        raise DataError(f"{path.name} is missing or cannot be opened.") from None
    workspace = simplified(read_saved(content, path.name))
    values, names = workspace.get("xparam1"), workspace.get("parameter_names")
    if not isinstance(values, np.ndarray):
        raise DataError(f"{path.name} holds no xparam1.")
    if names is None or isinstance(names, np.ndarray):
        ours = _in_dynares_order(spec)
    else:
        ours = [_our_name(name, spec) for name in ([names] if isinstance(names, str) else names)]
    if len(ours) != values.size:
        raise DataError(f"{path.name} has {values.size} values, where {len(ours)} are expected.")
    return {name: float(x) for name, x in zip(ours, values.ravel(), strict=True) if np.isfinite(x)}


def _our_name(name: str, spec: Spec) -> str:
    pair = set(name.removeprefix("corr ").replace(",", " ").split())
    joint = (each.parameter for each in spec.comovements if {each.first, each.second} == pair)
    return name if name in spec.calibration else next(joint, f"stderr_{name}")


def _in_dynares_order(spec: Spec) -> list[str]:
    """Shocks' sizes, errors' sizes, the correlations of each, and the rest."""
    shocks = [shock.name for shock in spec.shocks]
    places = {f"stderr_{name}": 0 for name in shocks} | {f"stderr_{name}": 1 for name in spec.observables}
    places |= {each.parameter: 2 if each.first in shocks else 3 for each in spec.comovements}
    return sorted((entry.name for entry in spec.estimated), key=lambda name: places.get(name, 4))
