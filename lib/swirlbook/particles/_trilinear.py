"""Trilinear interpolation of eight quantities at once, in one vector register.

numba does not vectorize this by itself, and it is a large part of a particle's step.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_LANE = ir.IntType(32)


@intrinsic
def trilinear(_: Any, table: Any, cell: Any, shares: Any) -> Any:
    """Interpolate a float32 table of shape (i, j, k, 8) in a `cell`, `shares` of the way across.

    Returns four rows of eight: the values, and their changes over the cell along i, j and k.
    The indices are not checked.
    """
    if (table.dtype, table.ndim, table.layout) != (types.float32, 4, "C"):
        return None
    row = types.UniTuple(types.float64, LANES)
    result = types.UniTuple(row, 4)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        array = context.make_array(table)(context, builder, arguments[0])
        _, columns, depth, _ = cgutils.unpack_tuple(builder, array.shape)
        i, j, k = (
            context.cast(builder, index, kind, types.intp)
            for index, kind in zip(cgutils.unpack_tuple(builder, arguments[1]), cell, strict=True)
        )
        nodes = builder.bitcast(array.data, _VECTOR.as_pointer())
        first = builder.add(builder.mul(builder.add(builder.mul(i, columns), j), depth), k)
        strides = builder.mul(columns, depth), depth, depth.type(1)

        def in_every_lane(share: Any) -> Any:
            single = builder.fptrunc(share, ir.FloatType())
            vector = builder.insert_element(_VECTOR(None), single, _LANE(0))
            return builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, LANES)(None))

        weights = [in_every_lane(share) for share in cgutils.unpack_tuple(builder, arguments[2])]

        def along(axis: int, node: Any) -> list[Any]:
            """The value, then its changes along this axis and the later ones."""
            if axis == 3:
                return [builder.load(builder.gep(nodes, [node]), align=4)]
            lows, highs = along(axis + 1, node), along(axis + 1, builder.add(node, strides[axis]))
            changes = [builder.fsub(high, low) for low, high in zip(lows, highs, strict=True)]
            value, *later = (
                builder.fadd(low, builder.fmul(weights[axis], change))
                for low, change in zip(lows, changes, strict=True)
            )
            return [value, changes[0], *later]

        def as_row(vector: Any) -> Any:
            lanes = [builder.extract_element(vector, _LANE(lane)) for lane in range(LANES)]
            doubles = [builder.fpext(lane, ir.DoubleType()) for lane in lanes]
            return context.make_tuple(builder, row, doubles)

        return context.make_tuple(builder, result, [as_row(vector) for vector in along(0, first)])

    return result(table, cell, shares), generate
