"""The motion detectors of `unified`, for slow and for fast motion alike."""

from collections.abc import Sequence

import torch.nn.functional as F
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.errors import require_count, require_positive
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import cell_means, mismatch_in_cells, tune
from neuromotion.ops.motif import shunt
from neuromotion.spaces import Channels, FeatureSpace, Scalar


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


def contrast_of(slopes: Tensor, margin_cells: int) -> Tensor:
    """In 0..1, from the activity of `GradientCells`."""
    energy = squared_length(slopes)
    return away_from_border(energy / (energy + 1), margin_cells)


class GradientCells(Area):
    """The slopes of luminance, rightward and downward, in units of the least contrast that counts there.

    Args:
        sigma_px: the blur before the slopes are taken.
        stride: pixels between neighbouring cells.
        threshold: the least slope, in luminance per cell.
        masking: the share of the strongest nearby contours' energy that is added to the squared threshold.
        masking_sigma_cells: how near those contours are.
    """

    def __init__(
        self,
        sigma_px: float = 1.2,
        stride: int = 1,
        threshold: float = 0.005,
        masking: float = 0.0,
        masking_sigma_cells: float = 6.0,
    ) -> None:
        super().__init__(Channels(2), Scalar())
        require_positive(sigma_px=sigma_px, threshold=threshold, masking_sigma_cells=masking_sigma_cells)
        require_count(stride=stride)
        self.sigma_px = sigma_px
        self.stride = stride
        self.threshold = threshold
        self.masking = masking
        self.masking_sigma_cells = masking_sigma_cells

    def forward(self, drive: Tensor) -> Tensor:
        slopes = gradients(pool(drive, self.sigma_px, self.stride))
        mask = self.masking * prevailing(squared_length(slopes), self.masking_sigma_cells)
        return slopes * (self.threshold**2 + mask).rsqrt()


class MatchDetector(Area):
    """Answers at the velocities that carry one frame's gradients onto the next frame's.

    Mismatch runs from 0 to about 0.5 for unrelated gradients. The best channel of a place is near 1 if the
    place is full of contrast that matches.

    Args:
        spacing_px: pixels between the cells of the drive.
        stride: cells of the drive between neighbouring detectors.
        sigma_cells: the receptive field, in detectors.
        width: the mismatch, above the best channel's, over which activity falls off.
        width_per_px: added to it for each pixel per frame of a channel's speed, as channels lie further apart.
        tolerance: the best channel's mismatch over which all activity falls off.
        slowness: the mismatch added to the fastest channel, and less to the others.
        slowness_exponent: the power of the speed with which it grows.
        unseen: the mismatch of a place that leaves the frame.
        margin_cells: the border of the drive that is ignored.
    """

    frames_seen = 2
    stride: int

    def __init__(
        self,
        space: FeatureSpace,
        spacing_px: int = 1,
        stride: int = 1,
        sigma_cells: float = 1.0,
        width: float = 0.04,
        width_per_px: float = 0.0,
        tolerance: float = 0.2,
        slowness: float = 0.0,
        slowness_exponent: float = 1.0,
        unseen: float = 0.4,
        margin_cells: int = 0,
    ) -> None:
        super().__init__(require_velocities(space), Channels(2))
        require_count(spacing_px=spacing_px, stride=stride)
        require_count(0, margin_cells=margin_cells)
        require_positive(width=width, tolerance=tolerance, slowness_exponent=slowness_exponent)
        self.spacing_px = spacing_px
        self.stride = stride
        self.sigma_cells = sigma_cells
        self.width = width
        self.width_per_px = width_per_px
        self.tolerance = tolerance
        self.slowness = slowness
        self.slowness_exponent = slowness_exponent
        self.unseen = unseen
        self.margin_cells = margin_cells
        self.min_size_px = spacing_px * (2 * margin_cells + stride)

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        earlier, later = drive
        contrast, speeds_px = contrast_of(earlier, self.margin_cells), self.space.preferred.norm(dim=1)
        shifts = self.space.preferred / self.spacing_px
        mismatch = mismatch_in_cells(earlier, later, contrast, shifts, self.unseen, self.stride)
        return tune(
            blur(mismatch, self.sigma_cells),
            blur(cell_means(contrast, self.stride), self.sigma_cells),
            self.slowness * (speeds_px / speeds_px.max()) ** self.slowness_exponent,
            self.width + self.width_per_px * speeds_px,
            self.tolerance,
        )


class SurroundSuppression(Area):
    """Divides by the mean of the surround's strongest channels, so a lone contour weighs as much as a texture."""

    def __init__(self, space: FeatureSpace, sigma_cells: float = 2.0, semisaturation: float = 0.02) -> None:
        super().__init__(space)
        require_positive(sigma_cells=sigma_cells, semisaturation=semisaturation)
        self.sigma_cells = sigma_cells
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor) -> Tensor:
        return shunt(drive, blur(drive.amax(1, keepdim=True), self.sigma_cells), self.semisaturation, 1.0)


class Pooling(Area):
    """A Gaussian receptive field on a grid `stride` times coarser, with no nonlinearity."""

    def __init__(self, space: FeatureSpace, sigma_cells: float = 2.0, stride: int = 1) -> None:
        super().__init__(space)
        require_positive(sigma_cells=sigma_cells)
        require_count(stride=stride)
        self.sigma_cells = sigma_cells
        self.stride = stride

    def forward(self, drive: Tensor) -> Tensor:
        return pool(drive, self.sigma_cells, self.stride)


class Threshold(Area):
    """Passes on what exceeds `level`."""

    def __init__(self, space: FeatureSpace, level: float = 1.0) -> None:
        super().__init__(space)
        self.level = level

    def forward(self, drive: Tensor) -> Tensor:
        return (drive - self.level).relu_()
