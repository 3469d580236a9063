"""The statements of a .m data script. It is never run: what is not understood is refused by line."""

import re
from pathlib import Path

import numpy as np

from pymc_dsge.errors import DataError
from pymc_dsge.io import files, limits
from pymc_dsge.io.matlab import arrays
from pymc_dsge.io.matlab.binary import read_mat
from pymc_dsge.io.matlab.expressions import Evaluator, numeric
from pymc_dsge.io.matlab.octave_text import is_octave_text, read_octave_text
from pymc_dsge.io.matlab.tokens import Token, tokenize
from pymc_dsge.io.matlab.workspace import Workspace

_END = (";", ",", "end of file")
_HARMLESS = {
    *("clc", "close", "format", "warning", "disp", "display", "fprintf", "save", "figure", "plot", "subplot"),
    *("title", "legend", "xlabel", "ylabel", "axis", "grid", "hold"),
}
# Dynare's labels, which hold no data.
_LABELS = {"TEX__", "OPS__", "TAGS__"}
_RUNS_CODE = re.compile(r"eval|assignin|\b(load|run|source|clear\w*|cellfun|str2\w+)\b|\+\+|--")


def read_saved(content: bytes, source: str) -> Workspace:
    """The variables of a .mat file, binary or Octave's text."""
    if is_octave_text(content):
        return read_octave_text(files.decode(content, source, None, quiet=True), source)
    return read_mat(content, source)


def read_script(text: str, path: Path) -> Workspace:
    script = _Script(tokenize(text, path.name), path.parent)
    try:
        with np.errstate(all="ignore"):
            while not script.accept("end of file"):
                script.statement()
    except ValueError as error:
        cause = str(error) if str(error).endswith((".", "?")) else f"{error}."
        raise DataError(
            f"{path.name}, line {script.line}: {cause} A .m data file is read and never run; if it needs "
            "more than plain assignments, run it in MATLAB or Octave and save the series to a .mat file."
        ) from None
    return script.variables


class _Script(Evaluator):
    def __init__(self, tokens: list[Token], folder: Path) -> None:
        super().__init__(tokens)
        self._folder = folder
        self._loads = 0

    def statement(self) -> None:
        if self.accept(";", ","):
            return
        if self.accept("["):
            raise ValueError("assigning several results at once is not supported")
        name = self.expect("name").text
        known = name in self.variables
        if name in _LABELS:
            self._skip(may_assign=True)
        elif self.accept("="):
            self.variables[name] = self.expression()
        elif name in _HARMLESS and not known:
            self._skip(may_assign=False)
        elif name in ("clear", "clearvars") and not known:
            self._clear(self._words())
        elif name == "load" and not known:
            self._load(self._words())
        elif name not in ("if", "while", "for", "switch") and self.peek().kind == "(" and self._assigns():
            self._assign_part(name)
        elif not known:
            raise ValueError(f"'{name}' is not supported")
        if self.peek().kind != "end of file":
            self.expect(*_END)

    def _assigns(self) -> bool:
        ahead = 0
        while self.peek(ahead).kind not in ("=", "end of file") and self.peek(ahead).text != "\n":
            ahead += 1
        return self.peek(ahead).kind == "="

    def _assign_part(self, name: str) -> None:
        array = numeric(self.variables.get(name, np.empty((0, 0))))
        self.expect("(")
        indices = self.indices(array)
        self.expect("=")
        if (self.peek().kind, self.peek(1).kind) == ("[", "]"):
            self.advance()
            self.advance()
            self.variables[name] = self.charge(arrays.delete(array, indices))
        else:
            self.variables[name] = self.charge(arrays.put(array, indices, numeric(self.expression())))

    def _skip(self, *, may_assign: bool) -> None:
        depth = 0
        while depth or self.peek().kind not in _END:
            token = self.advance()
            depth += (token.kind in ("(", "[", "{")) - (token.kind in (")", "]", "}"))
            if token.kind == "end of file":
                raise ValueError("a bracket is not closed")
            changes = token.kind != "string" and token.text not in self.variables and _RUNS_CODE.search(token.text)
            if changes or (token.kind == "=" and (depth or not may_assign)):
                raise ValueError(f"'{token.text}' could change a series")

    def _words(self) -> list[str]:
        words = []
        bracketed = self.accept("(")
        while token := self.accept("string"):
            words.append(token.text)
            if bracketed:
                self.accept(",")
        if bracketed:
            self.expect(")")
        return words

    def _clear(self, names: list[str]) -> None:
        if names in ([], ["all"], ["-all"], ["variables"]):
            self.variables.clear()
        for name in names:
            if not (name.isidentifier() or name == "-all"):
                raise ValueError(f"clear with '{name}' is not supported")
            self.variables.pop(name, None)

    def _load(self, words: list[str]) -> None:
        words = [word for word in words if word not in ("-ascii", "-mat")]
        self._loads += 1
        if self._loads > limits.SCRIPT_LOADS:
            raise ValueError(f"the script loads more than the limit of {limits.SCRIPT_LOADS} files")
        if not words:
            raise ValueError("load needs the name of a file")
        name = Path(words[0].replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or not name.name:
            raise ValueError("load reads only files in the script's folder or below it")
        try:
            path = files.locate(self._folder / (name if name.suffix else name.with_suffix(".mat")))
            content = files.read_bytes(path)
            if path.suffix.lower() == ".mat" or is_octave_text(content):
                loaded = read_saved(content, path.name)
            else:
                loaded = {path.stem: _plain_matrix(files.decode(content, path.name, None, quiet=True), path.name)}
        except DataError as error:
            raise ValueError(str(error)) from None
        for variable in words[1:] or loaded:
            if variable not in loaded:
                raise ValueError(f"{path.name} has no variable '{variable}'")
            value = loaded[variable]
            if isinstance(value, np.ndarray):
                value = self.charge(value if value.dtype == bool else value.astype(float))
            self.variables[variable] = value


def _plain_matrix(text: str, source: str) -> np.ndarray:
    lines = [re.sub(r"[%#].*", "", line).replace(",", " ").replace(";", " ") for line in text.split("\n")]
    rows = [row for line in lines if (row := line.split())]
    limits.check_cells(sum(map(len, rows)), source)
    try:
        return np.array(rows, dtype=float, ndmin=2)
    except ValueError:
        raise ValueError(f"{source} must hold only numbers, as many on each line") from None
