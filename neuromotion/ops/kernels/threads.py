"""Running one function on several threads at once.

After each of its operations, PyTorch's OpenMP threads spin for milliseconds. Other threads would have to
fight them for the cores, so the kernels borrow those very threads where they can.
"""

import ctypes
import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import torch

Work = Callable[[], None]
_FIRST_PROCESS_ID = os.getpid()


def run_on_threads(work: Work, count: int) -> None:
    """Call `work` on up to `count` threads, this one among them, and wait for all."""
    errors: list[Exception] = []

    def guarded() -> None:
        try:
            _without_subnormals(work)
        except Exception as error:
            errors.append(error)

    if count == 1:
        guarded()
    elif (openmp := _openmp(os.getpid())) is not None:
        arguments = _call, ctypes.py_object(guarded), count
        # Not GOMP_parallel: it would run this thread's share in a callback, which swallows Ctrl-C.
        try:
            openmp.GOMP_parallel_start(*arguments)
            guarded()
        finally:
            openmp.GOMP_parallel_end()
    else:
        helpers = [_pool(os.getpid()).submit(guarded) for _ in range(count - 1)]
        guarded()
        wait(helpers)
    if errors:
        raise errors[0]


@ctypes.CFUNCTYPE(None, ctypes.py_object)
def _call(work: Work) -> None:
    work()


def _without_subnormals(work: Work) -> None:
    """Activity far from any contour underflows, and subnormal numbers are slow on many CPUs."""
    were_flushed = sys.float_info.min / 2 == 0
    try:
        torch.set_flush_denormal(True)
        work()
    finally:
        torch.set_flush_denormal(were_flushed)


@cache
def _openmp(process_id: int) -> ctypes.CDLL | None:
    """PyTorch's own OpenMP library, on Linux. It hangs after a fork, so child processes go without."""
    if sys.platform != "linux" or process_id != _FIRST_PROCESS_ID or multiprocessing.parent_process():
        return None
    library = ctypes.CDLL(torch._C.__file__)
    return library if hasattr(library, "GOMP_parallel_start") else None


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """Made anew after a fork. Numba's pools are not both fork- and thread-safe."""
    return ThreadPoolExecutor(1024, "neuromotion")
