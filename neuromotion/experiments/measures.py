"""Measurements that several papers' claims share."""

import math
from collections.abc import Sequence

import torch
from scipy import ndimage
from torch import Tensor

from neuromotion.circuit import Model
from neuromotion.stimuli import Stimulus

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


def watch(model: Model, frames: Tensor) -> tuple[Tensor, Tensor]:
    """The flow (2, H, W) and confidence (H, W) of the last pair of `frames` (T, 1, H, W)."""
    percept = model(frames[None])
    assert percept.flow is not None and percept.confidence is not None
    return percept.flow[0, -1], percept.confidence[0, -1]


def watch_iterations(model: Model, frames: Tensor) -> tuple[Tensor, Tensor]:
    """As `watch`, after every iteration: (steps, 2, H, W) and (steps, H, W)."""
    readout = model.readout("flow")
    seen: list[dict[str, Tensor]] = []
    model(frames[None], observe=lambda areas: seen.append(readout(areas[readout.area], frames.shape[-2:])))
    return torch.cat([step["flow"] for step in seen]), torch.cat([step["confidence"] for step in seen])


def final_activity(model: Model, displays: Sequence[Stimulus], area: str) -> Tensor:
    """(displays, N, h, w) after the last iteration."""
    results = []
    for display in displays:
        latest: dict[str, Tensor] = {}
        right = display.right[None] if display.right is not None and model.circuit.is_binocular else None
        model(display.frames[None], right, observe=latest.update)
        results.append(latest[area])
    return torch.cat(results)


def settling_step(errors: Tensor, tolerance: float) -> float:
    """The step, counted from 1, from which `errors` stay within `tolerance`; infinite if they end outside."""
    outside = (~(errors <= tolerance)).nonzero()
    last = int(outside[-1]) + 1 if len(outside) else 0
    return last + 1 if last < len(errors) else math.inf
