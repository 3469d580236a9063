"""A file's bounds on responses and moments, for the kernels and in words."""

import numpy as np

from pymc_dsge.core.compiled import Compiled, Program
from pymc_dsge.core.phrases import listing
from pymc_dsge.kernels.moments.restrictions import MOMENT, RELATIVE_RESPONSE, RESPONSE, first_broken
from pymc_dsge.kernels.solve.solved import Solved

_KINDS = {"response": RESPONSE, "relative response": RELATIVE_RESPONSE, "moment": MOMENT}


def restriction_lines(compiled: Compiled) -> list[list[int]]:
    """The kernels' Section.RESTRICTIONS."""
    lines = []
    for each in compiled.spec.restrictions:
        other = (compiled.variables if each.kind == "moment" else compiled.shocks).index(each.other)
        bits = np.array([each.lower, each.upper]).view(np.int64).tolist()
        lines.append([_KINDS[each.kind], compiled.variables.index(each.variable), other, each.first, each.last, *bits])
    return lines


def broken(program: Program, solved: Solved) -> str | None:
    """Why a likelihood's program gives this solution no density, if that is for a restriction."""
    restrictions = program.compiled.spec.restrictions
    line, values = first_broken(program.code, solved) if restrictions else (-1, np.empty(0))
    if line < 0:
        return None
    each = restrictions[line]
    if each.kind != "moment":
        block, what = "irf_calibration", f"the {each.kind} of {each.variable} to {each.other}"
    elif each.variable == each.other and each.first == each.last == 0:
        block, what = "moment_calibration", f"the variance of {each.variable}"
    else:
        block, what = "moment_calibration", f"the correlation of {each.variable} with {each.other}"
    return (
        f"{each.where}: {block} asks for {what} to lie between {each.lower:g} and {each.upper:g}, but at these "
        f"parameters it is {listing(f'{value:.4g}' for value in values.ravel())}."
    )
