"""A fixture for modules that estimate the same posterior many times."""

import json

import pytest

from pymc_dsge.estimation.posterior import Posterior


@pytest.fixture(scope="module", autouse=True)
def compiled_once():
    """Each posterior is compiled once for the module that imports this, and for the processes that it forks."""
    spaces, usual = {}, Posterior.space.func

    def space(posterior):
        if "_shared" not in vars(posterior):
            key = json.dumps([posterior.origin.fingerprint(), list(posterior.origin.parts)])
            posterior._shared = spaces[key] = spaces.get(key) or usual(posterior)
        return posterior._shared

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Posterior, "space", property(space))
        yield
