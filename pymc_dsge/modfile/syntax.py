"""Syntax trees of the pieces of a model file, with the parsers' errors put into words."""

import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from lark import Token, Tree, UnexpectedCharacters, UnexpectedToken

from pymc_dsge.errors import ModelFileError
from pymc_dsge.formulas.places import check, excerpt, fault
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.parsers import Language, parser
from pymc_dsge.modfile.source import Chunk

T = TypeVar("T")
# A lark.Tree. The grammar, not a type, says which children are tokens, trees or None.
Syntax = Any

_BRACKET = re.compile(r"[][()]")


def parse(language: Language, start: str, chunk: Chunk) -> Syntax:
    _check_nesting(chunk)
    try:
        return parser(language).parse(chunk.text, start=start)
    except UnexpectedCharacters as error:
        raise _syntax_error(language, chunk, error.char, error.pos_in_stream or 0) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise _syntax_error(language, chunk, "", len(chunk.text.rstrip())) from None
        # Lark names a stray token by any terminal that fits, and that may take in more than one word.
        word = re.match(r"[\w.]+|.", error.token, re.DOTALL)
        raise _syntax_error(language, chunk, word[0] if word else "", error.token.start_pos or 0) from None


def _check_nesting(chunk: Chunk) -> None:
    if chunk.text.count("(") + chunk.text.count("[") > limits.BRACKET_DEPTH:
        depth = 0
        for bracket in _BRACKET.findall(chunk.text):
            depth += 1 if bracket in "([" else -1
            check(depth, limits.BRACKET_DEPTH, "the nesting of brackets", chunk.where)


def _syntax_error(language: Language, chunk: Chunk, found: str, position: int) -> ModelFileError:
    text, before = chunk.text, chunk.text[:position]
    line = before.count("\n") + 1
    last_line = before.rstrip().count("\n") + 1
    unclosed = text.count("(") - text.count(")")
    hint = ""
    if not found.isascii():
        hint = " Only ASCII characters may stand outside comments and quotes."
    elif unclosed:
        hint = " A parenthesis is not closed." if unclosed > 0 else " There is one ')' too many."
    elif found == "^":
        hint = " A power of a power needs parentheses: (a^b)^c or a^(b^c)."
    elif language == "dynare" and found and before.strip() and last_line < line:
        hint = f" Is a ';' missing at the end of line {chunk.on_line(last_line).line}?"
    elif language == "dynare" and found == "=" and line > 1:
        hint = " Is a ';' missing on an earlier line?"
    elif language == "macro" and found in (";", "%", "'"):
        hint = " Macro directives take no ';', their comments start with //, and their strings with \"."
    context = excerpt(text.split("\n")[line - 1])
    what = f"unexpected '{excerpt(found) or ascii(found)}'" if found else "the statement ends too early"
    return fault(chunk.on_line(line), f"syntax error: {what}{f' in `{context}`' if context else ''}.{hint}")


def fold_tree(root: Syntax, visit: Callable[[Syntax, list[Any]], T]) -> T:
    """Return `visit(tree, children)` at the root, with subtrees replaced by their results. No recursion."""
    results: dict[int, T] = {}
    for tree in reversed(list(subtrees(root))):
        children = [results.pop(id(child)) if isinstance(child, Tree) else child for child in tree.children]
        results[id(tree)] = visit(tree, children)
    return results[id(root)]


def subtrees(root: Syntax) -> Iterator[Syntax]:
    """Every tree under the root, parents first and from right to left."""
    stack = [root]
    while stack:
        tree = stack.pop()
        yield tree
        stack.extend(child for child in tree.children if isinstance(child, Tree))


def first_token(tree: Syntax) -> Token:
    while isinstance(tree, Tree):
        tree = tree.children[0]
    return tree


def number(token: str) -> float:
    """The value of a numeral, which may have Fortran's d for its exponent."""
    return float(token.lower().replace("d", "e"))
