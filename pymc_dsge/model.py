"""A model, and how to open one."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Unpack

import pandas as pd

from pymc_dsge.analysis.solution import Solution
from pymc_dsge.core.compiled import Compiled
from pymc_dsge.core.display import as_html
from pymc_dsge.core.draws import Draws
from pymc_dsge.core.likelihood import Likelihood
from pymc_dsge.core.objective import warn_if_file_asks_more
from pymc_dsge.core.phrases import counted
from pymc_dsge.core.sample import Data, SampleOptions, prepare_sample
from pymc_dsge.diagnosis.check import check_model
from pymc_dsge.diagnosis.findings import Diagnosis
from pymc_dsge.diagnosis.identification import Identification, identify
from pymc_dsge.docstrings import documented
from pymc_dsge.errors import ModelFileError, did_you_mean, warn
from pymc_dsge.modfile import parse_model, read_model
from pymc_dsge.modfile.source import read_text
from pymc_dsge.modfile.spec import Spec
from pymc_dsge.results.draws import parameters_for
from pymc_dsge.results.paths import paths_for
from pymc_dsge.shipped import shipped_models


class Model:
    """A DSGE model, to first order. It is made by `load` or `from_text`, and never changes.

    Attributes
    ----------
    name : str
        The shipped model's name, or the file's without its extension.
    variant : str or None
        The variant that `load` was asked for.
    dynare : int
    variables, shocks, observables, estimated : list of str
    parameters : dict

    Examples
    --------
    >>> model = dsge.load("docs/nk.mod")
    >>> model.shocks
    ['e_g', 'e_u', 'e_R']
    >>> model.parameters["stderr_e_R"]
    0.3
    """

    def __init__(self, spec: Spec, name: str, priors_file: Path | None = None, variant: str | None = None) -> None:
        self.name, self.variant = name, variant
        self._compiled = Compiled(spec)
        self._priors_file = priors_file

    @classmethod
    def from_text(
        cls, text: str, *, name: str = "model", defines: Mapping[str, object] | None = None, dynare: int | None = None
    ) -> "Model":
        """Read a model from a string in the language of a .mod file, as written in a notebook's cell.

        Parameters
        ----------
        text : str
            Errors give its lines, counted from the opening quotes. Files that it names are found from the current
            folder, as if it were NAME.mod there.
        name : str, default "model"
            For messages and reports.
        defines : mapping, optional
            Macro variables by name, as for `load`.
        dynare : {5, 6}, optional
            Whose reading to take where the two differ, as for `load`.

        Returns
        -------
        Model

        Examples
        --------
        >>> dsge.Model.from_text("var y; varexo e; model; y = 0.9*y(-1) + e; end;", name="ar1")
        <Model ar1: 1 variable, 1 shock, 0 observables, 0 estimated parameters>
        """
        if not isinstance(text, str) or (";" not in text and text.strip().endswith(".mod")):
            raise ModelFileError(f"from_text takes the text of a model; got {text!r:.60}. dsge.load reads a file.")
        lines = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
        spec = parse_model(lines, name=f"{name}.mod", folder=Path.cwd(), defines=defines, dynare=dynare)
        for notice in spec.notices:
            warn(notice)
        return cls(spec, name)

    @property
    def dynare(self) -> int:
        """The version of Dynare whose reading of the file was taken, 5 or 6."""
        return self._compiled.spec.dynare

    @property
    def variables(self) -> list[str]:
        """The names of the endogenous variables."""
        return list(self._compiled.variables)

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks."""
        return list(self._compiled.shocks)

    @property
    def observables(self) -> list[str]:
        """The names of the observed variables, from the varobs statement."""
        return list(self._compiled.spec.observables)

    @property
    def parameters(self) -> dict[str, float]:
        """The calibration, with each shock's size as `stderr_<shock>`. NaN where the file gives no value."""
        return dict(self._compiled.spec.calibration)

    @property
    def estimated(self) -> list[str]:
        """The names of the parameters in the estimated_params block."""
        return [entry.name for entry in self._compiled.spec.estimated]

    def solve(self, parameters: Any = None) -> Solution:
        """Find the steady state and the unique stable solution around it.

        Parameters
        ----------
        parameters : mapping, Series, DataTree or InferenceData, optional
            Changes to the calibration by name, the result of `pm.find_MAP`, or a sampler's result, which is solved at
            each draw with whatever it held fixed. By default, the calibration. A result of another model draws a
            warning, and is refused if this one lacks any of its parameters.

        Returns
        -------
        Solution
            At a sampler's result, what it computes gains the dimensions chain and draw. Draws with no unique stable
            solution give NaN, with a warning.

        Raises
        ------
        SolutionError
            If there is no steady state or no unique stable solution, at these parameters or at every draw.

        Examples
        --------
        >>> solution = model.solve()
        >>> hawkish = model.solve({"phi_pi": 2.5})
        >>> at_each_draw = model.solve(idata)
        """
        compiled = self._compiled
        return Solution(Draws(compiled, parameters_for(compiled, parameters), *paths_for(compiled, parameters)))

    @documented
    def likelihood(
        self, data: Data | None = None, *, free: Sequence[str] | None = None, **options: Unpack[SampleOptions]
    ) -> Likelihood:
        """log p(data | theta), by the Kalman filter, as a function of the free parameters theta.

        Parameters
        ----------
        {data}
        {free}
        {options}

        Returns
        -------
        Likelihood
            The function. Parameters that are not free keep their calibration.

        Examples
        --------
        >>> lik = model.likelihood(data, free=["kappa", "phi_pi"], presample=4)
        >>> lik([0.1, 1.5])
        """
        names = self.estimated if free is None else [free] if isinstance(free, str) else list(free)
        warn_if_file_asks_more(self._compiled.spec)
        sample = prepare_sample(self._compiled.spec, data, options)
        for notice in sample.surprises(self._compiled.spec):
            warn(notice)
        return Likelihood(self._compiled, sample, names)

    @documented
    def check(self, data: Data | None = None, **options: Unpack[SampleOptions]) -> Diagnosis:
        """Examine the steady state, the roots and the file's priors, and the data if given or named in the file.

        Parameters
        ----------
        {data}
        {options}

        Returns
        -------
        Diagnosis
            What was found, as sentences. See docs/likelihood.md.

        Examples
        --------
        >>> diagnosis = model.check(data)
        >>> diagnosis.ok
        True
        """
        spec = self._compiled.spec
        has_data = data is not None or spec.options.datafile is not None
        return check_model(self._compiled, prepare_sample(spec, data, options) if has_data else None)

    @documented
    def identify(self, parameters: Any = None, *, free: Sequence[str] | None = None, lags: int = 8) -> Identification:
        """Find which parameters the observables' means and autocovariances can tell apart, near one point.

        It takes the rank of those moments' Jacobian (Iskrev 2010), and needs no data. See docs/identification.md.

        Parameters
        ----------
        parameters : mapping or Series, optional
            The point, as changes to the calibration by name, such as a result of `find_mode`. By default, the
            calibration.
        {free}
        lags : int, default 8
            The longest lag of the autocovariances.

        Returns
        -------
        Identification
            The verdict, which holds near that point only.

        Examples
        --------
        >>> model.identify({"phi_pi": 2.0}, free=["kappa", "phi_pi"]).ok
        True
        """
        return identify(self._compiled, parameters, free, lags)

    def __repr__(self) -> str:
        parts = {"variable": self.variables, "shock": self.shocks, "observable": self.observables}
        parts["estimated parameter"] = self.estimated
        counts = ", ".join(counted(len(names), word, word + "s") for word, names in parts.items())
        return f"<Model {self.name}{f' ({self.variant})' if self.variant else ''}: {counts}>"

    def _repr_html_(self) -> str:
        spec = self._compiled.spec
        meanings = {symbol.name: symbol.long_name or "" for symbol in (*spec.variables, *spec.shocks, *spec.parameters)}

        def table(names: Sequence[str], **columns: Sequence[Any]) -> pd.DataFrame:
            return pd.DataFrame({**columns, "meaning": [meanings.get(name, "") for name in names]}, list(names))

        values, free = self.parameters, set(self.estimated)
        marks = ["yes" if name in free else "" for name in values]
        tables = {
            "Variables": table(self.variables),
            "Shocks": table(self.shocks, stderr=[values[f"stderr_{name}"] for name in self.shocks]),
            "Observables": table(self.observables),
            "Parameters": table(list(values), value=list(values.values()), estimated=marks),
        }
        return as_html(repr(self)[1:-1], folded=tables)


