"""Angles and distances on a flow field."""

import math
from collections.abc import Sequence

import torch
from scipy import ndimage
from torch import Tensor

Vector = tuple[float, float]
STILL_BELOW_PX = 0.05


def angle_error_deg(flow: Tensor, truth: Tensor | Vector) -> Tensor:
    """The angle between (2, ...) and `truth`. Flow too slow to have a direction is 180 degrees off."""
    true_u, true_v = truth
    angle = (
        torch.atan2(flow[0] * true_v - flow[1] * true_u, flow[0] * true_u + flow[1] * true_v).abs().rad2deg()
    )
    return angle.masked_fill(flow.norm(dim=0) < STILL_BELOW_PX, 180)


def share_within(flow: Tensor, truth: Tensor | Vector, where: Tensor, tolerance_deg: float) -> float:
    """The share of the pixels `where` whose direction is right."""
    return float((angle_error_deg(flow, truth)[where] <= tolerance_deg).float().mean())


def distance_to(mask: Tensor) -> Tensor:
    """Each pixel's distance to the nearest true one of (H, W)."""
    return torch.from_numpy(ndimage.distance_transform_edt(~mask.numpy()))


def distance_from_point(size: Sequence[int], x: float, y: float) -> Tensor:
    """(H, W) distances in pixels."""
    return torch.hypot(torch.arange(size[0])[:, None] - y, torch.arange(size[1]) - x)


def settling_step(errors: Tensor, tolerance: float) -> float:
    """The step, counted from 1, from which `errors` stay within `tolerance`; infinite if they end outside."""
    outside = (~(errors <= tolerance)).nonzero()
    last = int(outside[-1]) + 1 if len(outside) else 0
    return last + 1 if last < len(errors) else math.inf
