"""Refusing at once what cannot fit into memory."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

import torch

from neuromotion.circuit.circuit import Circuit
from neuromotion.errors import InputError

# Peak memory over that of the populations, with the fused kernels (measured) and without (a guess on the safe side).
_FUSED_OVERHEAD, _PLAIN_OVERHEAD = 1.6, 3.0
_ALWAYS_FITS_BYTES = 2e8


def free_bytes(device: torch.device) -> float:
    """What this process may still allocate there; infinite where that is unknown."""
    if device.type == "cuda":
        return (
            torch.cuda.mem_get_info(device)[0]
            + torch.cuda.memory_reserved(device)
            - torch.cuda.memory_allocated(device)
        )
    limits = [math.inf]
    with suppress(OSError, ValueError, AttributeError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path, pattern, unit in (
        ("/proc/meminfo", r"MemAvailable:\s+(\d+)", 1024),
        ("/proc/self/limits", r"Max address space\s+(\d+)", 1),
        ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"(\d+)", 1),
    ):
        with suppress(OSError):
            limits += [unit * int(number) for number in re.findall(pattern, Path(path).read_text())]
    return min(limits)


def require_memory(circuit: Circuit, batch: int, height: int, width: int, like: torch.Tensor) -> None:
    """Refuse frames on which one step of the circuit would not fit, and say which scale would."""
    overhead = _FUSED_OVERHEAD if like.is_cpu and like.dtype == torch.float32 else _PLAIN_OVERHEAD
    needed = overhead * circuit.values_per_pixel() * like.element_size() * batch * height * width
    if needed > _ALWAYS_FITS_BYTES and needed > (free := free_bytes(like.device)):
        raise InputError(
            f"Frames of {width}x{height} need about {needed / 1e9:.1f} GB with this model, and {free / 1e9:.1f} GB "
            f"are free. Shrink them: scale={math.floor(90 * math.sqrt(free / needed)) / 100:g} would fit."
        )
