"""Cells for the slopes of luminance and for their orientation; of no paper."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.declaring import count, declared, number, positive
from neuromotion.ops import pool
from neuromotion.ops.filters import gradients
from neuromotion.ops.motif import ramp
from neuromotion.ops.slopes import (
    away_from_border,
    orientation_moments,
    prevailing,
    principal_energies,
    squared_length,
)
from neuromotion.spaces import Channels, FeatureSpace


def contrast_of(slopes: Tensor, margin_cells: int) -> Tensor:
    """In 0..1, from the activity of `GradientCells`."""
    energy = squared_length(slopes)
    return away_from_border(energy / (energy + 1), margin_cells)


@declared
class GradientCells(Area):
    """The slopes of luminance, rightward and downward, in units of the least contrast that counts there."""

    sigma_px: float = positive(1.2, "the blur before the slopes are taken")
    stride: int = count(1, "pixels between neighbouring cells")
    threshold: float = positive(0.005, "the least slope, in luminance per cell")
    masking: float = number(0.0, "the share of the strongest nearby contours' energy that adds to its square")
    masking_sigma_cells: float = positive(6.0, "how near those contours are")

    def __post_init__(self) -> None:
        self.space = Channels(2)

    def forward(self, drive: Tensor) -> Tensor:
        slopes = gradients(pool(drive, self.sigma_px, self.stride))
        mask = self.masking * prevailing(squared_length(slopes), self.masking_sigma_cells)
        return slopes * (self.threshold**2 + mask).rsqrt()


@declared
class LocalOrientation(Area):
    """The moments xx, xy and yy of the gradients, as shares of their energy."""

    sigma_px: float = positive(2.0, "the receptive field")
    stride: int = count(4, "pixels between neighbouring cells")

    def __post_init__(self) -> None:
        self.space, self.drive_space = Channels(3), Channels(2)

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


@declared
class StraightContours(Area):
    """Near 1 where the gradients of a receptive field have one orientation."""

    sigma_px: float = positive(8.0, "the receptive field")
    stride: int = count(4, "pixels between neighbouring cells")
    tolerance: float = positive(0.02, "the energy along it, over that across, at which activity falls")

    def __post_init__(self) -> None:
        self.drive_space = Channels(2)

    def forward(self, drive: Tensor) -> Tensor:
        across, lengthwise = principal_energies(orientation_moments(drive, self.sigma_px, self.stride))
        return 1 - ramp(lengthwise / (across + 1e-3), self.tolerance, 2 * self.tolerance)
