"""Other people's files here and in Dynare: python -m benchmarks.agreement likelihood|responses FILE.mod ...

Dynare runs on a copy of each file's folder, up to its first estimation or stoch_simul. That runs the file's own MATLAB,
so give only files that you trust. Dynare's results are kept under runs/benchmark and reused.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.io import loadmat

import pymc_dsge as dsge
from tests.dynare.octave import DYNARE, ESTIMATION, in_dynare_order

RESULTS = Path("runs", "benchmark", "agreement")
PERIODS, TOLERANCE = 12, 1e-6
# At the start of the search, with the plain filter, and without the priors.
LIKELIHOOD = ESTIMATION.replace("options_.plot_priors = 0;", "options_.plot_priors = 0; options_.mode_file = '';")
LIKELIHOOD = LIKELIHOOD.replace("load('input.mat');", "").replace(
    "JOB",
    """options_.endogenous_prior = 0; options_.fast_kalman_filter = 0; options_.analytic_derivation = 0;
[value, info] = dsge_likelihood(start, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, bounds, oo_);
out = struct('at', start, 'value', -value - prior(start), 'info', info(1));""",
)
LIKELIHOOD = LIKELIHOOD.replace(
    "options_.riccati_tol = 0;", "options_.riccati_tol = 0; options_.nobs = options_.nobs(1);"
)
RESPONSES = f"""function [info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, var_list)
options_.order = 1; options_.k_order_solver = 0;
if isempty(options_.qz_criterium), options_.qz_criterium = 1 + 1e-6; end
% By default Dynare stops searching for the steady state at residuals of 6e-6.
loose = options_; options_.solve_tolf = 1e-12; options_.solve_tolx = 1e-14; options_.dynatol.f = 1e-12;
[~, ~, failed] = evaluate_steady_state(oo_.steady_state, M_, options_, oo_, ~options_.steadystate.nocheck);
if failed(1), options_ = loose; end
oo_.dr = set_state_space(oo_.dr, M_, options_);
[dr, info, M_, oo_] = resol(0, M_, options_, oo_);
out.info = info(1);
if ~info(1)
    out.steady = dr.ys(1:M_.orig_endo_nbr);
    if options_.loglinear, out.steady = log(out.steady); end
    y = dr.ghu;
    for t = 1:{PERIODS}
        out.responses(t, :, :) = y(dr.inv_order_var(1:M_.orig_endo_nbr), :);
        y = dr.ghx*y(M_.nstatic + (1:M_.nspred), :);
    end
