"""Macro expansion: lines of text, each with the line of a file that it came from."""

import re
from collections.abc import Mapping
from pathlib import Path

from pymc_dsge.errors import did_you_mean
from pymc_dsge.formulas.places import Location, check, excerpt, fault
from pymc_dsge.modfile import limits
from pymc_dsge.modfile.macro.blocks import Line, read_lines
from pymc_dsge.modfile.macro.defines import macro_variables, parse_defines
from pymc_dsge.modfile.macro.evaluate import Environment
from pymc_dsge.modfile.macro.values import MacroValue, show
from pymc_dsge.modfile.source import Chunk, is_file, read_text
from pymc_dsge.modfile.syntax import Syntax, parse

_INTERPOLATION = re.compile(r'@\{((?:"[^"]*"|[^}"])*+)(\})?')
_FIRST_LINE_OPTIONS = re.compile(r"\s*//[ \t]*--\+[ \t]*options:([^\r\n]*)\+--")


def expand(
    text: str, file: str, folder: Path | None, defines: Mapping[str, object], notices: list[str], bare: MacroValue = 1.0
) -> tuple[list[str], list[Location]]:
    """`bare` is the value of a name that is defined without one."""
    written = _FIRST_LINE_OPTIONS.match(text)
    options = re.findall(r'(?:"[^"]*"|\[[^]]*\]|[^\s,])+', written[1][:10_000]) if written else []
    in_file = parse_defines(option[2:] for option in options if option.startswith("-D"))
    environment = Environment(macro_variables({**in_file, **defines}, bare), notices)
    expansion = _Expansion(environment, folder, set(defines), notices)
    expansion.bare = bare
    expansion.search += [option[2:] for option in options if option.startswith("-I")]
    expansion.run(read_lines(text, file), 0, 0)
    for name in defines:
        if name not in environment.consulted:
            hint = did_you_mean(name, environment.consulted)
            notices.append(f"{file}: the macro variable '{name}' is set, but the file does not use it.{hint}")
    return expansion.lines, expansion.origins


class _Expansion:
    def __init__(self, environment: Environment, folder: Path | None, given: set[str], notices: list[str]) -> None:
        self.lines: list[str] = []
        self.origins: list[Location] = []
        self.search = [""]
        self.bare: MacroValue = 1.0
        self._environment = environment
        self._folder = folder
        self._given = given
        self._notices = notices
        self._characters = 0
        self._trees: dict[tuple[str, str], Syntax] = {}
        self._files: dict[Path, list[Line]] = {}

    def run(self, lines: list[Line], depth: int, includes: int) -> None:
        environment = self._environment
        for line in lines:
            where = line.where
            environment.budget.spend(where)
            check(depth, limits.BLOCK_DEPTH, "the nesting of @#if and @#for", where)
            match line.directive:
                case "":
                    self._emit(line)
                case "define":
                    self._define(line)
                case "for":
                    head, when = self._parse("loop", line.text, where).children
                    for _ in environment.turns(head, when, where):
                        self.run(line.branches[0][1], depth + 1, includes)
                case "if" | "ifdef" | "ifndef":
                    taken = next((body for heading, body in line.branches if self._holds(heading)), [])
                    self.run(taken, depth + 1, includes)
                case "include":
                    check(includes + 1, limits.INCLUDE_DEPTH, "the depth of @#include", where)
                    self.run(self._included(line), depth, includes + 1)
                case "includepath":
                    if (path := self._text(line)) not in self.search:
                        self.search.append(path)
                case "echo":
                    self._notices.append(f"{where}: {excerpt(self._text(line), 200)}")
                case "error":
                    raise fault(where, f"the file stops itself with @#error: {excerpt(self._text(line), 300)}")

    def _parse(self, start: str, text: str, where: Location) -> Syntax:
        if (start, text) not in self._trees:
            self._trees[start, text] = parse("macro", start, Chunk(text, [where]))
        return self._trees[start, text]

    def _text(self, line: Line) -> str:
        return show(self._environment.value(self._parse("expr", line.text, line.where), line.where))

    def _holds(self, line: Line) -> bool:
        if line.directive == "else":
            return True
        tree = self._parse("expr", line.text, line.where)
        if line.directive in ("if", "elseif"):
            return self._environment.holds(tree, line.where)
        if tree.data != "name":
            raise fault(line.where, f"syntax error: @#{line.directive} takes one name.")
        return self._environment.is_defined(str(tree.children[0])) == (line.directive == "ifdef")

    def _define(self, line: Line) -> None:
        environment = self._environment
        tree = self._parse("definition", line.text, line.where)
        name, *arguments, body = tree.children
        name = str(name)
        if tree.data == "function":
            environment.functions[name] = [str(argument) for argument in arguments], body
            return
        value = environment.value(body, line.where) if body else self.bare
        if name in self._given and value != environment.variables[name]:
            self._given.remove(name)
            self._notices.append(
                f"{line.where}: as in Dynare, this @#define overrides the value given for '{name}'. To make it a "
                f"default, put it between `@#ifndef {name}` and `@#endif`."
            )
        environment.variables[name] = value

    def _emit(self, line: Line) -> None:
        def count(text: str) -> str:
            self._characters += len(text)
            check(self._characters, limits.EXPANDED_CHARACTERS, "the size of the expanded text", line.where)
            return text

        def interpolate(match: re.Match[str]) -> str:
            if not match[2]:
                raise fault(line.where, "syntax error: this @{ has no closing }.")
            return count(self._text(Line("", match[1], line.where))).replace("\n", " ")

        self.lines.append(_INTERPOLATION.sub(interpolate, count(line.text)))
        self.origins.append(line.where)
        check(len(self.lines), limits.EXPANDED_LINES, "the number of expanded lines", line.where)

    def _included(self, line: Line) -> list[Line]:
        name = self._text(line).replace("\\", "/")
        if self._folder is None:
            raise fault(line.where, f'@#include "{excerpt(name)}" needs the folder of the model file.')
        # Dynare looks in the first two places. The including file's own folder is a last resort.
        for place in [*self.search, str(Path(line.where.file).parent)]:
            self._environment.budget.spend(line.where, 50)
            relative = Path(place.replace("\\", "/"), name)
            if is_file(path := self._folder / relative):
                if path not in self._files:
                    text = read_text(path)
                    self._environment.budget.spend(line.where, len(text) // 20)
                    self._files[path] = read_lines(text, relative.as_posix())
                return self._files[path]
        raise fault(line.where, f"the included file '{excerpt(name, 200)}' is not found.")
