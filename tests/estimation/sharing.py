"""A fixture for modules that estimate the same posterior many times."""

import json

import pytest

from pymc_dsge.bayes.samplers.unconstrained import Unconstrained
from pymc_dsge.estimation.posterior import Posterior


class Borrowing(Unconstrained):
    """Takes its compiled densities from the first space of the same posterior."""

    def __init__(self, context, first):
        super().__init__(context)
        self.first = first

    values = property(lambda self: self.first.values)
    gradients = property(lambda self: self.first.gradients)


def share_spaces(patch, spaces):
    """Each posterior is compiled once for all who share this dictionary, and for the processes that they fork."""

    def space(posterior):
        if "_shared" not in vars(posterior):
            key = json.dumps([posterior.origin.fingerprint(), list(posterior.origin.parts)])
            spaces[key] = spaces.get(key) or Unconstrained(posterior.context)
            posterior._shared = Borrowing(posterior.context, spaces[key])
        return posterior._shared

    patch.setattr(Posterior, "space", property(space))


@pytest.fixture(scope="module", autouse=True)
def compiled_once():
    """For the module that imports this."""
    with pytest.MonkeyPatch.context() as patch:
        share_spaces(patch, {})
        yield
