"""The form pathway of Bayerl & Neumann (2007)."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import advect, blur, directional_second_derivatives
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
        across_contour_deg = self.space.preferred[:, 0] + 90
        responses = directional_second_derivatives(drive, self.sigma_px, across_contour_deg)
        contrast = blur(responses.abs().sum(1, keepdim=True), self.sigma_px)
        return responses / (self.semisaturation + contrast)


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
        energy = blur(drive.abs(), self.contour_sigma_px)
        contours = (energy - self.sharpening * energy.mean(1, keepdim=True)).relu()
        ahead, behind = self._arm(contours, self.spacing_px), self._arm(contours, -self.spacing_px)
        crossing = (ahead + behind).roll(len(self.drive_space) // 2, dims=1)
        strength = _root(ahead * behind * crossing, 3)
        return blur((strength - self.threshold).relu().sum(1, keepdim=True), self.sigma_px)

    def _arm(self, contours: Tensor, spacing_px: float) -> Tensor:
        """The geometric mean of two samples along each orientation, so that both must see the contour."""
        radians = torch.deg2rad(self.drive_space.preferred[:, 0])
        step = spacing_px * torch.stack([-radians.cos(), radians.sin()], 1)
        return _root(advect(contours, step) * advect(contours, 2 * step), 2)


def _root(x: Tensor, degree: int) -> Tensor:
    """The clamp keeps the gradient finite at 0. Past the square root, `pow` is several times slower."""
    x = x.clamp(min=1e-18)
    return x.sqrt() if degree == 2 else (x.log() / degree).exp()
