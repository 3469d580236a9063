"""The value of a MATLAB expression, worked out as its tokens are read."""

import numpy as np

from pymc_dsge.errors import did_you_mean
from pymc_dsge.io import limits
from pymc_dsge.io.matlab import arrays
from pymc_dsge.io.matlab.functions import FUNCTIONS, REARRANGING
from pymc_dsge.io.matlab.tokens import Token
from pymc_dsge.io.matlab.workspace import Value, Workspace

# From the loosest binding to the tightest. Signs and powers bind tighter still.
_LEVELS = [("|",), ("&",), ("<", "<=", ">", ">=", "==", "~="), (":",), ("+", "-"), ("*", "/", ".*", "./")]
_LEVEL = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}


class Evaluator:
    """Raises ValueError for whatever it does not understand; `line` then tells where."""

    def __init__(self, tokens: list[Token]) -> None:
        self.variables: Workspace = {}
        self._tokens = tokens
        self._at = 1
        self._ends: list[int] = []
        self._numbers_made = 0

    @property
    def line(self) -> int:
        return self._tokens[self._at - 1].line

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._at + ahead, len(self._tokens) - 1)]

    def advance(self) -> Token:
        token = self.peek()
        self._at = min(self._at + 1, len(self._tokens))
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.advance() if self.peek().kind in kinds else None

    def expect(self, *kinds: str) -> Token:
        token = self.advance()
        if token.kind not in kinds:
            found = "the end of the line" if token.text == "\n" else token.text
            raise ValueError(f"'{found}' is not understood here")
        return token

    def charge(self, array: np.ndarray) -> np.ndarray:
        self._numbers_made += array.size
        if self._numbers_made > limits.SCRIPT_NUMBERS:
            raise ValueError(f"the script computes more than the limit of {limits.SCRIPT_NUMBERS:,} numbers")
        return array

    def expression(self, loosest: int = 0) -> Value:
        left = self._signed()
        while (level := _LEVEL.get(self.peek().kind, -1)) >= loosest:
            operator = self.advance().kind
            right = numeric(self.expression(level + 1))
            if operator == ":":
                bounds = [right, numeric(self.expression(level + 1))] if self.accept(":") else [np.ones(1), right]
                left = arrays.colon(*map(arrays.scalar, [numeric(left), *bounds]))
            else:
                left = arrays.operate(operator, numeric(left), right)
            self.charge(left)
        return left

    def indices(self, array: np.ndarray) -> list[arrays.Index]:
        """The subscripts after an opening bracket."""
        found: list[arrays.Index] = []
        sizes = array.shape if self._has_comma() else (array.size,)
        for size in sizes:
            if found:
                self.expect(",")
            self._ends.append(size)
            found.append(None if self.accept(":") else numeric(self.expression()))
            self._ends.pop()
        self.expect(")")
        return found

    def _has_comma(self) -> bool:
        depth = ahead = 0
        while depth >= 0 and (kind := self.peek(ahead).kind) != "end of file":
            if kind == "," and not depth:
                return True
            depth += (kind in ("(", "[", "{")) - (kind in (")", "]", "}"))
            ahead += 1
        return False

    def _signed(self, *, exponent: bool = False) -> Value:
        signs = []
        while sign := self.accept("+", "-", "~"):
            signs.append(sign.kind)
        value = self._primary() if exponent else self._powers()
        for kind in reversed(signs):
            array = self.charge(numeric(value))
            value = array == 0 if kind == "~" else array * (-1.0 if kind == "-" else 1.0)
        return value

    def _powers(self) -> Value:
        value = self._primary()
        while token := self.accept("^", ".^", "'", ".'"):
            if token.kind.endswith("^"):
                value = self.charge(arrays.operate(token.kind, numeric(value), numeric(self._signed(exponent=True))))
            elif not isinstance(value, list):
                value = numeric(value).T
        return value

    def _primary(self) -> Value:
        token = self.expect("number", "string", "name", "(", "[", "{")
        if token.kind == "number":
            return np.array([[float(token.text.lower().replace("d", "e"))]])
        if token.kind == "string":
            return token.text
        if token.kind == "name":
            return self._named(token.text)
        if token.kind == "[":
            return self._matrix()
        if token.kind == "{":
            cells = []
            while (token := self.expect("string", ",", ";", "}")).kind != "}":
                cells += [token.text] if token.kind == "string" else []
            return cells
        value = self.expression()
        self.expect(")")
        return value

    def _named(self, name: str) -> Value:
        if name == "end" and self._ends:
            return np.array([[float(self._ends[-1])]])
        if name in self.variables:
            value = self.variables[name]
            if self.accept("("):
                return self.charge(arrays.take(numeric(value), self.indices(numeric(value))))
            return value
        if name not in FUNCTIONS:
            if self.peek().kind == "(":
                raise ValueError(f"'{name}' is neither a variable nor a supported function")
            raise ValueError(f"'{name}' is not defined.{did_you_mean(name, self.variables)}")
        arguments: list[np.ndarray] = []
        if self.accept("(") and not self.accept(")"):
            while not arguments or self.expect(",", ")").kind == ",":
                argument = self.charge(numeric(self.expression()))
                arguments.append(argument if name in REARRANGING else argument.astype(float))
        try:
            return self.charge(FUNCTIONS[name](*arguments))
        except TypeError:
            raise ValueError(f"{name} with {len(arguments)} arguments is not supported") from None

    def _matrix(self) -> np.ndarray:
        rows: list[np.ndarray] = []
        while not self.accept("]"):
            if self.accept(";"):
                continue
            row = self._row()
            if row.size and rows and row.shape[1] != rows[0].shape[1]:
                raise ValueError(f"this row has {row.shape[1]} numbers, but those above have {rows[0].shape[1]}")
            rows += [row] if row.size else []
        return self.charge(arrays.concatenate(rows, axis=0))

    def _row(self) -> np.ndarray:
        parts: list[np.ndarray] = []
        while self.peek().kind not in (";", "]"):
            parts.append(numeric(self.expression()))
            if self.peek().kind not in (";", "]"):
                self.expect(",")
        return arrays.concatenate(parts, axis=1)


def numeric(value: Value) -> np.ndarray:
    if not isinstance(value, np.ndarray):
        raise ValueError("only arrays of numbers can be calculated with")
    return value
