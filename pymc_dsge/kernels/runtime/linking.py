"""Kernels that call one another by symbol, as in a shared library.

Numba copies a callee into each caller, which optimises it and makes its machine code again. In a tree of calls as
deep as the likelihood's, that would be half of the time spent compiling.
"""

import copy
import hashlib
import importlib
import re
from typing import Any, NamedTuple

from numba import types
from numba.core.imputils import lower_builtin, user_function
from numba.core.registry import CPUDispatcher

from pymc_dsge.kernels.runtime.native import register


class Dispatcher(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Without this, each constant passed from another kernel would compile its own copy of the function."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Callee(NamedTuple):
    """Stored with a caller's machine code, and called before that code is loaded from the cache."""

    module: str
    name: str
    arguments: tuple[Any, ...]

    def __call__(self) -> None:
        getattr(importlib.import_module(self.module), self.name).compile(self.arguments)

    @property
    def symbol(self) -> str:
        return f"{self.name}_{hashlib.sha256(repr(self).encode()).hexdigest()[:16]}"


_BY_SYMBOL: dict[str, Callee] = {}


def callees_of(library: Any) -> list[Callee]:
    """Read from the code itself, so that those of the embedded kernels in it count too."""
    names = set(re.findall(r'@"?(\w+)', library.get_llvm_str()))
    return [_BY_SYMBOL[name] for name in sorted(names & _BY_SYMBOL.keys())]


class SharedDispatcher(Dispatcher):
    def _callee(self, arguments: Any) -> Callee:
        return Callee(self.py_func.__module__, self.py_func.__name__, tuple(arguments))

    def add_overload(self, result: Any) -> None:
        super().add_overload(result)
        callee, description = self._callee(result.signature.args), copy.copy(result.fndesc)
        description.mangled_name = register(
            callee.symbol, result.library.get_pointer_to_function(description.llvm_func_name)
        )
        _BY_SYMBOL[description.mangled_name] = callee

        @lower_builtin(callee, *callee.arguments)
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return user_function(description, ())(context, builder, signature, values)

    def get_overload(self, arguments: Any) -> Any:
        """The key by which Numba looks up how to generate a call."""
        return self._callee(arguments)
