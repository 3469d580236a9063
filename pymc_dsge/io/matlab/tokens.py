"""The words of a .m script. Inside brackets, spaces and line ends become commas and semicolons."""

import re
from typing import NamedTuple

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits


class Token(NamedTuple):
    kind: str  # "number", "name", "string", "end of file", or the symbol itself
    text: str
    line: int


_TOKEN = re.compile(
    r"""(?P<space>[^\S\n]+|\.\.\.[^\n]*\n?)
      | (?P<comment>[%#][^\n]*)
      | (?P<number>(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<symbol>\.[*/^']|[=~!<>]=|\+\+|--|\n|.)""",
    re.VERBOSE,
)
_STRING = re.compile(r"""'(?:[^'\n]|'')*'|"[^"\n]*\"""")
_COMMAND = re.compile(r"[ \t]+(?![ \t=(])([^\n;,%#]*)")
_ENDS_VALUE = {"number", "name", "string", ")", "]", "}", "'", ".'"}
_BEGINS_VALUE = {"number", "name", "string", "(", "[", "{"}
# Written without brackets, as in `load us.dat`, these take words and not expressions.
_COMMANDS = {
    "load",
    "clear",
    "clearvars",
    "close",
    "format",
    "save",
    "hold",
    "grid",
    "warning",
    "disp",
    "axis",
}


def tokenize(text: str, source: str) -> list[Token]:
    text = _without_block_comments(text)
    tokens = [Token(";", ";", 1)]
    brackets: list[str] = []
    at, line, spaced = 0, 1, False
    while match := _TOKEN.match(text, at):
        kind, word, previous = str(match.lastgroup), match[0], tokens[-1].kind
        if kind in ("space", "comment"):
            at, line, spaced = match.end(), line + word.endswith("\n"), True
            continue
        listed = bool(brackets) and brackets[-1] != "("
        parted = listed and spaced and previous in _ENDS_VALUE
        if word == '"' or (word == "'" and (parted or previous not in _ENDS_VALUE)):
            if not (match := _STRING.match(text, at)):
                raise DataError(f"{source}, line {line}: a quotation mark is opened and not closed.")
            kind, word = "string", match[0][1:-1].replace("''", "'")
        elif kind == "symbol":
            kind = ";" if word == "\n" else word.replace("!", "~")
        at, spaced = match.end(), False
        # [1 -2] has two elements, [1 - 2] has one.
        if parted and (kind in _BEGINS_VALUE or (kind in ("+", "-", "~") and not text[at : at + 1].isspace())):
            tokens.append(Token(",", " ", line))
        tokens.append(Token(kind, word, line))
        line += word == "\n"
        if kind in ("(", "[", "{"):
            brackets.append(kind)
            if len(brackets) > limits.NESTING:
                raise DataError(f"{source}, line {line}: brackets nest beyond the limit of {limits.NESTING}.")
        elif kind in (")", "]", "}") and brackets:
            brackets.pop()
        is_command = kind == "name" and word in _COMMANDS and not brackets and previous in (";", ",")
        if is_command and (command := _COMMAND.match(text, at)):
            tokens += [Token("string", part.strip("'\""), line) for part in command[1].split()]
            at = command.end()
    return [*tokens, Token("end of file", "the end of the file", line)]


def _without_block_comments(text: str) -> str:
    lines, depth = text.split("\n"), 0
    for i, line in enumerate(lines):
        depth += line.strip() in ("%{", "#{")
        if depth:
            depth -= line.strip() in ("%}", "#}")
            lines[i] = ""
    return "\n".join(lines)
