"""The reader of Dynare model files: text in, a plain `Spec` out."""

from pymc_dsge.modfile.macro.defines import parse_defines
from pymc_dsge.modfile.reader import parse_model, read_model
from pymc_dsge.modfile.spec import Spec

__all__ = ["Spec", "parse_defines", "parse_model", "read_model"]
