"""Each file in faults/ marks, in a comment on the line at fault, what the reader must say of that line."""

import re
from pathlib import Path

import pytest

from pymc_dsge.errors import ModelFileError
from pymc_dsge.modfile import read_model

FAULTS = sorted((Path(__file__).parent / "faults").glob("*.mod"))


@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.stem)
def test_message_names_file_line_and_cause(path):
    text = path.read_text(encoding="utf-8")
    mark = re.search(r"(?://|%) (error|refusal|notice): (.*)", text)
    kind, expected = mark.groups()
    line = text.count("\n", 0, mark.start()) + 1
    if kind == "error":
        with pytest.raises(ModelFileError) as caught:
            read_model(path)
        messages = [str(caught.value)]
    else:
        spec = read_model(path)
        assert (spec.estimation_refusal is not None) == (kind == "refusal")
        messages = [spec.estimation_refusal] if kind == "refusal" else spec.notices
    assert any(each.startswith(f"{path.name}, line {line}: ") and expected in each for each in messages), messages
