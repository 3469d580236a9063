"""A model as the kernels see it: one integer array of sections, and the starting values of the tape's slots."""

from collections.abc import Mapping
from enum import IntEnum, auto

import numpy as np
from numpy.typing import ArrayLike

from pymc_dsge.kernels.runtime.jit import Ints, embedded


class Section(IntEnum):
    """Sections marked "entries" are triples of row, column and the slot that holds the value."""

    TAPE = 0  # triples of operation and two slots; results fill the slots after the starting values
    STATIC_STEPS = auto()  # how many steps of the tape the defining equations and their Jacobian need
    SHAPE = auto()  # the numbers of variables and of shocks
    LIMITS = auto()  # slots of the largest stable modulus and of the largest static residual allowed
    UNKNOWNS = auto()  # slots that are found numerically: the steady state, or the roots in its formulas
    DEFINING = auto()  # slots of the equations that define them
    STATIC_JACOBIAN = auto()  # entries, of those equations
    RESIDUALS = auto()  # slots of the static equations
    FAILURES = auto()  # slots that are not zero where a MATLAB function reports that there is no steady state
    AT_REST = auto()  # entries by equation: what a drift leaves of unchecked residuals, which data need to be zero
    DRIFTS = auto()  # slots of the declared variables' growth a period, if any may have one
    INITIAL = auto()  # entries of a column: the states' mean before the first period, less their steady state
    STEADY_STATE = auto()  # slots of the declared variables' steady state
    JACOBIAN = auto()  # entries of [B A D C]: see policy.py
    STATES = auto()  # variables that appear with a lag
    FORWARD = auto()  # variables that appear with a lead
    ORDER = auto()  # all variables, in the order in which to eliminate them
    POLICY = auto()  # the bits of the policy and the units beside it, if no free parameter can change it
    COVARIANCE = auto()  # entries, for the shocks followed by the observables' measurement errors
    OBSERVED = auto()  # variables
    TRENDS = auto()  # slots of the observables' slopes
    FREE = auto()  # slots that the argument theta fills
    FILTERED = auto()  # positions, among the states, of those that the observables are expected to need
    SAMPLE = auto()  # the Start, the presample, the first period's number, and whether trends are centred
    RESTRICTIONS = auto()  # the lines of irf_calibration and moment_calibration: see restrictions.py


class Start(IntEnum):
    """The distribution of the first state."""

    STATIONARY = 0
    DIFFUSE = 1
    WIDE = 2


def pack(sections: Mapping[Section, ArrayLike]) -> Ints:
    """Sections end to end, after a table of their offsets."""
    parts = [np.asarray(sections.get(key, ()), dtype=np.int64).ravel() for key in Section]
    offsets = np.cumsum([len(parts) + 1, *(part.size for part in parts)], dtype=np.int64)
    return np.concatenate([offsets, *parts])


@embedded
def section(program: Ints, key: Section) -> Ints:
    return program[program[key.value] : program[key.value + 1]]
