"""The likelihood beside Dynare's, and what its gradient, missing values, PyMC and a longer sample add.

Both sides go from parameters to the log-likelihood, through the same parameter vectors. Dynare's time is that of
the faster of its two filters, with its default tolerances.
"""

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from benchmarks.timing import MODELS, ROUNDS, changing, problem, repeated, seconds
from pymc_dsge.bayes.posterior import Posterior
from tests.dynare.octave import in_dynare_order, run_dynare

JOB = f"""
options_.riccati_tol = 1e-6;
for fast = 0:1
    options_.fast_kalman_filter = fast;
    for round = 1:{ROUNDS}
        started = cputime;
        for i = 1:rows(thetas), values(i) = posterior(thetas(i, :)', options_); end
        out.seconds(fast + 1, round) = (cputime - started)/rows(thetas);
    end
    out.value(fast + 1) = values(end) - prior(thetas(end, :)');
end
"""


def dynare_text(model: dsge.Model) -> str:
    """The model file, with an estimation command."""
    return model._compiled.spec.text + "\nestimation(order=1, datafile=data);\n"


def dynare(model: dsge.Model, data: pd.DataFrame) -> tuple[float, float]:
    """Seconds for a likelihood, and how far its value is from ours."""
    likelihood = model.likelihood(data)
    thetas = pd.DataFrame(changing(likelihood.calibrated), columns=likelihood.names)
    inputs = {"thetas": thetas[in_dynare_order(model)].to_numpy()}
    out = run_dynare(dynare_text(model), data=data, inputs=inputs, estimation_job=JOB)
    fastest = out["seconds"].min(axis=1).argmin()
    return out["seconds"].min(), abs(out["value"][fastest] - likelihood(thetas.iloc[-1]))


def _measure(name: str) -> dict[str, float]:
    model, data = problem(name)
    likelihood, (row, column) = model.likelihood(data), np.indices(data.shape)
    thetas, (reference, gap) = changing(likelihood.calibrated), dynare(model, data)
    value = seconds(likelihood, thetas)
    posterior = Posterior.of(model, data, None, None, {}, endogenous=False)
    draws = pd.DataFrame(thetas, columns=likelihood.names).rename_axis("draw").to_xarray()
    sampled = {name: values.T.to_numpy() for name, values in posterior.as_sampled(draws).items()}
    others = {
        "with gradient": likelihood.value_and_grad,
        "10% missing": model.likelihood(data.mask(np.random.default_rng(0).random(data.shape) < 0.1)),
        "ragged edge": model.likelihood(data.mask(row >= len(data) - column % 3)),
        "ten times the periods": model.likelihood(repeated(data, 10 * len(data))),
    }
    return {
        "periods": len(data),
        "Dynare, ms": 1e3 * reference,
        "here, ms": 1e3 * value,
        "times faster": reference / value,
        "gap in value": gap,
        **{label: seconds(function, thetas) / value for label, function in others.items()},
        "in PyMC": seconds(posterior.space.values, posterior.space.unconstrain(sampled)) / value,
    }


def measure() -> pd.DataFrame:
    table = pd.DataFrame({name: _measure(name) for name in MODELS})
    # With shock sizes alone, sarb_qpm is solved once. This is its cost when a coefficient is free as well.
    model, data = problem("sarb_qpm")
    likelihood = model.likelihood(data, free=[next(name for name in model.parameters if name.startswith("rho"))])
    value = seconds(likelihood, changing(likelihood.calibrated))
    table["sarb_qpm, solved afresh"] = pd.Series(
        {
            "here, ms": 1e3 * value,
            "times faster": 1e-3 * table.loc["Dynare, ms", "sarb_qpm"] / value,
            "with gradient": seconds(likelihood.value_and_grad, changing(likelihood.calibrated)) / value,
        }
    )
    return table
