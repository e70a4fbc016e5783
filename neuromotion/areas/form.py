"""The form pathway of Bayerl & Neumann (2007)."""

import math

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import blur, directional_second_derivatives, shift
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
    def __init__(self, drive_space, spacing_px=6.0, sigma_px=2.0, sharpening=1.1, threshold=0.02, contour_sigma_px=1.0):
        super().__init__(Scalar(), drive_space)
        self.__dict__.update(spacing_px=spacing_px, sigma_px=sigma_px, sharpening=sharpening, threshold=threshold, contour_sigma_px=contour_sigma_px)
    def forward(self, drive):
        e = blur(drive.abs(), self.contour_sigma_px)
        c = (e - self.sharpening * e.mean(1, keepdim=True)).relu()
        n = len(self.drive_space)
        def arm(k, sign):
            a = math.radians(self.drive_space.degrees[k]); r = sign*self.spacing_px
            p = c[:, k:k+1]
            return (shift(p, r*math.cos(a), -r*math.sin(a))*shift(p, 2*r*math.cos(a), -2*r*math.sin(a))).sqrt()
        f = torch.cat([arm(k, 1) for k in range(n)], 1); b = torch.cat([arm(k, -1) for k in range(n)], 1)
        j = (f*b*(f+b).roll(n//2, 1))**(1/3)
        return blur((j-self.threshold).relu().sum(1, keepdim=True), self.sigma_px)
