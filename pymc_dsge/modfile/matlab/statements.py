"""MATLAB statements. Each is evaluated, known to leave the model alone, or refused."""

import re
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import pairwise

from pymc_dsge.errors import ModelFileError, did_you_mean
from pymc_dsge.modfile.keywords import KEYWORDS, words
from pymc_dsge.modfile.limits import ARRAY_ITEMS, LimitError
from pymc_dsge.modfile.matlab import arrays
from pymc_dsge.modfile.matlab.evaluate import Stored, UnknownValueError, Value, known
from pymc_dsge.modfile.matlab.fields import assign_field
from pymc_dsge.modfile.matlab.lexer import Native
from pymc_dsge.modfile.matlab.tables import load_table
from pymc_dsge.modfile.source import Chunk, excerpt, fault, is_file, read_text
from pymc_dsge.modfile.spec import Location
from pymc_dsge.modfile.state import State
from pymc_dsge.modfile.syntax import Syntax, parse

_OUTPUT = words(
    """addpath area assert axes axis bar beep box clc clear clearvars clf close colorbar colormap contour
    csvwrite datatomfile datestr dbstop delete diary disp display dlmwrite drawnow dyn_latex_table dyntable echo fclose
    figure fill format fprintf global grid hist histogram hold legend line mesh mkdir more num2str orient path
    pause pkg plot plot3 print printf randn rand rmpath rng save saveas savefig scatter set set_dynare_seed
    send_endogenous_variables_to_workspace send_exogenous_variables_to_workspace
    set_dynare_threads sgtitle skipline sprintf subplot suptitle surf text tic title toc warning who whos
    writetable xlabel xlim xlswrite xticks ylabel ylim yticks zlabel"""
)
_RUNS_CODE = words("eval evalc evalin assignin feval run source set_param_value")
_REACHES_OUT = re.compile(r"^[^%\n]*?\b(global\b.*\b(M_|options_)|assignin|evalin|set_param_value)\b", re.M)
_NAME = re.compile(r"[A-Za-z_][\w.]*", re.ASCII)

_PATTERN = re.compile(r"[\w*]+")


