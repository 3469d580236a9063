"""Run Dynare on Octave. Only the scripts that make fixtures and benchmarks use this; the tests do not."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from scipy.io import loadmat, savemat

DYNARE = os.environ.get("DYNARE_MATLAB", "/usr/lib/dynare/matlab")

# Stands in for Dynare's estimation routine: it sets the problem up, defines `posterior`, and runs the job.
ESTIMATION = """function result = dynare_estimation(var_list, varargin)
global M_ options_ oo_ estim_params_ bayestopt_ dataset_ dataset_info
options_.riccati_tol = 0;
options_.plot_priors = 0;
[dataset_, dataset_info, start, ~, M_, options_, oo_, estim_params_, bayestopt_, bounds] = ...
    dynare_estimation_init(var_list, M_.dname, [], M_, options_, oo_, estim_params_, bayestopt_);
prior = @(x) priordens(x, bayestopt_.pshape, bayestopt_.p6, bayestopt_.p7, bayestopt_.p3, bayestopt_.p4);
posterior = @(x, options) ...
    -dsge_likelihood(x, dataset_, dataset_info, options, M_, estim_params_, bayestopt_, bounds, oo_);
load('input.mat');
JOB
save('-v7', 'output.mat', 'out');
exit(0);
end
"""


def run_dynare(text, *, files=(), data=None, inputs=None, estimation_job=None):
    """Run a model file and return the struct `out`, which the file's last lines or `estimation_job` must fill.

    `data` is saved as data.mat, and `inputs` are loaded as variables for the job.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "reference.mod").write_text(text + "\nsave('-v7', 'output.mat', 'out');\n")
        for file in files:
            shutil.copy(file, folder)
        if data is not None:
            savemat(folder / "data.mat", {column: data[[column]].to_numpy() for column in data})
        savemat(folder / "input.mat", {"unused": 0, **(inputs or {})})
        if estimation_job:
            (folder / "dynare_estimation.m").write_text(ESTIMATION.replace("JOB", estimation_job))
        done = subprocess.run(
            ["octave-cli", "--quiet", "--eval", f"addpath {DYNARE}; dynare reference.mod nolog nograph"],
            cwd=folder,
            env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
        if not (folder / "output.mat").exists():
            raise RuntimeError(f"Dynare failed:\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}")
        return loadmat(folder / "output.mat", simplify_cells=True)["out"]


def in_dynare_order(model):
    """The estimated parameters as Dynare stacks them: shock sizes, error sizes, their correlations, the rest."""

    def group(name):
        kind, _, subject = name.partition("_")
        if kind == "stderr" and subject in (*model.shocks, *model.observables):
            return 0 if subject in model.shocks else 1
        if kind == "corr":
            return 2 if subject.startswith(tuple(f"{shock}_" for shock in model.shocks)) else 3
        return 4

    return sorted(model.estimated, key=group)
