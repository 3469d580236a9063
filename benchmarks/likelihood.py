"""The likelihood beside Dynare's, and what its gradient, missing values, PyMC and a longer sample add.

Both sides go from parameters to the log-likelihood, through the same parameter vectors. Dynare's time is that of
the faster of its two filters, with its default tolerances.
"""

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from benchmarks.timing import MODELS, ROUNDS, VECTORS, changing, each, problem, repeated, seconds
from pymc_dsge.estimation.posterior import Posterior
from tests.core.test_shortcuts import with_gaps
from tests.dynare.octave import in_dynare_order, run_dynare

JOB = f"""
options_.riccati_tol = 1e-6;
for fast = 0:double(~options_.diffuse_filter)
    options_.fast_kalman_filter = fast;
    out.seconds(fast + 1) = Inf;
    begun = cputime;
    for round = 1:{ROUNDS}
        started = cputime;
        for i = 1:rows(thetas), values(i) = posterior(thetas(i, :)', options_); end
        out.seconds(fast + 1) = min(out.seconds(fast + 1), (cputime - started)/rows(thetas));
        if round > 1 && cputime > begun + 4, break; end
    end
    out.value(fast + 1) = values(end) - prior(thetas(end, :)');
end
"""


def dynare_text(model: dsge.Model) -> str:
    """The model file, with an estimation command. Dynare has no likelihood for a unit root without diffuse_filter."""
    diffuse = ", diffuse_filter" * (model.name == "sarb_qpm")
    return f"{model._compiled.spec.text}\nestimation(order=1, datafile=data{diffuse});\n"


def dynare(model: dsge.Model, data: pd.DataFrame) -> tuple[float, float]:
    """Seconds for a likelihood, and how far its value is from ours."""
    likelihood = model.likelihood(data)
    thetas = pd.DataFrame(changing(likelihood.calibrated), columns=likelihood.names)
    inputs = {"thetas": thetas[in_dynare_order(model)].to_numpy()}
    out = run_dynare(dynare_text(model), data=data, inputs=inputs, estimation_job=JOB)
    times, values = np.atleast_1d(out["seconds"], out["value"])
    if not (gap := abs(values[times.argmin()] - likelihood(thetas.iloc[-1]))) < 1e-3:
        raise SystemExit(f"Dynare's likelihood of {model.name} is {gap} from ours, so the times cannot be compared.")
    return times.min(), gap


def _measure(name: str) -> dict[str, float]:
    model, data = problem(name)
    likelihood, patterns = model.likelihood(data), with_gaps(data)
    thetas, posterior = changing(likelihood.calibrated), Posterior.of(model, data, None, None, {})
    draws = pd.DataFrame(thetas, columns=likelihood.names).rename_axis("draw").to_xarray()
    sampled = {name: values.T.to_numpy() for name, values in posterior.as_sampled(draws).items()}
    others = {
        "with gradient": each(likelihood.value_and_grad, thetas),
        **{label: each(model.likelihood(patterns[label]), thetas) for label in ("10% missing", "ragged edge")},
        "in PyMC": each(posterior.space.values, posterior.space.unconstrain(sampled)),
        "ten times the periods": each(model.likelihood(repeated(data, 10 * len(data))), thetas),
    }
    if name == "sarb_qpm":
        # With shock sizes alone it is solved once. This is its cost when a coefficient is free.
        afresh = model.likelihood(data, free=["rho_core"])
        others["solved afresh"] = each(afresh, changing(afresh.calibrated))
    (reference, gap), (value, *rest) = dynare(model, data), seconds(each(likelihood, thetas), *others.values())
    return {
        "periods": len(data),
        "Dynare, ms": 1e3 * reference,
        "here, ms": 1e3 * value / VECTORS,
        "times faster": reference * VECTORS / value,
        "gap in value": gap,
        **{label: time / value for label, time in zip(others, rest, strict=True)},
    }


def measure() -> pd.DataFrame:
    return pd.concat({name: pd.Series(_measure(name)) for name in MODELS}, axis=1)
