"""The cases on which Dynare's DSGE-VAR likelihood and endogenous prior were recorded, and ours at the same points."""

import numpy as np

from pymc_dsge.bayes.ops.kernel_ops import Bytecode
from pymc_dsge.core.dsge_var import var_sample
from pymc_dsge.core.sample import prepare_sample
from pymc_dsge.core.sample_variances import variance_target
from pymc_dsge.core.stationary import moments_program
from pymc_dsge.kernels.filters.likelihood import GRADIENT, VALUE
from tests.dynare.cases import CASES, own, recorded

# By the name of the case whose parameter vectors are used. Dynare's DSGE-VAR has no measurement errors.
VAR_CASES = {
    "smets_wouters": CASES["smets_wouters"],
    # With the very smooth c observed too, Dynare's rounding error reaches 0.06.
    "loglinear": own("loglinear", edit=("varobs y c", "varobs y")),
    "timing": CASES["timing"],
}
LAGS = (1, 2, 4)
WEIGHTS = (0.4, 1.0, 25.0, np.inf)
PRIOR_CASES = {
    "smets_wouters": CASES["smets_wouters, presample"],
    "growth": CASES["growth"],
    "loglinear": CASES["loglinear"],
    # Dynare has no endogenous prior beside a unit root, even one that no observable sees.
    "timing": own("timing", edit=("diffuse_filter, ", "")),
}


def thetas_of(name):
    return np.array(recorded("likelihoods")[name]["thetas"][:3])


def prior_inputs(name):
    """The file's text and the data. One case has an early gap."""
    case = PRIOR_CASES[name]
    data = case.data()
    if name == "loglinear":
        data.iloc[6, 1] = np.nan
    return case.text.replace("p = p(-1) + pi", "p = pi"), data


def _density(program, kind, data):
    kernel = Bytecode.of(program, kind).kernel()

    def density(theta):
        out = kernel(program.code, program.start, np.array(theta, dtype=float), data, True)
        return out[VALUE], out[GRADIENT:]

    return density


def var_density(model, data, lags, **options):
    """[estimated parameters, weight] to the value and gradient."""
    sample = var_sample(model._compiled.spec, data, options, lags)
    density = _density(moments_program(model._compiled, model.estimated, "", sample), "var", sample.values)

    def at(x):
        value, gradient = density([*x, lags])
        return value, gradient[:-1]

    return at


def prior_density(model, data):
    sample = prepare_sample(model._compiled.spec, data, {})
    return _density(moments_program(model._compiled, model.estimated, "", sample), "variances", variance_target(sample))
