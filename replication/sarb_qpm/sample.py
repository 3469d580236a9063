"""The real series, the observables made from them, and the paper's measures of them."""

from functools import cache
from typing import Any

import pandas as pd

from replication.common import published, raw, script

NAME = "sarb_qpm"
PUBLISHED, RECIPE = published(NAME), script(NAME, "observables")
LAST, YOY = PUBLISHED["sample"][1], "headline_inflation_yoy"


@cache
def series() -> pd.DataFrame:
    return pd.concat([raw("south_africa"), raw("world"), raw("united_states").add_prefix("us_")], axis=1).sort_index()


@cache
def real_data(last: str = LAST) -> pd.DataFrame:
    return RECIPE["observables"](series().loc[:last])


def over_a_year(rates: Any) -> Any:
    return rates.rolling(4).mean()


def slope(y: Any, x: Any) -> float:
    return float(100 * y.cov(x) / x[y.notna()].var())
