"""Statements nested in their blocks, and the functions that a file defines."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pymc_dsge.formulas.places import words
from pymc_dsge.matlab.lexer import Native, statements_of
from pymc_dsge.matlab.parser import is_name

OPENS = words("if switch for parfor while try function")
DIVIDES = words("elseif else case otherwise catch")
CLOSES = words("end endif endswitch endfor endwhile end_try_catch endfunction")

# A Native, a Block, or a statement of the language that the MATLAB is embedded in.
Item: TypeAlias = Any


@dataclass
class Block:
    """Each branch is a heading, such as `if x > 0` or `else`, with the statements under it."""

    branches: list[tuple[Native, list[Item]]] = field(default_factory=list)
    closed: bool = False

    @property
    def word(self) -> str:
        return self.branches[0][0].tokens[0]


def nest(statements: Iterable[Item]) -> list[Item]:
    top: list[Item] = []
    open_blocks: list[Block] = []
    for statement in statements:
        body = open_blocks[-1].branches[-1][1] if open_blocks else top
        tokens = statement.tokens if isinstance(statement, Native) else ("",)
        if tokens[0] in OPENS or (tokens == ("arguments",) and open_blocks and not body):
            open_blocks.append(Block([(statement, [])]))
            body.append(open_blocks[-1])
        elif tokens[0] in DIVIDES and open_blocks:
            open_blocks[-1].branches.append((statement, []))
        elif len(tokens) == 1 and tokens[0] in CLOSES and open_blocks:
            open_blocks.pop().closed = True
        else:
            body.append(statement)
    return top


@dataclass(frozen=True, eq=False)
class Function:
    """A nested one shares the variables of the function around it."""

    inputs: list[str]
    outputs: list[str]
    body: list[Item]
    home: "Unit"
    is_nested: bool


class Unit:
    """A .m file. `main` is its first function, unless it is a script."""

    def __init__(self, name: str, text: str) -> None:
        statements = statements_of(text, name)
        self.name, self.body = name, nest(statements)
        self.words = {part for statement in statements for token in statement.tokens for part in token.split(".")}
        self.globals = {token for each in statements if each.tokens[0] == "global" for token in each.tokens[1:]}
        self.functions: dict[str, Function] = {}
        pending = [(item, False) for item in reversed(self.body)]
        while pending:
            item, is_nested = pending.pop()
            if isinstance(item, Block) and item.word == "function":
                heading, body = item.branches[0]
                self._define(heading.tokens[1:], body, is_nested)
                # Without `end`, the next function only seems to be inside this one.
                pending += [(inner, item.closed) for inner in reversed(body)]
        is_script = not (statements and statements[0].tokens[0] == "function")
        self.main = None if is_script else next(iter(self.functions.values()), None)

    def _define(self, tokens: tuple[str, ...], body: list[Item], is_nested: bool) -> None:
        split = tokens.index("=") + 1 if "=" in tokens else 0
        outputs, names = ([t for t in part if is_name(t) or t == "~"] for part in (tokens[:split], tokens[split:]))
        if names:
            self.functions.setdefault(names[0], Function(names[1:], outputs, body, self, is_nested))
