"""MATLAB's if, switch, for, while and try, which govern the Dynare statements inside them too."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.keywords import words
from pymc_dsge.modfile.matlab import arrays
from pymc_dsge.modfile.matlab.evaluate import UnknownValueError, Value, known
from pymc_dsge.modfile.matlab.lexer import Native
from pymc_dsge.modfile.matlab.statements import Interpreter
from pymc_dsge.modfile.scanner import Statement
from pymc_dsge.modfile.source import excerpt, fault

_OPENS = words("if switch for parfor while try function")
_DIVIDES = words("elseif else case otherwise catch")
_CLOSES = words("end endif endswitch endfor endwhile end_try_catch endfunction")
_JUMPS = words("break continue return")


@dataclass
class Block:
    """Each branch is a heading, such as `if x > 0` or `else`, with the statements under it."""

    branches: list[tuple[Native, list["Item"]]] = field(default_factory=list)
    closed: bool = False


Item = Statement | Native | Block
Doubt = UnknownValueError | None
# A statement to carry out, or a fault met on the way to one.
Step = tuple[Statement | Native | ModelFileError, Doubt]


class _Jump(Exception):
    """break, continue or return."""


def nest(statements: Iterable[Statement | Native]) -> list[Item]:
    top: list[Item] = []
    open_blocks: list[Block] = []
    for statement in statements:
        body = open_blocks[-1].branches[-1][1] if open_blocks else top
        if isinstance(statement, Statement):
            body.append(statement)
        elif statement.tokens[0] in _OPENS:
            open_blocks.append(Block([(statement, [])]))
            body.append(open_blocks[-1])
        elif statement.tokens[0] in _DIVIDES and open_blocks:
            open_blocks[-1].branches.append((statement, []))
        elif len(statement.tokens) == 1 and statement.tokens[0] in _CLOSES and open_blocks:
            open_blocks.pop().closed = True
        else:
            body.append(statement)
    return top


class Flow:
    """Yields statements in the order that MATLAB reaches them; each must be carried out before the next.

    Where a condition cannot be evaluated, every branch is yielded once, in doubt.
    """

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._in_known_loop = False

    def steps(self, items: list[Item]) -> Iterator[Step]:
        try:
            yield from self._body(items, None, 0)
        except _Jump:
            return

    def _body(self, items: list[Item], doubt: Doubt, depth: int) -> Iterator[Step]:
        for item in items:
            if isinstance(item, Block):
                yield from self._block(item, doubt, depth + 1)
            elif isinstance(item, Statement):
                yield item, doubt
            elif (word := item.tokens[0]) in _JUMPS:
                if not doubt:
                    raise _Jump(word)
                # A jump that may or may not happen leaves all that follows it unknown.
                if word == "return" or self._in_known_loop:
                    yield doubt, None
            elif word in _CLOSES or word in _DIVIDES:
                yield fault(item.where, f"syntax error: this '{word}' belongs to no block."), None
            else:
                yield item, doubt

    def _block(self, block: Block, doubt: Doubt, depth: int) -> Iterator[Step]:
        heading, body = block.branches[0]
        word = heading.tokens[0]
        limits.check(depth, limits.BLOCK_DEPTH, "the nesting of MATLAB blocks", heading.where)
        if word == "function":
            return
        if word == "try":
            reason = "the model depends on whether this `try` meets an error, which cannot be told."
            for _, branch in block.branches:
                yield from self._body(branch, doubt or UnknownValueError(f"{heading.where}: {reason}"), depth)
        elif word in ("if", "switch"):
            yield from self._choice(block, doubt, depth)
        else:
            yield from self._loop(heading, body, doubt, depth)
        if not block.closed:
            yield fault(heading.where, f"syntax error: this '{word}' has no 'end'."), None

    def _choice(self, block: Block, doubt: Doubt, depth: int) -> Iterator[Step]:
        switch = block.branches[0][0] if block.branches[0][0].tokens[0] == "switch" else None
        for heading, body in block.branches[bool(switch) :]:
            try:
                if not doubt and not self._is_taken(heading, switch):
                    continue
            except (UnknownValueError, ValueError) as error:
                doubt = _doubt(switch or heading, error)
            yield from self._body(body, doubt, depth)
            if not doubt:
                return

    def _is_taken(self, heading: Native, switch: Native | None) -> bool:
        if heading.tokens[0] in ("else", "otherwise"):
            return True
        value = self._value(heading.tokens[1:], heading).data
        if switch:
            cases = value.items if isinstance(value, arrays.Array) and value.is_cell else [value]
            return self._value(switch.tokens[1:], switch).data in cases
        if math.isnan(arrays.scalar(value)):
            raise ValueError("it is NaN")
        return value != 0

    def _value(self, tokens: tuple[str, ...], heading: Native) -> Value:
        self._interpreter.state.budget.spend(heading.where)
        return known(self._interpreter.value(tokens, heading))

    def _loop(self, heading: Native, body: list[Item], doubt: Doubt, depth: int) -> Iterator[Step]:
        tokens = heading.tokens[1:]
        if tokens[:1] == ("(",) and tokens[2:3] == ("=",):
            tokens = tokens[1:-1]
        counter = tokens[0] if heading.tokens[0] != "while" and tokens[1:2] == ("=",) else None
        outer, self._in_known_loop = self._in_known_loop, not doubt
        turns = iter(()) if doubt else self._turns(heading, counter, tokens[2:])
        try:
            while not doubt:
                try:
                    if not next(turns, False):
                        return
                except (UnknownValueError, ValueError) as error:
                    doubt = _doubt(heading, error)
                    break
                try:
                    yield from self._body(body, None, depth)
                except _Jump as jump:
                    if jump.args[0] == "return":
                        raise
                    if jump.args[0] == "break":
                        return
            self._in_known_loop = False
            if counter:
                self._interpreter.store(counter, doubt)
            yield from self._body(body, doubt, depth)
        finally:
            self._in_known_loop = outer

    def _turns(self, heading: Native, counter: str | None, tokens: tuple[str, ...]) -> Iterator[bool]:
        if counter is None:
            while self._is_taken(heading, None):
                yield True
            return
        values = self._value(tokens, heading)
        array = arrays.as_array(values.data)
        for column in range(array.columns):
            self._interpreter.state.budget.spend(heading.where)
            self._interpreter.store(counter, Value(arrays.index(array, [arrays.ALL, column + 1.0]), values.sources))
            yield True


def _doubt(heading: Native, error: Exception) -> UnknownValueError:
    reason = str(error).removeprefix(f"{heading.where}: ").rstrip(".?")
    what = f"the model depends on `{excerpt(heading.text)}`, which cannot be evaluated"
    return UnknownValueError(f"{heading.where}: {what} ({excerpt(reason, 300)}).")
