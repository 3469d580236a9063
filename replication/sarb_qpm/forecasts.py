"""The model's forecasts against what happened."""

from functools import partial

import pandas as pd

import pymc_dsge as dsge
from replication.common import publish
from replication.sarb_qpm.estimation import sizes, solved
from replication.sarb_qpm.sample import LAST, NAME, YOY, real_data


def forecasts() -> None:
    """Figure 10, and errors inside the sample and after it. Inflation is over a year, depreciation since the origin."""
    views, tables = {"headline_inflation": "year_on_year", "depreciation": "cumulated"}, {}
    units = pd.Series({"headline_inflation": 4, "depreciation": 4, "repo_rate": 1, "long_rate": 1, "output_gap": 1})
    evaluate = partial(dsge.evaluate_forecasts, dsge.load(NAME), parameters=sizes(), horizon=6)

    def as_of(origin: pd.Period) -> pd.DataFrame:
        """With the gaps and seasonal patterns found afresh, so that nothing after the origin is known."""
        path = solved().forecast(real_data(str(origin)), 6, variables=[YOY, *units.index], quantiles=())["mean"]
        path = path.to_pandas().assign(origin=origin, horizon=range(1, 7))
        return path.assign(headline_inflation=4 * path.pop(YOY), depreciation=path["depreciation"].cumsum())

    inside, after = evaluate(real_data(), first_origin="2002Q4"), evaluate(real_data("2019Q1"), first_origin=LAST)
    unaided = pd.concat(map(as_of, pd.period_range(LAST, "2018Q4", freq="Q")), ignore_index=True)
    for sample, result, own in [("2003-2013", inside.view(views), None), ("2014-2019", after.view(views), unaided)]:
        errors = {"model": result.rmse(own), "random_walk": result.rmse("random_walk"), "ar": result.rmse("ar")}
        errors = {name: (error.to_pandas()[units.index] / units).unstack() for name, error in errors.items()}
        tables[sample] = pd.DataFrame(errors).assign(forecasts=result.count().to_pandas().unstack())
    # The benchmarks would know the final gap, and the model only the gap as it then looked.
    tables["2014-2019"] = tables["2014-2019"].drop("output_gap")
    publish(NAME, "forecast_errors", pd.concat(tables, names=["sample"]), 2)
    shown = ["headline_inflation", "output_gap", "repo_rate", "real_exchange_rate_gap"]
    publish(NAME, "figure_10", dsge.plot.rolling_forecasts(inside, observables=shown))
