"""The flow that the trusted places nearby predict, if they lie on one plane: it may turn, loom and shear."""

import torch
from torch import Tensor

from neuromotion.ops import blur, pool, resample
from neuromotion.ops.slopes import length, squared_length

_CELL_PX = 12
_FITS = 3
"""Each weighs the places by how well they agree with the one before."""
_FAR_SHARE = 0.15
_RIDGE_CELLS = 0.3
"""Trusted places that spread less than this say little of a slope."""
_SCATTER_PER_SPEED = 0.03


def coherence(flow: Tensor, spacing_px: int, sigma_px: float, tolerance_px: float) -> Tensor:
    """(B, 1, h, w): 1 where the places nearby move alike, and near 0 among chance matches, which scatter."""
    sigma_cells = sigma_px / spacing_px
    scatter = blur(squared_length(flow - blur(flow, sigma_cells)), sigma_cells / 2)
    tolerance = tolerance_px * (1 / spacing_px + _SCATTER_PER_SPEED * length(flow))
    return (1 + scatter / tolerance.square()).square().reciprocal()


def planar_flow(flow: Tensor, trust: Tensor, spacing_px: int, sigma_px: float, tolerance_px: float) -> Tensor:
    """A robust, local, affine fit to `flow` (B, 2, h, w), which is in cells of `spacing_px`."""
    stride = _CELL_PX / spacing_px
    sums = pool(torch.cat([flow, torch.ones_like(trust)], 1) * (trust + 1e-6), 0.5 * stride, stride)
    velocities, trust = sums[:, :2] / sums[:, 2:], sums[:, 2:]
    weights = trust
    for _ in range(_FITS):
        plane = _fit(velocities, weights, sigma_px / _CELL_PX)
        weights = trust / (1 + squared_length(plane - velocities) * (spacing_px / tolerance_px) ** 2)
    return resample(plane, flow.shape[-2:])


def _fit(velocities: Tensor, weights: Tensor, sigma_cells: float) -> Tensor:
    down, right = (torch.arange(cells).to(weights) - cells / 2 for cells in weights.shape[-2:])
    x, y, one = torch.broadcast_tensors(right, down[:, None], torch.ones_like(weights))
    moments = torch.cat([one, x, y, x * x, x * y, y * y, velocities, x * velocities, y * velocities], 1)
    sums = _with_long_tails(weights * moments, sigma_cells)
    mx, my, xx, xy, yy, mean, along_x, along_y = (sums[:, 1:] / sums[:, :1]).split([1] * 5 + [2] * 3, 1)
    xx, yy = ((square - m * m).relu() + _RIDGE_CELLS**2 for square, m in ((xx, mx), (yy, my)))
    xy, along_x, along_y = xy - mx * my, along_x - mx * mean, along_y - my * mean
    rise = (yy * along_x - xy * along_y) * (x - mx) + (xx * along_y - xy * along_x) * (y - my)
    return mean + rise / (xx * yy - xy * xy).clamp(min=_RIDGE_CELLS**4)


def _with_long_tails(x: Tensor, sigma_cells: float) -> Tensor:
    """So that a place far from all trusted ones still hears of them."""
    far = pool(x, 2 * sigma_cells, 2)
    far = far + _FAR_SHARE * resample(pool(far, 3 * sigma_cells, 2), far.shape[-2:])
    return blur(x, sigma_cells) + _FAR_SHARE * resample(far, x.shape[-2:])
