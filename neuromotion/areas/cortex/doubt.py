"""The reasons to doubt a velocity. Their weighted sum is the radius that holds the true one 9 times in 10."""

import torch
from torch import Tensor

from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.slopes import length, principal_energies, squared_length

DOUBTS = 8


def doubts(
    peak: Tensor, flow: Tensor, slopes: Tensor, constraints: Tensor, residual: Tensor, visibility: Tensor
) -> Tensor:
    """(B, DOUBTS, h, w), from the population's `peak` on its own grid, and from the fine cells' maps on theirs."""
    grid, speed_px = flow.shape[-2:], length(flow)
    spread = resample(1 - peak[:, 2:], grid).relu()
    shear = (gradients(flow).square().sum(1, keepdim=True) + 1e-12).sqrt()
    ambiguity = resample(
        (principal_energies(pool(constraints[:, :3], 3.0, 2))[1].relu() + 1e-2).rsqrt(), grid
    )
    blankness = 1e-3 * (blur(squared_length(slopes), 1.0) + 1e-8).rsqrt()
    reasons = [
        spread.square() * (1 + speed_px),
        length(resample(peak[:, :2], grid) - flow),
        blur(shear, 1.0),
        resample(pool(shear, 6.0, 4), grid),
        (residual + 1e-9).sqrt(),
        (1 - visibility) * (1 + speed_px).sqrt(),
        ambiguity,
        blankness,
    ]
    return torch.cat(reasons, 1)
