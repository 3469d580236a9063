"""Pieces of the sentences that explain a failure."""

from collections.abc import Iterable

from pymc_dsge.modfile.spec import Equation


def listing(items: Iterable[str], most: int = 10) -> str:
    unique = list(dict.fromkeys(items))
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + more


def counted(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"


def cite(equation: Equation, main_file: str) -> str:
    """ "line 12 ('Euler')", with the file's name if it is an included one."""
    place = f"line {equation.where.line}" if equation.where.file == main_file else str(equation.where)
    return f"{place} ('{equation.tags['name']}')" if "name" in equation.tags else place
