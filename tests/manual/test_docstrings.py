"""What `help` shows of each public name is complete, and its examples run."""

import copy
import doctest
import inspect
import re
import shutil
import subprocess
import sys
import warnings
from functools import cached_property, reduce
from unittest.mock import create_autospec

import pymc as pm
import pytest

import pymc_dsge as dsge
from pymc_dsge.core.sample import SampleOptions
from pymc_dsge.docstrings import documented
from tests.manual.economies import economise
from tests.manual.pages import ROOT
from tests.manual.test_references import members, public

pytestmark = pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")


def find(name):
    """None for a plain attribute, which only its class can describe."""
    return reduce(lambda owner, part: getattr(owner, part, None), name.removeprefix("dsge.").split("."), dsge)


SIGNATURES = {name: signature for name, signature in public().items() if signature is not None}
CLASSES = [name for name in public() if name.startswith("dsge.") and name not in SIGNATURES]
PROPERTIES = [name for name in public() if isinstance(find(name), property | cached_property)]


def section(name, title):
    """The text under a numpydoc heading, or None. An inherited docstring does not count."""
    parts = re.split(r"(?m)^(\w+)\n-{3,}\n", inspect.cleandoc(find(name).__doc__ or ""))
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(title)


def entries(name, title):
    """Each name in a section, in order, with its type and its description."""
    found = re.findall(r"(?m)^(\S.*?)(?: : (.*))?$((?:\n(?: .*)?$)*)", section(name, title) or "")
    return {each: (kind, text.strip()) for names, kind, text in found for each in names.split(", ")}


@pytest.mark.parametrize("name", SIGNATURES)
def test_parameters_are_those_of_the_signature_with_their_defaults(name):
    given, parameters = entries(name, "Parameters"), SIGNATURES[name].parameters.values()
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    assert list(given) == [stars.get(each.kind, "") + each.name for each in parameters]
    for each, (kind, text) in zip(parameters, given.values(), strict=True):
        assert text, each
        if each.default is None:
            assert kind.endswith("optional"), each
        elif each.default is not each.empty:
            assert kind.endswith("default " + repr(each.default).replace("'", '"')), each
        elif each.kind not in stars:
            assert kind and not re.search("optional|default", kind), each


@pytest.mark.parametrize("name", [name for name in SIGNATURES if "options" in SIGNATURES[name].parameters])
def test_options_are_spelt_out(name):
    sample = set(SampleOptions.__annotations__)
    of_estimate = {*sample, *SIGNATURES["dsge.estimate"].parameters} - {*SIGNATURES[name].parameters, "model"}
    expected = {
        "dsge.DSGEVAR": sample - {"initial_state"},
        "dsge.estimate_many": of_estimate,
        "dsge.evaluate_forecasts": of_estimate,
        "dsge.compare_dsge_var": of_estimate - {"var_lags", "var_weight"},
        "Run.extend": {"cores", "client", "checkpoint_interval", "progress"},
    }
    assert expected.get(name, sample) <= set(re.findall(r"\w+", entries(name, "Parameters")["**options"][1]))


@pytest.mark.parametrize("name", SIGNATURES)
def test_returns_is_there_if_something_is_returned(name):
    item = find(name)
    # Calling a PyMC distribution gives a variable, and not an instance.
    returns = issubclass(item, pm.Distribution) if inspect.isclass(item) else SIGNATURES[name].return_annotation
    assert bool(section(name, "Returns")) == bool(returns)


@pytest.mark.parametrize("name", [name for name in CLASSES if not issubclass(find(name), Exception)])
def test_attributes_are_listed_and_described(name):
    owner, given = name.removeprefix("dsge."), entries(name, "Attributes")
    assert set(given) == {each for each in members(find(name)) if f"{owner}.{each}" not in SIGNATURES}
    for each, (kind, text) in given.items():
        assert kind and (find(f"{owner}.{each}").__doc__ if f"{owner}.{each}" in PROPERTIES else text), each


def test_a_piece_takes_the_indentation_of_its_line_and_the_function_stays_the_same():
    def function():
        """Summary, with {progress} left alone.

        {progress}
        """

    assert documented(function) is function
    assert inspect.getdoc(function).splitlines() == [
        "Summary, with {progress} left alone.",
        "",
        "progress : bool, default True",
        "    False prints nothing but warnings.",
    ]


def test_docstrings_may_be_stripped():
    code = "from pymc_dsge.docstrings import documented\n@documented\ndef f(): '{data}'\nprint(f.__doc__)"
    assert subprocess.check_output([sys.executable, "-OO", "-B", "-c", code], cwd=ROOT, text=True).strip() == "None"


class WhereShown(doctest.OutputChecker):
    """An example may leave out what it prints, since tables and random draws would swamp it."""

    def check_output(self, want, got, optionflags):
        return not want or super().check_output(want, got, optionflags)


def run(text, names, title):
    example = doctest.DocTestParser().get_doctest(text or "", names, title, None, None)
    runner = doctest.DocTestRunner(WhereShown(), verbose=False, optionflags=doctest.ELLIPSIS)
    result = runner.run(example, clear_globs=False)
    assert result.attempted and not result.failed
    return example.globs


def enter(folder, patch):
    (folder / "docs").mkdir()
    shutil.copy(ROOT / "docs/nk.mod", folder / "docs")
    patch.chdir(folder)
    economise(patch)
    sample, smc = pm.sample, pm.sample_smc
    # PyMC's NUTS is slow to compile, and the manual's own snippets run it.
    patch.setattr(pm, "sample", lambda step=None, **more: sample(step=step or dsge.RandomWalk(), **more))
    patch.setattr(pm, "sample_smc", lambda **options: smc(50, chains=1, random_seed=1, progressbar=False, **options))


@pytest.fixture(scope="module")
def conventional(tmp_path_factory):
    """The names that the package's own docstring sets up."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore", category=dsge.DSGEWarning):
        enter(tmp_path_factory.mktemp("examples"), patch)
        return run(dsge.__doc__, {}, "pymc_dsge")


@pytest.mark.parametrize("name", [*SIGNATURES, *CLASSES])
def test_example_runs(name, conventional, tmp_path, monkeypatch):
    # A copy, since an example may add a group to it.
    text, idata = section(name, "Examples"), copy.copy(conventional["idata"])
    enter(tmp_path, monkeypatch)
    if name != "dsge.estimate":
        monkeypatch.setattr(dsge, "estimate", create_autospec(dsge.estimate, return_value=idata))
    run(text, conventional | {"idata": idata}, name)