end
save('-v7', 'output.mat', 'out');
exit(0);
end
"""
STAND_INS = {"likelihood": ("dynare_estimation.m", LIKELIHOOD), "responses": ("stoch_simul.m", RESPONSES)}


# Octave here has no graphics, and lacks some of MATLAB's functions.
IDLE = "figure subplot plot title legend xlabel ylabel axis hold grid xlim ylim set gca gcf print saveas orient bar get"
OTHERS = dict.fromkeys(IDLE.split(), "varargout = {0};")
OTHERS |= {"optimoptions": "varargout = {optimset('TolFun', 1e-13, 'TolX', 1e-13)};", "verLessThan": "varargout = {0};"}
# Dynare 5 no longer calls a steady state file as Dynare 4 did, with the names as matrices of characters.
ADAPTER = """function [ys, params, check] = NAME(ys, exo, M, options)
global M_
kept = M_; M_.params = M.params; CHARACTERS
[ys, check] = as_written(ys, exo);
params = M_.params; M_ = kept;
"""
CHARACTERS = "M_.param_names = char(M_.param_names); M_.endo_names = char(M_.endo_names);"


def prepare(kind: str, file: Path) -> None:
    file.with_name(STAND_INS[kind][0]).write_text(STAND_INS[kind][1])
    for name, body in OTHERS.items():
        file.with_name(f"{name}.m").write_text(f"function varargout = {name}(varargin)\n{body}\n")
    steady = file.with_name(f"{file.stem}_steadystate.m")
    text = steady.read_text("latin-1") if steady.exists() else ""
    if re.search(r"^\s*function\s*\[\s*\w+[\s,]+\w+\s*\]\s*=\s*\w+steadystate", text, re.MULTILINE):
        steady.rename(file.with_name("as_written.m"))
        steady.write_text(
            ADAPTER.replace("NAME", steady.stem).replace("CHARACTERS", CHARACTERS * ("names{" not in text))
        )


def from_dynare(kind: str, file: Path) -> dict | None:
    kept = RESULTS / f"{kind}-{file.stem}-{hashlib.sha256(file.read_bytes()).hexdigest()[:8]}.log"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(shutil.copytree(file.parent, Path(scratch, "copy")))
            prepare(kind, folder / file.name)
            # The driver that an older Dynare left behind.
            (folder / f"{file.stem}.m").unlink(missing_ok=True)
            # A file that never calls stoch_simul is taken as it stands at its end.
            last = "stoch_simul(M_, options_, oo_, {})" if kind == "responses" else ""
            code = f"pkg load io statistics; addpath {DYNARE}; dynare {file.name} nolog nograph; {last}"
            said, threads = b"It took too long.", {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            with suppress(subprocess.TimeoutExpired):
                options = {"cwd": folder, "env": os.environ | threads, "stdin": subprocess.DEVNULL, "timeout": 100}
                done = subprocess.run(["octave-cli", "-q", "--eval", code], capture_output=True, check=False, **options)
                said = done.stdout[-1000:] + done.stderr[-1500:]
            if (folder / "output.mat").exists():
                shutil.copy(folder / "output.mat", kept.with_suffix(".mat"))
            kept.write_bytes(said)
    out = loadmat(path, simplify_cells=True)["out"] if (path := kept.with_suffix(".mat")).exists() else None
    return out if out and not out["info"] else None


def gap(kind: str, file: Path, theirs: dict) -> float:
    """Relative to the size of the likelihood, or to the largest of the steady state and of each shock's responses."""
    model = dsge.load(file, dynare=5)
    if kind == "likelihood":
        ours = model.likelihood()(dict(zip(in_dynare_order(model), np.atleast_1d(theirs["at"]), strict=True)))
        return abs(ours - theirs["value"]) / max(abs(theirs["value"]), 1)
    # Correlations play no part in a response to one unit.
    sizes = {f"stderr_{name}": 1.0 for name in model.shocks}
    solution = model.solve(sizes | {name: 0.0 for name in model.parameters if name.startswith(("corr_", "cov_"))})
    responses = solution.irf(PERIODS).transpose("horizon", "variable", "shock").values[:PERIODS]
    wanted = np.reshape(theirs["responses"], responses.shape)
    steady = abs(solution.steady_state.values - theirs["steady"]).max() / max(abs(theirs["steady"]).max(), 1)
    return max(steady, (abs(responses - wanted) / np.maximum(abs(wanted).max(axis=(0, 1)), 1e-6)).max())


def main(kind: str, *files: str) -> None:
    RESULTS.mkdir(parents=True, exist_ok=True)
    verdicts: Counter[str] = Counter()
    for file in map(Path, files):
        verdict, detail = "Dynare fails", ""
        if theirs := from_dynare(kind, file):
            try:
                with warnings.catch_warnings(action="ignore"):
                    size = gap(kind, file, theirs)
                verdict, detail = "agrees" if size < TOLERANCE else "differs", f"{size:.1e}"
            except dsge.DSGEError as error:
                verdict, detail = "refused", str(error)[:200]
        verdicts[verdict] += 1
        print(f"{file.parent.name}/{file.name}: {verdict} {detail}", flush=True)
    print(dict(verdicts))


if __name__ == "__main__":
    main(*sys.argv[1:])
