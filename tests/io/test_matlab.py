import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from pymc_dsge.errors import DataError
from pymc_dsge.io import limits, read_data, select_columns

SHARED = Path(__file__).parents[3] / "shared" / "data"
NAN = np.nan
PRELUDE = """clear all; close all; clc  % it's a comment
m = [ 1 2.5 -1   % first row
  2, 2 ,+2;
  4 ...  continued
  NaN -3e-1 ];
%{
m = 0;
%}
a = m(:,1); disp('a = 0; % no'); plot(a, 'r--')
"""


def mat(variables, **options):
    savemat(buffer := io.BytesIO(), variables, **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("y = m(:,3);", [-1, 2, -0.3]),
        ("y = m(2:end,end-1)'/4", [0.5, NAN]),
        ("y = m(2:4);", [2, 4, 2.5]),
        ("y = [1 -2 1 - 2 3 -1+2];", [1, -2, -1, 3, 1]),
        ("y = [a(1) (2) a' 1.*3 1d1];", [1, 2, 1, 2, 4, 3, 10]),
        ("y = [-2^2, 2^-1, 2^3^2, 8/4/2, 1-2-3];", [-4, 0.5, 64, 1, -4]),
        ("y = 0:0.1:0.3;", [0, 0.1, 0.2, 0.3]),
        ("y = 1+1:2*2;", [2, 3, 4]),
        ("y = a(end:-1:2);", [4, 2]),
        ("y = [NaN; 100*diff(log(a))];", [NAN, 100 * np.log(2), 100 * np.log(2)]),
        ("y = exp(a.^2./a - mean(a)*3/7);", np.exp([0, 1, 3])),
        ("y = demean(m(:,2));", [0.25, -0.25, NAN]),
        ("y = mean(m(1:2,:));", [1.5, 2.25, 0.5]),
        ("y = cumsum(a)/std([1 3 5]);", [0.5, 1.5, 3.5]),
        ("y = m(:,[1 3])*[1; -1];", [2, 0, 4.3]),
        ("y = m(a >= 1 & ~isnan(m(:,2)), 3);", [-1, 2]),
        ("y = a(flipud(a > 0));", [1, 2, 4]),
        ("y = a(transpose(a > 0));", [1, 2, 4]),
        ("y = a(repmat(a(1) > 0, 3, 1));", [1, 2, 4]),
        ("y = a; y(2) = NaN; y(5) = 7;", [1, NAN, 4, 0, 7]),
        ("y = a; y(1) = [];", [2, 4]),
        ("y = a; a(1) = 9;", [1, 2, 4]),
        ("m(1,:) = []; m(:,1) = [7 8]; y = m(:,1);", [7, 8]),
        ("z(:,2) = a; y = z(:);", [0, 0, 0, 1, 2, 4]),
        ("for i = 1:2, a(i) = 0; end, y = a;", [0, 0, 4]),
        ("if (a(1) > 0), s.y = -a; end; [n, ~] = size(a); eval('y = n*s.y;')", [-3, -6, -12]),
        ("pi = a; y = 2*pi;", [2, 4, 8]),
        ("y = [size(m,1) length(a) numel(m) find(a == 4)];", [3, 3, 9, 3]),
    ],
)
def test_script_means_what_it_does_in_matlab(read, code, expected):
    np.testing.assert_allclose(read(PRELUDE + code, "data.m", columns=["y"])["y"], expected, rtol=1e-14)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("for i = 1:n, a(i) = 0; end", "unknown name 'n'"),
        ("if rand > 0.5, a = -a; end", "unknown name 'rand'"),
        ("adjust;", "unknown name 'adjust'"),
        ("disp(evalc('a = 0'))", "could change a series"),
        ("y = xlsread('us.xls');", "no workbook 'us.xls'"),
        ("[y, t] = hpfilter(a);", "'hpfilter' is neither"),
        ("a += 1;", "not understood"),
        ("a++;", "not understood"),
        ("y = b;", "unknown name 'b'"),
        ("y = m(:,4);", "index 4 lies outside"),
        ("y = a(0);", "index 0 lies outside"),
        ("y = [1 2; 3];", "this row has 1 numbers"),
        ("y = [1 2i];", "not understood"),
        ("y = log(m);", "not real"),
        ("y = (-a).^0.5;", "not real"),
        ("y = a/a;", r"is \./ meant"),
        ("y = a + a(1:2);", "do not fit"),
        ("load ../other.mat", "no file '../other.mat'"),
        ("y = 1:1e12;", "limit of 2,000,000"),
        ("y = zeros(1e5);", "limit of 2,000,000"),
        ("y = (1:1e4)' + (1:1e4);", "limit of 2,000,000"),
        ("y = [1 2];" + "y = [y y];" * 40, "limit of 2,000,000"),
        ("y = 1:1e6;" + "y = y + 1;" * 40, "limit of 20,000,000"),
        ("y = " + "(" * 500 + "1" + ")" * 500, "limit of 40"),
    ],
)
def test_script_is_refused_by_line(read, code, message):
    with pytest.raises(DataError, match=f"data.m, line 10: .*{message}"):
        read(PRELUDE + code, "data.m")


