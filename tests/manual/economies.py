"""What makes the manual cheap to run. The snippets' text stays as it is; the library is asked for less."""

import functools

import pymc as pm

import pymc_dsge as dsge
from pymc_dsge.estimation import posterior, prior_mass
from pymc_dsge.estimation.maximum_likelihood import has_no_priors
from pymc_dsge.report import page
from tests.estimation.sharing import share_spaces

# A model with more estimated parameters than this has all but two of them held at their calibration, and one
# very short chain.
LARGE = 10
# Many examples have the same posterior, and compiling its density is most of their cost.
SPACES = {}


def economise(patch, whole_reports=False):
    """One process, a twentieth of the draws, half the chains and, unless they are to be whole, short reports."""
    patch.setenv("LOKY_MAX_CPU_COUNT", "1")
    fewer_prior_draws(patch)
    share_spaces(patch, SPACES)
    for owner, name, change in [
        (pm, "sample", _pymc),
        (dsge, "estimate", _shortest_if_large),
        (dsge, "estimate", _few_draws),
        (dsge, "estimate", _few_parameters),
        (dsge, "find_mode", _few_parameters),
        (dsge, "sample", lambda **options: _few_draws(None, **options)),
        (dsge, "estimate_many", _few_draws),
        (dsge, "evaluate_forecasts", _if_sampling),
        (dsge.Run, "extend", _totals),
    ]:
        patch.setattr(owner, name, _changed(getattr(owner, name), change))
    if not whole_reports:
        patch.setattr(page, "SECTIONS", page.SECTIONS[:1])


def fewer_prior_draws(patch):
    """A tenth of those that check a prior, measure its mass and start the search for the mode."""
    for module in (posterior, prior_mass):
        patch.setattr(module, "PRIOR_DRAWS", module.PRIOR_DRAWS // 10)
    usual = posterior.Posterior.prior_points
    patch.setattr(posterior.Posterior, "prior_points", lambda self, count, rng: usual(self, count // 10, rng))


def _changed(function, change):
    @functools.wraps(function)
    def call(*arguments, **options):
        return function(*arguments, **options | change(*arguments[:1], **options))

    return call


def _pymc(**_):
    return {"draws": 100, "tune": 100, "chains": 1, "random_seed": 1, "progressbar": False}


def _totals(source, **options):
    return {name: options[name] // part for name, part in (("draws", 20), ("chains", 2)) if name in options}


def _few_draws(source, draws=1000, chains=4, seed=1, **options):
    if has_no_priors(source, options.get("priors")):
        return {}
    return _totals(source, draws=draws, chains=chains) | {"tune": 30, "seed": seed}


def _if_sampling(source, sampler=None, **options):
    return _few_draws(source, **options) if sampler else {}


def _is_large(source):
    return isinstance(source, dsge.Model) and len(source.estimated) > LARGE


def _shortest_if_large(source, **_):
    return {"draws": 8, "tune": 8, "chains": 1} if _is_large(source) else {}


def _few_parameters(source, fixed=(), **_):
    if not _is_large(source):
        return {}
    free = [name for name in source.estimated if name not in fixed]
    return {"fixed": {name: source.parameters[name] for name in free[2:]} | dict(fixed)}
