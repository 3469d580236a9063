"""The kinds of table and figure that several papers have."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pymc_dsge.core.densities import file_densities
from pymc_dsge.evaluation.predictive import predictive_check
from pymc_dsge.evaluation.result import ForecastEvaluation
from pymc_dsge.paper.paper import Paper
from pymc_dsge.report import paths
from pymc_dsge.report.content import Chart, Item, Table, Text
from pymc_dsge.report.lines import lines
from pymc_dsge.report.posterior import posterior
from pymc_dsge.report.results import percentiles, pooled
from pymc_dsge.results.convergence import summary


def table(caption: str, frame: pd.DataFrame, decimals: int | None = 2, folded: bool = False) -> Table:
    """With its index as the first columns."""
    names = [name or "" for name in frame.index.names]
    return Table(caption, frame.rename_axis(names).reset_index().rename(columns={"index": ""}), folded, decimals)


def beside(caption: str, theirs: pd.DataFrame, ours: pd.DataFrame, decimals: int = 2) -> Iterator[Item]:
    """The paper's table, with each cell followed by that of `ours`."""
    ours = ours.reindex_like(theirs)

    def text(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.map(lambda x: "\N{EN DASH}" if pd.isna(x) else f"{x:z.{decimals}f}")

    cells = (text(theirs) + "\N{NO-BREAK SPACE}/\N{NO-BREAK SPACE}" + text(ours)).where(theirs.notna(), "")
    gaps = (ours - theirs).abs().stack().dropna()
    yield table(f"{caption}: the paper / here", cells.rename_axis(columns=None))
    if len(gaps) > 3 and decimals:
        mean, most = gaps.mean(), gaps.max()
        yield Text(
            f"Over {len(gaps)} cells the mean gap is {mean:.{decimals + 1}f}, and the largest {most:.{decimals}f}."
        )


def as_published(figures: pd.DataFrame, caption: str, decimals: int = 2) -> Iterator[Item]:
    """From rows of `replicate`."""
    theirs, ours = (
        figures.pivot(index="row", columns="column", values=kind).rename_axis(None)
        for kind in ("published", "obtained")
    )
    return beside(caption, theirs.loc[figures["row"].unique(), figures["column"].unique()], ours, decimals)


def meanings(paper: Paper) -> dict[str, str]:
    spec = paper.model()._compiled.spec
    return {each.name: each.long_name or each.name for each in (*spec.variables, *spec.shocks, *spec.parameters)}


def calibration(paper: Paper, theirs: Mapping[str, float], others: Sequence[str] = ()) -> Iterator[Item]:
    """The `others` have no record but the model file, which has them as printed."""
    words, values = meanings(paper), paper.model().parameters
    if theirs:
        rows = {name: [words[name], f"{value:g}", f"{values[name]:g}"] for name, value in theirs.items()}
        frame = pd.DataFrame.from_dict(rows, "index", columns=["Meaning", "Paper", "Here"])
        yield table("Calibrated parameters", frame)
        if len(changed := frame.index[frame["Paper"] != frame["Here"]]):
            yield Text(f"The model's README says why these differ: {', '.join(changed)}.")
    if others:
        rows = {name: [words[name], f"{values[name]:g}"] for name in others}
        yield table("Taken as printed", pd.DataFrame.from_dict(rows, "index", columns=["Meaning", "Value"]))


def priors(paper: Paper) -> pd.DataFrame:
    densities = file_densities(paper.model()._compiled.spec)
    rows = {name: [each.shape, *each.moments] for name, each in densities.items()}
    return pd.DataFrame.from_dict(rows, "index", columns=["Prior", "Prior mean", "Prior s.d."])


def estimates(paper: Paper, theirs: pd.DataFrame, variant: str | None = None, centre: str = "mean") -> Iterator[Item]:
    """`theirs` has the paper's `centre` and the ends of its interval."""
    frame = theirs.set_axis([f"Paper, {centre}", "Paper, from", "Paper, to"], axis=1).astype(float)
    if not paper.has_run(variant):
        yield table("The published estimates", frame, 3)
    ours = summary(paper.run(variant)).loc[frame.index]
    inside = ours["mean"].between(frame["Paper, from"], frame["Paper, to"])
    frame[["Mean", "5%", "95%"]] = ours[["mean", "q05", "q95"]]
    name = f" of {variant}" * bool(variant)
    yield Text(f"{inside.sum()} of {len(inside)} posterior means{name} lie inside the published intervals.")
    yield table(f"The posterior{name}", frame.assign(Inside=np.where(inside, "yes", "no")), 3)


def densities(paper: Paper) -> Iterator[Item]:
    yield Chart("Each parameter's posterior against its prior", posterior(paper.run()))


def titled(result: xr.DataArray, titles: Mapping[str, str]) -> xr.DataArray:
    """These variables, under these titles."""
    chosen = result.sel(variable=list(titles)).drop_vars("variable_view", errors="ignore")
    return chosen.assign_coords(variable_long_name=("variable", list(titles.values())))


def series(paper: Paper, frame: pd.DataFrame, units: str) -> Chart:
    """A panel for each column."""
    words = meanings(paper)
    return Chart("The data", lines({words.get(name, name): frame[name].to_frame("Data") for name in frame}, units))


def fit(paper: Paper) -> Iterator[Item]:
    result = paper.solution().filter(paper.data, variables=paper.model().observables)
    yield Chart("The data against predictions one quarter ahead", paths.filter(result))


def autocorrelations(paper: Paper, names: Sequence[str], lags: int) -> Iterator[Item]:
    """Of simulated samples as long as the paper's, and of any data."""
    periods = len(pd.period_range(*paper.published["sample"], freq="Q"))
    options: dict[str, Any] = {"data": paper.data} if paper.has_data else {"replications": 300}
    found = paper.solution().moments(
        variables=names, lags=lags, periods=periods, seed=0, measurement_error=True, **options
    )
    model = percentiles(pooled(found["autocorr"].transpose(..., "variable", "lag"), 2), [0.5, 0.05, 0.95])
    panels, words = {}, meanings(paper)
    for j, name in enumerate(names):
        panels[words[name]] = frame = pd.DataFrame(model[:, j].T, found["lag"].values, ["Model", "5%", "95%"])
        if paper.has_data:
            frame["Data"] = found["data_autocorr"].sel(variable=name).values
    yield Chart(
        "Autocorrelations", lines(panels, f"The model's median and band, in samples of {periods} quarters", "Lag")
    )
    paper.need_bands()


def episodes(parts: xr.DataArray, dates: Iterable[str]) -> Table:
    """From a decomposition of one variable."""
    frame = parts.mean([d for d in ("chain", "draw") if d in parts.dims]).squeeze("variable").to_pandas().T
    frame = frame.rename(columns=str)[list(dates)].rename_axis(index=None, columns=None)
    return table("Contributions in some quarters", frame)


def predictive(paper: Paper, variant: str | None = None, **options: Any) -> Iterator[Item]:
    check = predictive_check(paper.run(variant), **options)
    yield Text(f"{variant}: " * bool(variant) + check.verdict)
    if len(flagged := check.table[check.table["flagged"]]):
        yield table("The statistics that fail alone", flagged[["data", "median", "q05", "q95"]])


def errors(result: ForecastEvaluation, names: list[str], horizons: list[int], rivals: Mapping[str, Any]) -> Table:
    columns = {"Error": result.rmse(), **{f"Over {words}": result.relative_rmse(x) for words, x in rivals.items()}}
    found = xr.Dataset(columns | {"90% band's coverage": result.coverage(0.9)}).sel(observable=names, horizon=horizons)
    return table("Root mean squared errors", found.to_dataframe(["observable", "horizon"])[list(found)])
