"""Small matrix products, a tile of registers at a time. Without AVX-512, OpenBLAS first copies both operands."""

from itertools import product
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from pymc_dsge.kernels.runtime.jit import Floats, in_place

_CHOSEN = vars(numba.config)["CPU_FEATURES"]
_FEATURES = get_host_cpu_features() if _CHOSEN is None else _CHOSEN
# The tiles are shaped for sixteen registers of four numbers, and were measured only there.
TILED = "+avx2" in _FEATURES and "+avx512f" not in _FEATURES
WIDTH, ROWS = 4, 4
# The most entries of B: beyond them it leaves the cache, and BLAS is faster. A transposed B is copied to the stack.
MOST_ENTRIES, MOST_TRANSPOSED = 16_000, 4096


def _tile(rows: int, vectors: int) -> Any:
    """Update C from (row, column). The last vector is moved left to fit, and may overlap the one before it."""

    def typed(_: Any, C: Any, A: Any, B: Any, scales: Any, place: Any) -> Any:
        return types.void(C, A, B, scales, place), generate

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        C, A, B = (context.make_array(signature.args[i])(context, builder, values[i]).data for i in range(3))
        beta, alpha = cgutils.unpack_tuple(builder, values[3])
        row, column, n, depth, row_step, depth_step = cgutils.unpack_tuple(builder, values[4])
        kind, number, add, times = ir.VectorType(alpha.type, WIDTH), n.type, builder.add, builder.mul
        fused = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 3), "llvm.fmuladd.v4f64")

        def spread(value: Any) -> Any:
            first = builder.insert_element(kind(None), value, cgutils.int32_t(0))
            return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, WIDTH)(None))

        def at(matrix: Any, i: Any, j: int) -> Any:
            return builder.bitcast(builder.gep(matrix, [add(times(i, n), columns[j])]), kind.as_pointer())

        columns, last = [add(column, number(WIDTH * j)) for j in range(vectors)], add(n, number(-WIDTH))
        columns[-1] = builder.select(builder.icmp_signed("<", last, columns[-1]), last, columns[-1])
        lines = [add(row, number(i)) for i in range(rows)]
        sums = {ij: cgutils.alloca_once_value(builder, kind(None)) for ij in product(range(rows), range(vectors))}
        with cgutils.for_range(builder, depth) as loop:
            right = [builder.load(at(B, loop.index, j), align=8) for j in range(vectors)]
            for i, line in enumerate(lines):
                left = spread(builder.load(builder.gep(A, [add(times(line, row_step), times(loop.index, depth_step))])))
                for j in range(vectors):
                    builder.store(builder.call(fused, [left, right[j], builder.load(sums[i, j])]), sums[i, j])
        for total in sums.values():
            builder.store(builder.fmul(spread(alpha), builder.load(total)), total)
        # As in BLAS, C is not read if beta is zero. All of it is read before any is written, because of the overlap.
        with builder.if_then(builder.fcmp_unordered("!=", beta, beta.type(0.0))):
            for (i, j), total in sums.items():
                old = builder.load(at(C, lines[i], j), align=8)
                builder.store(builder.call(fused, [spread(beta), old, builder.load(total)]), total)
        for (i, j), total in sums.items():
            builder.store(builder.load(total), at(C, lines[i], j), align=8)

    return intrinsic(typed)


_WIDE_1, _WIDE_2, _WIDE_3, _WIDE_4 = (_tile(rows, 3) for rows in range(1, ROWS + 1))
_NARROW_1, _NARROW_2, _NARROW_3, _NARROW_4 = (_tile(rows, 2) for rows in range(1, ROWS + 1))


@in_place
def tiled(C: Floats, beta: float, alpha: float, A: Floats, ta: bool, B: Floats, lower: bool) -> None:
    """C = beta C + alpha A B, with A transposed as flagged. C has WIDTH columns or more, and B as many.

    With `lower`, only C's lower triangle is sure to be updated.
    """
    (m, n), scales, column = C.shape, (beta, alpha), 0
    depth, row_step, depth_step = (A.shape[0], 1, A.shape[1]) if ta else (A.shape[1], A.shape[1], 1)
    while column < n:
        # A single vector is never left over, since it would overlap a finished tile.
        left = (n - column + WIDTH - 1) // WIDTH
        wide = left == 3 or left > 4
        for row in range(column if lower else 0, m, ROWS):
            place, rows = (row, column, n, depth, row_step, depth_step), m - row
            if wide:
                if rows >= 4:
                    _WIDE_4(C, A, B, scales, place)
                elif rows == 3:
                    _WIDE_3(C, A, B, scales, place)
                elif rows == 2:
                    _WIDE_2(C, A, B, scales, place)
                else:
                    _WIDE_1(C, A, B, scales, place)
            elif rows >= 4:
                _NARROW_4(C, A, B, scales, place)
            elif rows == 3:
                _NARROW_3(C, A, B, scales, place)
            elif rows == 2:
                _NARROW_2(C, A, B, scales, place)
            else:
                _NARROW_1(C, A, B, scales, place)
        column += WIDTH * (3 if wide else 2)


def _stack_matrix(_: Any, rows: Any, columns: Any) -> Any:
    """A blank matrix of up to MOST_TRANSPOSED entries, which lasts until the caller returns."""

    def generate(context: Any, builder: Any, signature: Any, shape: Any) -> Any:
        array, size = context.make_array(signature.return_type)(context, builder), shape[0].type(8)
        data, strides = (
            cgutils.alloca_once(builder, ir.DoubleType(), MOST_TRANSPOSED),
            [builder.mul(shape[1], size), size],
        )
        context.populate_array(array, data=data, shape=list(shape), strides=strides, itemsize=size, meminfo=None)
        return array._getvalue()

    return types.Array(types.float64, 2, "C")(rows, columns), generate


_on_stack: Any = intrinsic(_stack_matrix)


@in_place
def tiled_transposed(C: Floats, beta: float, alpha: float, A: Floats, ta: bool, B: Floats) -> None:
    """`tiled` with B transposed."""
    n, depth = C.shape[1], A.shape[0] if ta else A.shape[1]
    Bt = _on_stack(depth, n)
    for i in range(depth):
        for j in range(n):
            Bt[i, j] = B[j, i]
    tiled(C, beta, alpha, A, ta, Bt, False)
