"""What the pages name exists: links, commands and the library's names. The API reference leaves nothing out."""

import ast
import dataclasses
import inspect
import math
import re
import shlex

import pytest

import pymc_dsge as dsge
from pymc_dsge.core.sample import SampleOptions
from tests.manual import commands
from tests.manual.pages import PAGES, ROOT, blocks, headings, links, rows, spans

API = "docs/api.md"
# Their methods are for PyMC to call.
FOR_PYMC = (dsge.DSGE, dsge.DSGEVAR, dsge.InvGamma1, dsge.RandomWalk, dsge.HamiltonianKernel)


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for link in (link for link in links(page) if not link.startswith("http")):
            file, _, anchor = link.partition("#")
            target = (ROOT / page).parent / file if file else ROOT / page
            titles = headings(target) if anchor and target.exists() else []
            anchors = {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append(f"{page}: {link}")
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - {link.partition("#")[0] for link in links("README.md")} == {"README.md"}


def test_commands_that_are_not_run_are_still_shown():
    shown = [block.text for page in PAGES for block in blocks(page) if block.language == "sh"]
    assert commands.NOT_RUN.issubset(command for text in shown for command, _ in commands.lines(text))


@pytest.mark.parametrize("command", sorted(commands.NOT_RUN))
def test_command_that_is_not_run_is_sound(command):
    if command.startswith("dask"):
        pytest.importorskip("distributed")
    commands.check(command)
    if command.startswith("pymc-dsge data"):
        assert (
            ROOT / "models" / commands.parser().parse_args(shlex.split(command)[1:]).name / "download.toml"
        ).exists()


def test_commands_in_running_text_exist():
    mentioned = {span for page in PAGES for span in spans(page) if span.partition(" ")[0] in commands.PROGRAMS}
    assert mentioned
    for command in mentioned:
        commands.check(command)


def members(cls):
    """Those that are public: methods, properties, fields, and what is assigned to self."""
    found = {name for name in dir(cls) if not name.startswith("_")}
    found |= {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    for node in ast.walk(ast.parse(inspect.getsource(cls))):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            found.add(node.attr)
    return {name for name in found if not name.startswith("_")} | ({"__call__"} & vars(cls).keys())


def public():
    """Each public name as the reference spells it, with its signature if users call it."""
    found = {}
    for name in dsge.__all__:
        item = getattr(dsge, name)
        if inspect.ismodule(item):
            found |= {f"dsge.{name}.{each}": inspect.signature(getattr(item, each)) for each in item.__all__}
        elif item is dsge.InvGamma1:
            first = next(iter(inspect.signature(item).parameters.values()))
            found[f"dsge.{name}"] = inspect.Signature([first, *inspect.signature(item.dist).parameters.values()])
        elif not inspect.isclass(item) or item in FOR_PYMC:
            found[f"dsge.{name}"] = inspect.signature(item)
        else:
            found[f"dsge.{name}"] = None
            for each in () if issubclass(item, Exception) else sorted(members(item)):
                member = getattr(item, each, None)
                # Binding it to anything takes self away.
                member = member.__get__(0) if inspect.isfunction(member) else member
                found[f"{name}.{each}"] = inspect.signature(member) if inspect.ismethod(member) else None
    return found


def plain(signature):
    return signature and [(each.name, each.kind, each.default) for each in signature.parameters.values()]


def test_the_reference_has_every_public_name_with_its_signature():
    listed = {}
    for span in (span for row in rows(API) for span in row.cells[0] if re.match(r"\w+\.\w", span)):
        name, bracket, arguments = span.partition("(")
        listed[name] = inspect.signature(eval(f"lambda {arguments[:-1]}: 0", {"inf": math.inf})) if bracket else None
    assert {name: plain(each) for name, each in listed.items()} == {name: plain(s) for name, s in public().items()}


def leaves(parser, name):
    if not commands.subcommands(parser):
        arguments = [action.metavar for action in parser._actions if not action.option_strings]
        yield " ".join([name, *arguments]), commands.flags(parser)
    for word, child in commands.subcommands(parser).items():
        yield from leaves(child, f"{name} {word}")


def test_the_reference_has_every_command_with_its_flags():
    table = [row for row in rows(API) if row.section == "Commands" and row.cells[0]]
    inputs = {span for row in table for span in row.cells[0] if span.startswith("-")}
    listed = {
        row.cells[0][0]: {*row.cells[1], *(inputs if "| The inputs, " in row.text else ())}
        for row in table
        if row.cells[0][0].startswith("pymc-dsge")
    }
    assert listed == dict(leaves(commands.parser(), "pymc-dsge"))


def test_names_and_keywords_in_running_text_exist():
    classes = {"model": "Model", "solution": "Solution", "lik": "Likelihood", "run": "Run"}
    known, wrong = public(), []
    for page in set(PAGES) - {API}:
        for span in spans(page):
            if not (match := re.match(r"(dsge|model|solution|lik|run)\.(?!mod\b)([\w.]+)(?:\(([^()]*))?", span)):
                continue
            name = re.sub(r"^dsge\.(?=[A-Z]\w+\.\w)", "", f"{classes.get(match[1], 'dsge')}.{match[2]}")
            if name in ("dsge.plot.", "dsge.transform"):
                continue
            taken = {*(known[name].parameters if known.get(name) else ()), *SampleOptions.__annotations__}
            if name not in known or not taken.issuperset(re.findall(r"(\w+)=", match[3] or "")):
                wrong.append(f"{page}: {span}")
    assert wrong == []
