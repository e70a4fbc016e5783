"""The disparity detector of Raudies & Neumann (2013)."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import blur
from neuromotion.ops.contours import steer_normalized
from neuromotion.ops.filters import filter_separable, unit_vectors
from neuromotion.ops.matching import binocular_similarity
from neuromotion.spaces import Disparities, FeatureSpace, Orientations, Scalar


class EdgeCells(Area):
    """Eqs. 1-3: signed first derivatives across each orientation, divided by their summed magnitudes.

    Args:
        sigma_px: the Gaussian before the Sobel operators.
    """

    def __init__(self, space: Orientations, sigma_px: float = 0.75, semisaturation: float = 0.01) -> None:
        super().__init__(space, Scalar())
        require_positive(sigma_px=sigma_px, semisaturation=semisaturation)
        self.sigma_px = sigma_px
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor) -> Tensor:
        smooth = blur(drive, self.sigma_px)
        slope = torch.arange(-1, 2, dtype=drive.dtype, device=drive.device)
        along = 2 - slope.abs()
        gradient = torch.cat(
            [filter_separable(smooth, along, slope), filter_separable(smooth, slope, along)], 1
        )
        return steer_normalized(
            gradient, unit_vectors(self.space.preferred[:, 0] + 90), 0.0, self.semisaturation
        )


class DisparityDetector(Area):
    """Eqs. 4-5: how alike the left view's features are to those of the right view at each disparity.

    Args:
        drive_space: the features of both views; the right one's come with `into: right`.
        sigma: the Gaussian tuning to the difference between features.
    """

    def __init__(self, space: Disparities, drive_space: FeatureSpace, sigma: float = 0.5) -> None:
        super().__init__(space, drive_space)
        if not isinstance(space, Disparities):
            raise InputError(f"space must be Disparities, got {type(space).__name__}.")
        require_positive(sigma=sigma)
        self.input_spaces = {"right": drive_space}
        self.range_px = space.range_px
        self.sigma = sigma
        self.min_size_px = 5

    def forward(self, drive: Tensor, right: Tensor) -> Tensor:
        return binocular_similarity(drive, right, self.range_px, self.sigma)
