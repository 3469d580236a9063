import pytest
from uv import find_uv_bin

from tests.install.foreign import ROOT, run


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """By way of the source distribution, which so is tested too."""
    folder = tmp_path_factory.mktemp("dist")
    run(find_uv_bin(), "build", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))
