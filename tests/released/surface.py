"""All that a user's program can rely on, as plain data, and the ways in which one such description breaks another.

python -m tests.released.surface COMMIT    records the checkout, which must be that release, as COMMIT.json
"""

import argparse
import hashlib
import inspect
import json
import sys
import warnings
from pathlib import Path

import pymc_dsge as dsge
from pymc_dsge.core.sample import SampleOptions
from pymc_dsge.shipped import shipped_data, shipped_models
from tests.manual import commands
from tests.manual.test_references import public

HERE = Path(__file__).parent
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def _name(spelt, signature):
    owner, *path = spelt.split(".")
    item = dsge if owner == "dsge" else getattr(dsge, owner)
    for part in path:
        item = getattr(item, part, None)
    entry = {}
    if signature is not None:
        entry["arguments"] = [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in signature.parameters.values()
        ]
    if inspect.isclass(item) and issubclass(item, Exception):
        entry["bases"] = [base.__name__ for base in item.__mro__[1:-2]]
    return entry


def _flag(action):
    return {
        "action": type(action).__name__,
        "values": action.nargs,
        "type": getattr(action.type, "__name__", None),
        "default": repr(action.default).replace("WindowsPath", "PosixPath"),
        "required": action.required,
        "choices": action.choices and list(action.choices),
    }


def _commands(parser, name):
    own = [action for action in parser._actions if not isinstance(action, argparse._SubParsersAction)]
    flags = {flag: _flag(action) for action in own for flag in action.option_strings}
    yield name, {"positional": [_flag(action) for action in own if not action.option_strings], "flags": flags}
    for word, child in commands.subcommands(parser).items():
        yield from _commands(child, f"{name} {word}")


def _model(name):
    with warnings.catch_warnings(action="ignore"):
        model = dsge.load(name)
    return {part: " ".join(getattr(model, part)) for part in ("variables", "shocks", "observables", "parameters")}


def describe():
    return {
        "names": {name: _name(name, signature) for name, signature in sorted(public().items())},
        "options": list(SampleOptions.__annotations__),
        "commands": dict(_commands(commands.parser(), "pymc-dsge")),
        # As text, since git may change the ends of lines.
        "data": {
            name: hashlib.sha256(file.read_text("utf-8").encode()).hexdigest() for name, file in shipped_data().items()
        },
        "models": {name: _model(name) for name in shipped_models()},
    }


def _in_order(old, new):
    rest = iter(new)
    return all(each in rest for each in old)


def _argument_breaks(old, new):
    if not _in_order(old, new):
        lost = [each[0] for each in old if each not in new]
        yield f"removed or given another default: {', '.join(lost)}" if lost else "the arguments are in another order"
    by_place = [[each for each in side if each[1] in POSITIONAL] for side in (old, new)]
    if by_place[1][: len(by_place[0])] != by_place[0]:
        yield "the positional arguments have changed places"
    for name, kind, default in (each for each in new if each not in old):
        if default is None and not kind.startswith("VAR_"):
            yield f"the new argument {name} has no default"


def _name_breaks(old, new):
    if ("arguments" in old) != ("arguments" in new):
        yield "it has changed between a call and an attribute"
    else:
        yield from _argument_breaks(old.get("arguments", []), new.get("arguments", []))
    if not _in_order(old.get("bases", []), new.get("bases", [])):
        yield "it has lost a base class"


def _same_flag(old, new):
    narrowed = new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"]))
    return not narrowed and {**old, "choices": None} == {**new, "choices": None}


def _command_breaks(old, new):
    before, after = old["positional"], new["positional"]
    if len(after) < len(before) or not all(map(_same_flag, before, after)):
        yield "its positional arguments have changed"
    for flag, was in old["flags"].items():
        if flag not in new["flags"] or not _same_flag(was, new["flags"][flag]):
            yield f"{flag} was removed or changed"
    added = [*after[len(before) :], *(each for flag, each in new["flags"].items() if flag not in old["flags"])]
    if any(each["required"] for each in added):
        yield "it requires a new argument"


def _model_breaks(old, new):
    for part, names in old.items():
        if not _in_order(names.split(), new[part].split()):
            yield f"its {part} were removed or reordered"


def breaks(old, new):
    """One sentence for each thing that worked under `old` and might not under `new`."""
    rules = {
        "names": _name_breaks,
        "commands": _command_breaks,
        "models": _model_breaks,
        "data": lambda was, now: ["its contents have changed"] * (was != now),
    }
    found = [f"the option {name} was removed" for name in old["options"] if name not in new["options"]]
    for part, rule in rules.items():
        for name, was in old[part].items():
            found += [f"{name}: {why}" for why in (rule(was, new[part][name]) if name in new[part] else ["removed"])]
    return found


if __name__ == "__main__":
    parts = (
        f'"{part}": '
        + (
            json.dumps(entries)
            if isinstance(entries, list)
            else "{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
        )
        for part, entries in describe().items()
    )
    (HERE / f"{sys.argv[1]}.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
