"""The orientation of contours, from the second moments of their gradients."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.errors import require_count, require_positive
from neuromotion.ops import pool
from neuromotion.ops.motif import ramp
from neuromotion.spaces import Channels, FeatureSpace, Scalar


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
    """The part of `vectors` (B, 2, h, w) at a right angle to a `LocalOrientation`; none at a corner."""
    xx, xy, yy = shares.split(1, 1)
    lengthwise = principal_energies(shares)[1]
    return torch.cat([xx - lengthwise, yy - lengthwise], 1) * vectors + xy * vectors.flip(1)


class LocalOrientation(Area):
    """The moments xx, xy and yy of the gradients, as shares of their energy.

    Args:
        sigma_px, stride: the receptive field, and the pixels between neighbouring cells.
    """

    def __init__(self, sigma_px: float = 2.0, stride: int = 4) -> None:
        super().__init__(Channels(3), Channels(2))
        require_positive(sigma_px=sigma_px)
        require_count(stride=stride)
        self.sigma_px = sigma_px
        self.stride = stride

    def forward(self, drive: Tensor) -> Tensor:
        moments = orientation_moments(drive, self.sigma_px, self.stride)
        return moments / (moments[:, :1] + moments[:, 2:] + 1e-6)


class ContourNormals(Area):
    """Favours the directions of motion at a right angle to the `LocalOrientation`, as V1's component cells do.

    The tuning is the eighth power of the cosine between a direction and the gradient.
    """

    def __init__(self, space: FeatureSpace) -> None:
        super().__init__(require_velocities(space), Channels(3))

    def forward(self, drive: Tensor) -> Tensor:
        u, v = self.space.preferred.unbind(1)
        # Standstill has no direction, and gets the mean over all.
        tuning = torch.stack([u * u + 1e-6, 2 * u * v, v * v + 1e-6], 1) / (u * u + v * v + 2e-6)[:, None]
        return (tuning @ drive.flatten(2)).unflatten(2, drive.shape[2:]).square().square()


class StraightContours(Area):
    """Near 1 where the gradients within `sigma_px` have one orientation.

    `tolerance` is the energy along it, as a share of that across it, at which the activity starts to fall.
    """

    def __init__(self, sigma_px: float = 8.0, stride: int = 4, tolerance: float = 0.02) -> None:
        super().__init__(Scalar(), Channels(2))
        require_positive(sigma_px=sigma_px, tolerance=tolerance)
        require_count(stride=stride)
        self.sigma_px = sigma_px
        self.stride = stride
        self.tolerance = tolerance

    def forward(self, drive: Tensor) -> Tensor:
        across, lengthwise = principal_energies(orientation_moments(drive, self.sigma_px, self.stride))
        return 1 - ramp(lengthwise / (across + 1e-3), self.tolerance, 2 * self.tolerance)
