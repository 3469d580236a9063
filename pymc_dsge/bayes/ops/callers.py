"""Which of PyMC's functions is at work. It has no hooks, and tells its variables nothing of why it calls them."""

import inspect
from collections.abc import Mapping
from typing import Any


def caller(function: str) -> Mapping[str, Any] | None:
    """The local variables of PyMC's function of this name, if this code was called from it at any remove."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == function and frame.f_globals.get("__name__", "").startswith("pymc."):
            return frame.f_locals
    return None
