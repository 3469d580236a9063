"""Macro variables that are set from outside the file."""

import numbers
import os
import re
from collections.abc import Iterable, Mapping

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location, check, excerpt
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.macro.evaluate import Environment
from pymc_dsge.modfile.macro.values import MacroValue
from pymc_dsge.modfile.source import Chunk
from pymc_dsge.modfile.syntax import parse

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


class Bare(float):
    """The value of a name that is defined without one: 1 in Dynare 5, and true in Dynare 6."""


def parse_defines(items: Iterable[str]) -> dict[str, object]:
    """Read each `name=value` of a command line, in macro syntax, or a name alone."""
    environment, bare = Environment({}, []), set[str]()
    for item in items:
        where = Location(f"-D {excerpt(item)}", 1)
        name, equals, text = (part.strip() for part in item.partition("="))
        if not _NAME.fullmatch(name):
            raise ModelFileError(f"{where.file}: write name=value, or a name alone.")
        try:
            tree = parse("macro", "expr", Chunk(text if equals else "1", [where]))
            environment.variables[name] = environment.value(tree, where)
            bare = bare - {name} if equals else bare | {name}
        except ModelFileError as error:
            reason = str(error).removeprefix(f"{where}: ")
            if _NAME.fullmatch(text):
                reason = f"a string needs double quotes, kept from the shell: -D '{name}=\"{text}\"'."
            raise ModelFileError(f"{where.file}: {reason}") from None
    return {name: Bare(1.0) if name in bare else value for name, value in environment.variables.items()}


def macro_variables(defines: Mapping[str, object], bare: MacroValue = 1.0) -> dict[str, MacroValue]:
    for name in defines:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise ModelFileError(f"defines: {name!r} is not the name of a macro variable.")
    return {name: bare if isinstance(value, Bare) else _convert(value, name, 0) for name, value in defines.items()}


def _convert(value: object, name: str, depth: int) -> MacroValue:
    check(depth, limits.BLOCK_DEPTH, "the nesting of arrays", f"defines['{name}']")
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, bool):
        return value
    if isinstance(value, str | os.PathLike):
        return str(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, list | tuple | range):
        check(len(value), limits.ARRAY_ITEMS, "an array's size", f"defines['{name}']")
        items = [_convert(item, name, depth + 1) for item in value]
        return tuple(items) if isinstance(value, tuple) else items
    raise ModelFileError(f"defines['{name}']: give a boolean, a number, a string, a list or a tuple, not {value!r}.")
