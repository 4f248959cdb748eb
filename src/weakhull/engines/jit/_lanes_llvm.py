"""The functions of `_lanes` as processor instructions.

LLVM maps these vectors onto whatever registers the processor has.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from weakhull.engines.jit._decorators import LANE_BITS, LANES


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make a function for kernels out of one that returns a signature and a code generator."""
    return cast(Callable[..., Any], intrinsic(prefer_literal=True)(definition))


def _scratch(element: Any) -> Callable[..., Any]:
    def scratch(typing: Any, size: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return cgutils.alloca_once(builder, context.get_data_type(element), size=size.literal_value)

        return types.CPointer(element)(size), generate

    return instruction(scratch)


# Uninitialised memory of a constant size, valid until the calling function returns.
scratch_floats = _scratch(types.float64)
scratch_ints = _scratch(types.int64)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.element).get_value_type(), LANES))


register_model(_LanesType)(_LanesModel)
_FLOATS, _COUNTS, _WORDS = map(_LanesType, (types.float64, types.float32, types.uint64))
_FLOAT_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INT32, _INT64 = ir.IntType(32), ir.IntType(64)


def _operator(symbol: Callable[..., Any], kind: _LanesType, opcode: str) -> None:
    type_callable(symbol)(lambda typing: lambda a, b: kind if a == b == kind else None)
    lower_builtin(symbol, kind, kind)(
        lambda context, builder, signature, args: getattr(builder, opcode)(*args)
    )


for _kind in (_FLOATS, _COUNTS):
    _operator(operator.add, _kind, "fadd")
    _operator(operator.sub, _kind, "fsub")
    _operator(operator.mul, _kind, "fmul")
_operator(operator.or_, _WORDS, "or_")


def _emit(signature: Any, code: Callable[..., Any]) -> Any:
    return signature, lambda context, builder, _, args: code(builder, *args)


def _call(builder: Any, name: str, vector: Any) -> Any:
    shape = ir.FunctionType(vector.type, [vector.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), [vector])


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INT32, LANES), order))


def _spread(builder: Any, value: Any) -> Any:
    blank = ir.Constant(ir.VectorType(value.type, LANES), None)
    return _shuffle(builder, builder.insert_element(blank, value, _INT32(0)), [0] * LANES)


def _address(builder: Any, first: Any, element: Any) -> Any:
    return builder.bitcast(first, ir.VectorType(element, LANES).as_pointer())


def _mask(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _INT64)


@instruction
def spread(typing: Any, value: Any) -> Any:
    """One number in every lane."""
    element = types.float64 if isinstance(value, types.Float) else types.uint64
    return _emit(_LanesType(element)(element), _spread)


@instruction
def like(typing: Any, lanes: Any, value: Any) -> Any:
    """One number in every lane, in the precision of these lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _spread(builder, context.cast(builder, args[1], types.float64, lanes.element))

    return lanes(lanes, types.float64), generate


def _row_address(context: Any, builder: Any, kind: Any, args: Any) -> Any:
    array = context.make_array(kind)(context, builder, args[0])
    first = cgutils.get_item_pointer(context, builder, kind, array, [*args[1 : kind.ndim], _INT64(0)])
    return _address(builder, first, context.get_data_type(kind.dtype))


def _load_last_axis(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_row_address(context, builder, signature.args[0], args), align=8)


@instruction
def load_row(typing: Any, tiles: Any, tile: Any, row: Any) -> Any:
    """`tiles[tile, row, :]`."""
    return _LanesType(tiles.dtype)(tiles, types.int64, types.int64), _load_last_axis


@instruction
def get_lanes(typing: Any, table: Any, row: Any) -> Any:
    """`table[row, :]`."""
    return _LanesType(table.dtype)(table, types.int64), _load_last_axis


@instruction
def lanes_from(typing: Any, table: Any, row: Any, start: Any) -> Any:
    """`table[row, start : start + 16]`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(table)(context, builder, args[0])
        first = cgutils.get_item_pointer(context, builder, table, array, args[1:])
        return builder.load(_address(builder, first, ir.DoubleType()), align=8)

    return _FLOATS(table, types.int64, types.int64), generate


