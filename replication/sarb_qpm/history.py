"""The smoothed shocks: resampled, added up, and replayed under other policies."""

from functools import partial
from itertools import product

import pandas as pd
from matplotlib.figure import Figure

import pymc_dsge as dsge
from replication.common import publish
from replication.sarb_qpm.estimation import VARIANTS, solved
from replication.sarb_qpm.sample import LAST, NAME, PUBLISHED, YOY, over_a_year, real_data, slope

# Footnote 2 gives the first three. It puts the risk premium in no group.
GROUPS = {
    "Exchange rate": ["e_s", "e_z_bar", "e_ca", "e_tot", "e_tot_bar", "e_nec"],
    "Domestic demand": ["e_ygap", "e_tau", "e_cls"],
    "Energy": ["e_oil", "e_pet"],
    "Risk premium": ["e_xi"],
    "Food": ["e_food"],
    "Core and administered": ["e_core", "e_ad"],
    "Monetary policy": ["e_R"],
    "Equilibrium rate": ["e_r_bar"],
    "World demand": ["e_ygap_star", "e_unc_star"],
    "Other world": ["e_y_bar_star", "e_pi_star", "e_pi_p_star", "e_R_star", "e_r_bar_star", "e_tau_star"],
}


def pass_through() -> None:
    """Section 4: the slope of inflation on depreciation, both over a year, in samples of resampled shocks."""
    rows = {}
    for variant in VARIANTS:
        samples = solved(variant).bootstrap(real_data(), 1000, seed=1, variables=["headline_inflation", "depreciation"])
        prices, rand = (over_a_year(sample.to_pandas().T) for sample in samples.transpose("variable", ...))
        slopes = pd.Series([slope(prices[i], rand[i]) for i in prices])
        rows[variant] = [PUBLISHED["section_4"]["pass_through"], slopes.mean(), *slopes.quantile([0.05, 0.95])]
    publish(NAME, "pass_through", pd.DataFrame(rows, ["published", "mean", "q05", "q95"]).T.rename_axis("variant"), 1)


def decomposition() -> None:
    """Figure 11, and its means over section 5.2's episodes: each breach of the target up to its peak, and after."""
    parts = solved().shock_decomposition(real_data(), variables=YOY, groups=GROUPS)
    publish(NAME, "figure_11", dsge.plot.shock_decomposition(parts))
    frame = parts.squeeze("variable").to_pandas().assign(total=lambda frame: frame.sum(axis=1))
    episodes = [("2002Q1", "2002Q4"), ("2007Q2", "2008Q3"), ("2010Q1", LAST), ("2000Q1", LAST)]
    publish(NAME, "decomposition", pd.DataFrame({f"{a}-{b}": frame.loc[a:b].mean() for a, b in episodes}), 2)


def alternative_rules() -> None:
    """Figure 12: history without the policy shocks, under other coefficients."""
    rows = {}
    for rho, phi in product([0.8, 0.85, 0.9, 0.93, 0.96], [0.5, 1, 1.5, 2, 3]):
        rule = {"rho_R": rho, "phi_pi": phi}
        path = solved().counterfactual(real_data(), rule, without="e_R", variables=[YOY, "repo_rate"]).to_pandas()
        rows[rho, phi] = path[YOY].max(), path["repo_rate"].std(), path["repo_rate"].diff().std()
    table = pd.DataFrame(rows, ["peak_inflation", "repo_sd", "repo_change_sd"]).T.rename_axis(["rho_R", "phi_pi"])
    publish(NAME, "alternative_rules", table, 2)
    figure = Figure((10, 3.2), layout="constrained")
    titles = ["Peak inflation, % on a year earlier", "S.d. of the repo rate", "S.d. of its quarterly change"]
    for panel, column, title in zip(figure.subplots(1, 3), table, titles, strict=True):
        table[column].unstack("rho_R").plot(ax=panel, title=title, marker=".", legend=column == "peak_inflation")
    publish(NAME, "figure_12", figure)


def hold() -> None:
    """Figure 13: from 2006Q1, the rule against a year at the rate of 2005Q4, announced."""
    data, names = real_data(), ["repo_rate", "output_gap", YOY]
    forecast = partial(solved().forecast, data.loc[:"2005Q4"], 16, variables=names, quantiles=())
    held = forecast(conditions={"repo_rate": [data.loc["2005Q4", "repo_rate"]] * 4}, shocks="e_R", anticipated=True)
    paths = {"Rule": forecast()["mean"].to_pandas(), "Hold": held["mean"].to_pandas()}
    publish(NAME, "hold", pd.concat(paths, axis=1).pipe(lambda x: x.set_axis(x.columns.map(", ".join), axis=1)), 2)
    actual = data.assign(**{YOY: over_a_year(data["headline_inflation"])}).loc["2004Q1":"2009Q4", names]
    lines = {"Outcome": actual} | {key: pd.concat([actual.loc[["2005Q4"]], path]) for key, path in paths.items()}
    figure, titles = Figure((10, 3.2), layout="constrained"), ["Repo rate", "Output gap", "Inflation, year on year"]
    for panel, name, title in zip(figure.subplots(1, 3), names, titles, strict=True):
        frame = pd.DataFrame({key: path[name] for key, path in lines.items()})
        frame.plot(ax=panel, title=f"{title}, %", xlabel="", color=["k", "C0", "C3"], legend=name == "repo_rate")
    publish(NAME, "figure_13", figure)
