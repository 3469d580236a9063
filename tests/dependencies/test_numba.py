"""Numba's and llvmlite's insides. A change there can end the process, so the kernels run in another."""

import json
import os
import platform
import shutil
import subprocess
import sys
from functools import partial

import pytest

from tests.dependencies.leaning import PACKAGE, leans_on

numba_s = partial(leans_on, "numba")
CACHE, JIT, LINKING = (f"kernels/runtime/{name}.py" for name in ("cache", "jit", "linking"))
RUN = "from tests.dependencies.toy_kernels import main; main()"
NO_CALLEES = "import pymc_dsge.kernels.runtime.linking as linking; linking.Callee.__call__ = lambda self: None"
NO_REPLAY = """
import inspect
from numba.core.compiler import CompileResult
usual = CompileResult._rebuild
at = list(inspect.signature(usual).parameters).index("reload_init")
CompileResult._rebuild = lambda *payload: usual(*payload[:at], [], *payload[at + 1 :])
"""


def start(cache, *probes, first=""):
    line = [sys.executable, "-c", f"{first}\n{RUN}", *probes]
    environment = os.environ | {"PYMC_DSGE_CACHE": str(cache)}
    return subprocess.run(line, cwd=PACKAGE.parent, env=environment, capture_output=True, text=True)


def answers(done):
    if done.returncode:
        raise ChildProcessError(f"the process ended with status {done.returncode}: {done.stderr[-600:]}")
    return json.loads(done.stdout)


class Cold:
    """All the probes, run once on an empty cache. If one fails, each is run alone, so that the blame falls on it."""

    def __init__(self, folders):
        self.folders, self.cache = folders, folders.mktemp("cache")
        self.done = start(self.cache)

    def __getitem__(self, probe):
        return answers(start(self.folders.mktemp(probe), probe) if self.done.returncode else self.done)[probe]


@pytest.fixture(scope="module")
def cold(tmp_path_factory):
    return Cold(tmp_path_factory)


@pytest.fixture
def warm(cold, tmp_path):
    return shutil.copytree(cold.cache, tmp_path / "cache")


@numba_s("CPUDispatcher.add_overload, get_overload, lower_builtin or user_function", LINKING)
def test_a_kernel_calls_another_by_symbol_and_holds_no_copy(cold):
    assert cold["chain"]["value"] == 20.0
    assert cold["linking"] == ["declare"]


@numba_s("CPUDispatcher.get_call_template", LINKING)
def test_constants_share_one_compilation(cold):
    assert cold["constants"] == ["int64"]


@numba_s("CPUDispatcher's targetoptions (fastmath, error_model, _nrt)", JIT)
def test_a_kernel_keeps_its_own_options_under_a_caller_with_others(cold):
    assert cold["options"] == {"nan": True, "rounded": 0.0, "allocated in place": False}


@numba_s("CompileResultWAP.address", JIT, "kernels/runtime/entry.py")
def test_a_kernel_has_an_address_that_c_can_call(cold):
    assert cold["address"] == 20.0


@numba_s("The numba:compile event", JIT)
def test_compiling_is_announced(cold):
    assert "Compiling numerical kernels" in cold.done.stderr


@numba_s("Dispatcher._cache or config.CACHE_DIR", CACHE, JIT)
def test_machine_code_is_saved_in_the_folder_of_its_source_digest(cold):
    from pymc_dsge.kernels.runtime.cache import source_digest

    digest = source_digest(str(PACKAGE.parent / "tests/dependencies/toy_kernels.py"))
    assert list(cold.cache.glob(f"toy_kernels-{digest}/*/*top*.nbc"))


@numba_s("FunctionCache._impl_class, _load_overload, get_llvm_str or rtsys.initialize", CACHE, LINKING)
def test_a_warm_cache_loads_callees_first_even_if_numba_does_not_replay_reload_init(warm):
    assert answers(start(warm, "chain", first=NO_REPLAY))["chain"] == {"value": 20.0, "compiled": []}


@numba_s("CodeLibrary.get_llvm_str", CACHE, LINKING)
def test_callees_are_found_within_an_embedded_kernel_that_came_from_the_cache(warm):
    for file in warm.rglob("*.top-*"):
        file.unlink()
    for compiled in (["top"], []):
        assert answers(start(warm, "chain"))["chain"] == {"value": 20.0, "compiled": compiled}


def test_a_warm_cache_whose_callees_are_not_loaded_is_a_failure_that_explains_itself(warm):
    probe = numba_s("The hook", CACHE)(lambda: answers(start(warm, "chain", first=NO_CALLEES)))
    with pytest.raises(pytest.fail.Exception, match=r"The hook of numba \d.*runtime/cache\.py.*status -\d"):
        probe()


@numba_s("The Python API's save_thread and restore_thread", "kernels/runtime/gil.py")
def test_the_gil_is_let_go_and_taken_back_only_if_it_was_held(cold):
    assert cold["gil"] == [[1, 0, 1], [0, 0, 0]]


@leans_on("llvmlite", "add_symbol, under Numba's cgutils and make_array,", "kernels/runtime/native.py")
def test_blas_is_called_by_symbol(cold):
    assert cold["blas"] == [15.5, 21.0]


@leans_on(
    "llvmlite",
    "Vector IR, under Numba's cgutils and populate_array,",
    "kernels/linalg/lanes.py",
    "kernels/linalg/tiles.py",
)
def test_vector_code_computes_a_row_and_a_tile(cold):
    assert cold["vectors"] == [[-1, -1, -1, -2, -1, -1, -1, -1], [1 + 6 * j for j in range(8)]]


@numba_s("get_host_cpu_features", "kernels/linalg/tiles.py")
@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="tiles are for x86")
def test_features_are_listed_with_a_sign():
    from numba.core.codegen import get_host_cpu_features

    features = set(get_host_cpu_features().split(","))
    assert "+sse2" in features and features & {"+avx2", "-avx2"} and features & {"+avx512f", "-avx512f"}
