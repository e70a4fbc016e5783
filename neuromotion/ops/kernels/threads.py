"""Running one Python function on several threads at once, where a kernel cannot fork."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import torch

Work = Callable[[], None]


def run_on_threads(work: Work, count: int) -> None:
    """Call `work` on up to `count` threads, this one among them, and wait for all."""
    errors: list[Exception] = []

    def guarded() -> None:
        try:
            without_subnormals(work)
        except Exception as error:
            errors.append(error)

    helpers = [_pool(os.getpid()).submit(guarded) for _ in range(count - 1)]
    guarded()
    wait(helpers)
    if errors:
        raise errors[0]


def without_subnormals(work: Callable[..., None], *arguments: object) -> None:
    """Activity far from any contour underflows, and subnormal numbers are slow on many CPUs."""
    were_flushed = sys.float_info.min / 2 == 0
    try:
        torch.set_flush_denormal(True)
        work(*arguments)
    finally:
        torch.set_flush_denormal(were_flushed)


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """Made anew after a fork. Numba's pools are not both fork- and thread-safe."""
    return ThreadPoolExecutor(1024, "neuromotion")
