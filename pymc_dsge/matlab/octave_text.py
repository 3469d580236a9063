"""The text that Octave's `save` writes by default, whatever the file is called."""

import re

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.matlab.arrays import colon
from pymc_dsge.matlab.binary import unread
from pymc_dsge.matlab.values import Cell, Struct, Value

_NUMERIC = re.compile(r"(global )?(float |bool |u?int\d+ )?(matrix|scalar|bool)")


def is_octave_text(content: bytes) -> bool:
    return re.match(rb"(# Created by [^\n]*\n)?# name: ", content) is not None


def read_octave_text(text: str, source: str) -> dict[str, Value]:
    blocks = re.split(r"^# name: ", text, flags=re.MULTILINE)[:0:-1]
    variables: dict[str, Value] = {}
    while blocks:
        name = blocks[-1].partition("\n")[0].strip()
        try:
            variables[name] = _value(blocks, source)
        except (ValueError, KeyError, IndexError, RecursionError) as error:
            raise DataError(
                f"{source}: '{name}' is damaged, or of a kind that is not read. Save the series alone, "
                "or with save('-v7', ...)."
            ) from error
    return variables


def _value(blocks: list[str], source: str) -> Value:
    """Take one variable off the stack. The members of a cell or struct follow it as blocks of their own."""
    block = blocks.pop()
    fields = dict(re.findall(r"^# (\w+): *(.*)$", block, flags=re.MULTILINE))
    lines = [line for line in block.split("\n")[1:] if line.strip() and not line.startswith("#")]
    kind = fields["type"]
    if kind == "cell":
        rows, columns = int(fields["rows"]), int(fields["columns"])
        return Cell.of([_value(blocks, source) for _ in range(rows * columns)], (rows, columns))
    if kind.endswith(("struct", "class")):
        members = Struct(
            (blocks[-1].partition("\n")[0].strip(), _value(blocks, source)) for _ in range(int(fields["length"]))
        )
        return members if kind == "scalar struct" else unread(source)
    if kind.endswith("string"):
        return Cell.of(map(str.strip, lines), kind="characters") if len(lines) > 1 else "".join(lines).strip()
    if kind.endswith("range"):
        first, last, step = map(float, lines[0].split()[:3])
        return colon(first, step, last)
    if not _NUMERIC.fullmatch(kind):
        return unread(source)
    numbers = np.array([np.nan if word == "NA" else float(word) for line in lines for word in line.split()])
    if "bool" in kind:
        numbers = numbers != 0
    if "ndims" in fields:
        shape = [int(size) for size in lines[0].split()]
        return numbers[2:].reshape(shape, order="F") if len(shape) == 2 else unread(source)
    return numbers.reshape(int(fields.get("rows", 1)), int(fields.get("columns", 1)))
