"""Working through a large population in parts, whose temporaries stay in a CPU's cache."""

from collections.abc import Callable, Iterator

import torch
from torch import Tensor

from neuromotion.ops.dispatch import is_plain_on_cpu
from neuromotion.ops.grids import resample

_BAND_VALUES = 600_000


def at_once(each: Tensor, elsewhere: int) -> int:
    """How many tensors like `each` to take together on a CPU; `elsewhere` is for other devices and for tracing."""
    return max(_BAND_VALUES // each.numel(), 1) if is_plain_on_cpu(each) and each.numel() else elsewhere


def in_bands(function: Callable[..., Tensor], drive: Tensor, *signals: Tensor | None) -> Tensor:
    """`function(drive, *signals)`, which must treat each place alone. Signals may come on another grid."""
    if not is_plain_on_cpu(drive) or drive.numel() < 4 * _BAND_VALUES:
        return function(drive, *signals)
    rows = max(_BAND_VALUES * drive.shape[2] // drive.numel(), 1)
    bands = drive.split(rows, 2)
    others = ([None] * len(bands) if x is None else _resampled(x, drive.shape[2:], rows) for x in signals)
    return torch.cat([function(*parts) for parts in zip(bands, *others, strict=True)], 2)


def _resampled(x: Tensor, size: torch.Size, rows: int) -> Iterator[Tensor]:
    """`resample(x, size)`, in bands of `rows`."""
    x = resample(x, (x.shape[2], size[1]))
    if x.shape[2] == size[0]:
        yield from x.split(rows, 2)
        return
    lines = x.split(1, 2)  # slices of the whole would each cost a whole gradient
    impulses = torch.eye(len(lines), dtype=x.dtype, device=x.device)[None, None]
    for weights in resample(impulses, (size[0], len(lines)))[0, 0].split(rows):
        (used,) = weights.any(0).nonzero(as_tuple=True)
        yield weights[:, used] @ torch.cat([lines[index] for index in used.tolist()], 2)
