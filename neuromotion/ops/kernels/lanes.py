"""A SIMD value for Numba: `LANES` floats that add, subtract, multiply and divide as one.

Sums over filter taps then stay in registers, which Numba's loop vectoriser does not manage when the
number of taps is known only at run time. LLVM maps the type onto the vector registers of any CPU.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, overload, register_model

_CPU_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES  # type: ignore[attr-defined]
LANES = 32 if "+avx512f" in _CPU_FEATURES else 16
"""Two registers' worth; more would spill. Numba keys its cache by the same features."""

intrinsic: Any = extending.intrinsic  # its type hints miss that callers leave out the first argument

_INT = ir.IntType(32)
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_MASK = ir.VectorType(ir.IntType(1), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_lanes = _Lanes()


def _repeat(builder: Any, scalar: Any) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, LANES), ir.Undefined)
    first = builder.insert_element(empty, scalar, _INT(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INT, LANES), [0] * LANES))


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _lanes:
        return value
    return _repeat(builder, context.cast(builder, value, numba_type, types.float32))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    index = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
    return builder.bitcast(
        cgutils.get_item_pointer(context, builder, array_type, array, index), _VECTOR.as_pointer()
    )


def _call(builder: Any, name: str, result_type: Any, arguments: list[Any], **options: Any) -> Any:
    function_type = ir.FunctionType(result_type, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    return builder.call(function, arguments, **options)


def _first_lanes(builder: Any, count: Any) -> Any:
    positions = ir.Constant(ir.VectorType(_INT, LANES), list(range(LANES)))
    return builder.icmp_signed("<", positions, _repeat(builder, builder.trunc(count, _INT)))


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""
    return _lanes(value), lambda context, builder, _, args: _as_vector(context, builder, args[0], value)


@intrinsic
def load(_: Any, array: Any, index: Any, count: Any) -> Any:
    """The floats from `array[index]` on. Lanes from `count` up are 0, and their memory is not touched."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address, result = _address(context, builder, signature, args), cgutils.alloca_once(builder, _VECTOR)
        with builder.if_else(builder.icmp_signed(">=", args[2], args[2].type(LANES)), likely=True) as (
            whole,
            part,
        ):
            with whole:
                builder.store(builder.load(address, align=4), result)
            with part:
                masked = [address, _INT(4), _first_lanes(builder, args[2]), _VECTOR(None)]
                builder.store(_call(builder, f"llvm.masked.load.v{LANES}f32.p0", _VECTOR, masked), result)
        return builder.load(result)

    return _lanes(array, index, types.intp), generate


@intrinsic
def store(_: Any, array: Any, index: Any, count: Any, value: Any) -> Any:
    """Write the first `count` lanes to `array[index]` and on."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        with builder.if_else(builder.icmp_signed(">=", args[2], args[2].type(LANES)), likely=True) as (
            whole,
            part,
        ):
            with whole:
                builder.store(args[3], address, align=4)
            with part:
                masked = [args[3], address, _INT(4), _first_lanes(builder, args[2])]
                _call(builder, f"llvm.masked.store.v{LANES}f32.p0", ir.VoidType(), masked)
        return context.get_dummy_value()

    return types.none(array, index, types.intp, _lanes), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching the lanes at `array[index]` into the cache. Any address is safe."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        for line in range(0, 4 * LANES, 64):
            hint = [builder.gep(start, [_INT(line)]), _INT(0), _INT(2), _INT(1)]
            _call(builder, "llvm.prefetch.p0", ir.VoidType(), hint)
        return context.get_dummy_value()

    return types.none(array, index), generate


