"""The usual prior for a shock's standard deviation."""

from typing import Any

import numpy as np
import pytensor.tensor as pt
from pymc.distributions.continuous import PositiveContinuous
from pymc.distributions.dist_math import check_parameters
from pymc.distributions.distribution import SymbolicRandomVariable
from pymc.distributions.shape_utils import implicit_size_from_params, rv_size_is_none
from pymc.pytensorf import normalize_rng_param
from pytensor.graph import Variable
from pytensor.tensor.random.basic import gamma
from pytensor.tensor.random.utils import normalize_size_param

from pymc_dsge.bayes.distributions.start import start_of
from pymc_dsge.bayes.ops.compat import draw_from
from pymc_dsge.core.densities import inverse_gamma1_parameters
from pymc_dsge.errors import DSGEError


class InvGamma1RV(SymbolicRandomVariable):
    name = "inv_gamma1"
    extended_signature = "[rng],[size],(),()->[rng],()"
    _print_name = ("InvGamma1", "\\operatorname{InvGamma1}")

    @classmethod
    def rv_op(cls, s: Any, nu: Any, *, size: Any = None, rng: Any = None) -> Any:
        rng, size = normalize_rng_param(rng), normalize_size_param(size)
        if rv_size_is_none(size):
            size = implicit_size_from_params(s, nu, ndims_params=cls.ndims_params)
        inner_s, inner_nu = s.type(), nu.type()
        inner_size = size.type()
        next_rng, draws = draw_from(gamma, inner_nu / 2, None, 1.0, size=inner_size, rng=rng)
        inputs = [rng, inner_size, inner_s, inner_nu]
        return cls(inputs=inputs, outputs=[next_rng, pt.sqrt(inner_s / 2 / draws)])(rng, size, s, nu)


class InvGamma1(PositiveContinuous):
    """The inverse gamma of type 1, Dynare's inv_gamma_pdf for a standard deviation: x^2 ~ InverseGamma(nu/2, s/2).

        log p(x) = log 2 - log Gamma(nu/2) + (nu/2) log(s/2) - (nu + 1) log x - s / (2 x^2)

    Give either `mu` and `sigma`, or `s` and `nu`. As usual in PyMC, `InvGamma1.dist` takes the same without a name,
    and adds nothing to a model.

    Parameters
    ----------
    name : str
        The variable's name in the PyMC model in context.
    mu, sigma : float or array, optional
        The mean and standard deviation of x, as numbers. `sigma` may be np.inf, which means nu = 2.
    s, nu : float, array or PyTensor expression, optional
        The scale and the degrees of freedom, both positive.
    **kwargs
        PyMC's usual keywords for a distribution, such as shape, dims, initval and observed.

    Returns
    -------
    TensorVariable
        The random variable x.

    Examples
    --------
    >>> with pm.Model():
    ...     dsge.InvGamma1("stderr_e_g", mu=0.2, sigma=np.inf)
    ...     dsge.InvGamma1("stderr_e_u", s=pm.Exponential("scale", 10.0), nu=4)
    """

    rv_type = InvGamma1RV
    rv_op = InvGamma1RV.rv_op

    @classmethod
    def dist(cls, mu: Any = None, sigma: Any = None, *, s: Any = None, nu: Any = None, **kwargs: Any) -> Any:
        given = tuple(value is not None for value in (mu, sigma, s, nu))
        if given not in ((True, True, False, False), (False, False, True, True)):
            raise DSGEError("InvGamma1 takes either mu and sigma, or s and nu.")
        if mu is not None:
            if isinstance(mu, Variable) or isinstance(sigma, Variable):
                raise DSGEError("InvGamma1's mu and sigma must be numbers. For a hierarchical prior, give s and nu.")
            try:
                s, nu = np.vectorize(inverse_gamma1_parameters, otypes=[float, float])(mu, sigma)
            except DSGEError as error:
                raise DSGEError(f"InvGamma1: {error}") from None
        s, nu = (value if isinstance(value, Variable) else np.asarray(value, dtype=float) for value in (s, nu))
        return super().dist([pt.as_tensor(s).astype("float64"), pt.as_tensor(nu).astype("float64")], **kwargs)

    def support_point(rv: Any, size: Any, s: Any, nu: Any) -> Any:
        return pt.full(size, start_of(rv.owner.op, pt.sqrt(s / nu)))

    def logp(value: Any, s: Any, nu: Any) -> Any:
        constant = np.log(2.0) - pt.gammaln(nu / 2) + nu / 2 * pt.log(s / 2)
        density = pt.switch(value > 0, constant - (nu + 1) * pt.log(value) - s / (2 * value**2), -np.inf)
        return check_parameters(density, s > 0, nu > 0, msg="s > 0, nu > 0")

    def logcdf(value: Any, s: Any, nu: Any) -> Any:
        share = pt.switch(value > 0, pt.log(pt.gammaincc(nu / 2, s / (2 * value**2))), -np.inf)
        return check_parameters(share, s > 0, nu > 0, msg="s > 0, nu > 0")
