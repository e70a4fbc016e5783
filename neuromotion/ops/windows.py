"""Matching small windows of one frame with all whole shifts of the next."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.dispatch import fusable

WINDOW_TAPS = tuple(tap / 4.3 for tap in (0.35, 0.8, 1, 1, 0.8, 0.35))
UNSEEN_MATCH = 0.5
"""That of a window that leaves the frame: neither for a shift nor against it."""


def window_starts(length: int, stride: int) -> list[int]:
    """The first sample of each cell's window along one axis, which keeps within the frame."""
    cells, side = -(-length // stride), len(WINDOW_TAPS)
    return [
        max(min(round((cell + 0.5) * length / cells - side / 2), length - side), 0) for cell in range(cells)
    ]


def window_means(x: Tensor, stride: int) -> Tensor:
    """(..., h, w) from (..., H, W), over those windows."""
    for length in x.shape[-2:]:
        offsets = torch.arange(length, device=x.device) - x.new_tensor(window_starts(length, stride))[:, None]
        taps = x.new_tensor((0, *WINDOW_TAPS, 0))[(offsets.long() + 1).clamp(0, len(WINDOW_TAPS) + 1)]
        x = (taps @ x).mT
    return x


@fusable
def window_matches(earlier: Tensor, later: Tensor, reach: int, stride: int, semisaturation: float) -> Tensor:
    """(B, h, w, shifts down, shifts right), from two of (B, 2, H, W), for shifts from -reach to reach.

    Twice the correlation of two windows over their energies: 1 for equal ones, and 0 for unrelated or blank ones.
    """
    height, width = earlier.shape[-2:]
    own = window_means(earlier.square().sum(1), stride)[:, None]
    maps = torch.cat([later, later.square().sum(1, keepdim=True)], 1)
    maps = torch.cat(
        [F.pad(maps, (reach,) * 4), F.pad(torch.zeros_like(maps[:, :1]), (reach,) * 4, value=1.0)], 1
    )
    rows = []
    for down in range(2 * reach + 1):
        x, y, energy, outside = torch.stack(
            [maps[..., down : down + height, right : right + width] for right in range(2 * reach + 1)], 2
        ).unbind(1)
        products = torch.stack([earlier[:, :1] * x + earlier[:, 1:] * y, energy, outside])
        cross, other, missing = window_means(products, stride)
        rows.append(
            2 * (cross + UNSEEN_MATCH * own * missing) / (own * (1 + missing) + other + semisaturation**2)
        )
    return torch.stack(rows, 1).permute(0, 3, 4, 1, 2)


def best_shifts(matches: Tensor) -> Tensor:
    """(B, h, w, 2): the (right, down) shift in samples at the peak of `window_matches`, between its steps."""
    side, flat, shifts = matches.shape[-1], matches.flatten(3), []
    top, best = flat.max(3, keepdim=True)
    for step, index in ((1, best % side), (side, best // side)):
        before, after = (flat.gather(3, (best + x).clamp(0, side**2 - 1)) for x in (-step, step))
        shifts.append(index - side // 2 + 0.5 * (after - before) / (2 * top - before - after + 1e-3))
    return torch.cat(shifts, 3)
