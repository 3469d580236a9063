"""Descriptions of the parameters that recur, and the decorator that puts them into docstrings."""

import re
from inspect import cleandoc
from textwrap import indent
from typing import TypeVar

_Item = TypeVar("_Item")

PIECES = {
    "model": """
        model : Model
            From `load`.
    """,
    "data": """
        data : DataFrame or path, optional
            A column for each observable, with NaN where a value is missing. By default, the model file's datafile.
    """,
    "observed": """
        observed : DataFrame or path, optional
            The data, with a column for each observable. By default, the model file's datafile.
    """,
    "idata": """
        idata : DataTree or InferenceData
            The result of `estimate`, of `sample` or of a PyMC sampler.
    """,
    "sample": """
        first_obs : int
            The sample's first row, counted from 1.
        nobs : int or None
            Its number of rows; None for all that follow.
        presample : int
            How many of its first periods add nothing to the likelihood.
        prefilter : bool
            Remove each series' mean. The observables' steady state must then be zero.
    """,
    "options": """
        **options
            The likelihood's options. Each overrides that of the model file's estimation command.

            {sample}
            initial_state : {"stationary", "wide", "diffuse"}
                The filter's start: Dynare's lik_init 1, 2 or 3. If the file makes no choice either, it is diffuse
                where a unit root moves an observable, and otherwise stationary.
            scales : DataFrame, mapping, path, or a list of them to multiply
                Multiples of shocks' standard deviations: a column by shock and a row by date, with 1 for any that is
                missing; or by shock a number, a value for each period, or values by date. See docs/scales.md.
    """,
    "scaled": """
        shocks : str or list of str, optional
            The shocks to scale. By default, all that have a size or a prior on one.
    """,
    "laws": """
        pandemic : str, Period or int, optional
            A date such as "2020Q1", from which the shocks have estimated scales that decay: see `pandemic_scales`.
        volatility : {"student_t", "stochastic"}, optional
            Give every shock fat tails or stochastic volatility: see `student_t_scales` and `stochastic_volatility`.
    """,
    "variables": """
        variables : str or list of str, optional
            The variables to report, in this order. By default, all.
    """,
    "response": """
        horizon : int, default 40
            The number of periods, the impact included.
        size : {"stderr", "unit"} or mapping, default "stderr"
            "stderr": one standard deviation, with correlated shocks ordered by Cholesky as they are declared.
            "unit": a lone shock of 1. {"r": 0.25}: a lone shock that moves r by 0.25 on impact, before any view.
        shocks : str or list of str, optional
            The shocks to report, in this order. By default, all.
        {variables}
        view : str or mapping, default "plain"
            For all variables, or by name: "plain", "cumulated", "annualised", "year_on_year" (a rate, summed over the
            last year) or "change_on_year" (a level, less its value a year earlier).
        periods_per_year : int, default 4
            The length of a year, for the views.
    """,
    "shares": """
        horizons : number or list of numbers, default (1, 4, 8, 20, 40, inf)
            Whole periods ahead: 1 is the period of impact, and np.inf gives the unconditional variance.
        groups : mapping, optional
            Labels, each with the shock or shocks to add up under it; those left out form "other". By default each
            shock stands alone.
        {variables}
        measurement_error : bool, default False
            Add its share, as a last shock named "measurement error".
    """,
    "free": """
        free : str or list of str, optional
            The parameters that vary. By default, those of the file's estimated_params block.
    """,
    "params": """
        params : mapping, optional
            A scalar expression for each parameter that is not to follow the PyMC variable of its name.
    """,
    "priors": """
        priors : callable, optional
            A function of no arguments that declares PyMC variables, named after the parameters to estimate. By
            default, the model's own priors.
    """,
    "priors_again": """
        priors : callable, optional
            The function that `estimate` was given. It is needed only where the run could not save its priors as
            plain densities, as with hierarchical or unusual ones.
    """,
    "model_again": """
        model : pymc.Model, optional
            The PyMC model that was sampled; by default, that of the enclosing `with` block. It is needed only where
            the result could not record its priors as plain densities, and is refused if it is another.
    """,
    "fixed": """
        fixed : mapping or Series, optional
            Values at which to hold parameters, such as part of an earlier `find_mode`. Their priors are dropped,
            unless `priors` has hierarchical or unusual ones: it must then leave these parameters out.
    """,
    "objective": """
        var_lags : int, optional
            The lags of a DSGE-VAR; 0 for the DSGE model itself, whatever the file says. The default is 0 unless
            `var_weight` or the file asks for a DSGE-VAR, and then the file's dsge_varlag, or 4.
        var_weight : float or (float, float), optional
            The DSGE-VAR's weight, `dsge_prior_weight`: a number, np.inf, or the ends (low, high) of a uniform prior.
            By default it is left to the priors, or else to the file.
        endogenous_prior : bool, optional
            Whether to add the term of `endogenous_prior` to the priors. By default, as the file says, except that a
            DSGE-VAR leaves it out.
    """,
    "sampling": """
        sampler : {"nuts", "smc", "metropolis"}, optional
            The no-U-turn sampler (the default), sequential Monte Carlo, or random-walk Metropolis.
        draws : int, optional
            Draws kept from each chain, which for SMC are its particles. By default SMC has 1000. The others have 1000,
            or 2000 for Metropolis, and then go on until R-hat is at most 1.01 with 400 effective draws.
        max_draws : int, optional
            The most that a chain goes on to when `draws` is left out; by default ten times the least.
        tune : int, optional
            Draws spent first on tuning each chain. By default 500 for NUTS and 1000 for Metropolis; SMC has none.
            A chain of NUTS that mixes badly, or has several peaks to cover, tunes for as long again.
        chains : int, optional
            The number of chains, 4 by default.
        target_accept : float, optional
            The acceptance rate that NUTS aims at, 0.85 by default. A higher one takes smaller steps.
        seed : int, optional
            The same seed gives the same draws on any number of cores or workers. By default one is chosen, and
            recorded with the result.
        {start}
    """,
    "start": """
        start : mapping or Series, optional
            One more point from which to search for the mode, such as an earlier `find_mode`. Parameters that it leaves
            out have their usual initial values. An element of a vector is named as "rho[0]".
    """,
    "executors": """
        cores : int, optional
            The most local processes to use; 1 works in this process. By default, one for each core.
        client : distributed.Client, optional
            Work on this Dask cluster instead. It cannot be combined with `cores`.
    """,
    "saving": """
        out : path, optional
            A folder in which to save the run, with checkpoints as it goes. By default nothing is saved.
        resume : bool, default False
            Go on from the checkpoints in `out`, or extend the finished run there to more `draws` or `chains`.
            Sampling settings that are left out are then the run's own.
        overwrite : bool, default False
            Replace what `out` holds. Without this or `resume`, a folder with a run or checkpoints is refused.
        {checkpoint_interval}
    """,
    "checkpoint_interval": """
        checkpoint_interval : float, default 30.0
            Seconds between checkpoints.
    """,
    "progress": """
        progress : bool, default True
            False prints nothing but warnings.
    """,
}


def documented(item: _Item) -> _Item:
    """The same function or class, with each line of its docstring that reads {name} replaced by that piece."""
    # Under python -OO there are no docstrings.
    if item.__doc__:
        item.__doc__ = _filled(item.__doc__)
    return item


def _filled(text: str) -> str:
    return re.sub(
        r"(?m)^( *)\{(\w+)\}$", lambda line: indent(_filled(cleandoc(PIECES[line[2]]).rstrip()), line[1]), text
    )