def load(
    source: str | Path,
    *,
    variant: str | None = None,
    defines: Mapping[str, object] | None = None,
    dynare: Literal[5, 6] | None = None,
    use_priors_file: bool | None = None,
) -> Model:
    """Open a shipped model by name, or a Dynare .mod file by path.

    Parameters
    ----------
    source : str or Path
        A shipped model's name, such as "smets_wouters", or the path of the file or of a folder with model.mod. See
        docs/model-files.md.
    variant : str, optional
        Sets the macro variable named "variant", by which a shipped model offers the versions in its paper. By
        default it is left to the file.
    defines : mapping, optional
        Macro variables by name, as Dynare's -D sets them: booleans, numbers, strings, lists or tuples.
    dynare : {5, 6}, optional
        Whose reading to take where Dynare's versions differ. By default 6 if the file has syntax that 5 lacks, and
        otherwise 5, with a warning wherever 6 would differ.
    use_priors_file : bool, optional
        Whether the priors are those of the priors.py beside the file, which is Python code and is run. By default
        they are for a shipped model only, and for any other a warning says that the file is there.

    Returns
    -------
    Model

    Raises
    ------
    ModelFileError
        If the file cannot be read, or asks for something that is not supported.

    Examples
    --------
    >>> dsge.load("docs/nk.mod", variant="output_gap")
    <Model nk (output_gap): 8 variables, 3 shocks, 3 observables, 6 estimated parameters>
    """
    defines = {**(defines or {}), **({} if variant is None else {"variant": variant})}
    shipped = shipped_models()
    folder = shipped.get(source) if isinstance(source, str) else None
    path = folder / "model.mod" if folder else Path(source)
    if path.is_dir():
        path = path / "model.mod"
    if not path.exists() and not path.suffix:
        hint = did_you_mean(str(source), shipped)
        raise ModelFileError(f"'{source}' is neither a file nor a shipped model ({', '.join(shipped)}).{hint}")
    spec = read_model(path, defines, dynare)
    if variant is not None and not re.search(r"@[#{].*\bvariant\b", read_text(path)):
        raise ModelFileError(f"{source} has no variants: it never reads the macro variable 'variant'.")
    for notice in spec.notices:
        warn(notice)
    is_ours = folder and use_priors_file is None and (folder / "priors.py").is_file()
    priors = _priors_file(path, True if is_ours else use_priors_file)
    if folder:
        return Model(spec, folder.name, priors, str(defines["variant"]) if "variant" in defines else None)
    return Model(spec, path.absolute().parent.name if Path(source).is_dir() else path.stem, priors, variant)


def _priors_file(path: Path, use: bool | None) -> Path | None:
    file = path.absolute().with_name("priors.py")
    if use not in (None, True, False):
        raise ModelFileError(f"use_priors_file must be True or False; got {use!r}.")
    if use and not file.is_file():
        raise ModelFileError(f"use_priors_file asks for a priors.py beside {path.name}, and there is none.")
    if use is None and path.name == "model.mod" and file.is_file():
        warn(
            "The priors.py beside model.mod is not used, since it is code. If you trust it, pass use_priors_file=True "
            "(--use-priors-file); False keeps the model file's priors without this warning."
        )
    return file if use else None
