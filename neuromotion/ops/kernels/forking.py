"""A kernel that starts itself on PyTorch's OpenMP threads, from compiled code.

Those threads spin for milliseconds after each of PyTorch's operations, so others would have to fight them for the
cores. And threads that enter through Python queue for the GIL, which takes longer than most kernels do.
"""

import ctypes
import multiprocessing
import os
import sys
from functools import cache
from typing import Any

import torch
from llvmlite import binding, ir
from numba import extending, types
from numba.core import cgutils, config
from numba.core.callconv import RETCODE_NONE, RETCODE_OK

SHARES_PER_THREAD = 2
"""Several, so that a thread that starts late takes fewer."""
_FIRST_PROCESS_ID = os.getpid()
_PARALLEL = "neuromotion_parallel"
_ENVIRONMENT_WORDS = 16
"""Room for any platform's fenv_t."""
_INT, _VOID, _POINTER = ir.IntType(32), ir.VoidType(), cgutils.voidptr_t

_LINUX = sys.platform == "linux"
_START = getattr(ctypes.CDLL(torch._C.__file__), "GOMP_parallel", None) if _LINUX else None
if _LINUX:
    # Cached kernels link against the name, even where it is never called.
    binding.add_symbol(_PARALLEL, ctypes.cast(_START or ctypes.CDLL(None).abort, ctypes.c_void_p).value)


@cache
def can_fork(process_id: int) -> bool:
    """OpenMP hangs after a process is forked, so child processes go without."""
    return _START is not None and process_id == _FIRST_PROCESS_ID and not multiprocessing.parent_process()


def _call(builder: Any, name: str, *arguments: Any) -> None:
    kind = ir.FunctionType(_VOID, [x.type for x in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _field(builder: Any, record: Any, index: int) -> Any:
    return cgutils.gep_inbounds(builder, record, 0, index)


def _worker(kernel: Any, record_type: Any) -> Any:
    """What each thread runs: the kernel, on the next free share of the jobs, until none is left."""
    worker = ir.Function(
        kernel.module, ir.FunctionType(_VOID, [_POINTER]), kernel.module.get_unique_name("worker")
    )
    worker.linkage = "internal"
    builder = ir.IRBuilder(worker.append_basic_block())
    record = builder.bitcast(worker.args[0], record_type.as_pointer())
    taken, failures, environment = (_field(builder, record, index) for index in range(3))
    minus_threads, jobs, *arguments = (
        builder.load(_field(builder, record, index)) for index in range(3, len(record_type.elements))
    )
    results = [builder.alloca(pointer.type.pointee) for pointer in kernel.args[:2]]
    # The caller's floating-point environment says whether subnormal numbers are flushed.
    own_environment = builder.bitcast(builder.alloca(environment.type.pointee), _POINTER)
    _call(builder, "fegetenv", own_environment)
    _call(builder, "fesetenv", builder.bitcast(environment, _POINTER))
    shares, one = builder.mul(minus_threads, jobs.type(-SHARES_PER_THREAD)), jobs.type(1)
    take, work, end = (worker.append_basic_block() for _ in range(3))
    builder.branch(take)
    with builder.goto_block(take):
        share = builder.atomic_rmw("add", taken, one, "monotonic")
        builder.cbranch(builder.icmp_signed("<", share, shares), work, end)
    with builder.goto_block(work):
        span = [builder.sdiv(builder.mul(jobs, x), shares) for x in (share, builder.add(share, one))]
        status = builder.call(kernel, [*results, *span, *arguments], attrs=("noinline",))
        failed = builder.and_(*(builder.icmp_signed("!=", status, x) for x in (RETCODE_OK, RETCODE_NONE)))
        builder.atomic_rmw("add", failures, builder.zext(failed, jobs.type), "monotonic")
        builder.branch(take)
    builder.position_at_end(end)
    _call(builder, "fesetenv", own_environment)
    builder.ret_void()
    return worker


def _fork(context: Any, builder: Any) -> None:
    kernel, whole = builder.function, context.get_value_type(types.intp)
    arguments, environment_type = kernel.args[2:], ir.ArrayType(ir.IntType(64), _ENVIRONMENT_WORDS)
    record_type = ir.LiteralStructType([whole, whole, environment_type, *(x.type for x in arguments)])
    record = cgutils.alloca_once(builder, record_type)
    for index, value in ((0, whole(0)), (1, whole(0)), *enumerate(arguments, 3)):
        builder.store(value, _field(builder, record, index))
    _call(builder, "fegetenv", builder.bitcast(_field(builder, record, 2), _POINTER))
    addresses = (builder.bitcast(x, _POINTER) for x in (_worker(kernel, record_type), record))
    _call(builder, _PARALLEL, *addresses, builder.trunc(builder.neg(arguments[0]), _INT), _INT(0))
    with builder.if_then(cgutils.is_true(builder, builder.load(_field(builder, record, 1))), likely=False):
        context.call_conv.return_user_exc(builder, RuntimeError, ("A kernel failed on one of its threads.",))


def _own_jobs(_: Any, first: Any, stop: Any) -> Any:
    signature = types.range_state64_type(types.intp, types.intp)

    def generate(context: Any, builder: Any, _: Any, span: Any) -> Any:
        forks = builder.icmp_signed("<", span[0], span[0].type(0))
        if _LINUX:
            with builder.if_then(forks):
                _fork(context, builder)
        left = builder.select(forks, span[1], span[0]), span[1]
        return context.get_function(range, signature)(builder, left)

    return signature, generate


own_jobs: Any = range if config.DISABLE_JIT else extending.intrinsic(_own_jobs)  # type: ignore[attr-defined]
"""`range(first, stop)`, for a kernel's own first two arguments, and never in a helper.

If `first` is -n, the kernel first calls itself for all jobs up to `stop` on n threads, and none is left to this call.
"""