class Interpreter:
    """`doubt`, where given, says why it is not known whether the statement is reached."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._trees: dict[tuple[str, ...], Syntax | None] = {}
        self._fields: dict[str, set[str]] = {}
        self._reaching_out: dict[str, bool] = {}

    def value(self, tokens: tuple[str, ...], statement: Native) -> Stored:
        self.check_calls(tokens, statement.text, statement.where)
        if tree := self._parse(tokens, statement.where):
            return self.state.evaluate(tree, Chunk("", [statement.where]), in_matlab=True)
        return UnknownValueError(f"{statement.where}: `{excerpt(statement.text)}` cannot be evaluated.")

    def execute(self, statement: Native, doubt: UnknownValueError | None) -> None:
        tokens, where = statement.tokens, statement.where
        self.state.budget.spend(where, 1 + len(tokens) // 10)
        first, equals = tokens[0], _top_level(tokens, "=")
        if not statement.balanced or len(equals) > 1 or equals == [0]:
            raise fault(where, f"syntax error in `{excerpt(statement.text)}`.")
        if equals and _is_target(tokens[: equals[0]]):
            self._assign(tokens[: equals[0]], self.value(tokens[equals[0] + 1 :], statement), statement, doubt)
        elif first == "set_param_value":
            self._set_param_value(statement, doubt)
        elif first == "load" and (table := load_table(statement, self.state)):
            self._assign((table[0],), table[1], statement, doubt)
        elif first == "error":
            if not doubt:
                raise fault(where, f"the file stops itself with `{excerpt(statement.text, 200)}`.")
        elif first == "cd":
            self.state.refusals.append(fault(where, "cd changes where the data are found, and is not supported."))
        elif first in _OUTPUT or (not equals and self._is_shown(tokens)):
            self.check_calls(tokens, statement.text, statement.where)
            self.state.skipped.setdefault(first if first in _OUTPUT else "display", where)
            if first in ("clear", "clearvars"):
                self._clear(statement, doubt)
        else:
            raise refusal(first, statement.text, where)

    def store(self, name: str, value: Stored) -> None:
        workspace = self.state.workspace
        # A structure is held field by field, so assigning to it does away with its fields.
        for field in self._fields.pop(name, ()):
            workspace.pop(field, None)
        for dot in re.finditer(r"\.", name[:200]):
            self._fields.setdefault(name[: dot.start()], set()).add(name)
        workspace[name] = value

    def _clear(self, statement: Native, doubt: UnknownValueError | None) -> None:
        """Otherwise an array that is filled anew would keep the rest of its old elements."""
        workspace = self.state.workspace
        listed, _, excepted = statement.text.partition("-except")
        kept = _PATTERN.findall(excepted)
        cleared = _PATTERN.findall(listed)[1:] or (["*"] if kept else [])
        self.state.budget.spend(statement.where, len(workspace) * len(cleared + kept) // 20)
        for name in [name for name in workspace if _is_among(name, cleared) and not _is_among(name, kept)]:
            if doubt:
                workspace[name] = doubt
            else:
                del workspace[name]

    def _is_shown(self, tokens: tuple[str, ...]) -> bool:
        """Whether the statement only shows a value."""
        first = tokens[1] if tokens[0] in ("+", "-") and len(tokens) > 1 else tokens[0]
        is_value = first in self.state.workspace or first in arrays.FUNCTIONS or first[0] in "0123456789(['\""
        return (is_value or first.startswith(("M_.", "oo_.", "options_."))) and tokens[-1] not in "+-"

    def _parse(self, tokens: tuple[str, ...], where: Location) -> Syntax | None:
        if tokens not in self._trees:
            try:
                self._trees[tokens] = parse("matlab", "expr", Chunk(" ".join(tokens), [where]))
            except LimitError:
                raise
            except ModelFileError:
                self._trees[tokens] = None
        return self._trees[tokens]

    def check_calls(self, tokens: tuple[str, ...], text: str, where: Location) -> None:
        """Refuse functions that can change the model whatever is done with their result."""
        for token in tokens:
            if token in self.state.workspace or token in self.state.symbols.kinds or not token.isidentifier():
                continue
            if token not in self._reaching_out:
                path = self.state.folder and self.state.folder / f"{token}.m"
                self._reaching_out[token] = bool(path and is_file(path) and _REACHES_OUT.search(read_text(path)))
            if token in _RUNS_CODE or self._reaching_out[token]:
                raise refusal(token, text, where)

    def _arguments(self, tokens: tuple[str, ...], statement: Native) -> list[Stored] | None:
        """The values in `name(a, b)`; None if the tokens have another form."""
        if tokens[1:2] != ("(",) or tokens[-1] != ")":
            return None
        inner = tokens[2:-1]
        cuts = [-1, *_top_level(inner, ","), len(inner)]
        return [self.value(inner[start + 1 : stop], statement) for start, stop in pairwise(cuts)]

    def _set_param_value(self, statement: Native, doubt: UnknownValueError | None) -> None:
        args, symbols = self._arguments(statement.tokens, statement), self.state.symbols
        if not args or len(args) != 2 or not isinstance(args[0], Value) or not isinstance(args[0].data, str):
            raise fault(statement.where, "it cannot be told which parameter set_param_value sets.")
        if symbols.kinds.get(name := args[0].data) != "parameter":
            hint = did_you_mean(name, symbols.names("parameter"))
            raise fault(statement.where, f"unknown parameter '{excerpt(name)}' in set_param_value.{hint}")
        if doubt and "'" not in statement.tokens[2]:
            raise doubt
        self.state.set_parameter(name, doubt or args[1], statement.where)

    def _assign(
        self, target: tuple[str, ...], value: Stored, statement: Native, doubt: UnknownValueError | None
    ) -> None:
        state, where = self.state, statement.where
        if isinstance(value, UnknownValueError) and not doubt:
            state.skipped.setdefault(f"{excerpt(''.join(target), 20)} = ...", where)
        value = doubt or value
        unknown = UnknownValueError(f"{where}: `{excerpt(statement.text)}` cannot be evaluated.")
        if target[0] == "[":
            for start in [0, *(cut + 1 for cut in _top_level(target[1:-1], ","))]:
                if _NAME.fullmatch(name := target[1 + start]):
                    self._assign((name,), value if isinstance(value, UnknownValueError) else unknown, statement, doubt)
            return
        name = target[0]
        indices = self._arguments(target, statement) if len(target) > 1 else []
        if indices is None:
            value = unknown
        if name.split(".")[0] in ("M_", "oo_", "options_", "estim_params_", "bayestopt_"):
            assign_field(name, indices or [], value, statement, state)
            return
        if indices:
            value = _with_element(state.workspace.get(name), indices, value) or unknown
            if isinstance(value, Value) and isinstance(value.data, arrays.Array):
                state.budget.spend(where, len(value.data.items) // 50)
        self.store(name, value)
        if state.symbols.kinds.get(name) == "parameter":
            state.only_in_workspace[name] = where


def _top_level(tokens: tuple[str, ...], wanted: str) -> list[int]:
    places, depth = [], 0
    for place, token in enumerate(tokens):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == wanted and depth == 0:
            places.append(place)
    return places


def _is_among(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name.partition(".")[0], pattern) for pattern in patterns)


def _is_target(tokens: tuple[str, ...]) -> bool:
    if tokens[0] == "[":
        return tokens[-1] == "]"
    return bool(_NAME.fullmatch(tokens[0])) and (len(tokens) == 1 or tokens[1] in "({.+-*/")


def _with_element(stored: Stored | None, indices: list[Stored], value: Stored) -> Stored | None:
    """An array with one element replaced or added at its end; None if that is not what the statement does."""
    try:
        old, new = known(stored or Value(arrays.Array((), 0))), known(value)
        array, places = arrays.as_array(old.data), [known(index).data for index in indices]
        items = list(array.items)
        if places == [len(items) + 1] and array.rows <= 1 and len(items) < ARRAY_ITEMS:
            items.append(new.number)
        else:
            items[arrays.position(array, places)] = new.number
    except UnknownValueError as error:
        return error
    except ValueError:
        return None
    data = replace(array, items=tuple(items), rows=array.rows or 1)
    return None if array.is_cell else Value(data if len(items) > 1 else items[0], old.sources | new.sources)


def refusal(name: str, text: str, where: Location) -> ModelFileError:
    hint = did_you_mean(name, KEYWORDS) if len(name) > 3 and name not in _RUNS_CODE else ""
    if name.lower() in KEYWORDS:
        hint = " Dynare takes it for MATLAB because MATLAB comes before it on the line; start a new line."
    return fault(
        where,
        f"'{excerpt(name)}' in `{excerpt(text)}` is MATLAB that could change the model, and MATLAB is "
        f"never run.{hint or ' Remove it, or write the values that it sets into the file.'}",
    )
