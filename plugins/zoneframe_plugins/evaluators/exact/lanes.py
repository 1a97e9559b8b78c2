"""Sixteen floats that kernels treat as one number.

Numba does not vectorise a Gauss-Seidel sweep by itself. These few operations are LLVM's
portable vector instructions, which it lowers to whatever the processor has.
"""

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES
from zoneframe_plugins.kernels import kernel

if TYPE_CHECKING:

    def intrinsic(function: Any) -> Any: ...
else:
    from numba.extending import intrinsic

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_POSITIONS = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)  # type: ignore[no-untyped-call]


@kernel()
def zero_rows(count: int) -> zf.Floats:
    """Rows of `LANES` zeros that start on cache lines."""
    room = np.zeros((count + 1) * LANES)
    start = -np.int64(room.ctypes.data) % 64 // 8
    return room[start : start + count * LANES].reshape(count, LANES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [arguments[1]])


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """`rows[row]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _lanes(rows, types.intp), emit


@intrinsic
def store(_: Any, rows: Any, row: Any, values: Any) -> Any:
    """`rows[row] = values`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.none(rows, types.intp, _lanes), emit


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _POSITIONS(None))

    return _lanes(types.float64), emit


@intrinsic
def neighbours(_: Any, values: Any) -> Any:
    """For each bit b, the lanes rearranged so that lane l holds `values[l ^ (1 << b)]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        orders = [[lane ^ (1 << bit) for lane in range(LANES)] for bit in range(LANE_BITS)]
        flips = [builder.shuffle_vector(*arguments * 2, _POSITIONS(order)) for order in orders]
        return context.make_tuple(builder, signature.return_type, flips)

    return types.UniTuple(_lanes, LANE_BITS)(_lanes), emit


@intrinsic
def reversed_lanes(_: Any, values: Any) -> Any:
    """`values[::-1]`, which swaps busy for free."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.shuffle_vector(*arguments * 2, _POSITIONS(list(range(LANES))[::-1]))

    return _lanes(_lanes), emit


@intrinsic
def magnitude(_: Any, values: Any) -> Any:
    """Each lane's absolute value."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        fabs = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{LANES}f64")
        return builder.call(fabs, arguments)

    return _lanes(_lanes), emit


@intrinsic
def total(_: Any, values: Any) -> Any:
    """The sum of the lanes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = arguments[0]
        for bit in range(LANE_BITS):
            order = _POSITIONS([lane ^ (1 << bit) for lane in range(LANES)])
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, order))
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.float64(_lanes), emit


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The position of the lowest set bit of a mask that is not 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), emit


def _define(symbol: Any, instruction: str) -> None:
    def infer(_: Any) -> Any:
        return lambda left, right: _lanes if left == right == _lanes else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])

    type_callable(symbol)(infer)
    lower_builtin(symbol, _lanes, _lanes)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
