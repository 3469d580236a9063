"""Row operations in whole vector registers. On rows this short, a compiler's own loops spend their time starting."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8


def _subtract_row(typing_context: Any, W: Any, target: Any, source: Any, start: Any, factor: Any, cleared: Any) -> Any:
    """W[target, start:] -= factor W[source, start:], with W[target, cleared] read as zero.

    W is contiguous, and both its width and `start` are multiples of LANES.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array, (target, source, start, factor, cleared) = context.make_array(W)(context, builder, values[0]), values[1:]
        width = builder.extract_value(array.shape, 1)
        floats, integers = ir.VectorType(factor.type, LANES), ir.VectorType(width.type, LANES)

        def spread(value: Any, kind: Any) -> Any:
            first = builder.insert_element(kind(None), value, cgutils.int32_t(0))
            return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, LANES)(None))

        def at(row: Any, column: Any) -> Any:
            offset = builder.add(builder.mul(row, width), column)
            return builder.bitcast(builder.gep(array.data, [offset]), floats.as_pointer())

        with cgutils.for_range_slice(builder, start, width, width.type(LANES)) as (column, _):
            old = builder.load(at(target, column), align=8)
            if isinstance(signature.args[5], types.Integer):
                lane = spread(builder.sub(cleared, column), integers)
                old = builder.select(builder.icmp_signed("==", lane, integers(list(range(LANES)))), floats(None), old)
            product = builder.fmul(spread(factor, floats), builder.load(at(source, column), align=8))
            builder.store(builder.fsub(old, product), at(target, column), align=8)

    column = types.int64 if isinstance(cleared, types.Integer) else cleared
    return types.void(W, types.int64, types.int64, types.int64, types.float64, column), generate


subtract_row: Any = intrinsic(_subtract_row)