@intrinsic
def element(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(
            builder.bitcast(_address(context, builder, signature, args), ir.FloatType().as_pointer())
        )

    return types.float32(array, index), generate


@intrinsic
def columns_from(_: Any, first: Any) -> Any:
    """first, first + 1, and so on."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        counting = ir.Constant(_VECTOR, [float(lane) for lane in range(LANES)])
        return builder.fadd(_as_vector(context, builder, args[0], first), counting)

    return _lanes(first), generate


def _places(context: Any, builder: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    """The plane's first float, and each lane's offset from it."""
    start = builder.bitcast(_address(context, builder, signature, args), ir.FloatType().as_pointer())
    array = context.make_array(signature.args[0])(context, builder, args[0])
    width = builder.trunc(cgutils.unpack_tuple(builder, array.shape)[-1], _INT)
    row, column = (builder.fptosi(value, _INTEGERS) for value in args[2:])
    return start, builder.add(builder.mul(row, _repeat(builder, width)), column)


@intrinsic
def gather(_: Any, array: Any, index: Any, rows: Any, columns: Any) -> Any:
    """From the plane that starts at `array[index]`, a value for each lane. Rows and columns must lie in it."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start, offsets = _places(context, builder, signature, args)
        # LLVM takes a vector of offsets, but llvmlite builds the instruction for a single one only.
        addresses = builder.gep(start, [_INT(0)])
        addresses.indices, addresses.type = [offsets], ir.VectorType(start.type, LANES)
        arguments = [addresses, _INT(4), ir.Constant(_MASK, [True] * LANES), _VECTOR(None)]
        return _call(builder, f"llvm.masked.gather.v{LANES}f32.v{LANES}p0", _VECTOR, arguments)

    return _lanes(array, index, _lanes, _lanes), generate


def _gather_runs(length: int) -> Any:
    """As `gather`, for `length` neighbouring columns. One load fetches them all, which is that much faster."""
    result = types.UniTuple(_lanes, length)

    def pick(builder: Any, left: Any, right: Any, positions: range) -> Any:
        return builder.shuffle_vector(
            left, right, ir.Constant(ir.VectorType(_INT, len(positions)), list(positions))
        )

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start, offsets = _places(context, builder, signature, args)
        run = ir.VectorType(ir.FloatType(), length).as_pointer()
        addresses = (
            builder.gep(start, [builder.extract_element(offsets, _INT(lane))]) for lane in range(LANES)
        )
        runs = [builder.load(builder.bitcast(address, run), align=4) for address in addresses]
        while len(runs) > 2:
            runs = [
                pick(builder, a, b, range(2 * a.type.count))
                for a, b in zip(runs[::2], runs[1::2], strict=True)
            ]
        columns = [
            pick(builder, runs[0], runs[1], range(step, length * LANES, length)) for step in range(length)
        ]
        return context.make_tuple(builder, result, columns)

    return intrinsic(lambda _, array, index, rows, columns: (result(array, index, _lanes, _lanes), generate))


gather_pairs, gather_fours = _gather_runs(2), _gather_runs(4)


def _unary(instruction: Callable[[Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, value: Any) -> Any:
        return _lanes(_lanes), lambda context, builder, _, args: instruction(builder, args[0])

    return apply


_INTEGERS = ir.VectorType(_INT, LANES)
absolute = _unary(lambda builder, x: _call(builder, f"llvm.fabs.v{LANES}f32", _VECTOR, [x]))
square_root = _unary(lambda builder, x: _call(builder, f"llvm.sqrt.v{LANES}f32", _VECTOR, [x]))
round_down = _unary(lambda builder, x: _call(builder, f"llvm.floor.v{LANES}f32", _VECTOR, [x]))
# A float's bits, read as a whole number, are nearly its logarithm; and the way back.
bits_of = _unary(lambda builder, x: builder.sitofp(builder.bitcast(x, _INTEGERS), _VECTOR))
from_bits = _unary(lambda builder, x: builder.bitcast(builder.fptosi(x, _INTEGERS), _VECTOR))


@intrinsic
def summed(_: Any, value: Any) -> Any:
    """The sum over the lanes."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        name, start = f"llvm.vector.reduce.fadd.v{LANES}f32", ir.FloatType()(-0.0)
        return _call(builder, name, ir.FloatType(), [start, args[0]], fastmath=("reassoc",))

    return types.float32(_lanes), generate


@intrinsic
def greatest(_: Any, value: Any) -> Any:
    """The maximum over the lanes."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _call(builder, f"llvm.vector.reduce.fmax.v{LANES}f32", ir.FloatType(), list(args))

    return types.float32(_lanes), generate


def _lanewise(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            vectors = (_as_vector(context, builder, *pair) for pair in zip(args, signature.args, strict=True))
            return instruction(builder, *vectors)

        return _lanes(left, right), generate

    return apply


maximum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
minimum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
exceeds = _lanewise(lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(">", a, b), _VECTOR))


def _define_operator(instruction: str, *symbols: Callable[..., Any]) -> None:
    apply = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))

    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares annotations with the lambda's
        return (lambda left, right: apply(left, right)) if _lanes in (left, right) else None

    for symbol in symbols:
        overload(symbol)(choose)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)