@instruction
def set_lanes(typing: Any, table: Any, row: Any, lanes: Any) -> Any:
    """`table[row, :] = lanes`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row_address(context, builder, table, args), align=8)

    return types.none(table, types.int64, lanes), generate


@instruction
def load(typing: Any, memory: Any, offset: Any) -> Any:
    """Sixteen floats from scratch memory."""

    def code(builder: Any, pointer: Any, at: Any) -> Any:
        return builder.load(_address(builder, builder.gep(pointer, [at]), ir.DoubleType()), align=8)

    return _emit(_FLOATS(memory, types.int64), code)


@instruction
def store(typing: Any, memory: Any, offset: Any, lanes: Any) -> Any:
    """Write sixteen floats to scratch memory."""

    def code(builder: Any, pointer: Any, at: Any, vector: Any) -> None:
        builder.store(vector, _address(builder, builder.gep(pointer, [at]), ir.DoubleType()), align=8)

    return _emit(types.none(memory, types.int64, _FLOATS), code)


def _pick(kind: Any, comparison: str) -> Any:
    return _emit(
        kind(kind, kind), lambda build, a, b: build.select(build.fcmp_ordered(comparison, a, b), a, b)
    )


@instruction
def larger(typing: Any, first: Any, second: Any) -> Any:
    """The larger float in each lane; the second if either is NaN."""
    return _pick(first, ">")


@instruction
def smaller(typing: Any, first: Any, second: Any) -> Any:
    """The smaller float in each lane."""
    return _pick(first, "<")


@instruction
def magnitude(typing: Any, lanes: Any) -> Any:
    """The absolute value of each lane."""
    return _emit(_FLOATS(_FLOATS), lambda builder, a: _call(builder, f"llvm.fabs.v{LANES}f64", a))


@instruction
def square_root(typing: Any, lanes: Any) -> Any:
    """The square root of each lane."""
    return _emit(_FLOATS(_FLOATS), lambda builder, a: _call(builder, f"llvm.sqrt.v{LANES}f64", a))


@instruction
def without(typing: Any, first: Any, second: Any) -> Any:
    """The bits of the first word that the second lacks, in each lane."""
    return _emit(_WORDS(_WORDS, _WORDS), lambda builder, a, b: builder.xor(a, builder.and_(a, b)))


@instruction
def count_bits(typing: Any, lanes: Any) -> Any:
    """The number of set bits in each lane, as a float."""

    def code(builder: Any, words: Any) -> Any:
        counts = _call(builder, f"llvm.ctpop.v{LANES}i64", words)
        return builder.sitofp(builder.trunc(counts, ir.VectorType(_INT32, LANES)), _FLOAT_VECTOR)

    return _emit(_FLOATS(_WORDS), code)


@instruction
def at_most(typing: Any, lanes: Any, bound: Any) -> Any:
    """A bit for each lane that is at most `bound`."""

    def code(builder: Any, vector: Any, limit: Any) -> Any:
        if lanes == _COUNTS:  # rounding must not lift the bound to the next whole number, or to infinity
            top = ir.Constant(limit.type, 2.0**24)
            limit = builder.select(builder.fcmp_ordered("<", limit, top), limit, top)
            limit = builder.fptrunc(_call(builder, "llvm.floor.f64", limit), ir.FloatType())
        return _mask(builder, builder.fcmp_ordered("<=", vector, _spread(builder, limit)))

    return _emit(types.int64(lanes, types.float64), code)


@instruction
def below(typing: Any, first: Any, second: Any) -> Any:
    """A bit for each lane in which the first is less than the second."""
    return _emit(
        types.int64(first, first), lambda builder, a, b: _mask(builder, builder.fcmp_ordered("<", a, b))
    )


@instruction
def only(typing: Any, lanes: Any, mask: Any) -> Any:
    """The lanes whose bit is set in `mask`, and infinity in the others."""

    def code(builder: Any, vector: Any, bits: Any) -> Any:
        flags = builder.bitcast(builder.trunc(bits, ir.IntType(LANES)), ir.VectorType(ir.IntType(1), LANES))
        return builder.select(flags, vector, ir.Constant(vector.type, [math.inf] * LANES))

    return _emit(lanes(lanes, types.int64), code)


@instruction
def least(typing: Any, lanes: Any) -> Any:
    """The least value in any lane."""

    def code(builder: Any, vector: Any) -> Any:
        for shift in reversed(range(LANE_BITS)):
            other = _shuffle(builder, vector, [lane ^ (1 << shift) for lane in range(LANES)])
            vector = builder.select(builder.fcmp_ordered("<", vector, other), vector, other)
        return builder.extract_element(vector, _INT32(0))

    return _emit(lanes.element(lanes), code)


@instruction
def lowest_bit(typing: Any, mask: Any) -> Any:
    """The position of the lowest set bit of a non-zero mask."""
    return _emit(types.int64(types.int64), lambda builder, bits: builder.cttz(bits, cgutils.true_bit))


@instruction
def float_bits(typing: Any, value: Any) -> Any:
    """The bits of a float as a whole number."""
    return _emit(types.int64(types.float64), lambda builder, number: builder.bitcast(number, _INT64))


@instruction
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once. Callers give a c that nearly cancels the product."""
    return _emit(types.float64(*[types.float64] * 3), lambda builder, *args: builder.fma(*args))
