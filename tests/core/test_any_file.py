"""Whatever is done to a model file, everything from reading to the likelihood gives a result or a DSGEError."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymc_dsge as dsge
from tests.dynare.cases import CASES
from tests.examples import model_from

NAMES = ["growth", "loglinear", "timing", "trend", "functions"]
TOKENS = {name: re.findall(r"[\w.]+|\s+|.", CASES[name].text) for name in NAMES}
DATA = {name: CASES[name].data() for name in NAMES}
NUMBERS = ["0", "1", "2", "1e308", "1e-308", "Inf", "NaN", "(-1)", "0.999999"]


def kind(token):
    return "number" if token[0].isdigit() else "name" if token[0].isalpha() else "sign" if token in "+-*/^" else None


@pytest.mark.filterwarnings("ignore::pymc_dsge.DSGEWarning")
@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(NAMES), st.integers(0, 2**32))
def test_mutated_files(name, seed):
    rng, tokens = np.random.default_rng(seed), list(TOKENS[name])
    words = {word for word in tokens if kind(word) == "name" and tokens.count(word) > 2}
    pools = {"number": NUMBERS, "name": sorted(words), "sign": list("+-*/^")}
    for at in rng.choice([i for i, token in enumerate(tokens) if kind(token)], rng.integers(1, 3)):
        tokens[at] = rng.choice(pools[kind(TOKENS[name][at])])
    try:
        model = model_from("".join(tokens))
        diagnosis = model.check(DATA[name])
        likelihood = model.likelihood(DATA[name])
        value = likelihood(likelihood.calibrated)
        assert np.isfinite(value) == (likelihood.explain(likelihood.calibrated) is None)
        assert diagnosis.notes or diagnosis.errors
        assert np.isfinite(model.solve().irf(3, size="unit")).all()
    except dsge.DSGEError as error:
        assert str(error).strip()
