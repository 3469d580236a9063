"""Record what Octave makes of each program: python -m tests.matlab.make_reference."""

import json
import subprocess
import tempfile
from pathlib import Path

from scipy.io import loadmat

from tests.matlab.programs import DRAWN, START, WRITTEN

REFERENCE = Path(__file__).with_name("octave.json")

if __name__ == "__main__":
    programs = [*WRITTEN, *DRAWN]
    with tempfile.TemporaryDirectory() as folder:
        for i, code in enumerate(programs):
            Path(folder, f"p{i}.m").write_text(f"function y = p{i}()\n{START}{code}\n")
        calls = "".join(f"y{i} = double(p{i}());" for i in range(len(programs)))
        Path(folder, "job.m").write_text(f"{calls} save('-v7', 'out.mat')")
        subprocess.run(["octave-cli", "-q", "job.m"], cwd=folder, check=True)
        out = loadmat(Path(folder, "out.mat"))
    lines = [f"{json.dumps(code)}: {json.dumps(out[f'y{i}'].tolist())}" for i, code in enumerate(programs)]
    REFERENCE.write_text("{\n" + ",\n".join(dict.fromkeys(lines)) + "\n}\n")
