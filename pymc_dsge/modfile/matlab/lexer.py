"""Lines of MATLAB, cut into statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pymc_dsge.modfile.keywords import words
from pymc_dsge.modfile.spec import Location

_TOKEN = re.compile(
    r"""(?P<space>[^\S\n]+)
      | (?P<comment>(?:%|//|\#)[^\n]*)
      | (?P<block_comment>/\*.*?(?:\*/|\Z))
      | (?P<continuation>\.\.\.[^\n]*\n?)
      | (?P<value>[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*
          | (?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?
          | "[^"\n]*")
      | (?P<other>[=~!<>]=|&&|\|\||\.[*/^']|.)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_STRING = re.compile(r"'(?:[^'\n]|'')*+'")
_WITH_CONDITION = words("if elseif while for parfor switch case")
_ALONE = words("else otherwise try")


@dataclass(frozen=True, eq=False)
class Native:
    """A MATLAB statement. Elements in brackets have commas between them, and a transpose is a backquote."""

    tokens: tuple[str, ...]
    text: str
    where: Location
    balanced: bool


class Lexer:
    """Takes one line at a time, since any line may turn out to be Dynare's and not MATLAB's."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._done: list[Native] = []
        self._tokens: list[str] = []
        self._written: list[str] = []
        self._open: list[str] = []
        self._where: Location | None = None
        self._after_value = False

    def read_line(self, position: int, where: Location) -> int:
        """Take in the line at `position`, with its continuations, and return where the next one starts."""
        spaced = True
        while (match := _TOKEN.match(self._text, position)) and match[0] != "\n":
            token, position = match[0], match.end()
            if match.lastgroup not in ("value", "other"):
                spaced = True
                continue
            is_value = match.lastgroup == "value"
            if token == ".'" or (token == "'" and self._after_value and not spaced):
                token = "`"
            elif token == "'" and (string := _STRING.match(self._text, match.start())):
                token, position, is_value = string[0], string.end(), True
            self._add(token, is_value, spaced, self._text[position : position + 1], where)
            spaced = False
        if self._open and self._open[-1] != "(":
            self._add(";", False, False, "", where)
        else:
            self._end_statement()
        return position + 1

    def statements(self) -> Iterator[Native]:
        """Hand over all that has been read."""
        self._end_statement()
        done, self._done = self._done, []
        return iter(done)

    def _add(self, token: str, is_value: bool, spaced: bool, following: str, where: Location) -> None:
        if not self._open and self._tokens:
            first = self._tokens[0]
            # The body of `if x > 0 y = 1; end` starts without a comma.
            body_starts = self._after_value and (is_value or token == "[") and len(self._tokens) > 1
            if first in _ALONE or (first in _WITH_CONDITION and body_starts):
                self._end_statement()
        if not self._open and token in (",", ";"):
            self._end_statement()
            return
        if self._open and self._open[-1] != "(" and spaced and self._after_value:
            signed = token in ("+", "-", "~", "!") and not following.isspace()
            if is_value or signed or token in ("(", "[", "{", "@"):
                self._tokens.append(",")
        if token in ("(", "[", "{"):
            self._open.append(token)
        elif token in (")", "]", "}") and self._open:
            self._open.pop()
        self._where = self._where or where
        self._tokens.append(token)
        self._written.append(" " * spaced + ("'" if token == "`" else token))
        self._after_value = is_value or token in (")", "]", "}", "`")

    def _end_statement(self) -> None:
        if self._where:
            text = "".join(self._written).strip()
            self._done.append(Native(tuple(self._tokens), text, self._where, not self._open))
        self._tokens, self._written, self._open = [], [], []
        self._where, self._after_value = None, False
