"""MATLAB's if, switch, for, while and try.

Where a condition cannot be evaluated, every branch is gone through once, in doubt: what it sets is then unknown.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from pymc_dsge.formulas.places import Location, check, excerpt, fault, words
from pymc_dsge.matlab import limits
from pymc_dsge.matlab.arithmetic import elementwise, tidy, truth
from pymc_dsge.matlab.blocks import CLOSES, DIVIDES, Block, Item
from pymc_dsge.matlab.evaluator import Evaluator
from pymc_dsge.matlab.faults import Raised, UnknownValueError
from pymc_dsge.matlab.lexer import Native
from pymc_dsge.matlab.tracing import Tracer
from pymc_dsge.matlab.values import Cell, Struct, Value, numeric

_JUMPS = words("break continue return")


class Jump(Exception):
    """break, continue or return."""


class Flow(Evaluator):
    """`doubt` says why it is not known whether this point is reached. `catchers` counts those who await an error."""

    def __init__(self, where: Location) -> None:
        super().__init__(where)
        self.doubt: UnknownValueError | None = None
        self.catchers = 0
        self.last_unknown: UnknownValueError | None = None
        self.tracer: Tracer | None = None
        self._depth, self._in_known_loop = 0, False

    def execute(self, item: Item) -> None:
        """Carry out one statement."""
        raise NotImplementedError

    def heading_value(self, heading: Native, start: int, stop: int | None = None) -> Value:
        """The value of a heading's tokens, or why it cannot be known."""
        raise NotImplementedError

    def write(self, name: str, value: Value) -> None:
        self.holder(name)[name] = self.doubt or value

    def attempt(self, action: Callable[[], None]) -> None:
        """For whoever can go on after a fault."""
        action()

    def run(self, items: list[Item]) -> None:
        for item in items:
            word = item.tokens[0] if isinstance(item, Native) else ""
            if isinstance(item, Block):
                self._block(item)
            elif word in _JUMPS:
                if not self.doubt:
                    raise Jump(word)
                # A jump that may or may not happen leaves all that follows it unknown.
                if word == "return" or self._in_known_loop:
                    self._fail(self.doubt)
            elif word in CLOSES or word in DIVIDES:
                self._fail(fault(item.where, f"syntax error: this '{word}' belongs to no block."))
            else:
                self.attempt(partial(self.execute, item))

    def run_to_return(self, items: list[Item]) -> None:
        outer, self._in_known_loop = self._in_known_loop, False
        try:
            with self.deeper(self.where, "the nesting of MATLAB calls"):
                self.run(items)
        except Jump:
            return
        finally:
            self._in_known_loop = outer

    def _fail(self, error: Exception) -> None:
        def fail() -> None:
            raise error.with_traceback(None)

        self.attempt(fail)

    @contextmanager
    def deeper(self, where: Location, what: str) -> Iterator[None]:
        check(self._depth + 1, limits.NESTING, what, where)
        doubt, self._depth = self.doubt, self._depth + 1
        try:
            yield
        finally:
            self.doubt, self._depth = doubt, self._depth - 1

    def _block(self, block: Block) -> None:
        heading, body = block.branches[0]
        if block.word in ("function", "arguments"):
            return
        with self.deeper(heading.where, "the nesting of MATLAB blocks"):
            if block.word == "try":
                self._try(block)
            elif block.word in ("if", "switch"):
                self._choice(block)
            else:
                self._loop(heading, body)
        if not block.closed:
            self._fail(fault(heading.where, f"syntax error: this '{block.word}' has no 'end'."))

    def _try(self, block: Block) -> None:
        (heading, body), *handlers = block.branches
        earlier, caught = self.last_unknown, None
        self.catchers += 1
        try:
            for item in body:
                self.run([item])
                if self.last_unknown is not earlier and not self.doubt:
                    reason = "the model depends on whether this `try` meets an error, which cannot be told: "
                    reason += str(self.last_unknown)
                    self.doubt = self.doubted(UnknownValueError(f"{heading.where}: {reason}"))
        except Raised as error:
            caught = error
        finally:
            self.catchers -= 1
        for catch, handler in handlers if caught or self.doubt else ():
            if len(catch.tokens) == 2:
                report = {"message": str(caught), "identifier": getattr(caught, "identifier", "")}
                self.write(catch.tokens[1], Struct.partial("an error has only its message and identifier", report))
            self.run(handler)

    def doubted(self, doubt: UnknownValueError) -> UnknownValueError:
        """For whoever cannot go on in doubt."""
        return doubt

    def _test(self, heading: Native, test: Callable[[], bool]) -> bool:
        """True too if it cannot be told, which starts a doubt."""
        try:
            self.budget.spend(heading.where, limits.OPERATION)
            is_taken = bool(self.doubt) or test()
            if self.tracer:
                self.tracer.steered()
            return is_taken
        except (UnknownValueError, ValueError) as error:
            if isinstance(error, Raised) and self.catchers:
                raise
            reason = excerpt(str(error).removeprefix(f"{heading.where}: ").rstrip(".?"), 300)
            what = f"the model depends on `{excerpt(heading.text)}`, which cannot be evaluated"
            self.doubt = self.doubted(UnknownValueError(f"{heading.where}: {what} ({reason})."))
            return True

    def _choice(self, block: Block) -> None:
        switch = block.branches[0][0] if block.word == "switch" else None
        for heading, body in block.branches[bool(switch) :]:
            if self._test(switch or heading, partial(self._is_taken, heading, switch)):
                self.run(body)
                if not self.doubt:
                    return

    def _is_taken(self, heading: Native, switch: Native | None) -> bool:
        if heading.tokens[0] in ("else", "otherwise"):
            return True
        value = self.heading_value(heading, 1)
        if not switch:
            return bool(truth(value))
        subject = self.heading_value(switch, 1)
        for case in value.flat if isinstance(value, Cell) else [value]:
            if isinstance(subject, str) or isinstance(case, str):
                if isinstance(subject, str) and isinstance(case, str) and subject == case:
                    return True
                numeric(case if isinstance(subject, str) else subject)
            elif truth(elementwise("==", subject, case)):
                return True
        return False

    def _loop(self, heading: Native, body: list[Item]) -> None:
        bracketed = heading.tokens[1:2] == ("(",) and heading.tokens[3:4] == ("=",)
        is_counted = heading.tokens[0] != "while" and heading.tokens[2 + bracketed : 3 + bracketed] == ("=",)
        counter = heading.tokens[1 + bracketed] if is_counted else None
        turns = self._turns(heading, counter, 3 + bracketed, -1 if bracketed else None)
        outer = self._in_known_loop
        try:
            while self._test(heading, partial(next, turns, False)):
                self._in_known_loop = not self.doubt
                if self.doubt:
                    if counter:
                        self.write(counter, self.doubt)
                    self.run(body)
                    return
                try:
                    self.run(body)
                except Jump as jump:
                    if jump.args[0] == "return":
                        raise
                    if jump.args[0] == "break":
                        return
        finally:
            self._in_known_loop = outer

    def _turns(self, heading: Native, counter: str | None, start: int, stop: int | None) -> Iterator[bool]:
        if counter is None:
            while self._is_taken(heading, None):
                yield True
            return
        values = self.heading_value(heading, start, stop)
        items = values.items if isinstance(values, Cell) else numeric(values)
        if isinstance(values, str) or (isinstance(values, Cell) and values.kind == "characters"):
            raise ValueError("a loop over characters is not supported")
        for j in range(items.shape[1] if items.size else 0):
            column = items[:, j : j + 1]
            self.write(counter, Cell(column) if isinstance(values, Cell) else tidy(column))
            yield True
