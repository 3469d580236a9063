"""A statement's tokens as a tree of tuples, each of which begins with its kind.

    ("value", v)  ("name", name)  ("colon",)  ("end",)  ("handle", name)  ("lambda", parameters, body, names used)
    ("index", base, [("(" or "{", arguments) or (".", field)])   ("chain", first, [(operator, operand)])
    ("unary", operator, x)   ("transpose", x)   ("range", first, step, last)   ("[" or "{", [(elements, line)])

A chain is worked out from left to right, so that a long sum is not deep.
"""

from typing import Any, TypeAlias

import numpy as np

from pymc_dsge.formulas.places import Location
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.values import number

Node: TypeAlias = tuple[Any, ...]

# From the loosest binding to the tightest. Signs and powers bind tighter still.
_LEVELS = ["||", "&&", "|", "&", "< <= > >= == ~= !=", ":", "+ -", "* / \\ .* ./ .\\"]
_LEVEL = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_SIGNS = ("+", "-", "~", "!")


def is_name(token: str) -> bool:
    return token[:1].isascii() and token[:1].isidentifier()


def equals_signs(tokens: tuple[str, ...]) -> list[int]:
    places, depth = [], 0
    for place, token in enumerate(tokens):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "=" and depth == 0:
            places.append(place)
    return places


def expression(statement: Native, start: int = 0, stop: int | None = None) -> Node:
    """Of the tokens from `start` up to `stop`. Raises ValueError."""
    parser = _Parser(statement, start, stop)
    node = parser.expression()
    parser.expect("")
    return node


def targets(statement: Native, stop: int) -> list[Node | None]:
    """What stands before an equals sign: names, perhaps indexed, and None for a tilde."""
    parser = _Parser(statement, 0, stop)
    found: list[Node | None] = []
    if parser.accept("["):
        while not parser.accept("]"):
            if not parser.accept(",", ";"):
                found.append(None if parser.accept("~") else parser.indexed())
    else:
        found.append(parser.indexed())
    parser.expect("")
    if not all(node is None or node[0] == "name" or (node[0] == "index" and node[1][0] == "name") for node in found):
        raise ValueError("only a variable can be assigned to")
    return found


class _Parser:
    def __init__(self, statement: Native, start: int, stop: int | None) -> None:
        self._tokens, self._breaks, self._at, self._depth = statement.tokens[:stop], statement.breaks, start, 0

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead] if self._at + ahead < len(self._tokens) else ""

    def accept(self, *tokens: str) -> str | None:
        if (token := self.peek()) not in tokens:
            return None
        self._at += 1
        return token

    def expect(self, *tokens: str) -> str:
        if (token := self.accept(*tokens)) is None:
            raise ValueError(f"'{self.peek() or 'the end of the line'}' is not understood here")
        return token

    def expression(self, loosest: int = 0) -> Node:
        left, links = self._signed(), []
        while (level := _LEVEL.get(operator := self.peek(), -1)) >= loosest:
            self._at += 1
            right = self.expression(level + 1)
            if operator != ":":
                links.append(("!=" if operator == "~=" else operator, right))
                continue
            step, last = (right, self.expression(level + 1)) if self.accept(":") else (("value", number(1)), right)
            left, links = ("range", ("chain", left, links), step, last), []
        return ("chain", left, links) if links else left

    def _signed(self, *, exponent: bool = False) -> Node:
        signs = []
        while sign := self.accept(*_SIGNS):
            signs.append(sign)
        node = self.indexed()
        while not exponent and (operator := self.accept("^", ".^", "`")):
            node = (
                ("transpose", node) if operator == "`" else ("chain", node, [(operator, self._signed(exponent=True))])
            )
        for sign in reversed(signs):
            is_numeral = sign == "-" and node[0] == "value" and isinstance(node[1], np.ndarray)
            node = ("value", -node[1]) if is_numeral else ("unary", sign, node)
        return node

    def indexed(self) -> Node:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise ValueError(f"brackets nest beyond the limit of {limits.NESTING}")
        steps: list[tuple[str, Any]] = []
        if is_name(self.peek()) and self.peek() != "end":
            name, *fields = self._name().split(".")
            node: Node = ("name", name)
            steps = [(".", ("value", field)) for field in fields]
        else:
            node = self._primary()
        while node[0] in ("name", "{") and (opening := self.accept("(", "{", ".")):
            if opening != ".":
                steps.append((opening, self._arguments(")" if opening == "(" else "}")))
            elif self.accept("("):
                steps.append((".", self.expression()))
                self.expect(")")
            else:
                steps += [(".", ("value", field)) for field in self._name().split(".")]
        self._depth -= 1
        return ("index", node, steps) if steps else node

    def _name(self) -> str:
        return self.expect(*([self.peek()] if is_name(self.peek()) else []))

    def _arguments(self, closing: str) -> list[Node]:
        found: list[Node] = []
        if self.accept(closing):
            return found
        while not found or self.expect(",", closing) == ",":
            found.append(("colon",) if self.peek(1) in (",", closing) and self.accept(":") else self.expression())
        return found

    def _primary(self) -> Node:
        token = self.peek()
        if len(token) > 1 and token[0] in "'\"":
            self._at += 1
            return "value", token[1:-1].replace("''", "'") if token[0] == "'" else token[1:-1]
        if token.lstrip(".")[:1].isdigit() and token.isascii():
            self._at += 1
            return "value", number(float(token.lower().replace("d", "e")))
        match self.expect("end", "(", "[", "{", "@"):
            case "end":
                return ("end",)
            case "(":
                node = self.expression()
                self.expect(")")
                return "chain", node, []
            case "@":
                return self._function()
        return token, self._rows("]" if token == "[" else "}")

    def _function(self) -> Node:
        if not self.accept("("):
            return "handle", self._name()
        parameters = []
        while not self.accept(")"):
            if not self.accept(","):
                parameters.append(self.accept("~") or self._name())
        start, body = self._at, self.expression()
        return "lambda", tuple(parameters), body, {token.partition(".")[0] for token in self._tokens[start : self._at]}

    def _rows(self, closing: str) -> list[tuple[list[Node], Location | None]]:
        rows: list[tuple[list[Node], Location | None]] = []
        row: list[Node] = []
        while True:
            line = self._breaks.get(self._at)
            if end := self.accept(";", closing):
                rows += [(row, line or self._breaks.get(self._at))] if row else []
                row = []
                if end == closing:
                    return rows
            elif not self.accept(","):
                row.append(self.expression())
                if self.peek() not in (";", closing):
                    self.expect(",")
