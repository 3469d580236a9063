"""MATLAB programs that leave their result in y: some written out, and many drawn with a seed."""

import random

import numpy as np

from pymc_dsge.formulas.places import Location
from pymc_dsge.matlab.blocks import Unit
from pymc_dsge.matlab.folder import Folder
from pymc_dsge.matlab.interpreter import Interpreter
from pymc_dsge.matlab.values import numeric

START = "A = [2 -1 0.5; 0.3 3 1; -0.7 0.2 4]; v = [0.5; -1.5; 2]; w = [3 1 2]; a = 0.7; b = -1.3;\n"
WRITTEN = [
    "y = reshape(1:6, 2, [])'; y(:, end+1) = v;",
    "y = [inv(A); A\\v v A*v; w/A; A^2; A^-1];",
    "y = [1 1; 1 2; 1 4]\\v;",
    "y = [det(A) trace(A) norm(v) norm(A, 1) norm(A, inf) norm(A, 'fro') dot(v, w)];",
    "y = [chol(A'*A); kron([1 2 3], v); tril(A); triu(A); diag(diag(A))];",
    "y = sort(roots([1 -6 11 -6]));",
    "r = roots([1 0 a -10]); y = real(r(imag(r) == 0));",
    "r = roots([1 0 a -10]); y = (r == real(r))'*r;",
    "y = fzero(@(x) x^3 + a*x - 10, 2) + fzero(@cos, [1 2]);",
    "y = fsolve(@(x) [x(1)^2 + x(2) - 3; x(1) - exp(x(2))], [1; 1], optimset('TolFun', 1e-14, 'TolX', 1e-14));",
    "f = @(x, varargin) x; g = @(x) a*x; a = 5; y = [g(2), feval(g, 3), feval('sqrt', 4)];",
    "c = {@(x) x + 1, @(x) 2*x}; y = c{2}(c{1}(3));",
    "s.p.q = 1; s.('r') = [1 2 3]; s.r(2) = 7; n = fieldnames(s); y = [s.p.q s.(n{2}) isfield(s, 'z') numel(n)];",
    "c = cell(1, 2); c{2} = 'ab'; c{end+1} = 3; d = c(2:3); y = [numel(c) isempty(c{1}) d{2} length(d{1})];",
    "n = {'p', 'q'}; for i = 1:2, eval([n{i} ' = ' int2str(3*i) ';']); end, y = [p q eval('p*q')];",
    "for k = 1:3, eval(sprintf('x%d = %d/%.1f;', k, k, 4)); end; y = [x1 x2 x3];",
    "y = [num2str(pi) '|' num2str(-123.456789) '|' num2str(7) '|' num2str(0.5, 2) '|' num2str(1e-5)];",
    "y = [strcat('a ', 'b') strtrim('  c ') upper('d') strrep('aXa', 'X', '__') deblank('e  ')];",
    "m = char('one', 'three'); y = [size(m, 1) size(m, 2) strmatch('three', m, 'exact') length(deblank(m(1, :)))];",
    "y = [strcmp({'a', 'b'}, 'b') strncmp('abc', 'abd', 2) ismember('a', {'b', 'a'}) isequal([1 2], [1 2])];",
    "y = 0; k = 0; while true, k = k + 1; if mod(k, 2), continue, end; if k > 8, break, end; y = y + k; end",
    "y = []; for column = A, y = [y; column(2)]; end",
    "switch 'b', case {'a', 'b'}, y = 1; otherwise, y = 2; end; switch 3, case 1, y(2) = 1; case 3, y(2) = 5; end",
    "try, y = v(7); catch, y = -1; end; try, error('m:id', 'no'); catch e, y(2) = strcmp(e.identifier, 'm:id'); end",
    "[m, i] = max(v); [n, j] = min(A); [s, k] = sort(w, 'descend'); y = [m i n j s k];",
    "[r, c] = size(A(:, 1:2)); [i, j] = find(A > 2); [p, ~] = deal(1, 2); y = [r c i' j' p find(w > 1, 1)];",
    "y = A; y(2, :) = []; y(:, [1 3]) = y(:, [3 1]); y(y < 0) = 0; y(4, 4) = 1;",
    "y = [a' -b a - b a -b [1 2]'' 1:2];",
    "y = [cumsum(w) cumprod(w) prod(v) var(v) std(w) median(A) mean(A, 2)' diff(w) polyval(w, a)];",
    "y = [detrend([1; 4; 2; 8]); linspace(0, 1, 3)'; any(A > 3)'; all(v); xor(1, 0)];",
    "y = [gamma(a) gamma(b) gammaln(3.5) erf(a) erfc(a) erfinv(a) erfcinv(a) beta(a, 2) nthroot(-8, 3)];",
    "y = [round(2.5) round(-2.5) fix(b) floor(b) mod(b, 1) rem(b, 1) sign(b) 2^-1^2 -2^2 ~a + 1];",
    "global G; G = 2; clear a; a(2) = 1; y = [a G exist('b', 'var')];",
]
_SCALARS = ["a", "b", "2", "0.25", "v(2)", "w(end)", "A(2, 3)", "A(4)", "sum(@V)", "max(@V)", "det(@M)", "(@R*@V)"]
_SCALARS += ["(@S + @S)", "@S*@S", "-@S", "@S/(1 + @S^2)", "exp(-abs(@S))", "(@S < @S)", "mean(@R)", "min(@S, @S)"]
_FORMS = {
    "S": _SCALARS,
    "V": ["v", "A(:, 2)", "w'", "@M*@V", "(@V - @S)", "@V.*@V", "[@S; @S; @S]", "(A\\(@V))", "diag(@M)", "cumsum(@V)"],
    "R": ["w", "A(end, :)", "(1:3)", "(@V)'", "[@S, @S, @S]", "sum(@M)", "(@R).^2", "fliplr(@R)", "max(@R, @S)"],
    "M": [
        "A",
        "A'",
        "eye(3)",
        "(@M + @M)",
        "@V*@R",
        "@S*@M",
        "[@V, @V, @V]",
        "[@R; @R; @R]",
        "(full(@M) - @R)",
        "inv(A)",
    ],
}


def _drawn(kind, depth, draw):
    form = draw.choice([each for each in _FORMS[kind] if depth or "@" not in each])
    first, *rest = form.split("@")
    return first + "".join(_drawn(piece[0], depth - 1, draw) + piece[1:] for piece in rest)


DRAWN = [f"y = {_drawn('SVRM'[seed % 4], 4, random.Random(seed))};" for seed in range(200)]


def run(code, interpreter=None):
    interpreter = interpreter or Interpreter(Folder(None), Location("program.m", 1))
    interpreter.run_script(Unit("program.m", code))
    return np.asarray(numeric(interpreter.read("y")))