def test_script_reads_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Title"], ["when", "a", "b"], ["q1", 1, 10], ["q2", None, 20], ["q3", 3, 30]]:
        book.active.append(row)
    book.save(tmp_path / "raw.xlsx")
    code = "all = xlsread('raw'); [n, t] = xlsread('raw.xlsx', 1, 'B2:C5'); a = all(:, 1); b = n(:, strcmp(t, 'b'));"
    np.testing.assert_equal(read(code, "data.m", columns=["a", "b"]).to_numpy(), [[1, 10], [NAN, 20], [3, 30]])


def test_script_loads_its_neighbours(read, tmp_path):
    (tmp_path / "raw.dat").write_text("1 2\n3 4\n5 6\n")
    (tmp_path / "more.mat").write_bytes(mat({"r": np.array([7, 8], np.uint8), "s": [1.0, 2.0]}))
    data = read("load raw.dat; load('more')\ny = raw(2:3,2); r = -r; clear s", "data.m")
    assert data.to_dict("list") == {"r": [-7, -8], "y": [4, 6]}


@pytest.mark.parametrize(
    "saved",
    [mat({"keep": np.ones(3, bool)}), b"# name: keep\n# type: bool matrix\n# rows: 1\n# columns: 3\n 1 1 1\n"],
    ids=["binary", "octave"],
)
def test_a_loaded_mask_is_not_taken_for_positions(read, tmp_path, saved):
    (tmp_path / "mask.mat").write_bytes(saved)
    data = read("load mask; a = [1 2 4]; y = a(keep);", "data.m")
    assert data[["y", "keep"]].to_dict("list") == {"y": [1, 2, 4], "keep": [1, 1, 1]}


OCTAVE = "# Created by Octave\n" + "".join(
    f"# name: {name}\n# type: {rest}\n\n\n"
    for name, rest in [
        ("INIT__", "sq_string\n# elements: 1\n# length: 6\n1990Q4"),
        ("y", "matrix\n# rows: 2\n# columns: 1\n 1\n NA"),
        ("s", "scalar struct\n# ndims: 2\n 1 1\n# length: 1"),
        ("y", "matrix\n# rows: 2\n# columns: 1\n 9\n 9"),
        ("r", "double_range\n# base, limit, increment\n3 4 1"),
    ]
)
VECTORS = {"INIT__": "1990Q4", "FREQ__": 4, "y": [[1], [NAN]], "r": [3, 4]}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("data.m", "FREQ__ = 4; INIT__ = '1990Q4'; NAMES__ = {'y'; 'r'};\nTAGS__.a(1) = {'b'};\ny = [1;NaN]; r = 3:4"),
        ("data.m", "timeline = [1990.75 1991]; y = [1 NaN]; r = [3 4];"),
        ("data.mat", mat(VECTORS | {"options": {"y": [9, 9]}, "z": [1j, 2]}, do_compression=True)),
        ("data.mat", mat(VECTORS, format="4")),
        ("data.mat", mat({"INIT__": "1990Q4", "NAMES__": np.array(["y", "r"], object), "DATA__": [[1, 3], [NAN, 4]]})),
        ("data.mat", OCTAVE),
    ],
    ids=["script", "timeline", "v7", "v4", "dseries", "octave"],
)
def test_dated_variables(read, name, content):
    assert read(content, name).equals(read("date,y,r\n1990Q4,1,3\n1991Q1,,4\n"))


def test_vectors_of_different_lengths_are_never_lined_up(read):
    script = "a = 1:3; b = 4:6; y = diff(a); m = ones(3);"
    data = read(script, "data.m")
    with pytest.raises(DataError, match=r"'y' has 2 observations.*columns="):
        select_columns(data, ["y"])
    with pytest.raises(DataError, match="'m' is 3-by-3"):
        select_columns(data, ["m"])
    with pytest.raises(DataError, match="a has 3, y has 2"):
        read(script, "data.m", columns=["a", "y"])


def test_mat_refusals(read):
    with pytest.raises(DataError, match="cannot be read as a MATLAB file"):
        read(b"MATLAB 7.3 MAT-file".ljust(512), "data.mat")
    with pytest.raises(DataError, match="FREQ__ should be 4"):
        read(mat(VECTORS | {"FREQ__": 12}), "data.mat")
    with pytest.raises(DataError, match="once unpacked"):
        read(mat({"y": np.zeros(limits.UNPACKED_BYTES // 8 + 1)}, do_compression=True), "data.mat")


@pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is absent")
def test_published_script_equals_its_csv():
    script = read_data(SHARED / "duPlessis_Smit_Steinbach_Data", start="1990Q1")
    table = read_data(SHARED / "sarb_dsge_observables.csv")
    assert script.iloc[:, :16].set_axis(table.columns, axis=1).equals(table)
    assert len(table.loc["2000Q1":"2012Q4"]) == 52
