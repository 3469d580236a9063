"""Daily, monthly and annual series as quarterly ones. Nothing is interpolated."""

import pandas as pd

# Weekends and holidays may keep a market shut for this many days at either end of a quarter.
CLOSED_DAYS = 6


def by_quarter(values: pd.Series, frequency: str, aggregate: str) -> pd.Series:
    """`values` are in order, and none is NaN. A quarter that they cover only in part is left out.

    "in_force" is the mean of a value that holds until the next, as an administered price does.
    """
    if frequency == "quarterly":
        return values
    if frequency == "annual":
        # At the middle of its year.
        return values.set_axis(values.index.asfreq("Q", "start") + 1)
    if aggregate == "in_force":
        values = values.reindex(pd.period_range(values.index[0], values.index[-1])).ffill()
    quarters = values.index.asfreq("Q")
    result = values.groupby(quarters).agg("sum" if aggregate == "sum" else "mean")
    if frequency == "monthly":
        return result[values.groupby(quarters).size() == 3]
    days, slack = pd.Series(values.index.asi8).groupby(quarters), 0 if aggregate == "in_force" else CLOSED_DAYS
    first, last = (result.index.asfreq("D", end).asi8 for end in ("start", "end"))
    return result[(days.min() - first <= slack) & (last - days.max() <= slack)]
