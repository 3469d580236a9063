"""A paper's items, in its own order and numbering."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pymc_dsge.errors import DSGEError
from pymc_dsge.report.content import Item

Maker = Callable[[Any], Iterable[Item]]


class LackingError(DSGEError):
    """An item cannot go on, for want of something that the message names."""


@dataclass(frozen=True)
class Entry:
    """It stands for `count` of the paper's items, of which `absent` can never be shown whole, as `lacks` explains."""

    label: str
    title: str
    make: Maker
    count: int = 1
    absent: int = 0
    lacks: str = ""

    @property
    def name(self) -> str:
        return re.sub(r"\W+", "_", self.label.lower()).strip("_")


@dataclass
class Outline:
    """`options` gives the keywords with which the paper estimates on some data."""

    source: str
    options: Callable[[pd.DataFrame], dict[str, Any]] = lambda data: {}
    entries: list[Entry] = field(default_factory=list)

    def item(
        self, label: str, title: str, count: int = 1, absent: int = 0, lacks: str = ""
    ) -> Callable[[Maker], Maker]:
        def add(make: Maker) -> Maker:
            self.entries.append(Entry(label, title, make, count, absent or int(bool(lacks)), lacks))
            return make

        return add

    def lacking(self, label: str, title: str, lacks: str) -> None:
        self.item(label, title, lacks=lacks)(lambda paper: ())

    def beyond(self, title: str) -> Callable[[Maker], Maker]:
        """What the paper does not have. It is left out where it cannot be made."""
        return self.item(title, "not in the paper", count=0)
