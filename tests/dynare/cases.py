"""The models, options and data on which Dynare's likelihood was recorded."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import pymc_dsge as dsge
from pymc_dsge.modfile import parse_model

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
SHARED = ROOT.parent / "shared" / "data"
US_DATA = ROOT / "data" / "smets_wouters_us.csv"
SARB_DATA = SHARED / "sarb_dsge_observables.csv"


@dataclass(frozen=True)
class Case:
    """`edit` replaces a piece of the file's text, and `options` makes an estimation command for a file with none."""

    file: Path
    data_file: Path
    missing: bool = False
    options: str | None = None
    edit: tuple[str, str] = ("", "")

    @property
    def text(self):
        command = "" if self.options is None else f"\nestimation(order=1, datafile=data{self.options});\n"
        return self.file.read_text().replace(*self.edit) + command

    def model(self):
        return dsge.Model(parse_model(self.text, name=self.file.name), self.file.stem)

    def data(self):
        data = dsge.read_data(self.data_file)
        data = data.loc["2000Q1":"2012Q4"] if self.data_file == SARB_DATA else data
        if not self.missing:
            return data
        # A tenth of the values, a whole period, a late start and a ragged edge.
        row, column = np.indices(data.shape)
        gone = ((7 * row + 3 * column) % 10 == 0) | (row == 20) | ((column == 1) & (row < 9))
        return data.mask(gone | (row >= len(data) - column % 3))

    def likelihood(self):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Using rows")
            return self.model().likelihood(self.data())


def own(name, **settings):
    return Case(HERE / "models" / f"{name}.mod", HERE / "data" / f"{name}_simulated.csv", **settings)


def shipped(name, data_file, options="", **settings):
    return Case(ROOT / "models" / name / "model.mod", data_file, options=options, **settings)


SARB_SIMULATED = HERE / "data" / "sarb_dsge_simulated.csv"
CASES = {
    "smets_wouters": shipped("smets_wouters", US_DATA),
    "smets_wouters, missing": shipped("smets_wouters", US_DATA, missing=True),
    "smets_wouters, presample": shipped("smets_wouters", US_DATA, ", presample=4"),
    "smets_wouters, wide start": shipped("smets_wouters", US_DATA, ", presample=4, lik_init=2"),
    "sarb_dsge": shipped("sarb_dsge", SARB_DATA),
    "sarb_dsge, missing": shipped("sarb_dsge", SARB_DATA, missing=True),
    "sarb_dsge, simulated": shipped("sarb_dsge", SARB_SIMULATED),
    "sarb_dsge, simulated, missing": shipped("sarb_dsge", SARB_SIMULATED, missing=True),
    "growth": own("growth"),
    "growth, missing": own("growth", missing=True),
    "growth, wide start": own("growth", edit=("presample=2", "lik_init=2")),
    "loglinear": own("loglinear"),
    "timing": own("timing"),
    "timing, missing": own("timing", missing=True, edit=("prefilter=1", "kalman_algo=4")),
    "timing, missing, prefilter": own("timing", missing=True, edit=("diffuse_filter", "lik_init=2")),
    "timing, wide start": own("timing", edit=("diffuse_filter", "lik_init=2")),
    "trend": own("trend"),
    "trend, missing": own("trend", missing=True, edit=(", presample=3", "")),
    "trend, no presample": own("trend", edit=(", presample=3", "")),
    "trend, prefilter": own("trend", edit=("presample=3", "prefilter=1")),
    "functions": own("functions"),
}


def recorded(name):
    return json.loads((HERE / f"{name}.json").read_text())
