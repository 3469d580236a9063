"""Expanded text, cut into Dynare's statements and MATLAB's.

As in Dynare, a statement that starts with a keyword or a declared name runs to its semicolon, and anything
else is MATLAB to the end of its line. So in `h = 1; alpha = 2;` even the second half is MATLAB.
"""

import re
from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import Location, excerpt, fault, words
from pymc_dsge.matlab.lexer import Lexer, Native
from pymc_dsge.modfile.keywords import BLOCKS, KEYWORDS
from pymc_dsge.modfile.source import Chunk

ASSIGNMENT = "="
PRIOR = ".prior"

_COMMENT = r"(?:%|//)[^\n]*|/\*.*?\*/"
_BLANK = re.compile(rf"(?:[\s;]+|{_COMMENT})*+", re.DOTALL)
_PIECE = re.compile(rf"""(?P<comment>{_COMMENT})|/\*|'[^']*'|"[^"\n]*"|\$[^$]*\$|[;\]]""", re.DOTALL)
_WORD = re.compile(r"([A-Za-z_]\w*)[ \t]*(=(?!=)|\.(?=[A-Za-z])|\{)?", re.ASCII)
_PRIOR = re.compile(
    r"(?:(?:std|corr)\s*\([\w\s,]{1,200}\)|\[[\w\s,]{1,500}\]|\w+)(?:\.\w+)?\.(?:prior|options|subsamples)\s*\("
)
_END_OF_VERBATIM = re.compile(r"(?<![\w(:,])end\s*;", re.IGNORECASE)
_MATLAB_BLOCK_COMMENT = re.compile(r"%\{[ \t]*\n.*?(?:\n[ \t]*%\}|\Z)", re.DOTALL)
_NEVER_ENTRIES = BLOCKS | words("steady check stoch_simul estimation varobs varexo parameters")


@dataclass(frozen=True, eq=False)
class Statement:
    """A command, or a block with its entries. `error` is to be raised only if the statement matters."""

    keyword: str
    where: Location
    head: Chunk
    entries: tuple[Chunk, ...] = ()
    error: ModelFileError | None = None


class Scanner:
    """Iterates over statements. `declared` must take in each declaration before the next statement is read."""

    def __init__(self, lines: Sequence[str], origins: Sequence[Location], declared: Container[str]) -> None:
        self._text = "\n".join(lines)
        self._origins = origins
        self._declared = declared
        self._line_ends = [match.start() for match in re.finditer("\n", self._text)]
        self._position = 0

    def __iter__(self) -> Iterator[Statement | Native]:
        lexer = Lexer(self._text, in_model_file=True)
        while self._skip_blanks():
            keyword = self._keyword()
            if keyword is None:
                self._position = lexer.read_line(self._position, self._where())
                continue
            yield from lexer.statements()
            if keyword == "verbatim":
                yield from self._verbatim()
            else:
                yield self._statement(keyword)
        yield from lexer.statements()

    def _line(self) -> int:
        return bisect_left(self._line_ends, self._position)

    def _where(self) -> Location:
        return self._origins[self._line()]

    def _skip_blanks(self) -> bool:
        if blank := _BLANK.match(self._text, self._position):
            self._position = max(blank.end(), self._position)
        return self._position < len(self._text)

    def _keyword(self) -> str | None:
        """The kind of Dynare statement that starts here, or None for MATLAB."""
        if self._text.startswith("/*", self._position):
            return "/*"
        if _PRIOR.match(self._text, self._position):
            return PRIOR
        match = _WORD.match(self._text, self._position)
        if not match:
            return None
        word, following = match.groups()
        keyword = word.lower()
        if keyword == "sigma_e":
            # Many a model has a parameter called sigma_e.
            is_keyword = word == "Sigma_e" and following == "=" and word not in self._declared
        else:
            is_keyword = keyword in KEYWORDS and not following
        if is_keyword:
            self._position = match.end(1)
            return keyword
        return ASSIGNMENT if word in self._declared else None

    def _statement(self, keyword: str) -> Statement:
        where = self._where()
        statement = Statement(keyword, where, Chunk("", [where]))
        try:
            statement = replace(statement, head=self._chunk(to_bracket=keyword == "sigma_e"))
            if keyword in BLOCKS:
                statement = replace(statement, entries=tuple(self._entries(keyword, where)))
        except ModelFileError as error:
            return replace(statement, error=error)
        return statement

    def _chunk(self, to_bracket: bool = False) -> Chunk:
        """The text up to the next semicolon, with comments blanked and line breaks kept."""
        start, line, pieces = self._position, self._line(), []
        for match in _PIECE.finditer(self._text, start):
            if match["comment"]:
                pieces += [self._text[start : match.start()], " " + "\n" * match[0].count("\n")]
                start = match.end()
            elif match[0] == "/*":
                self._position = match.start()
                where, self._position = self._where(), len(self._text)
                raise fault(where, "this /* comment is never closed with */.")
            elif match[0] == "]":
                to_bracket = False
            elif match[0] == ";" and not to_bracket:
                self._position = match.end()
                return Chunk("".join([*pieces, self._text[start : match.start()]]), self._origins, line)
        rest, self._position = excerpt(self._text[self._position :]), len(self._text)
        raise fault(self._origins[line], f"syntax error: a ';' is missing{f' after `{rest}`' if rest else ''}.")

    def _entries(self, keyword: str, where: Location) -> Iterator[Chunk]:
        while self._skip_blanks():
            start = self._position
            entry = self._chunk()
            text = entry.text.strip().lower()
            if text == "end":
                return
            if re.search(r"\send\Z", text):
                raise fault(entry.where, "syntax error: a ';' is missing before 'end'.")
            if re.match(r"end\s", text):
                raise fault(entry.where, "syntax error: a ';' is missing after 'end'.")
            first = re.match(r"\w+(?=\s*(\(|\Z)|\s+\w)", entry.text)
            is_own = first and (first[0] in self._declared or (first[0] == "varexo" and "irf" in keyword))
            if first and first[0] in _NEVER_ENTRIES and not is_own:
                self._position = start
                raise fault(where, f"the {keyword} block has no 'end;' before {first[0]} at {entry.where}.")
            yield entry
        raise fault(where, f"the {keyword} block that starts here has no 'end;'.")

    def _verbatim(self) -> Iterator[Native]:
        self._skip_blanks()
        end = _END_OF_VERBATIM.search(self._text, self._position)
        start, stop = self._position, end.start() if end else len(self._text)
        body = self._text[start:stop]
        lexer = Lexer(body, in_model_file=True)
        while self._position < stop:
            if comment := _MATLAB_BLOCK_COMMENT.match(body, self._position - start):
                self._position = start + comment.end()
            elif self._text[self._position].isspace():
                self._position += 1
            else:
                self._position = start + lexer.read_line(self._position - start, self._where())
        self._position = end.end() if end else stop
        return lexer.statements()
