"""Sixteen numbers that compiled code treats as one, so that as many problems share each step.

Numba does not vectorize loops as short as ours. With this type, code that reads like one search on
plain floats runs `LANES` of them. No operation mixes lanes, so a result does not depend on its
neighbours. `where` takes the place of `if`. Only multiply-adds may be fused, so a NaN stays one.
"""

import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16  # Two or more registers, so that one works while the other waits for a result.

Lanes = Any
"""`LANES` floats. They take + - * / with each other and with numbers, and < > give a mask."""
Row = Any
"""A pointer to `Lanes`, indexed like an array but with no check of bounds."""

# For helpers of a compiled function, which Python never calls. Division by 0 gives inf or NaN.
helper: Callable[..., Any] = njit(
    error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True
)
# The same where a call costs little, since code that is not inlined compiles faster.
routine: Callable[..., Any] = njit(
    error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)
# For a large part that is called from one place, which LLVM then optimizes once and not twice.
section: Callable[..., Any] = njit(error_model="numpy", inline="always")


class _Vector(types.Type):
    def __init__(self, name: str, element: ir.Type) -> None:
        super().__init__(name)
        self.element = element


_FLOATS, _MASK = _Vector("Lanes", ir.DoubleType()), _Vector("Mask", ir.IntType(1))
_DOUBLES, _BITS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(kind.element, LANES))


def _define(function: Callable[..., Any], takes: list[_Vector], gives: Any, emit: Any) -> Any:
    """Teach Numba a function of vectors. A plain number stands for that number in every lane."""

    def typer(*given: Any) -> Any:
        fits = all(
            kind == wanted or (wanted == _FLOATS and isinstance(kind, types.Integer | types.Float))
            for kind, wanted in zip(given, takes, strict=True)
        )
        is_ours = function.__module__ == __name__ or any(isinstance(k, _Vector) for k in given)
        return gives if fits and is_ours else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = []
        for kind, value in zip(signature.args, values, strict=True):
            if not isinstance(kind, _Vector):
                number = context.cast(builder, value, kind, types.float64)
                first = builder.insert_element(_DOUBLES(None), number, ir.IntType(32)(0))
                everywhere = ir.VectorType(ir.IntType(32), LANES)(None)
                value = builder.shuffle_vector(first, first, everywhere)
            vectors.append(value)
        return emit(builder, *vectors)

    fixed = (lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c))
    type_callable(function)(lambda context: fixed[len(takes) - 1])
    for kinds in product((_Vector, types.Number), repeat=len(takes)):
        if _Vector in kinds or function.__module__ == __name__:
            lower_builtin(function, *kinds)(lower)
    return function


def _primitive(takes: list[_Vector], gives: Any = _FLOATS) -> Callable[[Any], Any]:
    """Turn a function that writes LLVM instructions into one that compiled code can call."""
    return lambda emit: _define(emit, takes, gives, emit)


def _instruction(name: str, *first: str, **options: Any) -> Any:
    return lambda builder, *vectors: getattr(builder, name)(*first, *vectors, **options)


for _name, _llvm in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    for _operator in (getattr(operator, prefix + _name) for prefix in ("", "i")):
        _define(_operator, [_FLOATS] * 2, _FLOATS, _instruction(_llvm, flags=["contract"]))
_define(operator.neg, [_FLOATS], _FLOATS, _instruction("fneg"))
_define(operator.lt, [_FLOATS] * 2, _MASK, _instruction("fcmp_ordered", "<"))
_define(operator.gt, [_FLOATS] * 2, _MASK, _instruction("fcmp_ordered", ">"))
_define(operator.and_, [_MASK] * 2, _MASK, _instruction("and_"))
_define(operator.or_, [_MASK] * 2, _MASK, _instruction("or_"))


@_primitive([_FLOATS])
def spread(builder: Any, number: Any) -> Any:
    """spread(number): that number in every lane."""
    return number


