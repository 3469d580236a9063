"""Write checked/dynare.json, Dynare's own results for the files beside it. Needs Dynare 5 and Octave.

python tests/modfile/make_reference.py [folder of dynare.m]
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import loadmat

CHECKED = Path(__file__).parent / "checked"
SAVE = """
r.names = M_.param_names; r.values = M_.params; r.covariance = M_.Sigma_e;
if isempty(estim_params_)
  dr = oo_.dr; n = M_.orig_endo_nbr; r.steady_state = dr.ys(1:n);
  y = dr.ghu * (1:M_.exo_nbr)';
  for t = 1:10
    z = y(dr.inv_order_var); r.path(:, t) = z(1:n); y = dr.ghx * y(M_.nstatic + (1:M_.nspred));
  end
else
  r.estimated = bayestopt_.name; r.initial = get_all_parameters(estim_params_, M_);
end
save('-v7', 'r.mat', '-struct', 'r');
"""


def words(cells):
    return [str(cell[0]) for cell in cells.ravel()]


def solve(path, folder, dynare):
    """`path` in the result is the response to a shock of 1 in the first shock, 2 in the second, and so on."""
    shutil.copy(path, folder)
    (folder / "observations.m").write_text("y = sin(1:30)'; x = cos((1:30).^2)';\n")
    script = f"addpath {dynare}; dynare {path.name} nolog\n{SAVE}"
    subprocess.run(["octave-cli", "--eval", script], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    saved = loadmat(folder / "r.mat")
    if "estimated" in saved:
        return {"initial": dict(zip(words(saved["estimated"]), np.ravel(saved["initial"]), strict=True))}
    return {
        "parameters": dict(zip(words(saved["names"]), np.ravel(saved["values"]), strict=True)),
        "covariance": saved["covariance"].tolist(),
        "steady_state": np.ravel(saved["steady_state"]).tolist(),
        "path": saved["path"].tolist(),
    }


def expand(path, folder):
    shutil.copy(path, folder / "macros.mod")
    subprocess.run(["dynare-preprocessor", "macros.mod", "onlymacro", "savemacro=out"], cwd=folder, check=True)
    return [line for line in (folder / "out").read_text().splitlines() if line.strip()]


def main():
    dynare = sys.argv[1] if len(sys.argv) > 1 else "/usr/lib/dynare/matlab"
    with tempfile.TemporaryDirectory() as scratch:
        results = {path.stem: solve(path, Path(scratch), dynare) for path in sorted(CHECKED.glob("*.mod"))}
        results["macros"] = expand(CHECKED / "macros.txt", Path(scratch))
    lines = [f"{json.dumps(name)}: {json.dumps(result)}" for name, result in results.items()]
    (CHECKED / "dynare.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
