"""From the names that a user gives to positions among a model's variables or shocks."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from pymc_dsge.core.phrases import listing
from pymc_dsge.errors import DSGEError, did_you_mean
from pymc_dsge.kernels.runtime.jit import Floats

Names: TypeAlias = str | Iterable[str] | None
Groups: TypeAlias = Mapping[str, str | Iterable[str]] | None
OTHER = "other"


def select(requested: Names, known: Sequence[str], kind: str) -> list[int]:
    """The positions in `known` of one name or several, in the order given; of all for None."""
    if requested is None:
        return list(range(len(known)))
    if not isinstance(requested, Iterable):
        raise DSGEError(f"Give each {kind} by its name; got {requested!r}.")
    names = [requested] if isinstance(requested, str) else [str(name) for name in _plain(requested)]
    if not names:
        raise DSGEError(f"The list is empty: name at least one {kind}.")
    positions = {name: i for i, name in enumerate(known)}
    for name in names:
        if name not in positions:
            hint = did_you_mean(name, known) or (f" There are: {listing(known, 20)}." if known else "")
            raise DSGEError(f"There is no {kind} '{name}'.{hint}")
        if names.count(name) > 1:
            raise DSGEError(f"The {kind} '{name}' is listed twice.")
    return [positions[name] for name in names]


def _plain(names: Iterable[str]) -> Iterable[str]:
    # The items of an xarray coordinate are arrays, not strings.
    return np.atleast_1d(names) if hasattr(names, "__array__") else names  # type: ignore[call-overload]


def group_matrix(groups: Groups, shocks: Sequence[str]) -> tuple[list[str], Floats]:
    """The groups' labels and a 0/1 matrix, shock by group. Shocks left out join "other"; None keeps each apart."""
    if groups is None:
        return list(shocks), np.eye(len(shocks))
    if not isinstance(groups, Mapping):
        raise DSGEError(f"groups must map each label to its shocks, as in {{'supply': ['e_a']}}; got {groups!r}.")
    owners: dict[int, str] = {}
    for label, members in groups.items():
        for shock in select(() if members is None else members, shocks, "shock"):
            if shock in owners:
                raise DSGEError(f"The shock '{shocks[shock]}' is in two groups, '{owners[shock]}' and '{label}'.")
            owners[shock] = str(label)
    owned = [owners.get(shock, OTHER) for shock in range(len(shocks))]
    labels = list(dict.fromkeys([*map(str, groups), *owned]))
    matrix = np.zeros((len(shocks), len(labels)))
    matrix[np.arange(len(shocks)), [labels.index(label) for label in owned]] = 1.0
    return labels, matrix
