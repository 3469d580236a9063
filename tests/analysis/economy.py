"""A small New Keynesian economy, and references for it that use nothing of the library."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

import pymc_dsge as dsge
from pymc_dsge.modfile import parse_model

TEXT = """
var x pi r u lagged;
varexo e_x e_u e_r;
parameters kappa phi target;
kappa = 0.2; phi = 1.6; target = 2;
model(linear);
  x = 0.5*x(+1) + 0.4*x(-1) - 0.3*(r - pi(+2)) + e_x;
  pi - target = 0.6*(pi(+1) - target) + 0.3*(pi(-2) - target) + kappa*x + u;
  r = 0.6*r(-1) + 0.4*(target + phi*(pi - target)) + e_r;
  u = 0.5*u(-1) + e_u;
  lagged = x(-1);
end;
shocks;
  var e_x; stderr 0.5; var e_u; stderr 0.3; var e_r; stderr 0.2; corr e_x, e_r = 0.4;
  var x; stderr 0.3; var pi; stderr 0.2; corr x, pi = -0.5;
end;
varobs x pi;
"""
VARIABLES = ["x", "pi", "r", "u", "lagged"]
STEADY = np.array([0.0, 2.0, 2.0, 0.0, 0.0])
Q = np.array([[0.25, 0, 0.04], [0, 0.09, 0], [0.04, 0, 0.04]])
ERRORS = np.array([[0.09, -0.03], [-0.03, 0.04]])
# Periods enough to forget a start, or an end.
FAR = 120


@cache
def model_of(text=TEXT):
    return dsge.Model(parse_model(text, name="economy.mod"), "economy")


def sample():
    """Twelve quarters to 2002Q4, with gaps and a ragged edge."""
    values = STEADY[:2] + np.random.default_rng(0).normal(size=(12, 2))
    values[4], values[0, 1], values[7, 0], values[-1, 0] = np.nan, np.nan, np.nan, np.nan
    return pd.DataFrame(values, pd.period_range("2000Q1", periods=12, freq="Q"), ["x", "pi"])


@cache
def _stacked(kappa, phi):
    """The inverse of the equations of FAR periods stacked, and their coefficients on the two periods before."""
    terms = [
        {(0, 0): 1, (0, 1): -0.5, (0, -1): -0.4, (2, 0): 0.3, (1, 2): -0.3},
        {(1, 0): 1, (1, 1): -0.6, (1, -2): -0.3, (0, 0): -kappa, (3, 0): -1},
        {(2, 0): 1, (2, -1): -0.6, (1, 0): -0.4 * phi},
        {(3, 0): 1, (3, -1): -0.5},
        {(4, 0): 1, (0, -1): -1},
    ]
    A = np.zeros((FAR, 5, FAR + 4, 5))
    for equation, row in enumerate(terms):
        for (variable, shift), coefficient in row.items():
            A[np.arange(FAR), equation, np.arange(FAR) + 2 + shift, variable] = coefficient
    A = A.reshape(5 * FAR, -1)
    return np.linalg.inv(A[:, 10:-10]), A[:, :10]


def foresight(before, shocks, periods, kappa=0.2, phi=1.6):
    """Deviations (period, variable) from two periods of them before, when all the shocks are known at once."""
    inverse, lags = _stacked(kappa, phi)
    impulses = np.zeros((FAR, 5))
    impulses[: len(shocks), [0, 3, 2]] = shocks
    return (inverse[: 5 * periods] @ (impulses.ravel() - lags @ np.ravel(before))).reshape(periods, 5)


def surprises(before, shocks, **parameters):
    path = list(before)
    for shock in shocks:
        path.append(foresight(path[-2:], [shock], 1, **parameters)[0])
    return np.array(path[2:])


class Joint:
    """Variables, shocks and errors over `periods`, as loadings on standard normals that reach far into the past."""

    def __init__(self, periods):
        total = FAR + periods
        factor = block_diag(np.linalg.cholesky(Q), np.linalg.cholesky(ERRORS))
        noise = np.kron(np.eye(total), factor).reshape(total, 5, -1)
        impulse = np.eye(3 * total, 3).T.reshape(3, total, 3)
        responses = np.stack([surprises(np.zeros((2, 5)), shocks) for shocks in impulse], axis=2)
        self.variables = np.array(
            [np.einsum("hvk,hkc->vc", responses[: t + 1], noise[t::-1, :3]) for t in range(FAR, total)]
        )
        self.shocks, self.errors = noise[FAR:, :3], noise[FAR:, 3:]
        self.measured = self.variables.copy()
        self.measured[:, :2] += self.errors

    def given(self, values, loadings):
        """The mean of `loadings` and their loadings on what is left unknown, given measured values (NaN if none)."""
        values = pd.DataFrame(values).reindex(columns=VARIABLES).to_numpy() - STEADY
        seen = ~np.isnan(values)
        C = self.measured[: len(values)][seen]
        gain = loadings @ np.linalg.pinv(C)
        return gain @ values[seen], loadings - gain @ C


def spread(loadings):
    return np.linalg.norm(loadings, axis=-1)