@_primitive([_MASK, _FLOATS, _FLOATS])
def where(builder: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """where(mask, chosen, otherwise), lane by lane."""
    return builder.select(mask, chosen, otherwise)


@_primitive([_FLOATS])
def sqrt(builder: Any, x: Any) -> Any:
    """sqrt(x)."""
    kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f64"), [x]
    )


@_primitive([_FLOATS])
def _exponent(builder: Any, x: Any) -> Any:
    """_exponent(x): floor(log2(x)) of a positive x, from its bits."""
    biased = builder.lshr(builder.bitcast(x, _BITS), _BITS([52] * LANES))
    return builder.sitofp(builder.sub(biased, _BITS([1023] * LANES)), _DOUBLES)


@_primitive([_FLOATS])
def _power_of_two(builder: Any, whole: Any) -> Any:
    """_power_of_two(whole): 2^whole. Adding 2^52 puts a whole number in the lowest bits."""
    low = builder.bitcast(builder.fadd(whole, _DOUBLES([2.0**52 + 1023] * LANES)), _BITS)
    return builder.bitcast(builder.shl(low, _BITS([52] * LANES)), _DOUBLES)


@_primitive([_MASK], types.boolean)
def anywhere(builder: Any, mask: Any) -> Any:
    """anywhere(mask): whether any lane is set. Only for ending a loop that the others sit out."""
    return builder.icmp_unsigned(
        "!=", builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(LANES)(0)
    )


@intrinsic
def row_at(context: Any, memory: Any, start: Any) -> Any:
    """row_at(memory, start): the `Row` that begins at memory[start] of `lane_memory`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [values[1]])

    return types.CPointer(_FLOATS)(memory, types.int64), emit


@intrinsic
def rows_at(context: Any, memory: Any, starts: Any) -> Any:
    """rows_at(memory, starts): a named tuple like `starts`, with `row_at` of each field."""
    result = types.NamedUniTuple(types.CPointer(_FLOATS), starts.count, starts.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        first = builder.bitcast(data, _DOUBLES.as_pointer())
        rows = [builder.gep(first, [start]) for start in cgutils.unpack_tuple(builder, values[1])]
        return context.make_tuple(builder, result, rows)

    return result(memory, starts), emit


@intrinsic
def shifted(context: Any, row: Any, start: Any) -> Any:
    """shifted(row, start): the `Row` that begins at row[start]."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.gep(values[0], [values[1]])

    return row(row, types.int64), emit


@intrinsic
def floats_of(context: Any, row: Any) -> Any:
    """floats_of(row): the same memory as floats. Lane l of row[i] is at i * LANES + l."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], ir.DoubleType().as_pointer())

    return types.CPointer(types.float64)(row), emit


def lane_memory(count: int) -> np.ndarray:
    """Return zeros, (count, LANES), on the boundary that vector instructions need."""
    raw = np.zeros((count + 1) * LANES)
    start = -raw.ctypes.data % (8 * LANES) // 8
    return raw[start : start + count * LANES].reshape(count, LANES)


@helper
def dot(first: Row, second: Row, count: int) -> Lanes:
    """Return the inner product of `count` entries."""
    total = spread(0.0)
    for i in range(count):
        total += first[i] * second[i]
    return total


@helper
def log(x: Lanes) -> Lanes:
    """Return ln x, or NaN unless x is positive and finite. ln m = 2 artanh((m - 1) / (m + 1))."""
    exponent = _exponent(x * math.sqrt(2))
    mantissa = x * _power_of_two(-exponent)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    square, series = s * s, spread(0.0)
    for term in range(19, 0, -2):
        series = series * square + 2 / term
    return where((x > 1e-300) & (x < 1e300), s * series + exponent * math.log(2), np.nan)


@helper
def exp(x: Lanes) -> Lanes:
    """Return e^x for x < 700, and keep a NaN."""
    x = where(x < -700.0, -700.0, x)
    whole = (x * (1 / math.log(2)) + 1.5 * 2.0**52) - 1.5 * 2.0**52
    rest, series = x - whole * math.log(2), spread(1.0)
    for term in range(12, 0, -1):
        series = series * (rest * (1 / term)) + 1.0
    return series * _power_of_two(whole)
