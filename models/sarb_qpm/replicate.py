"""The numbers and claims of de Jager, Johnston and Steinbach (2015), under both readings of the rule.

The paper tabulates no model results. Its Tables 1 and 2 describe the data, and stand here beside the model's moments.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.papers import gaps_in_words

Figure = tuple[str, str, str, float, float]
KINDS = {
    "standard deviations, %": "column == 'std, sum'",
    "correlations": "column.str.endswith('correlation, sum')",
}
# Long enough for the slowest response to die out, so that sums of products of responses are covariances.
HORIZON = 1000
HOLDS = "holds (1 = yes)"
PATHS = ["repo_rate", "output_gap", "headline_inflation_yoy"]


def figures(published: dict[str, Any]) -> Iterator[Figure]:
    for variant in ("sum", "average"):
        model = dsge.load("sarb_qpm", variant=variant)
        solution = model.solve()
        rows = [*tables(published, solution), *text(published, model, solution), *claims(model, solution)]
        for table, row, column, *pair in rows:
            yield table, row, f"{column}, {variant}", *map(float, pair)


def responses(solution: dsge.Solution, name: str, view: str = "plain") -> np.ndarray:
    return solution.irf(HORIZON, variables=name, view=view).values[:, 0]


def covariance(x: np.ndarray, y: np.ndarray, lag: int = 0) -> float:
    """Of x(t) and y(t - lag), from their responses by (shock, horizon)."""
    return float((x[:, lag:] * y[:, : y.shape[1] - lag]).sum())


def correlation(x: np.ndarray, y: np.ndarray, lag: int = 0) -> float:
    return covariance(x, y, lag) / np.sqrt(covariance(x, x) * covariance(y, y))


def tables(published: dict[str, Any], solution: dsge.Solution) -> Iterator[Figure]:
    for name, row in published["table_1"].items():
        yoy, mean = responses(solution, name, "year_on_year") / 4, solution.steady_state.sel(variable=name).item()
        std = np.sqrt(covariance(yoy, yoy))
        yield "Table 1", name, "mean", row["mean"], mean
        yield "Table 1", name, "variation", row["variation"], std / mean
        yield "Table 1", name, "std", row["mean"] * row["variation"], std
        yield "Table 1", name, "autocorrelation", row["autocorrelation"], correlation(yoy, yoy, 4)
    core, imported = responses(solution, "pi_core"), responses(solution, "pi_p_star") + responses(solution, "ds")
    for lag, value in enumerate(published["table_2"]["correlation"]):
        yield "Table 2", f"lag {lag}", "correlation", value, correlation(core, imported, lag)


def text(published: dict[str, Any], model: dsge.Model, solution: dsge.Solution) -> Iterator[Figure]:
    oil, petrol = responses(solution, "pi_oil") + responses(solution, "ds"), responses(solution, "pi_pet")
    ratio = np.sqrt(covariance(oil, oil) / covariance(petrol, petrol))
    yield "Section 3", "oil_to_petrol_volatility", "ratio", published["section_3"]["oil_to_petrol_volatility"], ratio

    values, path = model.parameters, held(solution, 0, ["R", "pi", "y_gap"])
    response = (path["R"][1] / (1 - values["rho_R"]) - values["phi_ygap"] * path["y_gap"][1]) / path["pi"][1:5].mean()
    prices, rand = (responses(solution, name, "year_on_year") for name in ("pi", "ds"))
    for row, column, obtained in [
        ("headline_target", "% a year", solution.steady_state.sel(variable="headline_inflation").item()),
        ("weight_on_target", "share", 1 - values["rho_core"] - values["sigma_core"]),
        ("long_run_response", "points", response),
        ("pass_through", "%", 100 * covariance(prices, rand) / covariance(rand, rand)),
    ]:
        yield "Section 4", row, column, published["section_4"][row], obtained


def held(solution: dsge.Solution, quarters: int, variables: list[str] = PATHS) -> pd.DataFrame:
    """Responses to a unit demand shock, from quarter 1, when it is announced that the repo rate will not yet move."""
    paths = solution.irf(40, "unit", shocks="e_ygap", variables=variables).values[0].T
    if quarters:
        # The model is linear: add the announced policy shocks that undo the rate's response, starting from rest.
        rest = solution.steady_state.to_series()
        offset = solution.irf(quarters, "unit", shocks="e_ygap", variables="repo_rate").values.ravel()
        plan = {"conditions": {"repo_rate": rest["repo_rate"] - offset}, "shocks": "e_R", "anticipated": True}
        forecast = solution.forecast(rest.to_frame().T, 40, variables=variables, quantiles=(), **plan)
        paths = paths + forecast["mean"].values - rest[variables].to_numpy()
    return pd.DataFrame(paths, pd.RangeIndex(1, 41, name="quarter"), variables)


def policy_responses(solution: dsge.Solution) -> pd.Series:
    """Figure 5: the repo rate's peak for each point of the peak in year-on-year inflation, by shock."""
    shocks = ["e_ygap", "e_core", "e_oil", "e_food", "e_s"]
    peaks = solution.irf(40, shocks=shocks, variables=["repo_rate", "headline_inflation_yoy"]).values.max(axis=2)
    return pd.Series(peaks[:, 0] / peaks[:, 1], shocks)


def claims(model: dsge.Model, solution: dsge.Solution) -> Iterator[Figure]:
    try:
        model.solve({"phi_pi": 0.2})
        unsolved = False
    except dsge.SolutionError:
        unsolved = True
    strength, (rule, half, year) = policy_responses(solution), (held(solution, n) for n in (0, 2, 4))
    peaks = [path["repo_rate"].max() for path in (rule, half, year)]
    for table, row, holds in [
        ("Section 4", "a weak rule leaves no unique solution", unsolved),
        ("Figure 5", "demand draws the strongest response", strength.idxmax() == "e_ygap"),
        ("Figure 5", "the rand and food draw the weakest", set(strength.nsmallest(2).index) == {"e_s", "e_food"}),
        ("Figure 6", "delay raises the peak rate", peaks[0] < peaks[1] < peaks[2]),
        ("Figure 13", "a hold raises output", (year - rule)["output_gap"][:4].min() > 0),
        ("Figure 13", "a hold raises inflation", (year.max() - rule.max())["headline_inflation_yoy"] > 0),
        ("Figure 13", "a hold raises later rates", (year - rule)["repo_rate"][year["repo_rate"].idxmax()] > 0),
    ]:
        yield table, row, HOLDS, 1, holds


def headline(figures: pd.DataFrame) -> str:
    stated = figures[figures["column"].str.startswith(HOLDS)].groupby("row")["obtained"].min()
    passed = figures[figures["row"] == "pass_through"].set_index("column")
    return (
        f"{stated.sum():.0f} of {len(stated)} claims hold under both rules; pass-through is "
        f"{passed['obtained']['%, sum']:.1f}% against {passed['published']['%, sum']:.0f}%, on guessed shock sizes; "
        f"{gaps_in_words(figures, KINDS)}"
    )
