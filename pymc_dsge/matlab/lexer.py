"""Lines of MATLAB, cut into statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pymc_dsge.formulas.places import Location, words

_TOKENS = r"""(?P<space>[^\S\n]+)
      | (?P<comment>[%\#][^\n]*{})
      | (?P<continuation>\.\.\.[^\n]*\n?)
      | (?P<value>[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*
          | (?:\d+(?:\.(?![*/\\^']|\.\.)\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?
          | "[^"\n]*")
      | (?P<other>[=~!<>]=|&&|\|\||\.[*/\\^']|.)"""
_PLAIN, _IN_MODEL_FILE = (
    re.compile(_TOKENS.format(more), re.VERBOSE | re.DOTALL | re.ASCII) for more in ("", r"|//[^\n]*|/\*.*?(?:\*/|\Z)")
)
_STRING = re.compile(r"'(?:[^'\n]|'')*+'")
_WORDS = re.compile(r"""[ \t]+(?![ \t=(])(?:'[^'\n]*'|\.\.\.[^\n]*\n|(?!//|/\*)[^\n;,%#])++""")
_WORD = re.compile(r"""'[^'\n]*'|"[^"\n]*"|\.\.\.[^\n]*|\S+""")
_WITH_CONDITION = words("if elseif while for parfor switch case")
_ALONE = words("else otherwise try")
KEYWORDS = _WITH_CONDITION | _ALONE | words("function end catch global persistent break continue return")
# After these even a sign or a dot starts a word, as in `load -ascii ../x`.
_COMMANDS = words("load save clear clearvars cd addpath run delete")


@dataclass(frozen=True, eq=False)
class Native:
    """A MATLAB statement. Elements in brackets have commas between them, a transpose is a backquote, and `hold on`
    is `hold('on')`. `breaks` gives the line that each line break in brackets ends, by its position in `tokens`."""

    tokens: tuple[str, ...]
    text: str
    where: Location
    balanced: bool
    breaks: dict[int, Location]


class Lexer:
    """Takes one line at a time, since any line of a model file may turn out to be Dynare's and not MATLAB's."""

    def __init__(self, text: str, *, in_model_file: bool = False) -> None:
        self._text, self._pattern = text, _IN_MODEL_FILE if in_model_file else _PLAIN
        self._done: list[Native] = []
        self._tokens: list[str] = []
        self._written: list[str] = []
        self._open: list[str] = []
        self._breaks: dict[int, Location] = {}
        self._where: Location | None = None
        self._after_value = False

    def read_line(self, position: int, where: Location) -> int:
        """Take in the line at `position`, with its continuations, and return where the next one starts."""
        spaced = True
        while (match := self._pattern.match(self._text, position)) and match[0] != "\n":
            token, position = match[0], match.end()
            if match.lastgroup not in ("value", "other"):
                spaced = True
                continue
            is_value = match.lastgroup == "value"
            if token == ".'" or (token == "'" and self._after_value and not (spaced and self._is_listing())):
                token = "`"
            elif token == "'" and (string := _STRING.match(self._text, match.start())):
                token, position, is_value = string[0], string.end(), True
            self._add(token, is_value, spaced, self._text[position : position + 1], where)
            if len(self._tokens) == 1 and token.isidentifier() and token not in KEYWORDS:
                position = self._command(token, position)
            spaced = False
        if self._open and self._open[-1] in "[{":
            self._breaks[len(self._tokens)] = where
            self._add(";", False, False, "", where)
        else:
            self._end_statement()
        return position + 1

    def statements(self) -> Iterator[Native]:
        """Hand over all that has been read."""
        self._end_statement()
        done, self._done = self._done, []
        return iter(done)

    def _is_listing(self) -> bool:
        return bool(self._open) and self._open[-1] in "[{"

    def _command(self, name: str, position: int) -> int:
        match = _WORDS.match(self._text, position)
        if not match or not (name in _COMMANDS or re.match(r"""\s*[\w'"]""", match[0])):
            return position
        given = [word.strip("'\"").replace("'", "''") for word in _WORD.findall(match[0]) if word[:3] != "..."]
        self._tokens += ["(", *[token for word in given for token in (",", f"'{word}'")][1:], ")"]
        self._after_value = True
        self._written.append(match[0])
        return match.end()

    def _add(self, token: str, is_value: bool, spaced: bool, following: str, where: Location) -> None:
        if not self._open and self._tokens:
            first = self._tokens[0]
            # The body of `if x > 0 y = 1 end` starts and ends without a comma.
            body_starts = self._after_value and (is_value or token == "[")
            if first in _ALONE or (first in _WITH_CONDITION and body_starts) or token in ("end", "else", "elseif"):
                self._end_statement()
        if not self._open and token in (",", ";"):
            self._end_statement()
            return
        if spaced and self._after_value and self._is_listing():
            signed = token in ("+", "-") and not following.isspace()
            if is_value or signed or token in ("(", "[", "{", "@", "~", "!"):
                self._tokens.append(",")
        closed = self._open.pop() if token in (")", "]", "}") and self._open else ""
        if token in ("(", "[", "{"):
            self._open.append("@" if self._tokens[-1:] == ["@"] else token)
        self._where = self._where or where
        self._tokens.append(token)
        self._written.append(" " * spaced + ("'" if token == "`" else token))
        is_keyword = not self._open and token in KEYWORDS
        self._after_value = (is_value and not is_keyword) or token == "`" or closed in ("(", "[", "{")

    def _end_statement(self) -> None:
        if self._where:
            text = "".join(self._written).strip()
            self._done.append(Native(tuple(self._tokens), text, self._where, not self._open, self._breaks))
        self._tokens, self._written, self._open, self._breaks = [], [], [], {}
        self._where, self._after_value = None, False


def statements_of(text: str, file: str, first_line: int = 1) -> list[Native]:
    """Those of a .m file, or of a string."""
    lines, depth = text.split("\n"), 0
    for i, line in enumerate(lines):
        depth += line.strip() in ("%{", "#{")
        if depth:
            depth -= line.strip() in ("%}", "#}")
            lines[i] = ""
    text, position, number = "\n".join(lines), 0, first_line
    lexer = Lexer(text)
    while position < len(text):
        start, position = position, lexer.read_line(position, Location(file, number))
        number += text.count("\n", start, position)
    return list(lexer.statements())
