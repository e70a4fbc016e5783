"""The form pathway of Beck & Neumann (2010) and Beck et al. (2008): contours, their ends and their junctions."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import advect, blur, compete, modulate, smooth_channels
from neuromotion.ops.contours import sharpen_orientations
from neuromotion.ops.filters import unit_vectors
from neuromotion.spaces import FeatureSpace, Orientations, Scalar


def along(contours: Tensor, space: FeatureSpace, distance_px: float) -> Tensor:
    """Each orientation's activity that far along itself. Channels may repeat the orientations."""
    steps = -distance_px * unit_vectors(space.preferred[:, 0])
    return advect(contours, steps.repeat(contours.shape[1] // len(space), 1))


def _require_orientations(space: FeatureSpace) -> FeatureSpace:
    if not isinstance(space, Orientations):
        raise InputError(f"This area needs Orientations, got {space.extra_repr()}.")
    return space


class V1Form(Area):
    """A16-A18: the magnitude of oriented contrast, sharpened by competition among orientations.

    Args:
        sigma_px: the blur that merges the lobes on either side of an edge.
        sharpening: an orientation counts only above this multiple of the mean over orientations.
    """

    pictured = True

    def __init__(self, space: Orientations, sigma_px: float = 1.0, sharpening: float = 1.0) -> None:
        super().__init__(_require_orientations(space))
        self.sigma_px = sigma_px
        self.sharpening = sharpening

    def forward(self, drive: Tensor, modulation: Tensor | None = None) -> Tensor:
        return sharpen_orientations(modulate(drive, modulation), self.sigma_px, self.sharpening)


class V2Bipole(Area):
    """A19-A21: answers where a contour runs on through both lobes of the receptive field.

    Args:
        spacing_px: each lobe samples the contour at this distance, and at twice this distance.
        semisaturation: of the normalisation over orientations.
    """

    pictured = True

    def __init__(self, space: Orientations, spacing_px: float = 5.0, semisaturation: float = 0.05) -> None:
        super().__init__(_require_orientations(space))
        require_positive(spacing_px=spacing_px, semisaturation=semisaturation)
        self.spacing_px = spacing_px
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor) -> Tensor:
        grouped = drive
        for reach in (-2, -1, 1, 2):
            grouped = grouped.minimum(along(drive, self.space, reach * self.spacing_px))
        return compete(grouped, semisaturation=self.semisaturation)


class EndStopCells(Area):
    """Text of A18: a contour on one side of a place that does not go on to the other side.

    Args:
        spacing_px: the contour is sampled at this distance and twice it, on both sides.
        inhibition: the weight of the other side.
    """

    pictured = True

    def __init__(self, space: Orientations, spacing_px: float = 4.0, inhibition: float = 2.0) -> None:
        super().__init__(_require_orientations(space))
        require_positive(spacing_px=spacing_px)
        self.spacing_px = spacing_px
        self.inhibition = inhibition

    def forward(self, drive: Tensor) -> Tensor:
        ahead, behind = (
            [along(drive, self.space, side * n * self.spacing_px) for n in (1, 2)] for side in (1, -1)
        )
        # A straight contour also excites the next orientations, whose samples slip off it on one side.
        similar = self.space.neighbours(len(self.space) // 8).to(drive)
        through = smooth_channels(
            blur(ahead[1].minimum(behind[1]), self.spacing_px / 2), (drive.new_ones(1, 1), similar)
        )
        ends = (
            (torch.minimum(*own) - self.inhibition * (torch.maximum(*other) + through)).relu()
            for own, other in ((ahead, behind), (behind, ahead))
        )
        return torch.add(*ends)


class Crossings(Area):
    """A22 for any orientations: the drive, where a grouped contour of another orientation passes.

    Driven by end-stop cells it finds T-junctions; driven by bipole cells, X-junctions.

    Args:
        drive_space: the orientations of the drive, and of the bipole cells that come with `into: contours`.
        reach_px: how near the two must be.
        threshold: subtracted from their product.
        sigma_px: the blur of the result.
    """

    def __init__(
        self, drive_space: Orientations, reach_px: float = 2.0, threshold: float = 0.0, sigma_px: float = 3.0
    ) -> None:
        super().__init__(Scalar(), _require_orientations(drive_space))
        self.input_spaces = {"contours": drive_space}
        self.reach_px = reach_px
        self.threshold = threshold
        self.sigma_px = sigma_px

    def forward(self, drive: Tensor, contours: Tensor) -> Tensor:
        others = (~self.drive_space.neighbours(len(self.drive_space) // 8)).to(drive)
        passing = smooth_channels(blur(contours, self.reach_px), (drive.new_ones(1, 1), others))
        return blur(((drive * passing).sum(1, keepdim=True) - self.threshold).relu(), self.sigma_px)


class Junctions(Area):
    """A22: the sum of the junction maps that drive it."""

    pictured = True

    def __init__(self) -> None:
        super().__init__(Scalar())

    def forward(self, drive: Tensor) -> Tensor:
        return drive
