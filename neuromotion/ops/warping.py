"""Looking up the later frame where a flow (B, 2, H, W) points. Past the frame, its border repeats."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.dispatch import fusable


def destinations(flow: Tensor) -> tuple[Tensor, Tensor]:
    """The column and the row (B, H, W) at which each pixel arrives."""
    rows, columns = (torch.arange(length, dtype=flow.dtype, device=flow.device) for length in flow.shape[-2:])
    return flow[:, 0] + columns, flow[:, 1] + rows[:, None]


def stays_in_view(flow: Tensor) -> Tensor:
    """(B, 1, H, W): 1 where the pixel arrives within the frame, falling to 0 one pixel outside."""
    (x, y), (height, width) = destinations(flow), flow.shape[-2:]
    return (torch.minimum(x.minimum(width - 1 - x), y.minimum(height - 1 - y)) + 1).clamp(0, 1)[:, None]


def look_up(later: Tensor, flow: Tensor, mode: str = "bilinear") -> Tensor:
    """`later` (B, C, H, W) at each pixel's destination."""
    grid = [
        (2 * position.clamp(0, length - 1) + 1) / length - 1
        for position, length in zip(destinations(flow), later.shape[:1:-1], strict=True)
    ]
    return F.grid_sample(later, torch.stack(grid, -1), mode, "border", align_corners=False)


@fusable
def warp(later: Tensor, flow: Tensor) -> Tensor:
    """As `look_up`, but bicubic, which keeps the fine detail that sub-pixel flow rests on."""
    return look_up(later, flow, "bicubic")


@fusable
def returns_home(flow: Tensor, back: Tensor, tolerance_px: float) -> Tensor:
    """(B, 1, H, W) in 0..1: whether the flow `back` from a pixel's destination leads to that pixel.

    It does not where the pixel is about to be covered. A pixel that leaves the frame counts as 1.
    """
    miss = (flow + look_up(back, flow)).square().sum(1, keepdim=True)
    return 1 / (1 + miss * stays_in_view(flow) / tolerance_px**2)
