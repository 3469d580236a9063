""".mat files of version 7.3, written by hdf5storage, and one by MATLAB itself."""

from pathlib import Path

import h5py
import hdf5storage
import numpy as np
import pytest
import scipy.io

import pymc_dsge as dsge
from tests.examples import PRESENT_VALUE

VALUES = np.arange(8.0).reshape(4, 2) ** 2


def save(path, **variables):
    hdf5storage.savemat(str(path), variables, store_python_metadata=False)
    return path


def test_vectors_and_dynares_table(tmp_path):
    vectors = save(tmp_path / "a.mat", y=VALUES[:, :1], r=VALUES[:, 1:].T.astype("int32"), INIT__="1990Q2")
    table = save(tmp_path / "b.mat", DATA__=VALUES, NAMES__=np.array([["y"], ["r"]], dtype=object), INIT__="1990Q2")
    for path in vectors, table:
        data = dsge.read_data(path, columns=["y", "r"])
        assert str(data.index[0]) == "1990Q2"
        np.testing.assert_array_equal(data, VALUES)


def test_a_model_file_loads_one(tmp_path):
    save(tmp_path / "values.mat", given={"table": VALUES / 100})
    (tmp_path / "m.mod").write_text(PRESENT_VALUE.replace("model", "load values\nrho = given.table(3, 2);\nmodel", 1))
    assert dsge.load(tmp_path / "m.mod").parameters["rho"] == 0.25


def test_a_file_written_by_matlab():
    data = dsge.read_data(Path(scipy.io.__file__).parent / "matlab/tests/data/testhdf5_7.4_GLNX86.mat")
    np.testing.assert_allclose(data["testdouble"], np.arange(9) * np.pi / 4)


def test_links_are_not_followed_and_size_is_limited(tmp_path):
    other, path = save(tmp_path / "other.mat", z=VALUES[:, :1]), save(tmp_path / "a.mat", y=VALUES[:, :1])
    with h5py.File(path, "a") as file:
        file["z"] = h5py.ExternalLink(other, "z")
    assert list(dsge.read_data(path)) == ["y"]
    with h5py.File(path, "a") as file:
        file.create_dataset("vast", (10**6, 10**6), float, chunks=(10, 10)).attrs["MATLAB_class"] = b"double"
    with pytest.raises(dsge.DataError, match="once unpacked"):
        dsge.read_data(path)
