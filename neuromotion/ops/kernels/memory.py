"""Recycled output buffers: first touching a population's fresh pages costs as much as computing it."""

import math
import weakref
from collections import deque
from contextlib import suppress

import numpy as np
import torch
from torch import Tensor

_CPU = torch.device("cpu")
_MOST_SPARE_FLOATS = 64_000_000
_CACHE_LINE_FLOATS = 16
_LEAST_FLOATS = 2_500_000
"""The allocator recycles smaller buffers by itself, and across sizes."""
_HUGE_FLOATS = 30_000_000
"""Such buffers are not kept, or the process would hold the peak of every size at once."""


class _Block:
    def __init__(self, size: int) -> None:
        self.size = size
        # NumPy, unlike PyTorch, asks Linux for huge pages.
        memory = np.empty(size + _CACHE_LINE_FLOATS, np.float32)
        skip = -memory.ctypes.data // 4 % _CACHE_LINE_FLOATS
        self.floats = memory[skip : skip + size]


class _Spares(deque[_Block]):
    """Only the tensors in use and `keep_spares_for` keep this alive, so the spares are freed with the last of them."""

    def keep(self, block: _Block) -> None:
        self.append(block)
        with suppress(IndexError):  # another thread was first
            while sum(x.size for x in self.copy()) > _MOST_SPARE_FLOATS:
                self.popleft()


_spares = weakref.ref(_Spares())


def keep_spares_for(owner: object) -> None:
    """While `owner` lives. All of a model's large populations may be dead between two frames."""
    if (spares := _spares()) is not None:
        weakref.finalize(owner, len, spares).atexit = False


def empty(*shape: int) -> Tensor:
    """An uninitialised float32 tensor, in the memory of a dead one of its size if there is one."""
    global _spares
    if math.prod(shape) < _LEAST_FLOATS:
        return torch.empty(shape, dtype=torch.float32, device=_CPU)
    if math.prod(shape) >= _HUGE_FLOATS:
        return torch.from_numpy(_Block(math.prod(shape)).floats.reshape(shape))
    spares = _spares()
    if spares is None:
        spares = _Spares()
        _spares = weakref.ref(spares)
    block = _take(spares, math.prod(shape))
    view = block.floats.reshape(shape)
    weakref.finalize(view, spares.keep, block).atexit = False
    return torch.from_numpy(view)


def _take(spares: _Spares, size: int) -> _Block:
    for block in reversed(spares.copy()):
        if block.size == size:
            with suppress(ValueError):  # another thread was first
                spares.remove(block)
                return block
    return _Block(size)
