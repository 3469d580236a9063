"""Lark's parsers for the two languages of a model file, built once per installation."""

import hashlib
import uuid
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Literal

import lark

from pymc_dsge.caches import cache_root

Language = Literal["dynare", "macro"]

_STARTS = {
    "dynare": "declaration command equation assignment shock estimated trend covariance_matrix row selection",
    "macro": "expr definition loop",
}


@cache
def parser(language: Language) -> lark.Lark:
    """Building the tables takes longer than reading most models, so they are kept beside the kernels."""
    grammar = (files("pymc_dsge.modfile") / "grammars" / f"{language}.lark").read_text(encoding="utf-8")
    digest = hashlib.sha256(f"{lark.__version__} {_STARTS[language]} {grammar}".encode()).hexdigest()[:16]
    path = cache_root() / "grammars" / f"{language}-{digest}.pickle"
    # On a damaged file, unpickling raises almost anything.
    with suppress(Exception), path.open("rb") as file:
        return lark.Lark.load(file)
    built = lark.Lark(grammar, parser="lalr", start=_STARTS[language].split())
    with suppress(OSError):
        _keep(built, path)
    return built


def _keep(built: lark.Lark, path: Path) -> None:
    """Lark's own cache writes in place, where processes that start together could mix their tables."""
    path.parent.mkdir(exist_ok=True)
    whole = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        with whole.open("wb") as file:
            built.save(file)
        whole.replace(path)
    finally:
        whole.unlink(missing_ok=True)
