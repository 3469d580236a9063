"""What the paper says of its data."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import pymc_dsge as dsge
from replication.common import publish
from replication.sarb_qpm.sample import LAST, NAME, PUBLISHED, over_a_year, real_data, series, slope


def description() -> None:
    """Tables 1 and 2 and the text's statistics of the data, and the output gap."""
    data, rows = real_data(), {}
    core = (data["headline_inflation"] - 0.16 * data["administered_inflation"] - 0.04 * data["petrol_inflation"]) / 0.8
    yoy = over_a_year(data.assign(core_inflation=core))
    for name, theirs in PUBLISHED["table_1"].items():
        x = yoy[name]
        ours = {"mean": x.mean(), "variation": x.std() / x.mean(), "autocorrelation": x.autocorr(4)}
        rows |= {("Table 1", f"{name}, {statistic}"): (theirs[statistic], ours[statistic]) for statistic in ours}
    for lag, theirs in enumerate(PUBLISHED["table_2"]["correlation"]):
        imported = data["world_wholesale_inflation"] + data["depreciation"]
        rows["Table 2", f"lag {lag}"] = theirs, core.corr(imported.shift(lag))
    exports = dsge.transform.year_on_year(series()["exports_real"].dropna())
    oil = data["oil_inflation"] + data["depreciation"]
    for section, name, ours in [
        (3, "oil_to_petrol_volatility", oil.std() / data["petrol_inflation"].std()),
        (4, "pass_through_in_data", slope(yoy["headline_inflation"], yoy["depreciation"])),
        (4, "exports_and_real_exchange_rate_gap", data["real_exchange_rate_gap"].corr(exports)),
    ]:
        rows[f"Section {section}", name] = PUBLISHED[f"section_{section}"][name], ours
    publish(NAME, "data", pd.DataFrame(rows, ["published", "obtained"]).T.rename_axis(["table", "row"]))

    output, figure = 100 * np.log(series().loc["1995Q1":LAST, "gdp_real"]), Figure((8, 3.2), layout="constrained")
    gaps = {"Filter (1)-(2)": data["output_gap"], "Hodrick-Prescott, 4100": dsge.transform.hp_filter(output, 4100)}
    pd.DataFrame(gaps).dropna().plot(ax=figure.subplots(), title="Output gap, %", xlabel="", grid=True)
    publish(NAME, "output_gap", figure)
