"""Write NAME_simulated.csv: a shipped model's observables, simulated at the published estimates.

    python data/simulate.py sarb_dsge

The dates are the key `sample = ["2000Q1", "2012Q4"]` of the model's published.toml. The sample starts from the
stationary distribution and includes measurement error. The seed is fixed, so the file changes only with the model.
"""

import argparse
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

import pymc_dsge as dsge
from pymc_dsge.core.likelihood import likelihood_program
from pymc_dsge.core.sample import Sample
from pymc_dsge.core.simulation import simulate_samples
from pymc_dsge.shipped import shipped_models

SEED = 1


def paper_sample(name: str) -> pd.PeriodIndex:
    folders = shipped_models()
    if name not in folders:
        raise dsge.DSGEError(f"'{name}' is not a shipped model; there are {', '.join(folders)}.")
    file = folders[name] / "published.toml"
    published = tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    if "sample" not in published:
        raise dsge.DSGEError(f'{file} needs a line like sample = ["2000Q1", "2012Q4"] above its first table.')
    first, last = published["sample"]
    return pd.period_range(first, last, freq="Q", name="date")


def simulate(name: str, seed: int = SEED) -> pd.DataFrame:
    """The observables over the paper's sample, in the units that a data file has."""
    dates, model = paper_sample(name), dsge.load(name)
    model.solve()  # says why, if the calibration has no solution
    compiled = model._compiled
    blank = Sample(pd.DataFrame(np.nan, dates, model.observables), 1, 0, None, None)
    program = likelihood_program(compiled, blank, [])
    values = simulate_samples(program, np.empty((1, 0)), len(dates), np.random.default_rng(seed))[0]
    if compiled.spec.options.loglinear and not compiled.spec.options.logdata:
        values = np.exp(values)
    return pd.DataFrame(values, dates, model.observables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="+", metavar="NAME", help="a shipped model")
    for name in parser.parse_args().names:
        try:
            sample = simulate(name)
        except dsge.DSGEError as error:
            raise SystemExit(str(error)) from None
        file = Path(__file__).with_name(f"{name}_simulated.csv")
        sample.to_csv(file, float_format="%.6f", lineterminator="\n")
        print(f"{file.name}: {sample.shape[1]} series, {sample.index[0]}-{sample.index[-1]}")


if __name__ == "__main__":
    main()
