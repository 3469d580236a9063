"""Tables 2-4 and 7-10 of Houssa, Mohimont and Otrok (2019), at the published posterior mode."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.papers import gaps_in_words

Figure = tuple[str, str, str, float, float]
KINDS = {
    "standard deviations, %": "column == 'std'",
    "correlations": "table in ['Table 9', 'Table 10'] and column != 'std'",
    "variance shares, points": "table in ['Table 2', 'Table 3', 'Table 4'] and not column.str.endswith('baseline')",
}

# Table 1
GROUPS = {
    "AD*": ["e_b_star", "e_i_star", "e_g_star"],
    "AS*": ["e_h_star", "e_d_star", "e_w_star"],
    "MP*": ["e_R_star"],
    "Com*": ["e_p_star"],
    "Cred*": ["e_L_star"],
    "Trade": ["e_xm", "e_x", "e_m"],
    "UIP": ["e_uip"],
    "AD": ["e_b", "e_i", "e_g"],
    "AS": ["e_h", "e_d", "e_w"],
    "MP": ["e_R"],
    "Com": ["e_hp"],
    "Cred": ["e_L"],
}
TOTALS = {
    "All*": ["AD*", "AS*", "MP*", "Com*", "Cred*"],
    "SOE": ["Trade", "UIP"],
    "Domestic": ["AD", "AS", "MP", "Com", "Cred"],
}


def variance_shares(model: dsge.Model, parameters: Any = None) -> pd.DataFrame:
    """Per cent of each observable's variance, in the columns of Tables 2 and 3."""
    fevd = model.solve(parameters).fevd([np.inf], variables=model.observables, measurement_error=True)
    by_shock = 100 * fevd.squeeze("horizon").to_pandas()
    shares = pd.DataFrame({group: by_shock.filter(shocks).sum(axis=1) for group, shocks in GROUPS.items()})
    # Only these two rows of the paper add up to 100, so their estimated errors count as trade shocks.
    trade = ["export_growth", "import_growth"]
    shares.loc[trade, "Trade"] += by_shock.loc[trade, "measurement error"]
    return shares.assign(**{total: shares[groups].sum(axis=1) for total, groups in TOTALS.items()})


def moments(model: dsge.Model, parameters: Any = None) -> pd.DataFrame:
    """The observables' population correlations and, as "std", standard deviations, with measurement error."""
    found = model.solve(parameters).moments(variables=model.observables, measurement_error=True)
    return found["corr"].to_pandas().assign(std=found["std"].to_pandas())


def printed(table: Mapping[str, Any], part: str = "rows") -> pd.DataFrame:
    """A table of published.toml."""
    return pd.DataFrame.from_dict(table[part], orient="index", columns=table["columns"])


def _cells(table: str, paper: pd.DataFrame, ours: pd.DataFrame, suffix: str = "") -> Iterator[Figure]:
    for (row, column), value in paper.stack().items():
        if row != column and row in ours.index:
            yield table, row, column + suffix, value, ours.loc[row, column]


def _text(published: Mapping[str, Any], model: dsge.Model) -> Iterator[Figure]:
    solution, given = model.solve(), model.parameters
    level = solution.steady_state.to_series()
    ratios = {
        "land_share": 1 - given["alpha_p"] - level["R_L"] * level["w_p"] * level["h_p"] / level["y_p"],
        "imports_over_gdp": level["m"] / level["y"],
        "inputs_over_imports": (level["n_m"] + given["omega_x"] * level["x"]) / level["m"],
        "mining_over_exports": level["y_p"] / level["x"],
    }
    for name, value in published["section_3_5"].items():
        yield "Section 3.5", name, "steady state", value, ratios[name]
    impact = solution.irf(1, shocks=["e_p_star"]).isel(shock=0, horizon=0).to_series()
    elasticity = impact["y_p"] / level["y_p"] / impact["p_p_star"]
    yield "Section 4.1", "supply_elasticity", "on impact", published["section_4_1"]["supply_elasticity"], elasticity
    # Without land, labour takes its share, which it does in the steady state if mining has more of the hours.
    odds = (
        given["omega_h"]
        / (1 - given["omega_h"])
        * (1 - given["alpha_p"])
        / (1 - given["alpha_p"] - ratios["land_share"])
    )
    impact = (
        model.solve({"sigma_p": 1 - 1e-4, "omega_h": odds / (1 + odds)}).irf(1, shocks="e_p_star").squeeze().to_series()
    )
    elasticity = impact["y_p"] / level["y_p"] / impact["p_p_star"]
    yield "Section 4.1", "cobb_douglas", "on impact", published["section_4_1"]["cobb_douglas"], elasticity


def figures(published: Mapping[str, Any]) -> Iterator[Figure]:
    models = {variant: dsge.load("nbb_spillovers", variant=variant) for variant in published["table_4"]["columns"]}
    shares = {variant: variance_shares(model) for variant, model in models.items()}
    baseline = models["baseline"]
    for number in (2, 3):
        yield from _cells(f"Table {number}", printed(published[f"table_{number}"]), shares["baseline"])
    # The paper re-estimates each variant and prints no estimates, so these cells are not expected to match closely.
    for total in TOTALS:
        for variant, column in printed(published["table_4"], total).items():
            yield from _cells("Table 4", column.to_frame(total), shares[variant], f", {variant}")
    # Estimates need data. These rows show only that the model is calibrated at them.
    for number in (7, 8):
        for name, mode in printed(published[f"table_{number}"])["mode"].items():
            yield f"Table {number}", name, "mode (as calibrated)", mode, baseline.parameters[name]
    population = moments(baseline)
    for number in (9, 10):
        yield from _cells(f"Table {number}", printed(published[f"table_{number}"], "model"), population)
    yield from _text(published, baseline)
    for variant, value in published["section_4_6"]["gdp_correlation"].items():
        correlation = moments(models[variant]).loc["gdp_growth", "us_gdp_growth"]
        yield "Section 4.6", "gdp_correlation", variant, value, correlation


def headline(figures: pd.DataFrame) -> str:
    return gaps_in_words(figures, KINDS)
