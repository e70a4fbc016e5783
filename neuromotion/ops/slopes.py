"""Lengths and second moments of gradients (B, 2, H, W)."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.grids import pool, resample


def squared_length(slopes: Tensor) -> Tensor:
    """(B, 1, H, W) from (B, 2, H, W)."""
    return slopes[:, :1].square().addcmul(slopes[:, 1:], slopes[:, 1:])


def length(vectors: Tensor) -> Tensor:
    """(B, 1, H, W) from (B, 2, H, W), with a finite gradient at 0."""
    return (squared_length(vectors) + 1e-12).sqrt()


def prevailing(energy: Tensor, sigma_px: float) -> Tensor:
    """The energy of the strongest contours nearby, however little of the area they cover."""
    stride = max(sigma_px / 2, 1)
    strongest = pool(energy.square(), sigma_px, stride) / (pool(energy, sigma_px, stride) + 1e-9)
    return resample(strongest, energy.shape[-2:])


def away_from_border(x: Tensor, margin_px: int) -> Tensor:
    """`x`, silent within `margin_px` of the frame's border."""
    inner = x[..., margin_px : x.shape[-2] - margin_px, margin_px : x.shape[-1] - margin_px]
    return F.pad(inner, (margin_px,) * 4)


def orientation_moments(slopes: Tensor, sigma_px: float, stride: float) -> Tensor:
    """(B, 3, h, w): the pooled products xx, xy and yy of slopes (B, 2, H, W)."""
    x, y = slopes.split(1, 1)
    return torch.cat([pool(product, sigma_px, stride) for product in (x * x, x * y, y * y)], 1)


def principal_energies(moments: Tensor) -> tuple[Tensor, Tensor]:
    """The energy across the main orientation, and what is left along it."""
    xx, xy, yy = moments.split(1, 1)
    mean, half_difference = (xx + yy) / 2, (((xx - yy) / 2).square() + xy.square() + 1e-20).sqrt()
    return mean + half_difference, mean - half_difference


def across_contours(vectors: Tensor, shares: Tensor) -> Tensor:
    """The part of `vectors` (B, 2, h, w) at a right angle to the orientation of these `shares`; none at a corner."""
    xx, xy, yy = shares.split(1, 1)
    lengthwise = principal_energies(shares)[1]
    return torch.cat([xx - lengthwise, yy - lengthwise], 1) * vectors + xy * vectors.flip(1)
