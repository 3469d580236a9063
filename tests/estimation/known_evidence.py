"""A model with many parameters, a curved and correlated posterior, and an evidence known in closed form."""

import numpy as np
from scipy import stats

from tests.examples import model_from, quarterly

PERIODS, NOISE, TWIST = 1, 0.2, 0.4


def twisted_means(size):
    """The model, its data and their log evidence.

    The observables' means mix standard normal parameters, each pair of which is first turned by an angle that grows
    with its radius. The turn leaves the prior as it is, so the evidence is that of the linear Gaussian model.
    """
    rng = np.random.default_rng(0)
    mix = np.eye(size) + 0.7 * np.eye(size, k=1) - 0.3 * np.eye(size, k=3)
    numbers = range(size)
    lines = [
        f"{kind} {' '.join(f'{letter}{i}' for i in numbers)};"
        for kind, letter in (("var", "y"), ("varexo", "e"), ("parameters", "p"))
    ]
    lines += ["model(linear);", *(f"y{i} = STEADY_STATE(y{i}) + e{i};" for i in numbers), "end; steady_state_model;"]
    for i in numbers[::2]:
        lines += [
            f"angle{i} = {TWIST}*(p{i}^2 + p{i + 1}^2);",
            f"z{i} = cos(angle{i})*p{i} - sin(angle{i})*p{i + 1};",
            f"z{i + 1} = sin(angle{i})*p{i} + cos(angle{i})*p{i + 1};",
        ]
    lines += [f"y{i} = {' + '.join(f'({mix[i, j]})*z{j}' for j in np.flatnonzero(mix[i]))};" for i in numbers]
    lines += ["end; shocks;", *(f"var e{i}; stderr {NOISE};" for i in numbers), "end;"]
    lines += [f"varobs {' '.join(f'y{i}' for i in numbers)};", "estimated_params;"]
    lines += [*(f"p{i}, normal_pdf, 0, 1;" for i in numbers), "end;"]
    values = mix @ rng.normal(size=size) + NOISE * rng.normal(size=(PERIODS, size))
    covariance = np.kron(np.ones((PERIODS, PERIODS)), mix @ mix.T) + NOISE**2 * np.eye(PERIODS * size)
    truth = stats.multivariate_normal(cov=covariance).logpdf(values.ravel())
    return model_from("\n".join(lines)), quarterly(values, [f"y{i}" for i in numbers]), truth
