"""The form pathway of Bayerl & Neumann (2007)."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_positive
from neuromotion.ops.contours import junction_strength, sharpen_orientations, steer_normalized
from neuromotion.ops.filters import blur, second_derivatives, unit_vectors
from neuromotion.spaces import Orientations, Scalar


class ComplexCells(Area):
    """Eq. 5: signed responses to oriented contrast, divided by the local contrast.

    Args:
        space: the contour orientations.
        sigma_px: the scale of the filters, and of the pool that divides them.
        semisaturation: the summed response at which the output is half its limit.
    """

    def __init__(self, space: Orientations, sigma_px: float = 1.0, semisaturation: float = 0.01) -> None:
        super().__init__(space, Scalar())
        require_positive(sigma_px=sigma_px, semisaturation=semisaturation)
        self.sigma_px = sigma_px
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor) -> Tensor:
        right, down = unit_vectors(self.space.preferred[:, 0] + 90).unbind(1)
        across_contour = torch.stack([right**2, 2 * right * down, down**2], 1)
        basis = second_derivatives(drive, self.sigma_px)
        return steer_normalized(basis, across_contour, self.sigma_px, self.semisaturation)


class JunctionDetector(Area):
    """Eq. 6, mended: answers to T- and X-junctions, and not to edges or corners.

    A junction is a contour that runs on through a place (arms A and B), and another that leaves it
    at a right angle on either side (arms C and D).

    Args:
        drive_space: the orientations of the complex cells; an even number.
        spacing_px: each arm samples its contour at this distance, and at twice this distance.
        sigma_px: the blur of the result.
        contour_sigma_px: the blur that merges the two lobes on either side of an edge.
        sharpening: an orientation counts only above this multiple of the mean over orientations.
        threshold: subtracted from each orientation's junction measure.
    """

    pictured = True

    def __init__(
        self,
        drive_space: Orientations,
        spacing_px: float = 6.0,
        sigma_px: float = 4.0,
        contour_sigma_px: float = 1.0,
        sharpening: float = 1.1,
        threshold: float = 0.035,
    ) -> None:
        super().__init__(Scalar(), drive_space)
        if drive_space.quantity != "orientation" or len(drive_space) % 2:
            raise InputError(f"drive_space must be an even number of orientations, got {drive_space}.")
        require_positive(spacing_px=spacing_px, sigma_px=sigma_px, threshold=threshold)
        self.spacing_px = spacing_px
        self.sigma_px = sigma_px
        self.contour_sigma_px = contour_sigma_px
        self.sharpening = sharpening
        self.threshold = threshold

    def forward(self, drive: Tensor) -> Tensor:
        contours = sharpen_orientations(drive, self.contour_sigma_px, self.sharpening)
        steps_px = self.spacing_px * unit_vectors(self.drive_space.preferred[:, 0])
        return blur(junction_strength(contours, steps_px, self.threshold), self.sigma_px)
