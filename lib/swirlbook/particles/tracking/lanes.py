"""Eight numbers in one vector register, so that compiled code moves eight particles at once.

A value of this type takes arithmetic and comparisons as an array does, and ``value[lane]`` reads
one number. numba cannot vectorize a particle's step by itself, because of its look-ups.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from swirlbook.compiled import compiled

WIDTH = 8
#: Eight floats, and eight truth values. They exist only inside compiled code.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any

# Counting references to the tables would put calls into every step, which empty the registers.
inlined = compiled(
    forceinline=True, no_cpython_wrapper=True, _nrt=False, fastmath={"contract", "nsz"}
)

#: Defines a function of compiled code by its LLVM instructions. Callers omit its first argument.
operation: Callable[[Any], Callable[..., Any]] = intrinsic

_INDEX = ir.IntType(32)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)


class _Register(types.Type):
    pass


LANES, _MASK = _Register("lanes"), _Register("mask")


@register_model(_Register)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        held = _DOUBLES if kind == LANES else ir.VectorType(ir.IntType(1), WIDTH)
        super().__init__(manager, kind, held)


def pick(builder: Any, vector: Any, places: Any, second: Any = None) -> Any:
    """Emit a vector of the elements at these `places`, which count on into the `second`."""
    order = ir.VectorType(_INDEX, len(places))(list(places))
    return builder.shuffle_vector(vector, vector if second is None else second, order)


def _widened(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, _Register):
        return value
    number = context.cast(builder, value, kind, types.float64)
    return pick(builder, builder.insert_element(_DOUBLES(None), number, _INDEX(0)), [0] * WIDTH)


def _define(function: Any, given: Any, result: Any, emit: Callable[..., Any], count: int) -> None:
    """Let `function` take `count` registers of the kind `given`; a number fills all lanes."""

    def typed(*kinds: Any) -> Any:
        fits = all(kind == given or isinstance(kind, types.Number) for kind in kinds)
        return result if fits and given in kinds else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_widened(context, builder, *pair) for pair in pairs))

    typer = (lambda a: typed(a)) if count == 1 else (lambda a, b: typed(a, b))
    type_callable(function)(lambda _: typer)
    mixed = [(_Register, types.Number), (types.Number, _Register)] if count == 2 else []
    for kinds in [(_Register,) * count, *mixed]:
        lower_builtin(function, *kinds)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind, full_name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{WIDTH}f64"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, full_name), [value]
        )

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.fcmp_ordered(sign, first, second)


def _define_operators() -> None:
    for name, code in [("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")]:
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(function, LANES, LANES, getattr(ir.IRBuilder, code), 2)
    for name, sign in [("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")]:
        _define(getattr(operator, name), LANES, _MASK, _comparison(sign), 2)
    _define(operator.neg, LANES, LANES, ir.IRBuilder.fneg, 1)
    for function, name in [(abs, "fabs"), (math.sqrt, "sqrt"), (math.floor, "floor")]:
        _define(function, LANES, LANES, _llvm(name), 1)
    _define(operator.and_, _MASK, _MASK, ir.IRBuilder.and_, 2)
    _define(operator.or_, _MASK, _MASK, ir.IRBuilder.or_, 2)
    _define(operator.invert, _MASK, _MASK, ir.IRBuilder.not_, 1)


_define_operators()


@type_callable(operator.getitem)
def _type_of_lane(_: Any) -> Any:
    return lambda value, lane: {LANES: types.float64, _MASK: types.boolean}.get(value)


@lower_builtin(operator.getitem, _Register, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if signature.args[0] == LANES:
        return builder.extract_element(*values)
    bits = builder.zext(builder.bitcast(values[0], ir.IntType(WIDTH)), values[1].type)
    return builder.trunc(builder.lshr(bits, values[1]), ir.IntType(1))


@operation
def every(_: Any, number: Any) -> Any:
    """The number in all lanes."""
    return LANES(number), lambda context, builder, _, values: _widened(
        context, builder, values[0], number
    )


@operation
def with_lane(_: Any, lanes: Any, lane: Any, number: Any) -> Any:
    """A copy with one lane replaced."""
    return LANES(
        LANES, types.intp, types.float64
    ), lambda _, builder, __, values: builder.insert_element(values[0], values[2], values[1])


@operation
def any_lane(_: Any, mask: Any) -> Any:
    """Whether the mask holds in any lane."""
    bits = ir.IntType(WIDTH)
    return types.boolean(_MASK), lambda _, builder, __, values: builder.icmp_unsigned(
        "!=", builder.bitcast(values[0], bits), bits(0)
    )


@operation
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """As ``numpy.where``, and also for two tuples of lanes, however nested."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def select(first: Any, second: Any, kinds: tuple[Any, Any]) -> Any:
            if not isinstance(kinds[0], types.BaseTuple):
                both = zip((first, second), kinds, strict=True)
                return builder.select(values[0], *(_widened(context, builder, *p) for p in both))
            members = (cgutils.unpack_tuple(builder, value) for value in (first, second))
            parts = zip(*members, zip(*kinds, strict=True), strict=True)
            return context.make_tuple(builder, kinds[0], [select(*part) for part in parts])

        return select(values[1], values[2], (chosen, otherwise))

    result = chosen if isinstance(chosen, types.BaseTuple) else LANES
    return result(_MASK, chosen, otherwise), generate


@inlined
def greater(first: Lanes, second: Lanes) -> Lanes:
    """The greater in each lane; the first if the second is NaN."""
    return where(second > first, second, first)


@inlined
def lesser(first: Lanes, second: Lanes) -> Lanes:
    """The lesser in each lane; the first if the second is NaN."""
    return where(second < first, second, first)
