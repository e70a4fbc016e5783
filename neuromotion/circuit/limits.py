"""Refusing at once what cannot fit into memory."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil
import torch

from neuromotion.circuit.circuit import Circuit
from neuromotion.errors import InputError

# Peak memory over that of the populations, with the fused kernels (measured) and without (a guess on the safe side).
_FUSED_OVERHEAD, _PLAIN_OVERHEAD = 1.6, 3.0
_ALWAYS_FITS_BYTES = 2e8
_OWN_PROCESS = Path("/proc/self")
# For each version of cgroups: the files of the limit and of the use, and the caches that give way under pressure.
_CGROUP_NAMES = {
    "cgroup2": ("memory.max", "memory.current", ("active_file", "inactive_file", "slab_reclaimable")),
    "cgroup": (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}


def free_bytes(device: torch.device) -> float:
    """What this process may still allocate there."""
    if device.type == "cuda":
        return (
            torch.cuda.mem_get_info(device)[0]
            + torch.cuda.memory_reserved(device)
            - torch.cuda.memory_allocated(device)
        )
    memory = psutil.virtual_memory()
    # macOS keeps its memory full, and compresses or swaps all that is not wired.
    limits = [memory.total - memory.wired if psutil.MACOS else memory.available]
    if device.type == "mps":
        limits.append(torch.mps.recommended_max_memory() - torch.mps.current_allocated_memory())
    if psutil.LINUX:
        limits += _free_in_cgroups()
        with suppress(OSError, psutil.Error):
            process = psutil.Process()
            if (address_space := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
                limits.append(address_space - process.memory_info().vms)
    return max(min(limits), 0)


def _free_in_cgroups() -> Iterator[int]:
    """The room under each limit of a container or a batch job, which psutil does not see."""
    for kind, folder in _cgroups():
        limit_file, use_file, caches = _CGROUP_NAMES[kind]
        # A group without a limit lacks the file, or has "max" in it.
        with suppress(OSError, ValueError):
            room = int((folder / limit_file).read_text())
            with suppress(OSError):
                room -= int((folder / use_file).read_text())
                counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                room += sum(int(counts.get(cache, 0)) for cache in caches)
            yield room


def _cgroups() -> Iterator[tuple[str, Path]]:
    """The version and the folder of this process's memory cgroup, and of each visible one above it."""
    try:
        groups, mounts = ((_OWN_PROCESS / x).read_text(errors="replace") for x in ("cgroup", "mountinfo"))
    except OSError:
        return
    own = {
        "cgroup" if controllers else "cgroup2": PurePosixPath(path)
        for controllers, path in re.findall(r"^\d+:([^:]*):(.*)$", groups, re.MULTILINE)
        if not controllers or "memory" in controllers.split(",")
    }
    for root, mount, kind in re.findall(r"^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) ", mounts, re.MULTILINE):
        if kind in own:
            # A container mounts its own group, not the root of all.
            inner = own[kind].relative_to(root) if own[kind].is_relative_to(root) else PurePosixPath()
            yield from ((kind, Path(mount, level)) for level in (inner, *inner.parents))


def require_memory(circuit: Circuit, batch: int, height: int, width: int, like: torch.Tensor) -> None:
    """Refuse frames on which one step of the circuit would not fit, and say which scale would."""
    overhead = _FUSED_OVERHEAD if like.is_cpu and like.dtype == torch.float32 else _PLAIN_OVERHEAD
    needed = overhead * circuit.values_per_pixel() * like.element_size() * batch * height * width
    if needed > _ALWAYS_FITS_BYTES and needed > (free := free_bytes(like.device)):
        scale = math.floor(90 * math.sqrt(free / needed)) / 100
        mend = f"Shrink them: scale={scale:g} would fit." if scale else "Free some memory, or ask for more."
        raise InputError(
            f"Frames of {width}x{height} need about {needed / 1e9:.1f} GB with this model, and {free / 1e9:.1f} GB "
            f"are free. {mend}"
        )
