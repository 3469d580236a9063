"""A file's request for a DSGE-VAR."""

import math
from dataclasses import replace

from pymc_dsge.formulas.places import Location, fault
from pymc_dsge.modfile.spec import VAR_WEIGHT, Spec


def with_dsge_var(spec: Spec, where: Location) -> Spec:
    """As in Dynare, the weight becomes a parameter, and a file that has that parameter asks for a DSGE-VAR.

    Dynare takes the first lags from before first_obs. Here the sample begins with them, as its presample.
    """
    options, initial = spec.options, {entry.name: entry.initial for entry in spec.estimated}
    if options.dsge_var is None and VAR_WEIGHT not in {*spec.calibration, *initial}:
        return spec
    given = math.nan if options.dsge_var is None else options.dsge_var
    candidates = (given, spec.calibration.get(VAR_WEIGHT, math.nan), initial.get(VAR_WEIGHT, math.nan))
    weight = next((value for value in candidates if not math.isnan(value)), math.nan)
    refusal = None
    if VAR_WEIGHT in initial and not math.isnan(given):
        refusal = fault(
            where, f"dsge_var={given:g} fixes {VAR_WEIGHT}, which is also estimated. Drop one or the other."
        )
    elif VAR_WEIGHT not in initial and math.isnan(weight):
        refusal = fault(where, f"dsge_var needs a weight. Write dsge_var=NUMBER, or give {VAR_WEIGHT} a prior.")

    if options.first_date:
        refusal = fault(where, "a DSGE-VAR takes its first period from first_obs, and not from the data command.")
    lags = options.dsge_varlag
    earlier = min(lags, options.first_obs - 1)
    notices = [
        f"{where}: Dynare 5 counts a DSGE-VAR's first lags as observations, which is not done here, so the "
        "likelihood differs from Dynare's."
    ]
    if earlier < lags:
        notices.append(f"{where}: the DSGE-VAR's first lags are rows 1 to {lags}, so it explains the rows after them.")
    options = replace(
        options,
        first_obs=options.first_obs - earlier,
        nobs=options.nobs and options.nobs + earlier,
        presample=max(lags, options.presample + earlier),
    )
    return replace(
        spec,
        calibration={**spec.calibration, VAR_WEIGHT: weight},
        options=options,
        estimation_refusal=spec.estimation_refusal or (str(refusal) if refusal else None),
        notices=(*spec.notices, *notices),
    )
