"""The lines of one file, nested by their @#if and @#for directives."""

import re
from dataclasses import dataclass, field

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.places import Location, fault, words
from pymc_dsge.modfile.source import split_lines

_DIRECTIVE = re.compile(r"[ \t]*@#[ \t]*([A-Za-z]*)")
_CONTINUED = re.compile(r"\\\\[ \t]*(//.*)?$")
_ENDS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SIMPLE = words("define include includepath echo error echomacrovars line")
_ALL = _SIMPLE | words("elseif else endif endfor") | _ENDS.keys()


@dataclass
class Line:
    """Text, if `directive` is empty. An @#if or @#for has `branches`, the first of which is itself."""

    directive: str
    text: str
    where: Location
    branches: list[tuple["Line", list["Line"]]] = field(default_factory=list)


def read_lines(text: str, file: str) -> list[Line]:
    top: list[Line] = []
    open_blocks: list[Line] = []
    numbered = enumerate(split_lines(text, file), start=1)
    for number, content in numbered:
        where = Location(file, number)
        body = open_blocks[-1].branches[-1][1] if open_blocks else top
        if not (match := _DIRECTIVE.match(content)):
            body.append(Line("", content, where))
            continue
        parts = [content[match.end() :]]
        while continued := _CONTINUED.search(parts[-1]):
            parts[-1:] = [parts[-1][: continued.start()], next(numbered, (0, ""))[1]]
        line = Line(match[1].lower(), " ".join(parts), where)
        if line.directive not in _ALL:
            raise fault(where, f"unknown macro directive '@#{match[1]}'.{did_you_mean(match[1], _ALL)}")
        if line.directive in _SIMPLE:
            body.append(line)
        elif line.directive in _ENDS:
            line.branches.append((line, []))
            body.append(line)
            open_blocks.append(line)
        else:
            _continue_block(line, open_blocks)
    if open_blocks:
        block = open_blocks[-1]
        raise fault(block.where, f"this @#{block.directive} has no @#{_ENDS[block.directive]}.")
    return top


def _continue_block(line: Line, open_blocks: list[Line]) -> None:
    word, is_end = line.directive, line.directive.startswith("end")
    if not open_blocks:
        raise fault(line.where, f"this @#{word} has no @#{'for' if word == 'endfor' else 'if'} before it.")
    block = open_blocks[-1]
    last = block.branches[-1][0]
    if _ENDS[block.directive] != (word if is_end else "endif") or (last.directive == "else" and not is_end):
        raise fault(line.where, f"this @#{word} does not fit the @#{last.directive} at line {last.where.line}.")
    if word != "elseif" and line.text.partition("//")[0].strip(" \t;"):
        raise fault(line.where, f"syntax error: nothing may follow @#{word} on its line.")
    if is_end:
        open_blocks.pop()
    else:
        block.branches.append((line, []))
