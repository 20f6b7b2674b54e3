"""Read a table at each lane's own place. The indices are whole numbers, and are not checked."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from swirlbook.particles.tracking.lanes import LANES, WIDTH, operation, pick

#: The quantities on a node of a 3-D table, and those that `rows` reads.
CHANNELS, COLUMNS = 8, 4
_INDEX = ir.IntType(32)
# Most of a step is spent waiting for the table, and the swirl leads on along its last axis.
_AHEAD = 3  # nodes


def _each_lane(builder: Any, index: Any) -> list[Any]:
    whole = builder.fptosi(index, ir.VectorType(_INDEX, WIDTH))
    lanes = (builder.extract_element(whole, _INDEX(lane)) for lane in range(WIDTH))
    return [builder.zext(lane, cgutils.intp_t) for lane in lanes]


def _prefetch(builder: Any, address: Any) -> None:
    """Ask for memory before it is needed. An address beyond the table does no harm."""
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[_INDEX] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    reading, keep, data = _INDEX(0), _INDEX(3), _INDEX(1)
    builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), reading, keep, data])


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    """From a vector of quantities for each lane, a vector of lanes for each quantity."""
    count = vectors[0].type.count
    while len(vectors) > 1:
        both = range(2 * vectors[0].type.count)
        pairs = zip(vectors[::2], vectors[1::2], strict=True)
        vectors = [pick(builder, first, both, second) for first, second in pairs]
    return [pick(builder, vectors[0], range(one, count * WIDTH, count)) for one in range(count)]


@operation
def rows(_: Any, table: Any, index: Any, column: Any) -> Any:
    """Four columns of a 2-D table, from that `column` on."""
    if (table.dtype, table.ndim, table.layout) != (types.float64, 2, "C"):
        return None
    result = types.UniTuple(LANES, COLUMNS)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array = context.make_array(table)(context, builder, values[0])
        length, first = builder.extract_value(array.shape, 1), builder.gep(array.data, [values[2]])
        row = ir.VectorType(ir.DoubleType(), COLUMNS).as_pointer()
        starts = (
            builder.gep(first, [builder.mul(i, length)]) for i in _each_lane(builder, values[1])
        )
        loaded = [builder.load(builder.bitcast(start, row), align=8) for start in starts]
        return context.make_tuple(builder, result, _transposed(builder, loaded))

    return result(table, LANES, types.intp), generate


@operation
def trilinear(_: Any, table: Any, node: Any, shares: Any) -> Any:
    """Interpolate a float32 table of shape (i, j, k, 8), `shares` of the way across a cell.

    The cell's first `node` is given by its flat index. Returns four rows of eight: the values, and
    their changes over the cell along i, j and k.
    """
    if (table.dtype, table.ndim, table.layout) != (types.float32, 4, "C"):
        return None
    row = types.UniTuple(LANES, CHANNELS)
    result = types.UniTuple(row, 4)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array = context.make_array(table)(context, builder, values[0])
        _, columns, depth, _ = cgutils.unpack_tuple(builder, array.shape)
        strides = builder.mul(columns, depth), depth
        nodes = builder.bitcast(array.data, ir.VectorType(ir.FloatType(), CHANNELS).as_pointer())
        pair = ir.VectorType(ir.FloatType(), 2 * CHANNELS).as_pointer()
        singles = ir.VectorType(ir.FloatType(), WIDTH)
        weights = [builder.fptrunc(s, singles) for s in cgutils.unpack_tuple(builder, values[2])]

        def along(axis: int, node: Any, lane: int) -> list[Any]:
            """The value, then its changes along the earlier axes and this one."""
            if axis < 0:  # neighbours along k lie side by side, and are worked on together
                _prefetch(builder, builder.gep(nodes, [builder.add(node, node.type(_AHEAD))]))
                return [builder.load(builder.bitcast(builder.gep(nodes, [node]), pair), align=4)]
            lows = along(axis - 1, node, lane)
            if axis == 2:
                halves = range(CHANNELS), range(CHANNELS, 2 * CHANNELS)
                lows, highs = ([pick(builder, both, half) for both in lows] for half in halves)
            else:
                highs = along(axis - 1, builder.add(node, strides[axis]), lane)
            changes = [builder.fsub(high, low) for low, high in zip(lows, highs, strict=True)]
            weight = pick(builder, weights[axis], [lane] * lows[0].type.count)
            pairs = zip(lows, changes, strict=True)
            return [*(builder.fadd(a, builder.fmul(weight, b)) for a, b in pairs), changes[0]]

        def as_row(vectors: tuple[Any, ...]) -> Any:
            doubles = ir.VectorType(ir.DoubleType(), WIDTH)
            channels = [builder.fpext(one, doubles) for one in _transposed(builder, list(vectors))]
            return context.make_tuple(builder, row, channels)

        lanes = [along(2, first, lane) for lane, first in enumerate(_each_lane(builder, values[1]))]
        return context.make_tuple(builder, result, [as_row(v) for v in zip(*lanes, strict=True)])

    return result(table, LANES, shares), generate
