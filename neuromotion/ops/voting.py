"""Populations whose channels are the velocities that nearby places hold."""

import math
from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.dispatch import fusable
from neuromotion.ops.mismatch import falloff

Offsets = Sequence[tuple[int, int]]
"""Places (right, down) relative to a cell."""
PEAK_STEPS = 2


def ring(radius: float, places: int, turn: float = 0) -> list[tuple[int, int]]:
    """Offsets evenly around a cell, the first of them `turn` of a step from its right."""
    angles = (math.tau * (index + turn) / places for index in range(places))
    return [(round(radius * math.cos(angle)), round(radius * math.sin(angle))) for angle in angles]


def neighbours(x: Tensor, offsets: Offsets, extra: Tensor | None = None) -> Tensor:
    """(B, KC, H, W): all channels of `x` at each of K offsets, then those of `extra`. The border repeats."""
    (height, width), reach = x.shape[-2:], max(abs(step) for offset in offsets for step in offset)
    padded = F.pad(x, (reach,) * 4, mode="replicate")
    parts = [
        padded.narrow(2, reach + down, height).narrow(3, reach + right, width) for right, down in offsets
    ]
    return torch.cat(parts if extra is None else [*parts, extra], 1)


@fusable
def choose(flows: Tensor, mismatch: Tensor, handicaps: Tensor, softness: float) -> Tensor:
    """The mean of K `flows` (B, 2K, H, W), weighted by a competition on `mismatch` plus `handicaps` (K,)."""
    cost = mismatch + handicaps[:, None, None]
    activity = falloff((cost - cost.amin(1, keepdim=True)) / softness)
    return (flows.unflatten(1, (-1, 2)) * activity[:, :, None]).sum(1) / activity.sum(1, keepdim=True)


@fusable
def consensus(
    flow: Tensor, luminance: Tensor, votes: Tensor, offsets: Offsets, edge_contrast: float, width_px: float
) -> Tensor:
    """The peak of the velocities at `offsets`, each a bump of `width_px`.

    A place counts by its `votes` (B, 1, H, W), and less the more its luminance differs from the cell's.
    The peak is climbed from the mean.
    """
    likeness = 1 / (1 + ((neighbours(luminance, offsets) - luminance) / edge_contrast).square())
    weights = (likeness.square() * neighbours(votes, offsets) + 1e-12)[:, :, None]
    velocities = neighbours(flow, offsets).unflatten(1, (-1, 2))
    peak = (weights * velocities).sum(1) / weights.sum(1)
    for _ in range(PEAK_STEPS):
        steps = velocities - peak[:, None]
        pull = weights / (steps.square().sum(2, keepdim=True) + width_px**2)
        peak = peak + (pull * steps).sum(1) / pull.sum(1)
    return peak
